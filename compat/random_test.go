package compat_test

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/asn1"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

var editsFor = flag.Duration("edits", 0, "try further random edits for this long")

func parseModule(t *testing.T, text string) *schema.Version {
	t.Helper()
	procedures, err := asn1.Parse(asn1.File{Name: "made-up.asn", Data: []byte(text)})
	if err != nil {
		_, own, _ := strings.Cut(text, "p0 PROCEDURE")
		t.Fatalf("%v in\np0 PROCEDURE%s", err, own)
	}
	v, err := schema.New(schema.OtherProtocol, "made-up", schema.Supplied, procedures...)
	testkit.Check(t, err)
	return v
}

// randomPDU returns the PDU of a seed. It has only what the version names.
func randomPDU(v *schema.Version, seed int) []byte {
	return rapid.Custom(func(t *rapid.T) []byte { return testkit.PDU(t, v, false) }).Example(seed)
}

// meaning is what a simple value says: a number or some bits, and the names that it has.
type meaning struct {
	raw   string
	names map[int64]string
}

func (a meaning) agrees(b meaning) bool {
	for n, name := range a.names {
		if other := b.names[n]; other != "" && other != name {
			return false
		}
	}
	return a.raw == b.raw
}

// meanings files each known value under the names and indexes that lead to it. A wrapper's name starts with w, and is left out.
func meanings(v core.Value, path string, into map[string]meaning) map[string]meaning {
	t := v.Type()
	switch kind := v.Kind(); {
	case !v.Known() || kind == schema.Null:
	case kind.IsComposite():
		for i, inner := range v.All() {
			name := inner.Name()
			switch {
			case kind == schema.List:
				name = fmt.Sprint(i)
			case inner.Kind() == schema.Container || name[0] == 'w':
				meanings(inner, path, into)
				continue
			case kind == schema.Choice && inner.Known():
				into[path+"/"+name+"?"] = meaning{}
			}
			meanings(inner, path+"/"+name, into)
		}
	case kind == schema.Enumerated || kind == schema.Boolean:
		into[path] = meaning{raw: v.String()}
	case kind == schema.Integer:
		into[path] = meaning{fmt.Sprint(v.Int()), map[int64]string{v.Int(): t.NumberName(v.Int())}}
		if t.NumberName(v.Int()) == "" {
			into[path] = meaning{raw: fmt.Sprint(v.Int())}
		}
	default:
		m := meaning{fmt.Sprintf("%x/%d", v.Bytes(), v.BitLen()), map[int64]string{}}
		if _, isNumber := t.Numbers(); isNumber {
			m.raw = fmt.Sprint(v.Int())
		}
		for bit, name := range t.NumberNames() {
			if bit < int64(v.BitLen()) && v.Bytes()[bit/8]<<(bit%8) >= 0x80 {
				m.names[-1-bit] = name
			}
		}
		into[path] = m
	}
	return into
}

// untrue returns something that the receiver has read and the sender has not said, or "".
func untrue(sent, read *core.PDU) string {
	said := meanings(sent.Body(), "", map[string]meaning{})
	for path, got := range meanings(read.Body(), "", map[string]meaning{}) {
		want, ok := said[path]
		// A size that is fixed on one side only makes a number of one string and not of the other.
		isComparable := strings.Contains(got.raw, "/") == strings.Contains(want.raw, "/")
		if !ok || isComparable && !got.agrees(want) {
			return fmt.Sprintf("%s is %v, and was %v", path, got, want)
		}
	}
	return ""
}

// has reports whether a made-up type has the value v, under the same names.
func (s *shape) has(v core.Value) bool {
	size := int64(v.BitLen() / int(v.Type().Unit()))
	switch {
	case s.kind != v.Kind() || s.text != v.Type().Form().IsText():
		return false
	case s.kind == schema.Enumerated:
		return s.part(v.String()) != nil
	case s.kind == schema.Integer:
		size = v.Int()
	case s.kind == schema.List:
		size = int64(v.Len())
	}
	seen := 0
	for _, inner := range v.All() {
		p := cmp.Or(s.part(inner.Name()), &piece{shape: s.entry})
		if p.shape == nil || !p.shape.has(inner) {
			return false
		}
		if !p.optional {
			seen++
		}
	}
	if s.kind == schema.Sequence || s.kind == schema.Container {
		return seen == len(slices.DeleteFunc(slices.Clone(s.parts), func(p *piece) bool { return p.optional }))
	}
	return s.kind == schema.Choice || s.kind <= schema.Boolean || size >= s.lo && size <= s.hi
}

// claims is what Changes has said of a pair.
type claims struct{ breaking, onlyNew, open bool }

func claimsOf(all []compat.Change) claims {
	return claims{
		breaking: slices.ContainsFunc(all, func(c compat.Change) bool { return c.Breaking }),
		onlyNew:  !slices.ContainsFunc(all, func(c compat.Change) bool { return c.Breaking && !c.NewFeature }),
		open:     slices.ContainsFunc(all, func(c compat.Change) bool { return c.Open }),
	}
}

// refute returns how one PDU shows a claim, a verdict or a transcoding to be wrong, or "".
func refute(pair *compat.Pair, said claims, receiver *shape, data []byte) string {
	var sent, read core.PDU
	var checked compat.Checked
	var transcoded compat.Transcoded
	if err := cmp.Or(sent.Decode(pair.From(), data), pair.Check(&checked, data, compat.Options{}),
		pair.Transcode(&transcoded, data, compat.Options{})); err != nil {
		return err.Error()
	}
	isOpen := func(f compat.Finding) bool { return f.Rule == compat.RuleRenamed }
	wrong := "it does not decode"
	if read.DecodeLenient(pair.To(), data) == nil {
		wrong = untrue(&sent, &read)
	}
	switch breaks := checked.Verdict >= compat.Misread; {
	case breaks && !said.breaking:
		return fmt.Sprint("no break is listed, and check finds ", checked.Findings)
	case wrong != "" && !said.breaking && !said.open:
		return "all is compatible, and " + wrong
	case wrong != "" && !breaks && !slices.ContainsFunc(checked.Findings, isOpen) && checked.Verdict != compat.Ignored:
		return "check says ok, and " + wrong
	case said.onlyNew && !said.open && receiver.has(sent.Body()) && (wrong != "" || checked.Verdict != compat.OK):
		return fmt.Sprint("both sides have the value, and ", wrong, checked.Findings)
	case transcoded.Outcome > compat.Converted || slices.ContainsFunc(transcoded.Findings, isOpen):
		return ""
	}
	if err := read.Decode(pair.To(), transcoded.Data); err != nil {
		return "the transcoded PDU does not decode: " + err.Error()
	}
	if wrong := cmp.Or(untrue(&sent, &read), untrue(&read, &sent)); wrong != "" {
		return "after transcoding, " + wrong
	}
	return ""
}

// The seeds count up from 0, so a failure comes back. -edits 10m goes on beyond the usual ones.
func TestNoRandomEditBreaksUnannounced(t *testing.T) {
	const usual, pdus = 1500, 12
	counts := map[claims]int{}
	seed := 0
	for until := time.Now().Add(*editsFor); seed < usual || time.Now().Before(until); seed++ {
		m := &maker{Rand: rand.New(rand.NewPCG(uint64(seed), 22))}
		messages := [2]*shape{m.message()}
		messages[1] = m.edited(messages[0])
		texts := [2]string{moduleText(t, "Before", messages[0]), moduleText(t, "After", messages[1])}
		versions := [2]*schema.Version{parseModule(t, texts[0]), parseModule(t, texts[1])}
		said := claimsOf(changes(t, versions[0], versions[1]))
		if back := claimsOf(changes(t, versions[1], versions[0])); back != said {
			t.Fatalf("seed %d: %+v one way, and %+v the other\n%s", seed, said, back, differingLines(texts))
		}
		counts[said]++
		for from, to := range [2]int{1, 0} {
			pair, err := compat.NewPair(versions[from], versions[to])
			testkit.Check(t, err)
			for i := range pdus {
				data := randomPDU(versions[from], seed*pdus+i)
				if fault := refute(pair, said, messages[to], data); fault != "" {
					t.Fatalf("seed %d, from module %d, %x: %s\n%s", seed, from, data, fault, differingLines(texts))
				}
			}
		}
	}
	t.Logf("%d edits: %+v", seed, counts)
	for _, kind := range []claims{{onlyNew: true}, {breaking: true}, {breaking: true, onlyNew: true}, {onlyNew: true, open: true}} {
		if counts[kind] < usual/50 {
			t.Errorf("only %d edits were %+v", counts[kind], kind)
		}
	}
}

func differingLines(texts [2]string) string {
	var out strings.Builder
	for side, mark := range [2]string{"- ", "+ "} {
		for line := range strings.Lines(texts[side]) {
			if !strings.Contains(texts[1-side], line) {
				out.WriteString(mark + line)
			}
		}
	}
	return out.String()
}
