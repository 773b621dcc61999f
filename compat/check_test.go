package compat_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/r99"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
	"github.com/sabpcompat/sabpcompat/releases/rel4"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
)

func TestCheckVectors(t *testing.T) {
	for _, c := range testkit.Vectors(t, "vectors/check.jsonl") {
		to := testkit.Version(t, c.To)
		got, err := compat.Check(c.Hex, testkit.Version(t, c.From), to, compat.Options{})
		testkit.Check(t, err)
		reply := ""
		if got.Reply != nil {
			reply = decode(t, to, got.Reply.Data).Name()
			if checked, _ := compat.Check(got.Reply.Data, to, to, compat.Options{}); checked.Verdict >= compat.Misread {
				t.Errorf("%s: the reply is itself %s", c.Name, checked.Verdict)
			}
		}
		if got.Verdict.String() != c.Verdict || reply != c.Reply || got.Verdict != compat.OK && len(got.Findings) == 0 {
			t.Errorf("%s, %s to %s: got %s, %q, %+v; want %s, %q", c.Name, c.From, c.To, got.Verdict, reply, got.Findings, c.Verdict, c.Reply)
		}
	}
}

func TestReplies(t *testing.T) {
	v, everyType := rel13.V1300(), testkit.EveryType(t)
	id, serial := ie(6, "reject", `"1112"`), ie(10, "reject", `"4000"`)
	failure := func(extensions ...string) string {
		return `{"service-area-identifier":` + area(1) + `,"cause":1,"iE-Extensions":[` + strings.Join(extensions, ",") + `]}`
	}
	vendor := extension(900, "notify", `"00"`)
	const first, second = "Criticality-Diagnostics.iEsCriticalityDiagnostics[0].", "Criticality-Diagnostics.iEsCriticalityDiagnostics[1]."
	noSerial := testkit.Hex(t, "00014016 000002 00060002111b 000f0009000000f11000010002")
	noPeriod := pdu(t, v, 0, 0, slices.Delete(writeReplace(t, "Test", 1, 2), 3, 4)...)

	for name, c := range map[string]struct {
		data    []byte
		version *schema.Version
		message string
		fields  map[string]string
	}{
		"unknown IE in a request": {pdu(t, v, 0, 1, id, serial, areas(1, 2), vendor, extension(901, "reject", `"00"`), extension(902, "ignore", `"00"`)), v, "Kill-Failure", map[string]string{
			"Failure-List[1]": "PLMN 001-01, LAC 1 (0x0001), SAC 2 (0x0002), cause abstract-syntax-error-reject (15)", "Old-Serial-Number": "0x4000 (PLMN-wide, code 0, update 0)",
			"Criticality-Diagnostics.procedureCode": "absent", first + "iECriticality": "notify", second + "iE-ID": "901", second + "repetitionNumber": "1",
			second + "TypeOfError": "not-understood", second + "MessageStructure": "absent", "Criticality-Diagnostics.iEsCriticalityDiagnostics[2]": "absent",
		}},
		"missing IE": {noPeriod, v, "Write-Replace-Failure", map[string]string{first + "iE-ID": "13", first + "repetitionNumber": "0", first + "TypeOfError": "missing"}},
		"missing IE, in a version that counts from 1": {noSerial, r99.V340(), "Error-Indication", map[string]string{
			first + "iE-ID": "10", first + "repetitionNumber": "absent", first + "iE-Extensions": "absent", "Criticality-Diagnostics.procedureCode": "1",
			"Criticality-Diagnostics.triggeringMessage": "initiating-message", "Message-Identifier": "4379 (0x111b, CMAS Amber alert, EU-Amber)",
		}},
		"nested, notify, in a response": {pdu(t, v, schema.Unsuccessful, 5, ie(5, "reject", "["+failure(vendor)+","+failure(vendor)+"]")), v, "Error-Indication", map[string]string{
			"Cause": "abstract-syntax-error-ignore-and-notify (16)", "Criticality-Diagnostics.triggeringMessage": "unsuccessful-outcome",
			"Criticality-Diagnostics.procedureCriticality": "reject", first + "repetitionNumber": "1", second + "repetitionNumber": "2", second + "MessageStructure": "[iE-ID 5]",
		}},
		"misordered": {pdu(t, v, 0, 1, serial, id, areas(1)), v, "Kill-Failure", map[string]string{
			"Failure-List[0].cause": "abstract-syntax-error-falsely-constructed-message (17)", "Criticality-Diagnostics": "absent",
		}},
		"unknown value of a reject IE": {pdu(t, v, 0, 0, slices.Insert(writeReplace(t, "Test", 1), 3, ie(1, "reject", `"_ext_0"`))...), v, "Write-Replace-Failure", map[string]string{first + "iE-ID": "1"}},
		"undecodable":                  {testkit.Hex(t, "6001000100"), v, "Error-Indication", map[string]string{"Cause": "transfer-syntax-error (12)", "Criticality-Diagnostics": "absent"}},
		"unknown procedure":            {testkit.Hex(t, "20638003000000"), v, "Error-Indication", map[string]string{"Criticality-Diagnostics": "procedureCode 99, triggeringMessage successful-outcome, procedureCriticality notify"}},
		"SBc-AP": {pdu(t, sbcap.V930(), 0, 1, ie(5, "reject", `"1112"`), ie(11, "reject", `"4000"`), ie(27, "reject", `"00"`)), sbcap.V930(), "Stop-Warning-Response", map[string]string{
			"Cause": "abstract-syntax-error-reject (16)", first + "iE-ID": "27", first + "typeOfError": "not-understood",
		}},
		"a protocol with no known replies": {testkit.Hex(t, "00280003000000"), everyType, "", nil},
	} {
		got, _ := compat.Check(c.data, c.version, c.version, compat.Options{})
		if got.Verdict == compat.OK || (got.Reply == nil) != (c.message == "") || got.Reply != nil && got.Reply.Message != c.message {
			t.Errorf("%s: got %s and %+v, want %q", name, got.Verdict, got.Reply, c.message)
			continue
		}
		for path, want := range c.fields {
			if value := decode(t, c.version, got.Reply.Data).Get(path).String(); value != want {
				t.Errorf("%s: %s is %s, want %s", name, path, value, want)
			}
		}
	}
}

// Annex A numbers each IE below the instance of the IE around it.
func TestMessageStructureOfADeepIE(t *testing.T) {
	v := rel13.V1300()
	item := func(extensions ...string) string {
		return `{"iECriticality":"reject","iE-ID":1,"iE-Extensions":[` + strings.Join(append(extensions, extension(17, "ignore", `"missing"`)), ",") + `]}`
	}
	plain := extension(16, "ignore", `[{"iE-ID":1}]`)
	odd := extension(16, "ignore", `[{"iE-ID":1,"iE-Extensions":[`+extension(900, "notify", `"00"`)+`]}]`)
	data := pdu(t, v, schema.Successful, 5, areas(1), ie(3, "ignore", `{"iEsCriticalityDiagnostics":[`+item(plain)+","+item(plain)+","+item(odd)+`]}`))
	got, err := compat.Check(data, v, v, compat.Options{})
	testkit.Check(t, err)
	const want = "iECriticality notify, iE-ID 900, repetitionNumber 1, MessageStructure [iE-ID 3; iE-ID 16, repetitionNumber 3], TypeOfError not-understood"
	if entry := decode(t, v, got.Reply.Data).Get("Criticality-Diagnostics.iEsCriticalityDiagnostics[0]").String(); entry != want {
		t.Errorf("got %s", entry)
	}
}

func TestForbiddenValuesOnlyWarn(t *testing.T) {
	v, ies := rel13.V1300(), writeReplace(t, "Test", 1)
	ies[2] = ie(15, "reject", `[{"pLMNidentity":"0af110","lac":"0001","sac":"0000"},{"pLMNidentity":"00f110","lac":"fffe","sac":"0000"}]`)
	ies[6] = ie(0, "reject", `{"value":"f0","length":4}`)
	got, err := compat.Check(pdu(t, v, 0, 0, ies...), v, v, compat.Options{})
	if err != nil || got.Verdict != compat.OK || rules(got.Findings) != "plmn-invalid lac-reserved content-not-octets content-no-page" ||
		got.Findings[1].Path != "Write-Replace.Service-Areas-List[1].lac" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestWhetherTranscodingRepairs(t *testing.T) {
	v := rel13.V1300()
	for name, c := range map[string]struct {
		extra      []string
		outcome    compat.Outcome
		repairable bool
	}{
		"content":         {nil, compat.Converted, true},
		"paging":          {[]string{extension(18, "ignore", `"paging"`)}, compat.Lossy, true},
		"void content":    {[]string{extension(21, "ignore", `"broadcast-Message-Content-not-valid"`)}, compat.Refused, false},
		"a vendor's veto": {[]string{extension(900, "reject", `"00"`)}, compat.Converted, false},
	} {
		got, err := compat.Check(pdu(t, v, 0, 0, append(writeReplace(t, "Test", 1), c.extra...)...), v, rel4.V410(), compat.Options{})
		if err != nil || got.Verdict != compat.Rejected || got.Transcoding != c.outcome || got.Repairable != c.repairable {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestCheckProperties(t *testing.T) {
	pair := drawPair(t)
	testkit.Property(t, "4000", func(t *rapid.T) {
		from, to := pair(t)
		data := testkit.PDU(t, from, rapid.Bool().Draw(t, "unknowns"))
		full, err := compat.Check(data, from, to, compat.Options{})
		brief, _ := compat.Check(data, from, to, compat.Options{Brief: true})
		if err != nil || brief.Verdict != full.Verdict || rules(brief.Findings) != rules(full.Findings) || len(brief.Findings) != len(full.Findings) {
			t.Fatalf("%s to %s: %+v in full, %+v in brief (%v)", from, to, full, brief, err)
		}
		if transcoded, _ := compat.Transcode(data, from, to, compat.Options{}); full.Verdict != compat.OK && transcoded.Outcome != full.Transcoding {
			t.Fatalf("%s to %s: the check foresaw %s, and it was %s", from, to, full.Transcoding, transcoded.Outcome)
		}
		for _, f := range full.Findings {
			if f.Path == "" || f.Message == "" || f.Sent != "" && f.Read == "" {
				t.Fatalf("%s to %s: an incomplete finding: %+v", from, to, f)
			}
		}
	})
}

func TestRefusal(t *testing.T) {
	v := rel13.V1300()
	p, err := compat.NewPair(v, r99.V340())
	testkit.Check(t, err)
	ies := writeReplace(t, "Test", 1, 2, 3)
	whole := pdu(t, v, 0, 0, ies...)
	old, err := compat.Transcode(whole, v, rel4.V410(), compat.Options{})
	testkit.Check(t, err)
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"void content":       {pdu(t, v, 0, 0, append(ies, extension(21, "ignore", `"broadcast-Message-Content-not-valid"`))...), "parameter-not-recognised (0)"},
		"odd bits":           {pdu(t, v, 0, 0, append(ies[:6:6], ie(0, "reject", `{"value":"f0","length":4}`))...), "parameter-value-invalid (1)"},
		"of a wrong version": {old.Data, "transfer-syntax-error (12)"},
		"invalid":            {pdu(t, v, 0, 0, ies[:6]...), "abstract-syntax-error-reject (15)"},
	} {
		var result compat.Transcoded
		_ = p.Transcode(&result, c.data, compat.Options{}) // an error is one of the cases
		reply := decode(t, v, p.Refusal(c.data, result.Findings).Data)
		if got := reply.Get("Failure-List[2].cause").String(); reply.Name() != "Write-Replace-Failure" || got != c.want {
			t.Errorf("%s: got %s with %s, want %s", name, reply.Name(), got, c.want)
		}
	}
	if reply := p.Refusal(whole[:30], nil); reply.Message != "Error-Indication" {
		t.Errorf("a request cut inside its areas got %s", reply.Message)
	}
	for _, digits := range []string{"2001000100", "0007400100"} {
		if reply := p.Refusal(testkit.Hex(t, digits), nil); reply != nil {
			t.Errorf("%s was answered with %s", digits, reply.Message)
		}
	}
}
