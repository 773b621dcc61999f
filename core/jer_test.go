package core_test

import (
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
)

func writeReplaceWith(ie string) []byte {
	return []byte(`{"initiatingMessage":{"procedureCode":0,"criticality":"reject","value":{"protocolIEs":[` + ie + `]}}}`)
}

func TestJSONErrorsNameTheFieldAndItsRange(t *testing.T) {
	ie := func(id, value string) []byte {
		return writeReplaceWith(`{"id":` + id + `,"criticality":"reject","value":` + value + `}`)
	}
	for want, jer := range map[string][]byte{
		"Write-Replace.Repetition-Period: expected a value in 1..4096, found 5000":               ie("13", "5000"),
		"Write-Replace.Repetition-Period: expected a whole number in 1..4096, found 1.5":         ie("13", "1.5"),
		`Write-Replace.Repetition-Period: expected a number for INTEGER (1..4096), found "60"`:   ie("13", `"60"`),
		`Write-Replace.Category: expected a name from ENUMERATED {high-priority, `:               ie("1", `"urgent"`),
		"Write-Replace.Message-Identifier: expected 16 bits, found 1 octets":                     ie("6", `"11"`),
		`Write-Replace.Message-Identifier: expected a string of hex digits`:                      ie("6", `"11g1"`),
		"Write-Replace.Service-Areas-List: expected 1..65535 entries, found 0":                   ie("15", "[]"),
		"Write-Replace.Service-Areas-List[0]: expected the field lac, found none":                ie("15", `[{"pLMNidentity":"00f110","sac":"0001"}]`),
		`Write-Replace.Service-Areas-List[0]: expected a name from SEQUENCE {pLMNidentity, lac,`: ie("15", `[{"plmn-id":"00f110"}]`),
		`expected each key once, found "lac" twice`:                                              ie("15", `[{"pLMNidentity":"00f110","lac":"0001","lac":"0002"}]`),
		"[0].lac: expected OCTET STRING (SIZE (2)), found a size of 3":                           ie("15", `[{"pLMNidentity":"00f110","lac":"000001","sac":"0001"}]`),
		"Content: expected zero in the bits after the first 4, found a set bit":                  ie("0", `{"value":"ff","length":4}`),
		"Content: expected an object with the keys value, length":                                ie("0", `"ff"`),
		"expected id in 0..65535, found 70000":                                                   ie("70000", `"00"`),
		"expected the key value, found none":                                                     writeReplaceWith(`{"id":1,"criticality":"reject"}`),
		`expected criticality "reject", "ignore" or "notify", found "maybe"`:                     writeReplaceWith(`{"id":1,"criticality":"maybe","value":1}`),
		"expected an object with one key":                                                        []byte(`[1]`),
		"expected JSON, found unexpected end":                                                    []byte(`{"initiatingMessage":`),
	} {
		if _, err := core.DecodeJSON(rel13.V1300(), jer); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\n got %v\nwant %s", jer, err, want)
		}
	}
}

func TestAnnouncedButAbsentAdditionsSurviveJSON(t *testing.T) {
	// The bitmap has three bits, of which only the first is set.
	data := testkit.Hex(t, "00050014 800001 000f0009000000f11000010000 0500 012a")
	if err := roundTrips(rel13.V1300(), data); err != nil {
		t.Error(err)
	}
}

func TestBuilderRefusesMisuse(t *testing.T) {
	for name, build := range map[string]func(*core.Builder){
		"nothing":          func(*core.Builder) {},
		"not ended":        func(b *core.Builder) { b.Begin() },
		"ended twice":      func(b *core.Builder) { b.End() },
		"not placed":       func(b *core.Builder) { b.Begin(); b.Int(1) },
		"IE in a sequence": func(b *core.Builder) { b.Begin(); b.IE(1, 0) },
		"field outside":    func(b *core.Builder) { b.Field(0) },
		"negative field":   func(b *core.Builder) { b.Begin(); b.Field(-1) },
		"wrong kind":       func(b *core.Builder) { b.Bytes([]byte{1}) },
		"absent copy":      func(b *core.Builder) { b.Copy(core.Value{}) },
		"missing field":    func(b *core.Builder) { b.Begin(); b.End() },
	} {
		var b core.Builder
		var p core.PDU
		b.Start(&p, rel13.V1300(), core.Header{})
		build(&b)
		if _, err := p.MarshalBinary(); b.Finish() == nil || err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	var unstarted core.Builder
	unstarted.Field(0).Int(1)
	if unstarted.Finish() == nil {
		t.Error("a builder that was not started gave no error")
	}
}
