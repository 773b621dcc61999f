package compat_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/asn1"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases"
)

func classOf(all []compat.Change) string {
	switch said := claimsOf(all); {
	case said.breaking && said.onlyNew:
		return "new feature"
	case said.breaking:
		return "breaking"
	case said.open:
		return "open"
	}
	return "compatible"
}

func TestTheReferenceEdits(t *testing.T) {
	for line := range strings.Lines(string(testkit.Read(t, "edits/index.jsonl"))) {
		var c struct {
			Name, Base, Result, Verdict string
			Edits                       [][2]string
			PDU                         testkit.Bytes
			NewFeature                  *bool `json:"new_feature"`
		}
		testkit.Check(t, json.Unmarshal([]byte(line), &c))
		text := string(testkit.Read(t, "edits/"+c.Base))
		for _, edit := range c.Edits {
			text = strings.ReplaceAll(text, edit[0], edit[1])
		}
		edited, err := releases.Parse("edited", asn1.File{Name: c.Base, Data: []byte(text)})
		testkit.Check(t, err)
		base := testkit.Edited(t, "edits/"+c.Base)
		got := classOf(changes(t, base, edited))
		if got == "new feature" && c.NewFeature == nil {
			got = "breaking"
		}
		if !slices.Contains(strings.Split(c.Result, " or "), got) {
			t.Errorf("%s is %s, want %s", c.Name, got, c.Result)
		}
		if c.PDU != nil && check(t, c.PDU, base, edited).Verdict.String() != c.Verdict {
			t.Errorf("%s: the verdict is not %s", c.Name, c.Verdict)
		}
	}
}

// withIE returns a version whose one message has one IE, of criticality ignore.
func withIE(t *testing.T, notation string) *schema.Version {
	t.Helper()
	message := &shape{kind: schema.Sequence, root: 1, parts: []*piece{{name: "protocolIEs", shape: &shape{
		kind: schema.Container, parts: []*piece{{name: "It", id: 1, shape: &shape{kind: schema.Boolean}}},
	}}}}
	return parseModule(t, strings.Replace(moduleText(t, "One", message), "::= BOOLEAN", "::= "+notation, 1))
}

func TestWhichArgumentsHold(t *testing.T) {
	const octet, flag = "OCTET STRING (SIZE (1))", "f BOOLEAN, "
	seq := func(fields string) string { return "SEQUENCE { " + fields + " }" }
	for _, c := range [][3]string{
		{"INTEGER (0..255)", octet, "compatible"},
		{seq(flag + "a INTEGER (0..255)"), seq(flag + "a " + octet), "breaking"},
		{seq("f " + octet + ", a INTEGER (0..255)"), seq("f " + octet + ", a " + octet), "compatible"},
		{seq("f " + octet + " OPTIONAL, a INTEGER (0..255)"), seq("f " + octet + " OPTIONAL, a " + octet), "breaking"},
		{"INTEGER (0..254, ...)", "INTEGER (0..255, ...)", "breaking"},
		{"INTEGER (0..254)", "INTEGER (0..255)", "new feature"},
		{"INTEGER (0..12, ..., 13..15)", "INTEGER (0..15, ...)", "breaking"},
		{"INTEGER (1..256)", octet, "breaking"},
		{"BOOLEAN", "ENUMERATED { false, true }", "compatible"},
		{"BOOLEAN", "ENUMERATED { slow, fast }", "open"},
		{"BOOLEAN", "ENUMERATED { yes, no }", "breaking"},
		{"INTEGER (0..9)", seq("a INTEGER (0..9)"), "compatible"},
		{"INTEGER (0..9)", seq("a INTEGER (0..9), ..."), "breaking"},
		{seq("a BOOLEAN, b BOOLEAN"), seq("w " + seq("a BOOLEAN, b BOOLEAN")), "compatible"},
		{seq("a BOOLEAN, b BOOLEAN"), seq("w " + seq("b BOOLEAN, a BOOLEAN")), "breaking"},
		{seq("a BOOLEAN, b BOOLEAN"), seq("a BOOLEAN, n NULL, b BOOLEAN"), "compatible"},
		{"OCTET STRING (SIZE (2))", seq("a " + octet + ", b " + octet), "open"},
		{"OCTET STRING (SIZE (1..9))", "SEQUENCE (SIZE (1..9)) OF INTEGER (0..255)", "open"},
		{"ENUMERATED { a, b, c }", "CHOICE { a NULL, b NULL, c NULL }", "compatible"},
		{"ENUMERATED { a, b, c }", "CHOICE { a NULL, c NULL, b NULL }", "breaking"},
		{"ENUMERATED { a }", "ENUMERATED { a, ... }", "compatible"},
		{seq("e ENUMERATED { a }, f BOOLEAN"), seq("e ENUMERATED { a, ... }, f BOOLEAN"), "breaking"},
		{"PrintableString (SIZE (3..9))", "IA5String (SIZE (3..9))", "compatible"},
		{"OCTET STRING (SIZE (3..9))", "IA5String (SIZE (3..9))", "new feature"},
		{"INTEGER { good (0) } (0..9)", "INTEGER { bad (0) } (0..9)", "open"},
		{"INTEGER { good (0) } (0..9)", "INTEGER { fine (1) } (0..9)", "open"},
		{"INTEGER { good (0) } (0..9)", "INTEGER { gOOD (0), bad (1) } (0..9)", "compatible"},
		{"BIT STRING { a (0) } (SIZE (8))", "BIT STRING { b (0) } (SIZE (8))", "open"},
		{"BIT STRING { a (0) } (SIZE (8))", "BIT STRING { a (7) } (SIZE (8))", "breaking"},
		{seq("s " + seq("a NULL, ..., b BOOLEAN") + ", ..."), seq("s " + seq("a NULL, ...") + ", ..., b BOOLEAN"), "breaking"},
		{seq("s " + seq("up BOOLEAN") + ", t " + seq("down BOOLEAN")), seq("s " + seq("down BOOLEAN") + ", t " + seq("up BOOLEAN")), "breaking"},
	} {
		a, b := withIE(t, c[0]), withIE(t, c[1])
		if there, back := classOf(changes(t, a, b)), classOf(changes(t, b, a)); there != c[2] || back != c[2] {
			t.Errorf("%s to %s is %s, and %s the other way; want %s", c[0], c[1], there, back, c[2])
		}
	}
}

func TestOnlyAPDUThatTouchesARenameHasItsFinding(t *testing.T) {
	from, to := withIE(t, "INTEGER { good (0) } (0..9)"), withIE(t, "INTEGER { bad (0) } (0..9)")
	for value, want := range map[int]string{0: "renamed", 1: ""} {
		data := encodeJSON(t, from, 0, fmt.Sprintf(`{"id":1,"criticality":"ignore","value":%d}`, value))
		checked, transcoded := check(t, data, from, to), transcode(t, data, from, to)
		if checked.Verdict != compat.OK || transcoded.Outcome != compat.Exact || rules(checked.Findings) != want || rules(transcoded.Findings) != want {
			t.Errorf("%d: got %+v and %+v", value, checked, transcoded)
		}
	}
}

func TestAnIEIsCarriedToItsNewPlace(t *testing.T) {
	const security = "{ ID id-WarningSecurityInfo CRITICALITY"
	rel13 := testkit.Version(t, "rel13")
	ies := slices.Insert(writeReplace(t, "Test", 1), 3, ie(1, "ignore", `"background-priority"`))
	data := pdu(t, rel13, 0, 0, append(ies, extension(18, "ignore", `"paging"`))...)
	for name, edits := range map[string][]string{
		"another id":        {"id-Category INTEGER ::= 1", "id-Category INTEGER ::= 40"},
		"swapped ids":       {"id-Repetition-Period INTEGER ::= 13", "id-Repetition-Period INTEGER ::= 1", "id-Category INTEGER ::= 1\n", "id-Category INTEGER ::= 13\n"},
		"another container": {category, "", security, "{ ID id-Category CRITICALITY ignore EXTENSION Category PRESENCE optional } | " + security},
		"and another type":  {"id-Category INTEGER ::= 1", "id-Category INTEGER ::= 40", "high-priority, background", "urgent, high-priority, background"},
	} {
		to := testkit.Edited(t, rel13Module, edits...)
		got := transcode(t, data, rel13, to)
		if got.Outcome != compat.Converted || !strings.Contains(rules(got.Findings), "ie-moved") {
			t.Fatalf("%s: got %+v", name, got)
		}
		p := decode(t, to, got.Data)
		if p.Get("Category").String() != "background-priority" || p.Get("Repetition-Period").Int() != 60 || check(t, got.Data, to, to).Verdict != compat.OK {
			t.Errorf("%s: got %s", name, p.Body())
		}
		if back := transcode(t, got.Data, to, rel13); !slices.Equal(back.Data, data) {
			t.Errorf("%s: %x comes back as %x", name, data, back.Data)
		}
	}
}

// BenchmarkChangesOfAWideSequence shows how the time grows with the number of changed fields.
func BenchmarkChangesOfAWideSequence(b *testing.B) {
	for _, n := range []int{500, 2000, 8000} {
		version := func(most int64) *schema.Version {
			fields := make([]schema.Member, n)
			for i := range fields {
				fields[i] = schema.Field(fmt.Sprint("field", i), schema.IntegerType(schema.Between(0, most+int64(i%3))))
			}
			message := schema.MessageType("Wide", []schema.Member{schema.IE(1, "Fields", schema.SequenceType(fields...))})
			return schema.Must(schema.New(schema.OtherProtocol, "wide", schema.Supplied, schema.Procedure{Messages: [3]*schema.Type{message}}))
		}
		from, to := version(9), version(99)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if all, err := compat.Changes(from, to); err != nil || len(all) != n {
					b.Fatal(len(all), err)
				}
			}
		})
	}
}
