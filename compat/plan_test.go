package compat_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestANumberWithANewMeaningIsNotARename(t *testing.T) {
	const (
		validity      = "Broadcast-Message-Content-Validity-Indicator"
		statusQuery   = "0003001c000003000600021112000a00024000000f0009000000f11000010002"
		emergencyArea = "00000025000005000500021112000b00024000000f400640000000f110000a0002001e000700020001"
		request       = "00000040400008000600021112000700024000000f0009000000f110000100020001400100000d0002001d000900020001000400010100000003000741000000"
	)
	rel13, sbcap := testkit.Version(t, "rel13"), testkit.Version(t, "sbcap:15.1.0")
	edited := func(pairs ...string) *schema.Version { return testkit.Edited(t, rel13Module, pairs...) }
	for name, c := range map[string]struct {
		from, to *schema.Version
		pdu      string
	}{
		"procedure codes swapped": {rel13, edited("CODE 1 ", "CODE 99 ", "CODE 3 ", "CODE 1 ", "CODE 99 ", "CODE 3 "), statusQuery},
		"IE ids swapped":          {rel13, edited("Paging-ETWS-Indicator INTEGER ::= 18", "Paging-ETWS-Indicator INTEGER ::= 21", validity+" INTEGER ::= 21", validity+" INTEGER ::= 18"), request + "12400100"},
		"a vendor's IE at a standard id": {
			edited("id-"+validity+" INTEGER", "id-Trace INTEGER", "ID id-"+validity, "ID id-Trace", "EXTENSION "+validity, "EXTENSION ENUMERATED { on, ... }"), rel13, request + "15400100",
		},
		"a vital IE at another id": {edited(validity+" INTEGER ::= 21", validity+" INTEGER ::= 22"), rel13, request + "16400100"},
		"named numbers moved":      {edited("Cause ::= INTEGER", "Cause ::= INTEGER { rNC-capacity-exceeded (10) }"), rel13, "00074008000001000240010a"},
		"another kind of area": {
			sbcap, testkit.Edited(t, "asn1/SBCAP-V15-1-0.asn", "emergency-Area-ID-List Emergency-Area-ID-List,", "networks SEQUENCE (SIZE (1..65535)) OF PLMNidentity,"), emergencyArea,
		},
	} {
		data := testkit.Hex(t, c.pdu)
		want := compat.Refused
		if name == "IE ids swapped" || name == "a vital IE at another id" {
			want = compat.Converted // it is carried to its new id
		}
		if got, err := compat.Transcode(data, c.from, c.to, compat.Options{}); err != nil || got.Outcome != want {
			t.Errorf("%s: transcode gives %s (%v)", name, got.Outcome, err)
		}
		if got, err := compat.Check(data, c.from, c.to, compat.Options{}); err != nil || got.Verdict != compat.Misread {
			t.Errorf("%s: check gives %s (%v)", name, got.Verdict, err)
		}
		if got, err := compat.Diff(decode(t, c.from, data), decode(t, c.to, data)); err != nil || len(got.Differences) == 0 {
			t.Errorf("%s: diff finds the same meaning (%v)", name, err)
		}
		all := changes(t, c.from, c.to)
		if !slices.ContainsFunc(all, func(c compat.Change) bool { return c.Forward == misread }) {
			t.Errorf("%s: no change is misread", name)
		}
		for _, change := range all {
			requireProof(t, c.from, c.to, change)
		}
	}
}

func TestAnAreaThatNeitherVersionKnowsIsMissedWhenLost(t *testing.T) {
	data := testkit.Hex(t, "00000022000005000500021112000b00024000000f4003800100000a0002001e000700020001")
	got, err := compat.Check(data, testkit.Version(t, "sbcap:9.3.0"), testkit.Version(t, "sbcap:8.1.0"), compat.Options{})
	testkit.Check(t, err)
	if !slices.ContainsFunc(got.Findings, func(f compat.Finding) bool {
		return strings.HasSuffix(f.Path, "Warning-Area-List") && f.Effect == misread
	}) {
		t.Errorf("got %+v", got.Findings)
	}
}

func TestADamagedErrorIndicationIsNotAnswered(t *testing.T) {
	v := testkit.Version(t, "rel13")
	pair, err := compat.NewPair(v, v)
	testkit.Check(t, err)
	for pdu, answered := range map[string]bool{"0007c008000001000240010c": false, "0007": false, "0001": true} {
		if got, _ := compat.Check(testkit.Hex(t, pdu), v, v, compat.Options{}); got.Verdict != compat.Rejected || (got.Reply != nil) != answered {
			t.Errorf("%s: %s, with the reply %v", pdu, got.Verdict, got.Reply)
		}
		if reply := pair.Refusal(testkit.Hex(t, pdu), nil); (reply != nil) != answered {
			t.Errorf("%s: the refusal is %v", pdu, reply)
		}
	}
}

func TestMissingArgumentsAreErrors(t *testing.T) {
	data := testkit.Hex(t, "00074008000001000240010a")
	if got, err := compat.Check(data, nil, nil, compat.Options{}); err == nil || got.Verdict != compat.Rejected {
		t.Errorf("no versions: %s, %v", got.Verdict, err)
	}
	if new(compat.Pair).Check(new(compat.Checked), data, compat.Options{}) == nil || new(compat.Pair).Transcode(new(compat.Transcoded), data, compat.Options{}) == nil {
		t.Error("a zero Pair gives no error")
	}
	if v, err := new(compat.Detector).Add(data); err != nil || v.Protocol() != schema.SABP {
		t.Errorf("a zero Detector gives %v, %v", v, err)
	}
	if compat.Sender(core.Header{}, nil) != compat.EitherSide || compat.Formats([]*schema.Version{nil}) != nil {
		t.Error("a nil version is not passed over")
	}
	var b core.Builder
	b.Start(nil, testkit.Version(t, "rel13"), core.Header{})
	if b.Begin(); b.Finish() == nil {
		t.Error("a Builder without a PDU gives no error")
	}
}
