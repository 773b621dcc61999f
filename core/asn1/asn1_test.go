package asn1_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/asn1"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
)

const (
	module = "asn1/SABP-V13-0-0.asn"
	period = "Repetition-Period ::= INTEGER (1..4096)"
)

func requireRel13(t *testing.T, files ...asn1.File) {
	t.Helper()
	v, err := releases.Parse("test", files...)
	testkit.Check(t, err)
	changes, err := compat.Changes(v, rel13.V1300())
	if err != nil || len(changes) > 0 || v.Protocol() != schema.SABP {
		t.Errorf("%s, with the changes %+v (%v)", v.Protocol(), changes, err)
	}
}

func TestMessyFilesLoad(t *testing.T) {
	text := string(testkit.Read(t, module))
	encoded := func(e encoding.Encoding) string {
		out, err := e.NewEncoder().String("-- ’quoted’ é\r\n" + strings.ReplaceAll(text, " ::= ", "\u00a0::=\u00a0"))
		testkit.Check(t, err)
		return out
	}
	replace := func(old, with string) string { return strings.ReplaceAll(text, old, with) }
	for name, data := range map[string]string{
		"BOM":                      encoded(unicode.UTF8BOM),
		"UTF-16":                   encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16 without a BOM":     encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":             encoded(charmap.Windows1252),
		"CRLF":                     replace("\n", "\r\n"),
		"CR":                       replace("\n", "\r"),
		"comment mid-line":         replace("lac OCTET STRING (SIZE (2)),", "lac -- no 0000 -- OCTET STRING (SIZE (2))-- nor FFFE -- ,"),
		"rule of hyphens":          replace(period, "-------\n-- a ---\n"+period),
		"a file pattern in prose":  "see dir/*.asn\n" + text + "a */ b",
		"an open comment in prose": "see /*.asn\n" + replace(period, "/* note */"+period),
		"block comment":            replace(period, "/* END /* nested */ -- \n*/"+period),
		"comment on END":           replace("\nEND", "\nEND-- of the module"),
		"ellipsis character":       replace("...", "…"),
		"prose": "3 DEFINITIONS and symbols\nDon't BEGIN here /* nor { here. 9.3 Modules\n" + text +
			"\nAnnex A\nExample ::= SEQUENCE { e E-List, ... } END",
		"module identifier":   replace("SABP-V13-0-0 DEF", "SABP { itu-t (0) sabp (3) } -- a note\nDEF"),
		"constants":           replace(period, "Repetition-Period ::= Period (MIN..top) Period ::= INTEGER { low (1) } (low..9999) top INTEGER ::= high high Period ::= 4096"),
		"numbered values":     replace("{ data-lost, data-available }", "{ data-available (5), data-lost }"),
		"default criticality": replace("PROCEDURE CODE 7 CRITICALITY ignore", "PROCEDURE CODE 7"),
		"other names": strings.NewReplacer("PDU ::=", "Top ::=", "PROTOCOL-IES", "THINGS", "ProtocolIE-Container", "Box",
			"Procedures", "Jobs", "&Value", "&Held", "-IEs", "-Set").Replace(text),
	} {
		t.Run(name, func(t *testing.T) { requireRel13(t, asn1.File{Name: name, Data: []byte(data)}) })
	}
}

func TestImports(t *testing.T) {
	body, constants, _ := strings.Cut(string(testkit.Read(t, module)), "id-Broadcast-Message-Content INTEGER")
	main := asn1.File{Name: "main.asn", Data: []byte(strings.Replace(body, "BEGIN",
		"BEGIN EXPORTS ALL; IMPORTS id-Cause, Unused{} FROM Relay { 1 2 } id-Category FROM Constants;", 1) + "END")}
	others := asn1.File{Name: "others.asn", Data: []byte("Relay DEFINITIONS ::= BEGIN IMPORTS id-Cause FROM Constants; END\n" +
		"Constants DEFINITIONS ::= BEGIN id-Broadcast-Message-Content INTEGER" + constants)}
	requireRel13(t, main, others)

	if _, err := asn1.Parse(main); err == nil || !strings.Contains(err.Error(), "is not defined") {
		t.Errorf("a missing module gave %v", err)
	}
	if _, err := asn1.Parse(main, others, others); err == nil || !strings.Contains(err.Error(), "others.asn:1:1: there are 2 copies of module Relay") {
		t.Errorf("a module given twice gave %v", err)
	}
}

func parseEdited(t *testing.T, old, with string) error {
	t.Helper()
	_, err := asn1.Parse(asn1.File{Name: "a.asn", Data: []byte(strings.Replace(string(testkit.Read(t, module)), old, with, 1))})
	return err
}

func TestErrorsGiveTheirPlace(t *testing.T) {
	chain := ""
	for i := range 300 {
		chain += fmt.Sprintf("T%d ::= T%d ", i, i+1)
	}
	doubling := "Repetition-Period ::= D0{NULL} D40{T} ::= T "
	for i := range 40 {
		doubling += fmt.Sprintf("D%d{T} ::= SEQUENCE { a D%d{T}, b D%[2]d{T} } ", i, i+1)
	}
	for _, c := range [][3]string{
		{period, "Repetition-Period ::= INTEGER (1..)", `a.asn:63:35: expected a number, or the name of one, found ")"`},
		{period, "Repetition-Period ::= Perido", "a.asn:63:23: Perido is not defined"},
		{period, "Repetition-Period ::= INTEGER (9..1)", "a.asn:63:23: the range 9..1 is empty"},
		{period, period + " " + period, "Repetition-Period is defined twice"},
		{period, "Repetition-Period ::= A A ::= SEQUENCE { a Repetition-Period OPTIONAL }", "cyclic definition: Repetition-Period -> A -> Repetition-Period"},
		{period, period + " a INTEGER ::= b b INTEGER ::= a X ::= INTEGER (a)", "cyclic definition: a -> b -> a"},
		{period, "Repetition-Period ::= P{1} P{INTEGER:n} ::= P{n}", "P is cyclic"},
		{period, "Repetition-Period ::= " + strings.Repeat("SEQUENCE OF ", 5000) + "NULL", "nested more than"},
		{period, "Repetition-Period ::= T0 T300 ::= NULL " + chain, "nested more than"},
		{period, doubling, "expand"},
		{"lac OCTET STRING (SIZE (2)),", "lac OCTET STRING (SIZE (2))", `a.asn:60:5: expected "," or "}", found "sac"`},
		{"CRITICALITY reject TYPE Message", "CRITICALITY refuse TYPE Message", `expected reject, ignore or notify, found "refuse"`},
		{"reject TYPE Message", "reject TYP Message", `expected "TYPE", found "TYP"`},
		{"ID id-New-Serial-Number", "ID id-Message-Identifier", "IE 6 is in the set twice"},
		{"PROCEDURE CODE 1 ", "PROCEDURE CODE 0 ", "procedure code 0 is also that of write-Replace"},
		{"\nEND", "", `expected a definition or "END", found nothing more`},
		{"PDU ::= CHOICE", "-- CHOICE", "no PDU found"},
		{"DEFINITIONS", "", "no ASN.1 module found"},
	} {
		if err := parseEdited(t, c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.60s:\n got %v\nwant %s", c[1], err, c[2])
		}
	}
}

func TestUnsupportedConstructsAreNamedIfTheyAreUsed(t *testing.T) {
	for construct, name := range map[string]string{
		"REAL":                                "REAL",
		"BMPString":                           "BMPString",
		"SET OF NULL":                         "SET",
		"[1] NULL":                            "tag",
		"INTEGER (1..4 ^ 2..9)":               "^",
		"INTEGER (0..99999999999999999999)":   "number",
		"INTEGER (-1..18446744073709551615)":  "number",
		"PrintableString (SIZE (0..1))":       "SIZE (0..1)",
		"BIT STRING (CONTAINING Cause)":       "CONTAINING",
		"SEQUENCE { a BOOLEAN DEFAULT TRUE }": "DEFAULT",
		"SEQUENCE { ..., [[ a NULL ]] }":      "group",
		"SEQUENCE { COMPONENTS OF Kill }":     "COMPONENTS OF",
		"PROCEDURE.&InitiatingMessage":        "open type",
	} {
		err := parseEdited(t, period, "Repetition-Period ::= "+construct)
		if !errors.Is(err, asn1.ErrUnsupported) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s, used: got %v", construct, err)
		}
		// The definition that follows an unused one must still be found, whatever its form.
		for _, next := range []string{
			period,
			"most INTEGER ::= 4096 Repetition-Period ::= INTEGER (1..most)",
			"most INTEGER (0..9999) ::= 4096 Repetition-Period ::= INTEGER (1..most)",
			"Up {INTEGER:n} ::= INTEGER (1..n) Repetition-Period ::= Up {4096}",
			"flag OCTET STRING ::= 'ff'H " + period,
		} {
			if err := parseEdited(t, period, "Unused ::= "+construct+" "+next); err != nil {
				t.Errorf("%s, unused, before %s: got %v", construct, next, err)
			}
		}
	}
}

func TestSizeLimit(t *testing.T) {
	if _, err := asn1.Parse(asn1.File{Data: make([]byte, asn1.MaxSize+1)}); err == nil || !strings.Contains(err.Error(), "8 MiB") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(testkit.Read(f, "every-type/Every-Type.asn"))
	f.Add(testkit.Read(f, "asn1/SBCAP-V8-1-0.asn"))
	f.Add([]byte("A DEFINITIONS ::= BEGIN IMPORTS b FROM B; C ::= CLASS { &a INTEGER, &T } o C ::= { &a b, &T NULL } END B DEFINITIONS ::= BEGIN b INTEGER ::= 1 END"))
	f.Add(testkit.Read(f, testkit.LittleNGAP))
	references := []*schema.Version{testkit.EveryType(f), testkit.Edited(f, testkit.LittleNGAP)}
	f.Fuzz(func(t *testing.T, text []byte) {
		v, err := releases.Parse("fuzzed", asn1.File{Name: "f.asn", Data: text})
		if place, ok := errors.AsType[*asn1.Error](err); ok && (place.Line < 1 || place.Column < 1) {
			t.Fatalf("no place in %v", err)
		}
		for i := 0; err == nil && i < len(references); i++ {
			if _, err := compat.Changes(references[i], v); !errors.Is(err, compat.ErrProtocols) {
				testkit.Check(t, err)
			}
		}
	})
}

func ExampleParse() {
	text, err := os.ReadFile("../../testdata/asn1/SBCAP-V9-3-0.asn")
	if err != nil {
		log.Fatal(err)
	}
	procedures, err := asn1.Parse(asn1.File{Name: "SBCAP-V9-3-0.asn", Data: text})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range procedures {
		fmt.Println(p.Code, p.Name, p.Messages[schema.Initiating].Name())
	}
	// Output:
	// 0 write-Replace-Warning Write-Replace-Warning-Request
	// 1 stop-Warning Stop-Warning-Request
}
