package compat_test

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
	"github.com/sabpcompat/sabpcompat/releases/rel4"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
)

func TestTranscodeVectors(t *testing.T) {
	for _, c := range testkit.Vectors(t, "vectors/transcode.jsonl") {
		got, err := compat.Transcode(c.Hex, testkit.Version(t, c.From), testkit.Version(t, c.To), optionsOf(t, c.Flags))
		testkit.Check(t, err)
		if got.Outcome.String() != c.Outcome || !bytes.Equal(got.Data, c.Want) || (len(got.Findings) == 0) != (got.Outcome == compat.Exact) {
			t.Errorf("%s, %s to %s: got %s %x %+v, want %s %x", c.Name, c.From, c.To, got.Outcome, got.Data, got.Findings, c.Outcome, c.Want)
		}
	}
}

func TestLongAndUnknownValuesSurviveThereAndBack(t *testing.T) {
	for _, c := range testkit.Vectors(t, "vectors/roundtrip.jsonl.gz") {
		there, err := compat.Transcode(c.Hex, rel13.V1300(), rel4.V410(), compat.Options{})
		testkit.Check(t, err)
		back, err := compat.Transcode(there.Data, rel4.V410(), rel13.V1300(), compat.Options{})
		if err != nil || there.Outcome != compat.Converted || !bytes.Equal(back.Data, c.Hex) {
			t.Errorf("%s: %s, then %s (%v)", c.Name, there.Outcome, back.Outcome, err)
		}
	}
}

func TestTranscodingProperties(t *testing.T) {
	pair := drawPair(t)
	testkit.Property(t, "8000", func(t *rapid.T) {
		from, to := pair(t)
		unknowns := rapid.Bool().Draw(t, "unknowns")
		data := testkit.PDU(t, from, unknowns)
		var o compat.Options
		if rapid.Bool().Draw(t, "flags") {
			o = compat.Options{RepetitionPeriod: 60, PLMN: &cbs.PLMN{0x00, 0xf1, 0x10}}
		}
		got, err := compat.Transcode(data, from, to, o)
		got.Findings = slices.DeleteFunc(got.Findings, func(f compat.Finding) bool { return f.Rule == compat.RuleRenamed })
		if err != nil || (got.Outcome == compat.Exact) != (len(got.Findings) == 0) || got.Outcome == compat.Exact && !bytes.Equal(got.Data, data) {
			t.Fatalf("%s to %s: %+v, %v", from, to, got, err)
		}
		if strings.Contains(rules(got.Findings), "no-safe-conversion") && strings.Contains(got.Findings[0].Message, "the result") {
			t.Fatalf("%s to %s: built something invalid: %+v", from, to, got)
		}
		if got.Outcome == compat.Refused {
			return
		}
		written, err := core.Decode(to, got.Data)
		if err != nil {
			t.Fatalf("%s to %s: what was written does not decode: %v", from, to, err)
		}
		if checked, _ := compat.Check(got.Data, to, to, compat.Options{}); checked.Verdict >= compat.Misread && !unknowns {
			t.Fatalf("%s to %s: the target does not take what was written: %+v", from, to, checked)
		} else if slices.ContainsFunc(checked.Findings, func(f compat.Finding) bool { return f.Effect.Breaking() && !isPassedThrough(f) }) {
			t.Fatalf("%s to %s: the target fails for more than what passed through: %+v", from, to, checked)
		}
		if checked, _ := compat.Check(data, from, to, compat.Options{}); got.Outcome == compat.Exact && !unknowns && checked.Verdict != compat.OK {
			t.Fatalf("%s to %s: exact, but %+v", from, to, checked)
		}
		if supplied := strings.Contains(rules(got.Findings), "period-added") || strings.Contains(rules(got.Findings), "plmn-added"); !supplied {
			requireMeaning(t, data, from, written, got.Outcome)
		}
	})
}

func isPassedThrough(f compat.Finding) bool {
	return f.Rule == "ie-unknown" || f.Rule == "value-unknown" || f.Rule == "broadcast-changed" || f.Rule == "etws-paging-ignored"
}

// requireMeaning checks that Diff agrees with the outcome, and that a converted PDU comes back.
func requireMeaning(t *rapid.T, data []byte, from *schema.Version, written *core.PDU, outcome compat.Outcome) {
	sent, _ := core.Decode(from, data)
	comparison, err := compat.Diff(sent, written)
	if err != nil || outcome != compat.Lossy && len(comparison.Differences) > 0 {
		t.Fatalf("%s to %s: %s, but %+v (%v)", from, written.Version(), outcome, comparison.Differences, err)
	}
	if outcome == compat.Lossy {
		return
	}
	bytesWritten, _ := written.MarshalBinary()
	back, err := compat.Transcode(bytesWritten, written.Version(), from, compat.Options{})
	if err != nil || back.Outcome == compat.Refused {
		t.Fatalf("%s to %s and back: %+v, %v", from, written.Version(), back, err)
	}
	again, _ := core.Decode(from, back.Data)
	if comparison, err = compat.Diff(sent, again); err != nil || len(comparison.Differences) > 0 {
		t.Fatalf("%s to %s and back: %+v, %v", from, written.Version(), comparison.Differences, err)
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	v := rel13.V1300()
	ies := writeReplace(t, "Test", 1, 2)
	for name, c := range map[string]struct {
		data        []byte
		to          *schema.Version
		rule, words string
	}{
		"missing in its own version": {pdu(t, v, 0, 0, ies[1:]...), v, "invalid-in-source", "Message-Identifier"},
		"misordered":                 {pdu(t, v, 0, 0, append([]string{ies[1], ies[0]}, ies[2:]...)...), rel4.V410(), "invalid-in-source", "out of order"},
		"dropped IE sent as reject":  {pdu(t, v, 0, 0, append(ies, extension(18, "reject", `"paging"`))...), rel4.V410(), "unsupported-by-target", "reject"},
		"no rule for the type":       {pdu(t, v, 0, 0, ies...), testkit.Edited(t, rel13Module, "INTEGER (1..4096)", "BOOLEAN"), "no-safe-conversion", "BOOLEAN"},
		"too many areas":             {pdu(t, v, 0, 0, ies...), testkit.Edited(t, rel13Module, "(1..65535)) OF Service", "(1)) OF Service"), "value-out-of-range", "2 entries"},
		"mandatory field lost":       {pdu(t, v, 0, 0, ies...), testkit.Edited(t, rel13Module, "lac OCTET STRING (SIZE (2)),", ""), "unsupported-by-target", "lac"},
	} {
		got, err := compat.Transcode(c.data, v, c.to, compat.Options{})
		if err != nil || got.Outcome != compat.Refused || len(got.Data) > 0 || rules(got.Findings) != c.rule || !strings.Contains(got.Findings[0].Message, c.words) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

// An optional IE that cannot be held is left out, but not if it says where to broadcast.
func TestAnAreaThatDoesNotFitIsNeverLeftOut(t *testing.T) {
	for _, list := range []string{`{"tAI-List":[{"pLMNidentity":"00f110","tAC":"000001"}]}`, `{}`} {
		data := pdu(t, sbcap.V810(), 0, 0, ie(5, "reject", `"1112"`), ie(11, "reject", `"4000"`), ie(15, "ignore", list), ie(10, "reject", "1"), ie(7, "reject", "1"))
		if got, err := compat.Transcode(data, sbcap.V810(), sbcap.V930(), compat.Options{}); err != nil || got.Outcome != compat.Refused {
			t.Errorf("%s: got %+v, %v", list, got, err)
		}
	}
}

func TestLikeFindingsAreCounted(t *testing.T) {
	entries := strings.TrimSuffix(strings.Repeat(`{"iECriticality":"reject","iE-ID":1,"repetitionNumber":256},`, 20), ",")
	r99 := testkit.Version(t, "r99")
	data := pdu(t, r99, 0, 7, ie(6, "ignore", `"1112"`), ie(3, "ignore", `{"iEsCriticalityDiagnostics":[`+entries+`]}`))
	got, err := compat.Transcode(data, r99, rel4.V410(), compat.Options{})
	testkit.Check(t, err)
	lost := slices.DeleteFunc(got.Findings, func(f compat.Finding) bool { return f.Effect != compat.EffectLossy })
	if last := lost[len(lost)-1]; len(lost)+last.More != 20 || !strings.HasSuffix(last.Path, "[7].repetitionNumber") || last.CR != "035/036" {
		t.Errorf("got %d findings, the last %+v", len(lost), last)
	}
}

func TestProtocolsDoNotMix(t *testing.T) {
	if _, err := compat.Transcode(nil, rel13.V1300(), sbcap.V930(), compat.Options{}); !errors.Is(err, compat.ErrProtocols) {
		t.Errorf("got %v", err)
	}
}

// exercise runs anything through transcoding and checking.
func exercise(t *testing.T, p *compat.Pair, data []byte) {
	t.Helper()
	var transcoded compat.Transcoded
	var checked compat.Checked
	if p.Transcode(&transcoded, data, compat.Options{}) == nil && transcoded.Outcome != compat.Refused {
		decode(t, p.To(), transcoded.Data)
	} else if reply := p.Refusal(data, transcoded.Findings); reply != nil {
		decode(t, p.From(), reply.Data)
	}
	if err := p.Check(&checked, data, compat.Options{}); err == nil && checked.Verdict != compat.OK && len(checked.Findings) == 0 {
		t.Fatalf("%x: %s without a finding", data, checked.Verdict)
	}
	if checked.Reply != nil {
		decode(t, p.To(), checked.Reply.Data)
	}
}

func TestBitFlips(t *testing.T) {
	for _, c := range slices.Concat(testkit.Vectors(t, "vectors/transcode.jsonl"), testkit.Vectors(t, "vectors/check.jsonl")) {
		p, err := compat.NewPair(testkit.Version(t, c.From), testkit.Version(t, c.To))
		testkit.Check(t, err)
		testkit.EachBitFlip(c.Hex, func(data []byte) { exercise(t, p, data) })
	}
}

func FuzzPair(f *testing.F) {
	versions := testkit.Versions(f)
	index := func(name string) uint8 {
		return uint8(slices.IndexFunc(versions, testkit.Version(f, name).SameDefinition))
	}
	for _, c := range slices.Concat(testkit.Vectors(f, "vectors/transcode.jsonl")[:45], testkit.Vectors(f, "vectors/check.jsonl")[:60]) {
		f.Add(index(c.From), index(c.To), []byte(c.Hex))
	}
	everyType, little := uint8(len(versions)-2), uint8(len(versions)-1)
	f.Add(everyType, everyType, []byte("000")) // no profile says how to refuse it
	f.Add(little, little, testkit.Hex(f, "0067400a00000100d0000340012c"))
	f.Fuzz(func(t *testing.T, from, to uint8, data []byte) {
		p, err := compat.NewPair(versions[int(from)%len(versions)], versions[int(to)%len(versions)])
		if err != nil {
			return
		}
		exercise(t, p, data)
		compat.Detect(data)
		a, errA := core.Decode(p.From(), data)
		if b, errB := core.Decode(p.To(), data); errA == nil && errB == nil {
			_, err := p.Diff(a, b)
			testkit.Check(t, err)
		}
	})
}

func TestConcurrentUse(t *testing.T) {
	vectors := testkit.Vectors(t, "vectors/transcode.jsonl")
	for worker := range 4 {
		t.Run(strconv.Itoa(worker), func(t *testing.T) {
			t.Parallel()
			for _, c := range vectors {
				from, to := testkit.Version(t, c.From), testkit.Version(t, c.To)
				got, err := compat.Transcode(c.Hex, from, to, optionsOf(t, c.Flags))
				if _, checkErr := compat.Check(c.Hex, from, to, compat.Options{}); err != nil || checkErr != nil || !bytes.Equal(got.Data, c.Want) {
					t.Errorf("%s: got %x (%v, %v)", c.Name, got.Data, err, checkErr)
				}
			}
		})
	}
}
