package compat_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
	"github.com/sabpcompat/sabpcompat/sabp"
)

func TestDiffAgreesWithTheTranscodeVectors(t *testing.T) {
	for _, c := range testkit.Vectors(t, "vectors/transcode.jsonl") {
		if c.Outcome == "refused" || len(c.Flags) > 0 || slices.Equal(c.Hex, c.Want) {
			continue
		}
		got, err := compat.Diff(decode(t, testkit.Version(t, c.From), c.Hex), decode(t, testkit.Version(t, c.To), c.Want))
		if differs := len(got.Differences) > 0; err != nil || differs != (c.Outcome == "lossy") || differs != (len(got.Hunks) > 0) || !differs && len(got.Notes) == 0 {
			t.Errorf("%s, %s to %s, %s: got %+v, %v", c.Name, c.From, c.To, c.Outcome, got, err)
		}
	}
}

func TestDifferences(t *testing.T) {
	v := rel13.V1300()
	base := writeReplace(t, "Go north now", 1, 2, 3, 4)
	with := func(i int, replacement string) []string {
		return slices.Replace(slices.Clone(base), i, i+1, replacement)
	}
	for name, c := range map[string]struct {
		ies  []string
		want []string
	}{
		"inserted area": {with(2, areas(1, 9, 2, 3, 4)), []string{"only-in-second Service-Areas-List[1]"}},
		"removed area":  {with(2, areas(2, 3, 4)), []string{"only-in-first Service-Areas-List[0]"}},
		"changed area":  {with(2, areas(1, 2, 9, 4)), []string{"value-differs Service-Areas-List[2].sac"}},
		"moved area":    {with(2, areas(2, 3, 4, 1)), []string{"only-in-first Service-Areas-List[0]", "only-in-second Service-Areas-List[3]"}},
		"added IE":      {slices.Insert(slices.Clone(base), 3, ie(1, "ignore", `"high-priority"`)), []string{"only-in-second Category"}},
		"repeated IE":   {append(slices.Clone(base), base[0]), []string{"only-in-second Message-Identifier"}},
		"vendor IE":     {append(slices.Clone(base), extension(900, "ignore", `"00"`)), []string{"only-in-second IE-900"}},
		"criticality":   {with(3, ie(13, "notify", "60")), []string{"criticality-differs Repetition-Period"}},
		"order":         {append(slices.Clone(base[1:]), base[0]), nil},
		"text":          {writeReplace(t, "Go south now", 1, 2, 3, 4), []string{"value-differs Broadcast-Message-Content -north +south"}},
	} {
		comparison, err := compat.Diff(decode(t, v, pdu(t, v, 0, 0, base...)), decode(t, v, pdu(t, v, 0, 0, c.ies...)))
		testkit.Check(t, err)
		var got []string
		for _, d := range comparison.Differences {
			line := string(d.Rule) + " " + strings.TrimPrefix(d.Path, "Write-Replace.")
			for _, run := range d.Words {
				if run.Op != compat.Both {
					line += " " + string(run.Op) + run.Text
				}
			}
			got = append(got, line)
		}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestDiffRefusesWhatDidNotDecode(t *testing.T) {
	cut, _ := core.Decode(rel13.V1300(), testkit.Hex(t, "00050010000001000f0009000000f110"))
	for _, p := range []*core.PDU{cut, {}, nil} {
		if _, err := compat.Diff(p, p); err == nil {
			t.Error("no error")
		}
	}
}

// reset returns a Reset of n areas, the i-th of which has the number that f gives.
func reset(t testing.TB, v *schema.Version, n int, f func(int) int) *core.PDU {
	t.Helper()
	m := &sabp.Reset{Areas: make([]sabp.ServiceArea, n)}
	for i := range m.Areas {
		m.Areas[i] = sabp.ServiceArea{LAC: uint16(f(i)>>16 + 1), SAC: uint16(f(i))}
	}
	data, err := sabp.Encode(v, m)
	testkit.Check(t, err)
	p, err := core.Decode(v, data)
	testkit.Check(t, err)
	return p
}

const longest = 65535

var reorderings = map[string]func(int) int{
	"one inserted": func(i int) int {
		if i == 30000 {
			return 1 << 20
		}
		return i - min(i/30000, 1)
	},
	"all other": func(i int) int { return i + longest },
	"reversed":  func(i int) int { return longest - 1 - i },
}

func TestTheLongestLists(t *testing.T) {
	v := rel13.V1300()
	base := reset(t, v, longest-1, func(i int) int { return i })
	got, err := compat.Diff(base, reset(t, v, longest, reorderings["one inserted"]))
	if err != nil || len(got.Differences) != 1 || got.Differences[0].Path != "Reset.Service-Areas-List[30000]" || len(got.Hunks[0].Lines) != 7 {
		t.Errorf("got %d differences, %v", len(got.Differences), err)
	}
}

func BenchmarkDiff(b *testing.B) {
	base := reset(b, testkit.Version(b, "r99"), longest, func(i int) int { return i })
	for name, f := range reorderings {
		other := reset(b, rel13.V1300(), longest, f)
		b.Run(fmt.Sprint(longest, " areas, ", name), func(b *testing.B) {
			for b.Loop() {
				_, err := compat.Diff(base, other)
				testkit.Check(b, err)
			}
		})
	}
}
