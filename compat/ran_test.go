package compat_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func little(t *testing.T, oldAndNew ...string) *schema.Version {
	t.Helper()
	return testkit.Edited(t, testkit.LittleNGAP, oldAndNew...)
}

// outline words a change by what a reader sorts it by.
func outline(c compat.Change) string {
	class := strings.ReplaceAll(classOf([]compat.Change{c}), " ", "-")
	return fmt.Sprint(c.Type, " ", c.Rule, " ", c.Forward, " ", c.Backward, " ", class)
}

const endpointIE = "{ ID id-Endpoint LEVEL reject TYPE Endpoint NEED mandatory }"

func TestChangesInTheMannerOfNGAP(t *testing.T) {
	const barredIE = "{ ID id-Barred LEVEL ignore TYPE Barred NEED optional } |"
	for name, c := range map[string]struct {
		edits []string
		want  []string
	}{
		"an id of 40 bits": {
			[]string{"(0..4294967295)", "(0..1099511627775)"},
			[]string{"PhoneID range-changed rejected misread breaking"},
		},
		"a cause goes": {
			[]string{"no-cell, ", ""},
			[]string{"CauseRadio member-removed misread misread breaking"},
		},
		"a field within CONTAINING": {
			[]string{"home PLMNIdentity OPTIONAL", "home PLMNIdentity"},
			[]string{"Transfer presence-changed rejected misread breaking"},
		},
		"CONTAINING is only spelt out": {
			[]string{"OCTET STRING (CONTAINING Transfer)", "OCTET STRING"},
			[]string{"Session type-changed harmless rejected new-feature"},
		},
		"another alternative in a single container": {
			[]string{endpointIE, endpointIE + " | { ID 300 LEVEL reject TYPE Burst NEED mandatory }"},
			[]string{"Address ie-added harmless rejected new-feature"},
		},
		"an optional IE": {
			[]string{barredIE, barredIE + "{ ID 300 LEVEL reject TYPE Burst NEED optional } |"},
			[]string{"SessionReport ie-added harmless rejected new-feature"},
		},
		"a mandatory IE": {
			[]string{barredIE, barredIE + "{ ID 300 LEVEL reject TYPE Burst NEED mandatory } |"},
			[]string{"SessionReport ie-added rejected rejected breaking"},
		},
		"a procedure": {
			[]string{"| privateMessage,", "| privateMessage | { START SetupRequest CODE 200 LEVEL reject },"},
			[]string{"SetupRequest procedure-added harmless rejected new-feature"},
		},
		"a value in a gap": {
			[]string{"1..30 | 40", "1..30 | 35 | 40"},
			[]string{"Session range-changed harmless rejected new-feature"},
		},
		"a range behind the marker": {
			[]string{"(0..4095, ...)", "(0..4095, ..., 4096..9999)"},
			[]string{"Burst range-changed harmless ignored compatible"},
		},
		"an IE's id": {
			[]string{"::= 210", "::= 300"},
			[]string{"SessionReport number-changed ignored ignored breaking"},
		},
		"a procedure's code, and a type within it": {
			[]string{"CODE 103", "CODE 150", "(0..4095, ...)", "(0..4095, ..., 4096..9999)"},
			[]string{"SessionReport number-changed ignored ignored breaking", "Burst range-changed harmless ignored compatible"},
		},
		"two procedures swap their codes": {
			[]string{"CODE 101", "CODE 0102", "CODE 102", "CODE 101"},
			[]string{
				"SetupRequest number-reused rejected rejected breaking",
				"WriteReplaceWarningRequest number-reused rejected rejected breaking",
			},
		},
		"longer names": {
			[]string{"id-Barred INTEGER", "id-BarredHere INTEGER", "ID id-Barred ", "ID id-BarredHere ", "{ barred,", "{ barredHere,"},
			[]string{"SessionReport renamed harmless harmless open", "Barred renamed harmless harmless open"},
		},
		"another field in one's place": {
			[]string{"home PLMNIdentity OPTIONAL", "cell Area OPTIONAL"},
			[]string{"Transfer member-removed rejected misread breaking", "Transfer member-added rejected misread breaking"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			from, to := little(t), little(t, c.edits...)
			var got []string
			for _, change := range changes(t, from, to) {
				got = append(got, outline(change))
				if change.Effect.Breaking() {
					requireProof(t, from, to, change)
				}
				if change.File == "" || change.Line == 0 || change.Breaking && len(change.Examples) == 0 {
					t.Errorf("no line or no example: %+v", change)
				}
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestAValueOfAnotherMeaningIsNoRename(t *testing.T) {
	for names, breaks := range map[[2]string]bool{
		{"ms8", "ms25"}: true, {"no", "true"}: true, {"yes", "true"}: false,
		{"allowed", "not-allowed"}: true, {"s10ms", "s20ms"}: true,
	} {
		got := changes(t, little(t, "{ barred,", "{ "+names[0]+","), little(t, "{ barred,", "{ "+names[1]+","))[0]
		if got.Breaking != breaks || got.NewFeature {
			t.Errorf("%s: got %s", names, outline(got))
		}
	}
}

func TestTheOnlyIEOfAListIsNoAlternative(t *testing.T) {
	with := func(ie string) *schema.Version {
		return little(t, "PhoneID ::= INTEGER (0..4294967295)",
			"PhoneID ::= SEQUENCE (SIZE (1..4)) OF Single {{EntryIEs}} EntryIEs ITEM ::= { { ID "+ie+" NEED mandatory } }")
	}
	all := changes(t, with("1 LEVEL ignore TYPE Burst"), with("2 LEVEL ignore TYPE Barred"))
	for _, c := range all {
		if !c.Breaking || c.NewFeature || len(c.Examples) == 0 {
			t.Errorf("got %s", outline(c))
		}
	}
	if len(all) != 2 {
		t.Errorf("got %d changes", len(all))
	}
}

func TestTooManyIEsForTheReceiver(t *testing.T) {
	sized := func(size string) *schema.Version { return little(t, "(0..65535)) OF Item", size+") OF Item") }
	from, to := sized("(1..4)"), sized("(1..3)")
	data := encodeJSON(t, from, 102, `{"id":203,"criticality":"reject","value":"1112"},`+
		`{"id":204,"criticality":"reject","value":"4010"},{"id":206,"criticality":"ignore","value":"01"},`+
		`{"id":207,"criticality":"ignore","value":"00"}`)
	if got, err := compat.Check(data, from, to, compat.Options{}); err != nil || got.Verdict != compat.Rejected {
		t.Errorf("got %s, %v", got.Verdict, err)
	}
}

func TestAChangedNumberIsGivenWithItsLine(t *testing.T) {
	got := changes(t, little(t), little(t, "::= 210", "::= 300"))[0]
	line := strings.Split(string(testkit.Read(t, testkit.LittleNGAP)), "\n")[got.Line-1]
	if got.Message != "Barred goes from IE 210 to IE 300" || !strings.Contains(line, "ID id-Barred") {
		t.Errorf("got %q at %q", got.Message, line)
	}
}

func encodeJSON(t *testing.T, v *schema.Version, code int, ies string) []byte {
	t.Helper()
	const form = `{"initiatingMessage":{"procedureCode":%d,"criticality":"reject","value":{"protocolIEs":[%s]}}}`
	p, err := core.DecodeJSON(v, fmt.Appendf(nil, form, code, ies))
	testkit.Check(t, err)
	data, err := p.MarshalBinary()
	testkit.Check(t, err)
	return data
}

func TestACauseInNGAPIsAChoice(t *testing.T) {
	v := little(t)
	for code, want := range map[int]string{101: "SetupFailure", 102: "ErrorIndication"} {
		got, err := compat.Check(encodeJSON(t, v, code, ""), v, v, compat.Options{})
		if err != nil || got.Reply == nil {
			t.Fatalf("procedure %d without IEs: %+v, %v", code, got, err)
		}
		reply, err := core.Decode(v, got.Reply.Data)
		testkit.Check(t, err)
		if cause := reply.Get("Cause.protocol").String(); reply.Name() != want || cause != "abstract-syntax-error-reject" {
			t.Errorf("procedure %d: got %s with %s", code, reply.Name(), cause)
		}
	}
}

func TestAWarningInNGAPKeepsItsArea(t *testing.T) {
	from := little(t)
	to := little(t, "{ ID id-WarningAreaList LEVEL ignore TYPE WarningAreaList NEED optional } |", "")
	data := encodeJSON(t, from, 102, `{"id":203,"criticality":"reject","value":"1112"},`+
		`{"id":204,"criticality":"reject","value":"4010"},`+
		`{"id":205,"criticality":"ignore","value":[{"pLMNIdentity":"00f110","tAC":"000001"}]}`)
	checked, err := compat.Check(data, from, to, compat.Options{})
	testkit.Check(t, err)
	transcoded, err := compat.Transcode(data, from, to, compat.Options{})
	testkit.Check(t, err)
	if checked.Verdict != compat.Misread || transcoded.Outcome != compat.Refused {
		t.Errorf("without its area, the warning is %s and %s", checked.Verdict, transcoded.Outcome)
	}
}

func TestTranscodingWithinASession(t *testing.T) {
	from := little(t)
	data := encodeJSON(t, from, 103, `{"id":208,"criticality":"reject","value":300},`+
		`{"id":209,"criticality":"reject","value":{"used":18446744073709551615,"idle":1,"burst":1,"transfer":`+
		`{"Transfer":{"address":{"choice-Extensions":{"id":211,"criticality":"ignore","value":"7f000001"}}}}}}`)
	for _, c := range []struct {
		old, new string
		want     compat.Outcome
	}{
		{"(0..4294967295)", "(0..1099511627775)", compat.Converted},
		{"OCTET STRING (CONTAINING Transfer)", "OCTET STRING", compat.Exact},
		{"OCTET STRING (CONTAINING Transfer)", "Transfer", compat.Converted},
		{"INTEGER (0..18446744073709551615)", "INTEGER", compat.Refused}, // not -1
		{endpointIE + ",", "", compat.Refused},
	} {
		to := little(t, c.old, c.new)
		there, err := compat.Transcode(data, from, to, compat.Options{})
		if err != nil || there.Outcome != c.want {
			t.Errorf("%s: got %+v, %v", c.new, there, err)
		}
		if back, _ := compat.Transcode(there.Data, to, from, compat.Options{}); c.want != compat.Refused && !slices.Equal(back.Data, data) {
			t.Errorf("%s: %x comes back as %x", c.new, data, back.Data)
		}
	}
}

func TestWhoSendsWhatInNGAP(t *testing.T) {
	v := little(t)
	for h, want := range map[core.Header]compat.Side{
		{Code: 101}: compat.RAN, {Code: 101, Kind: schema.Unsuccessful}: compat.CBC,
		{Code: 102}: compat.CBC, {Code: 102, Kind: schema.Successful}: compat.RAN,
		{Code: 104}: compat.EitherSide, {Code: 105}: compat.EitherSide,
	} {
		if got := compat.Sender(h, v); got != want {
			t.Errorf("%+v: got side %d, want %d", h, got, want)
		}
	}
}

func TestRelativesOfNGAPAreNoPair(t *testing.T) {
	as := func(module string) *schema.Version {
		return little(t, "Little-NGAP DEF", module+" DEF", "{ nGSetup |", "{ setup |", "nGSetup STEP", "setup STEP")
	}
	versions := []*schema.Version{little(t), as("S1AP-PDU"), as("X2AP-PDU"), as("XnAP-PDU"), testkit.Version(t, "rel13")}
	for i, from := range versions {
		for j, to := range versions {
			if _, err := compat.NewPair(from, to); errors.Is(err, compat.ErrProtocols) != (i != j) {
				t.Errorf("versions %d and %d: got %v", i, j, err)
			}
		}
	}
}

func TestARejectedBearerProcedureIsNoLostWarning(t *testing.T) {
	const module = "edits/s1ap.asn"
	later := testkit.Edited(t, module, "PROCEDURE CODE 9 ", "PROCEDURE CODE 50 ")
	pdu := testkit.Hex(t, strings.TrimSpace(string(testkit.Read(t, "quirks/attach-unknown-procedure.hex"))))
	checked, err := compat.Check(pdu, later, testkit.Edited(t, module), compat.Options{})
	testkit.Check(t, err)
	if words := checked.Findings[0].Consequence; checked.Verdict != compat.Rejected || words == "" || strings.Contains(words, "warning") {
		t.Errorf("%s: %q", checked.Verdict, words)
	}
}
