package compat_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
)

func span(versions []*schema.Version) string {
	if len(versions) == 0 {
		return "none"
	}
	return fmt.Sprint(versions[0], "..", versions[len(versions)-1])
}

func TestDetect(t *testing.T) {
	v := rel13.V1300()
	in := func(release string, extra ...string) []byte {
		result, err := compat.Transcode(pdu(t, v, 0, 0, append(writeReplace(t, "Test", 1), extra...)...), v, testkit.Version(t, release), compat.Options{})
		testkit.Check(t, err)
		return result.Data
	}
	oldKill := testkit.Hex(t, "0001401c00000300060002111b000a0002763c000f0009000000f11000010002")
	withTypeOfError := testkit.Hex(t, "0007402000000300064002111b000240010f0003400e6800000020000d00000011400100")
	withoutTypeOfError := testkit.Hex(t, "0007401900000300064002111b000240010f000340076800000000000d")
	withoutID := testkit.Hex(t, "00074008000001000240010c")
	for name, c := range map[string]struct {
		pdus             [][]byte
		versions, likely string
		formats          int
	}{
		"fixed content":          {[][]byte{in("r99")}, "3.4.0..4.0.0", "3.4.0..4.0.0", 1},
		"counted octets":         {[][]byte{in("rel4"), oldKill}, "3.5.0..4.3.0", "3.5.0..4.3.0", 1},
		"counted bits":           {[][]byte{in("rel13")}, "3.8.0..19.0.0", "3.10.0..19.0.0", 4},
		"ETWS":                   {[][]byte{in("rel13", extension(18, "ignore", `"paging"`))}, "8.0.0..19.0.0", "8.0.0..19.0.0", 2},
		"only a hint":            {[][]byte{oldKill}, "3.4.0..19.0.0", "3.4.0..5.1.0", 6},
		"TypeOfError":            {[][]byte{withTypeOfError}, "3.5.0..19.0.0", "3.5.0..19.0.0", 5},
		"no TypeOfError":         {[][]byte{withoutTypeOfError}, "3.4.0..4.0.0", "3.4.0..4.0.0", 1},
		"a lapse does not count": {[][]byte{withoutID, in("rel4")}, "3.5.0..4.3.0", "3.5.0..4.3.0", 1},
		"damage does not count":  {[][]byte{oldKill[:9], in("rel4")}, "3.5.0..4.3.0", "3.5.0..4.3.0", 1},
		"contradiction":          {[][]byte{in("r99"), in("rel13")}, "none", "none", 0},
		"contradiction by an IE": {[][]byte{in("r99"), withTypeOfError}, "none", "none", 0},
	} {
		got := compat.Detect(c.pdus...)
		if span(got.Versions) != c.versions || span(got.Likely) != c.likely || got.Formats != c.formats || len(got.Evidence) == 0 {
			t.Errorf("%s: got %s, likely %s, %d formats, %+v", name, span(got.Versions), span(got.Likely), got.Formats, got.Evidence)
		}
	}
}

func TestTheSenderIsNeverRuledOut(t *testing.T) {
	versions := slices.Concat(testkit.Definitions(schema.SABP), testkit.Definitions(schema.SBcAP))
	testkit.Property(t, "1500", func(t *rapid.T) {
		v := rapid.SampledFrom(versions).Draw(t, "version")
		d := compat.NewDetector(v.Protocol())
		for range 3 {
			data := testkit.PDU(t, v, false)
			if _, err := d.Add(data); err != nil || len(data) > 7 && compat.Identify(data) != v.Protocol() {
				t.Fatalf("%x of %s is taken for %s (%v)", data, v, compat.Identify(data), err)
			}
		}
		if got := d.Result(); !slices.Contains(got.Likely, v) {
			t.Fatalf("%s is not among %s: %+v", v, got.Likely, got.Evidence)
		}
	})
}

func TestCandidatesThatDisagreeRefuse(t *testing.T) {
	candidates := func(data []byte, to *schema.Version) compat.Candidates {
		d := compat.NewDetector(to.Protocol())
		_, err := d.Add(data)
		testkit.Check(t, err)
		var all compat.Candidates
		for _, v := range d.Candidates() {
			p, err := compat.NewPair(v, to)
			testkit.Check(t, err)
			all = append(all, p)
		}
		return all
	}
	var result compat.Transcoded
	request := pdu(t, sbcap.V930(), 0, 0, ie(5, "reject", `"1112"`), ie(11, "reject", `"4000"`), ie(10, "reject", "1"), ie(7, "reject", "1"))
	unsure := candidates(request, sbcap.V1510())
	if err := unsure.Transcode(&result, request, compat.Options{}); err != nil || result.Outcome != compat.Refused || rules(result.Findings) != "version-ambiguous" {
		t.Errorf("a count that is 1 or 2 gave %+v, %v", result, err)
	}
	if _, ok := errors.AsType[*compat.AmbiguousError](unsure.Check(new(compat.Checked), request, compat.Options{})); !ok {
		t.Error("it was given a verdict")
	}
	oldKill := testkit.Hex(t, "0001401c00000300060002111b000a0002763c000f0009000000f11000010002")
	if err := candidates(oldKill, rel13.V1300()).Transcode(&result, oldKill, compat.Options{}); err != nil || result.Outcome != compat.Converted {
		t.Errorf("a Kill that means the same in every version gave %+v, %v", result, err)
	}
}
