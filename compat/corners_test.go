package compat_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// These tests pin decisions that no pair of published versions reaches, and a vendor's ASN.1 may.

// corner is a message between two edits of the Rel-13 module.
type corner struct {
	from, to []string // old and new text, in turn
	kind     schema.MessageKind
	ies      []string // of procedure 0
	options  compat.Options
}

func (c corner) build(t *testing.T) (data []byte, from, to *schema.Version) {
	t.Helper()
	from = testkit.Edited(t, rel13Module, c.from...)
	return pdu(t, from, c.kind, 0, c.ies...), from, testkit.Edited(t, rel13Module, c.to...)
}

// request returns the IEs of a Write-Replace, with the one of an id replaced by others.
func request(t *testing.T, id int, instead ...string) []string {
	t.Helper()
	ies := writeReplace(t, "Hi", 1)
	at := slices.IndexFunc(ies, func(s string) bool { return strings.HasPrefix(s, fmt.Sprintf(`{"id":%d,`, id)) })
	return slices.Replace(ies, at, at+1, instead...)
}

// failure returns the IEs of a Write-Replace-Failure, with more fields in its one item.
func failure(fields string) []string {
	item := `[{"service-area-identifier":` + area(1) + `,"cause":1` + fields + `}]`
	return []string{ie(6, "reject", `"1112"`), ie(7, "reject", `"4000"`), ie(5, "reject", item)}
}

func bitsOf(octets []byte) string {
	return ie(0, "reject", fmt.Sprintf(`{"value":"%x","length":%d}`, octets, 8*len(octets)))
}

const (
	contentBits = "BIT STRING (SIZE (1..9968))"
	itemEnd     = "{{Failure-List-Item-ExtIEs}} OPTIONAL,\n    ..."
	security    = "WarningSecurityInfo ::= OCTET STRING (SIZE (50))"
)

func TestCornersOfTranscoding(t *testing.T) {
	_, page, err := cbs.Encode("Hi", "en")
	testkit.Check(t, err)
	padded := append(slices.Clone(page), 0, 0)
	fixed := []string{contentBits, "OCTET STRING (SIZE (86))"}
	noPeriod := []string{period, ""}
	addition := []string{itemEnd, itemEnd + ", detail INTEGER (0..9)"}
	for name, c := range map[string]struct {
		corner
		outcome compat.Outcome
		rules   string
	}{
		"only content is padded": {
			corner{
				to:  []string{security, "WarningSecurityInfo ::= OCTET STRING (SIZE (60))"},
				ies: append(writeReplace(t, "Hi", 1), extension(20, "ignore", `"`+strings.Repeat("01", 50)+`"`)),
			}, compat.Lossy, "value-out-of-range",
		},
		"bits of another IE are no content": {
			corner{
				from: []string{"Data-Coding-Scheme ::= BIT STRING (SIZE (8))", "Data-Coding-Scheme ::= BIT STRING (SIZE (12))"},
				to:   []string{"Data-Coding-Scheme ::= BIT STRING (SIZE (8))", "Data-Coding-Scheme ::= OCTET STRING (SIZE (1..2))"},
				ies:  request(t, 4, ie(4, "reject", `"0110"`)),
			}, compat.Refused, "value-out-of-range",
		},
		"odd bits stay odd": {
			corner{to: []string{contentBits, "BIT STRING (SIZE (1..16))"}, ies: request(t, 0, ie(0, "reject", `{"value":"0110","length":12}`))},
			compat.Converted, "re-encoded",
		},
		"zeros that the sender chose are kept": {
			corner{to: []string{contentBits, "OCTET STRING (SIZE (1..1246))"}, ies: request(t, 0, bitsOf(padded))},
			compat.Converted, "re-encoded",
		},
		"one fixed size in two types": {
			corner{from: fixed, to: []string{contentBits, "BIT STRING (SIZE (688))"}, ies: request(t, 0, ie(0, "reject", fmt.Sprintf(`"%x"`, padded)))},
			compat.Exact, "",
		},
		"pages are not padded to odd bits": {
			corner{to: []string{contentBits, "BIT STRING (SIZE (700))"}, ies: writeReplace(t, "Hi", 1), options: compat.Options{Strict: true}},
			compat.Refused, "value-out-of-range",
		},
		"a period out of range": {
			corner{from: noPeriod, ies: request(t, 13), options: compat.Options{RepetitionPeriod: 4097}}, compat.Refused, "required-by-target",
		},
		"no period is not 0": {
			corner{from: noPeriod, to: []string{"INTEGER (1..4096)", "INTEGER (0..4096)"}, ies: request(t, 13)}, compat.Refused, "required-by-target",
		},
		"a period that is no number": {
			corner{from: noPeriod, to: []string{"INTEGER (1..4096)", "OCTET STRING (SIZE (1..99))"}, ies: request(t, 13), options: compat.Options{RepetitionPeriod: 9}},
			compat.Refused, "required-by-target",
		},
		"a period is no other number": {
			corner{
				from: []string{"{ ID id-Number-of-Broadcasts-Requested CRITICALITY reject TYPE Number-of-Broadcasts-Requested PRESENCE mandatory } |", ""},
				ies:  request(t, 9), options: compat.Options{RepetitionPeriod: 9},
			}, compat.Refused, "required-by-target",
		},
		"an addition may be lost": {
			corner{from: addition, kind: schema.Unsuccessful, ies: failure(`,"detail":3`)}, compat.Lossy, "re-encoded unsupported-by-target",
		},
		"an addition is not required": {
			corner{to: addition, kind: schema.Unsuccessful, ies: failure("")}, compat.Exact, "",
		},
		"an optional field may be lost": {
			corner{from: []string{"cause Cause,", "cause Cause, detail INTEGER (0..9) OPTIONAL,"}, kind: schema.Unsuccessful, ies: failure(`,"detail":3`)},
			compat.Lossy, "re-encoded unsupported-by-target",
		},
		"an added container stays absent": {
			corner{
				to:   []string{itemEnd, itemEnd + ", more ProtocolExtensionContainer {{Failure-List-Item-ExtIEs}}"},
				kind: schema.Unsuccessful, ies: failure(""),
			}, compat.Exact, "",
		},
		"the first IE of the target is sorted too": {
			corner{
				to: []string{
					"{ ID id-Message-Identifier CRITICALITY reject TYPE Message-Identifier PRESENCE mandatory } |", "",
					category, "{ ID id-Message-Identifier CRITICALITY reject TYPE Message-Identifier PRESENCE mandatory } |" + category,
				},
				ies: writeReplace(t, "Hi", 1),
			}, compat.Converted, "re-encoded",
		},
	} {
		data, from, to := c.build(t)
		got, err := compat.Transcode(data, from, to, c.options)
		testkit.Check(t, err)
		if got.Outcome != c.outcome || rules(got.Findings) != c.rules {
			t.Errorf("%s: got %s with %q, want %s with %q", name, got.Outcome, rules(got.Findings), c.outcome, c.rules)
		}
		if got.Outcome == compat.Converted && check(t, got.Data, to, to).Verdict != compat.OK {
			t.Errorf("%s: the target does not take %x", name, got.Data)
		}
	}
}

func TestCornersOfChecking(t *testing.T) {
	categoryAs := func(criticality string) []string {
		return slices.Insert(writeReplace(t, "Hi", 1), 3, ie(1, criticality, `"urgent"`))
	}
	urgent := []string{"default-priority, ... }", "default-priority, ..., urgent }"}
	extensibleArea := []string{"sac OCTET STRING (SIZE (2))", "sac OCTET STRING (SIZE (2)), ..."}
	finerArea := []string{"sac OCTET STRING (SIZE (2))", "sac OCTET STRING (SIZE (2)), ..., sector INTEGER (0..9)"}
	optional := func(criticality string) []string {
		return []string{category, "{ ID 99 CRITICALITY " + criticality + " TYPE NULL PRESENCE mandatory } |" + category}
	}
	for name, c := range map[string]struct {
		corner
		verdict    compat.Verdict
		rules      string
		reply      string
		repairable bool
	}{
		"an unknown value": {corner{from: urgent, ies: categoryAs("ignore")}, compat.Ignored, "value-unknown", "", false},
		"a notice goes in the answer": {
			corner{from: urgent, ies: categoryAs("notify")}, compat.Ignored, "value-unknown", "", false,
		},
		"a notice about a response": {
			corner{kind: schema.Unsuccessful, ies: append(failure(""), ie(99, "notify", `"00"`))},
			compat.Ignored, "ie-unknown", "Error-Indication", false,
		},
		"a part of an area is skipped": {
			corner{from: finerArea, to: extensibleArea, ies: request(t, 15, ie(15, "reject", `[{"pLMNidentity":"00f110","lac":"0001","sac":"0001","sector":1}]`))},
			compat.Misread, "value-misread addition-unknown", "", false,
		},
		"a part of a report is skipped": {
			corner{from: []string{itemEnd, itemEnd + ", detail INTEGER (0..9)"}, kind: schema.Unsuccessful, ies: failure(`,"detail":3`)},
			compat.Ignored, "addition-unknown", "", false,
		},
		"a missing IE is not a lost one": {
			corner{
				to:  []string{"EXTENSION Warning-Type PRESENCE optional", "EXTENSION Warning-Type PRESENCE mandatory"},
				ies: append(writeReplace(t, "Hi", 1), extension(20, "ignore", `"`+strings.Repeat("01", 50)+`"`)),
			}, compat.Ignored, "ie-missing", "", false,
		},
		"a failure needs only what it repeats": {
			corner{to: optional("reject"), ies: writeReplace(t, "Hi", 1)}, compat.Rejected, "ie-missing", "Write-Replace-Failure", false,
		},
		"a failure needs areas":  {corner{ies: request(t, 15)}, compat.Rejected, "ie-missing", "Error-Indication", false},
		"a failure needs the id": {corner{ies: request(t, 6)}, compat.Rejected, "ie-missing", "Error-Indication", false},
	} {
		data, from, to := c.build(t)
		got := check(t, data, from, to)
		reply := ""
		if got.Reply != nil {
			reply = got.Reply.Message
		}
		if got.Verdict != c.verdict || rules(got.Findings) != c.rules || reply != c.reply || got.Repairable != c.repairable {
			t.Errorf("%s: got %s with %q, the reply %q, repairable %v", name, got.Verdict, rules(got.Findings), reply, got.Repairable)
		}
		if c.rules == "ie-missing" && strings.Contains(got.Findings[0].Message, "ignoring it") {
			t.Errorf("%s: %s", name, got.Findings[0].Message)
		}
	}
}

func TestARefusalNamesItsCause(t *testing.T) {
	v := testkit.Version(t, "rel13")
	withoutKill := testkit.Edited(t, rel13Module, "| kill ", "")
	kill := []string{ie(6, "reject", `"1112"`), ie(10, "reject", `"4000"`), areas(1)}
	for name, c := range map[string]struct {
		from, to *schema.Version
		data     []byte
		message  string // "" for no reply
		cause    string
	}{
		"the target lacks it": {v, withoutKill, pdu(t, v, 0, 1, kill...), "Kill-Failure", "unrecognised-message"},
		"the source lacks it": {withoutKill, v, pdu(t, v, 0, 1, kill...), "Error-Indication", "unrecognised-message"},
		"both lack it":        {withoutKill, withoutKill, pdu(t, v, 0, 1, kill...), "Error-Indication", "unrecognised-message"},
		"an IE twice":         {v, v, pdu(t, v, 0, 1, append(kill, areas(1))...), "Kill-Failure", "falsely-constructed"},
		"a vendor's IE":       {v, v, pdu(t, v, 0, 1, append(kill, ie(99, "reject", `"00"`))...), "Kill-Failure", "parameter-value-invalid"},
		"no octets":           {v, v, nil, "Error-Indication", "transfer-syntax-error"},
		"one octet":           {v, v, []byte{0}, "Error-Indication", "transfer-syntax-error"},
		"a failure":           {v, v, pdu(t, v, schema.Unsuccessful, 0, failure("")...), "", ""},
	} {
		pair, err := compat.NewPair(c.from, c.to)
		testkit.Check(t, err)
		reply := pair.Refusal(c.data, nil)
		if reply == nil {
			reply = &compat.Reply{}
		} else if said := decode(t, c.from, reply.Data).Body().String(); !strings.Contains(said, c.cause) {
			t.Errorf("%s: the reply says %s", name, said)
		}
		if reply.Message != c.message {
			t.Errorf("%s: got %q, want %q", name, reply.Message, c.message)
		}
	}
}
