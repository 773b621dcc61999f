package compat_test

import (
	"encoding/hex"
	"fmt"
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
)

const rel13Module = "asn1/SABP-V13-0-0.asn"

// ie writes an IE in JER. An extension has the key "extensionValue".
func ie(id int, criticality, value string) string {
	return fmt.Sprintf(`{"id":%d,"criticality":%q,"value":%s}`, id, criticality, value)
}

func extension(id int, criticality, value string) string {
	return strings.Replace(ie(id, criticality, value), `"value"`, `"extensionValue"`, 1)
}

func area(sac int) string {
	return fmt.Sprintf(`{"pLMNidentity":"00f110","lac":"0001","sac":"%04x"}`, sac)
}

func areas(sacs ...int) string {
	var entries []string
	for _, sac := range sacs {
		entries = append(entries, area(sac))
	}
	return ie(15, "reject", "["+strings.Join(entries, ",")+"]")
}

// pdu encodes a message from its IEs, among which extensions may stand.
func pdu(t *testing.T, v *schema.Version, kind schema.MessageKind, code uint8, all ...string) []byte {
	t.Helper()
	isExtension := func(s string) bool { return strings.Contains(s[:min(len(s), 55)], "extensionValue") }
	body := `"protocolIEs":[` + strings.Join(slices.DeleteFunc(slices.Clone(all), isExtension), ",") + "]"
	if extensions := slices.DeleteFunc(slices.Clone(all), func(s string) bool { return !isExtension(s) }); len(extensions) > 0 {
		body += `,"protocolExtensions":[` + strings.Join(extensions, ",") + "]"
	}
	procedure, _ := v.Procedure(code)
	p, err := core.DecodeJSON(v, fmt.Appendf(nil, `{%q:{"procedureCode":%d,"criticality":%q,"value":{%s}}}`, kind, code, procedure.Criticality, body))
	testkit.Check(t, err)
	data, err := p.MarshalBinary()
	testkit.Check(t, err)
	return data
}

// writeReplace returns the IEs of a Rel-13 Write-Replace.
func writeReplace(t *testing.T, text string, sacs ...int) []string {
	t.Helper()
	_, content, err := cbs.Encode(text, "en")
	testkit.Check(t, err)
	return []string{
		ie(6, "reject", `"1112"`), ie(7, "reject", `"4000"`), areas(sacs...), ie(13, "reject", "60"), ie(9, "reject", "3"), ie(4, "reject", `"01"`),
		ie(0, "reject", fmt.Sprintf(`{"value":%q,"length":%d}`, hex.EncodeToString(content), 8*len(content))),
	}
}

func decode(t *testing.T, v *schema.Version, data []byte) *core.PDU {
	t.Helper()
	p, err := core.Decode(v, data)
	testkit.Check(t, err)
	return p
}

func rules(findings []compat.Finding) string {
	var ids []string
	for _, f := range findings {
		ids = append(ids, string(f.Rule))
	}
	return strings.Join(slices.Compact(ids), " ")
}

func optionsOf(t *testing.T, flags []string) compat.Options {
	t.Helper()
	o := compat.Options{Strict: slices.Contains(flags, "--strict")}
	var err error
	if i := slices.Index(flags, "--repetition-period"); i >= 0 {
		o.RepetitionPeriod, err = strconv.Atoi(flags[i+1])
		testkit.Check(t, err)
	}
	if i := slices.Index(flags, "--plmn"); i >= 0 {
		plmn, err := cbs.ParsePLMN(flags[i+1])
		testkit.Check(t, err)
		o.PLMN = &plmn
	}
	return o
}

// edit is one small change to the Rel-13 module, and what it does in each direction.
type edit struct {
	name, old, new    string
	rule              compat.Rule
	forward, backward compat.Effect
}

const (
	harmless = compat.EffectHarmless
	ignored  = compat.EffectIgnored
	misread  = compat.EffectMisread
	rejected = compat.EffectRejected

	category    = "{ ID id-Category CRITICALITY ignore TYPE Category PRESENCE optional } |"
	period      = "{ ID id-Repetition-Period CRITICALITY reject TYPE Repetition-Period PRESENCE mandatory } |"
	failureItem = "cause Cause,\n    iE-Extensions ProtocolExtensionContainer {{Failure-List-Item-ExtIEs}} OPTIONAL,\n    ..."
)

var edits = []edit{
	{"lower bound", "INTEGER (1..4096)", "INTEGER (0..4096)", "range-changed", misread, misread},
	{"upper bound raised", "INTEGER (1..4096)", "INTEGER (1..8192)", "range-changed", harmless, rejected},
	{"upper bound lowered", "INTEGER (0..20480)", "INTEGER (0..10000)", "range-changed", rejected, harmless},
	{"width", "INTEGER (1..4096)", "INTEGER (1..256)", "range-changed", misread, rejected},
	{"extensible range", "INTEGER (1..4096)", "INTEGER (1..4096, ...)", "range-changed", rejected, misread},
	{"same bytes", "Serial-Number ::= BIT STRING (SIZE (16))", "Serial-Number ::= INTEGER (0..65535)", "type-changed", harmless, harmless},
	{"other alignment", "cause Cause,", "cause BIT STRING (SIZE (8)),", "type-changed", harmless, harmless},
	{"no conversion", "Repetition-Period ::= INTEGER (1..4096)", "Repetition-Period ::= OCTET STRING (SIZE (2))", "type-changed", misread, misread},
	{"bits to octets", "BIT STRING (SIZE (1..9968))", "OCTET STRING (SIZE (1..9968))", "type-changed", rejected, misread},
	{"list shortened", "Service-Areas-List ::= SEQUENCE (SIZE (1..65535))", "Service-Areas-List ::= SEQUENCE (SIZE (1..1000))", "size-changed", rejected, harmless},
	{"string lengthened", "WarningSecurityInfo ::= OCTET STRING (SIZE (50))", "WarningSecurityInfo ::= OCTET STRING (SIZE (60))", "size-changed", rejected, misread},
	{"presence, ignore", category, strings.Replace(category, "optional", "mandatory", 1), "presence-changed", ignored, harmless},
	{"presence, reject", period, strings.Replace(period, "mandatory", "optional", 1), "presence-changed", harmless, rejected},
	{"criticality", category, strings.Replace(category, "ignore", "reject", 1), "criticality-changed", harmless, harmless},
	{"order of IEs", category + "\n    " + period, period + category, "order-changed", rejected, rejected},
	{"IE added, ignore", category, category + "{ ID 99 CRITICALITY ignore TYPE NULL PRESENCE optional } |", "ie-added", harmless, ignored},
	{"IE added, reject", category, category + "{ ID 99 CRITICALITY reject TYPE NULL PRESENCE mandatory } |", "ie-added", rejected, rejected},
	{"IE removed", category, "", "ie-removed", ignored, harmless},
	{"procedure removed", "| failure-Indication", "", "procedure-removed", ignored, harmless},
	{"marker lost by a sequence", failureItem, strings.TrimSuffix(failureItem, ",\n    ..."), "extension-marker-removed", misread, misread},
	{"marker lost by an enumeration", "default-priority, ... }", "default-priority }", "extension-marker-removed", misread, misread},
	{"marker gained", "{ data-lost, data-available }", "{ data-lost, data-available, ... }", "extension-marker-added", ignored, misread},
	{"value inserted", "high-priority, background", "high-priority, urgent, background", "member-added", misread, misread},
	{"value after the marker", "default-priority, ... }", "default-priority, ..., urgent }", "member-added", harmless, ignored},
	{"values swapped", "{ data-lost, data-available }", "{ data-available, data-lost }", "order-changed", misread, misread},
	{"fields swapped", "lac OCTET STRING (SIZE (2)),\n    sac", "sac OCTET STRING (SIZE (2)),\n    lac", "order-changed", misread, misread},
	{"field added", "sac OCTET STRING (SIZE (2))", "sac OCTET STRING (SIZE (2)), rac OCTET STRING (SIZE (1))", "member-added", rejected, misread},
	{"field after the marker", failureItem, failureItem + ", detail INTEGER (0..9) OPTIONAL", "member-added", harmless, ignored},
	{"fields swapped and respelled", "lac OCTET STRING (SIZE (2)),\n    sac", "sAC OCTET STRING (SIZE (2)),\n    lAC", "order-changed", misread, misread},
	{"values swapped and respelled", "high-priority, background-priority", "backgroundPriority, highPriority", "order-changed", misread, misread},
	{"field renamed", "lac OCTET", "locationArea OCTET", "renamed", harmless, harmless},
}

// drawPair draws two versions of one protocol, or Rel-13 and an edit of it.
func drawPair(t *testing.T) func(*rapid.T) (from, to *schema.Version) {
	t.Helper()
	var pairs [][2]*schema.Version
	for _, protocol := range testkit.Protocols {
		for _, from := range testkit.Definitions(protocol) {
			for _, to := range testkit.Definitions(protocol) {
				pairs = append(pairs, [2]*schema.Version{from, to})
			}
		}
	}
	for _, e := range edits {
		base, edited := testkit.Version(t, "rel13"), testkit.Edited(t, rel13Module, e.old, e.new)
		pairs = append(pairs, [2]*schema.Version{base, edited}, [2]*schema.Version{edited, base})
	}
	return func(t *rapid.T) (from, to *schema.Version) {
		pair := pairs[int(rapid.Uint32().Draw(t, "pair")*2654435761>>8)%len(pairs)] // spread evenly
		return pair[0], pair[1]
	}
}
