package compat_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"weak"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

const rel18Module = "asn1/SBCAP-V18-0-0.asn"

func transcode(t *testing.T, data []byte, from, to *schema.Version) compat.Transcoded {
	t.Helper()
	got, err := compat.Transcode(data, from, to, compat.Options{})
	testkit.Check(t, err)
	return got
}

func check(t *testing.T, data []byte, from, to *schema.Version) compat.Checked {
	t.Helper()
	got, err := compat.Check(data, from, to, compat.Options{})
	testkit.Check(t, err)
	return got
}

// warningRequest returns an SBc-AP request with further IEs after the mandatory ones.
func warningRequest(t *testing.T, v *schema.Version, extra ...string) []byte {
	t.Helper()
	ies := []string{ie(5, "reject", `"1112"`), ie(11, "reject", `"4000"`), ie(10, "reject", "1"), ie(7, "reject", "1")}
	return pdu(t, v, 0, 0, append(ies, extra...)...)
}

func TestWhatIsAtStakeDecidesWhetherAnIEMayBeLost(t *testing.T) {
	v := testkit.Version(t, "sbcap:18.0.0")
	for _, c := range []struct {
		name, ie string
		outcome  compat.Outcome
		verdict  compat.Verdict
		words    string
	}{
		{"Data-Coding-Scheme", ie(3, "ignore", `"01"`), compat.Refused, compat.Misread, "what is broadcast"},
		{"Warning-Message-Content", ie(16, "ignore", `"01"`), compat.Refused, compat.Misread, "what is broadcast"},
		{"Warning-Type", ie(18, "ignore", `"0180"`), compat.Refused, compat.Misread, "what is broadcast"},
		{"Warning-Area-Coordinates", ie(46, "ignore", `"01"`), compat.Refused, compat.Misread, "where"},
		{"Concurrent-Warning-Message-Indicator", ie(20, "ignore", `"true"`), compat.Refused, compat.Misread, "whether"},
		{"Test-Flag-5GS", extension(47, "ignore", `"true"`), compat.Refused, compat.Misread, "(clause 4.3.4.3.15)"},
		{"Omc-Id", ie(19, "ignore", `"01"`), compat.Lossy, compat.Ignored, "left out"},
	} {
		// The receiver has another IE in the place of the one that is sent.
		without := testkit.Edited(t, rel18Module, "ID id-"+c.name+" ", "ID id-Other ", "\nEND", "\nid-Other INTEGER ::= 999\nEND")
		data := warningRequest(t, v, c.ie)
		if got := transcode(t, data, v, without); got.Outcome != c.outcome || !strings.Contains(got.Findings[0].Message, c.words) {
			t.Errorf("%s: transcode gives %+v", c.name, got)
		}
		if got := check(t, data, v, without); got.Verdict != c.verdict || got.Repairable {
			t.Errorf("%s: check gives %+v", c.name, got)
		}
	}
}

func TestAnIEThatIsDefinedAsRejectIsKeptHoweverItIsSent(t *testing.T) {
	v := testkit.Version(t, "sbcap:9.3.0")
	data := pdu(t, v, 0, 0, ie(5, "reject", `"1112"`), ie(11, "reject", `"4000"`), ie(10, "reject", "1"),
		ie(21, "ignore", "5000"), ie(7, "reject", "1"))
	if got := transcode(t, data, v, testkit.Version(t, "sbcap:9.1.0")); rules(got.Findings) != "unsupported-by-target" || got.Outcome != compat.Refused {
		t.Errorf("got %+v", got)
	}
}

func TestLostPagingIsNeverCalledRepaired(t *testing.T) {
	v, old := testkit.Version(t, "rel13"), testkit.Version(t, "7.0.0")
	data := pdu(t, v, 0, 0, append(writeReplace(t, "Test", 1), extension(18, "ignore", `"paging"`), extension(19, "ignore", `"0180"`))...)
	got := transcode(t, data, v, old)
	if got.Outcome != compat.Lossy || rules(got.Findings) != "etws-paging-dropped" || !strings.Contains(got.Findings[0].Message, "no phone is paged") {
		t.Errorf("transcode gives %+v", got)
	}
	if got := check(t, data, v, old); got.Verdict != compat.Misread || rules(got.Findings) != "etws-paging-ignored" || got.Repairable {
		t.Errorf("check gives %+v", got)
	}
	breaking := slices.DeleteFunc(changes(t, old, testkit.Version(t, "8.0.0")), func(c compat.Change) bool { return !c.Breaking })
	if len(breaking) != 2 || breaking[0].CR != "135" || breaking[0].Backward != misread {
		t.Errorf("changes gives %+v", breaking)
	}
}

func TestPaddingIsLosslessOnlyForExactlyWholePages(t *testing.T) {
	from, to := testkit.Version(t, "rel4"), testkit.Version(t, "r99")
	for octets, want := range map[int]compat.Outcome{83: compat.Lossy, 84: compat.Converted, 85: compat.Lossy, 1246: compat.Converted} {
		content := `"01` + strings.Repeat("20", octets-1) + `"`
		data := pdu(t, from, 0, 0, ie(6, "reject", `"1112"`), ie(7, "reject", "1"), areas(1), ie(13, "reject", "60"),
			ie(9, "reject", "3"), ie(4, "reject", "1"), ie(0, "reject", content))
		if got := transcode(t, data, from, to); got.Outcome != want {
			t.Errorf("%d octets of one page: got %s, want %s", octets, got.Outcome, want)
		}
	}
}

func TestTypeOfErrorIsImpliedOnlyByTheCauseOfEveryArea(t *testing.T) {
	old, v := testkit.Version(t, "r99"), testkit.Version(t, "rel4")
	failure := func(causes ...int) []byte {
		var areas []string
		for _, cause := range causes {
			areas = append(areas, fmt.Sprintf(`{"service-area-identifier":{"plmn-id":"00f110","lac":"0001","sac":"0001"},"cause":%d}`, cause))
		}
		return pdu(t, old, schema.Unsuccessful, 5, ie(5, "reject", "["+strings.Join(areas, ",")+"]"),
			ie(3, "ignore", `{"iEsCriticalityDiagnostics":[{"iECriticality":"reject","iE-ID":15}]}`))
	}
	for _, c := range []struct {
		data        []byte
		outcome     compat.Outcome
		typeOfError string
	}{{failure(5, 5), compat.Converted, "missing"}, {failure(5, 6), compat.Lossy, "not-understood"}} {
		got := transcode(t, c.data, old, v)
		written := decode(t, v, got.Data)
		if value := written.Get("Criticality-Diagnostics.iEsCriticalityDiagnostics[0].TypeOfError"); got.Outcome != c.outcome || value.String() != c.typeOfError {
			t.Errorf("got %s and %s, want %s and %s", got.Outcome, value, c.outcome, c.typeOfError)
		}
		if comparison, err := compat.Diff(written, decode(t, old, c.data)); err != nil || (len(comparison.Differences) == 0) != (c.outcome == compat.Converted) {
			t.Errorf("it was %s, and the diff is %+v (%v)", c.outcome, comparison.Differences, err)
		}
	}
}

func TestAnOldReplyDoesNotNameTheCriticalityIgnore(t *testing.T) {
	noSerial := testkit.Hex(t, "00014016 000002 00060002111b 000f0009000000f11000010002")
	for name, want := range map[string]string{"3.4.0": "absent", "4.1.0": "absent", "7.0.0": "ignore"} {
		v := testkit.Version(t, name)
		if got := decode(t, v, check(t, noSerial, v, v).Reply.Data).Get("Criticality-Diagnostics.procedureCriticality"); got.String() != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestOnlyPairsOfBuiltInVersionsAreKept(t *testing.T) {
	v := testkit.Version(t, "rel13")
	newPair := func(to *schema.Version) weak.Pointer[compat.Pair] {
		p, err := compat.NewPair(v, to)
		testkit.Check(t, err)
		return weak.Make(p)
	}
	builtIn, derived := newPair(testkit.Version(t, "r99")), newPair(v.Renamed("13.0.0", schema.Documented))
	runtime.GC()
	if builtIn.Value() == nil || derived.Value() != nil {
		t.Errorf("kept: the built-in pair %v, the derived one %v", builtIn.Value() != nil, derived.Value() != nil)
	}
}

func TestEachRuleIsWholeAndNamesNoFlag(t *testing.T) {
	for _, r := range compat.Rules() {
		words := []string{r.Summary, r.Consequence, r.Advice}
		if info, ok := r.ID.Info(); !ok || info.Summary != r.Summary || slices.Contains(words, "") || strings.Contains(fmt.Sprint(words), "--") {
			t.Errorf("%+v", r)
		}
	}
}
