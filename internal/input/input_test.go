package input_test

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
)

const (
	reset = "00050010000001000f0009000000f11000010002"
	kill  = "0001001c00000300060002111b000a0002763c000f0009000000f11000013132"
	odd   = "00044015000002000f4009000000f11000010002000c400180" // of 25 octets
	jer   = `{"initiatingMessage":{"procedureCode":5,"criticality":"reject","value":{"protocolIEs":[{"id":15,"criticality":"reject",` +
		`"value":[{"pLMNidentity":"00f110","lac":"0001","sac":"0002"}]}]}}}`
)

// read returns each PDU as hex, and each error after "!".
func read(r io.Reader, form input.Form) []string {
	var got []string
	input.Read(r, "test", input.Options{Form: form, Version: rel13.V1300()}, func(item *input.Item) bool {
		if item.Err != nil {
			got = append(got, "!"+item.Err.Error())
		} else {
			got = append(got, hex.EncodeToString(item.Data))
		}
		return true
	})
	return got
}

func TestPastedForms(t *testing.T) {
	for _, c := range testkit.Vectors(t, "pasted/index.jsonl") {
		var want []string
		if !c.Clean {
			want = []string{"000000808e00000700060002111400070002646d"}
		}
		for _, data := range c.PDUs {
			want = append(want, hex.EncodeToString(data))
		}
		data := testkit.Read(t, "pasted/"+c.File)
		var zipped bytes.Buffer
		zipper := gzip.NewWriter(&zipped)
		_, err := zipper.Write(data)
		testkit.Check(t, errors.Join(err, zipper.Close()))
		for _, r := range []io.Reader{bytes.NewReader(data), iotest.OneByteReader(bytes.NewReader(data)), &zipped} {
			if diff := cmp.Diff(want, read(r, input.Auto)); diff != "" {
				t.Errorf("%s:\n%s", c.File, diff)
			}
		}
	}
}

func spaced(digits, separator string) string {
	var octets []string
	for pair := range slices.Chunk([]byte(digits), 2) {
		octets = append(octets, string(pair))
	}
	return strings.Join(octets, separator)
}

func TestMoreForms(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(jer + "\r\n")
	testkit.Check(t, err)
	for name, c := range map[string]struct {
		text string
		want []string
	}{
		"groups of two octets": {"0005 0010 0000 0100 0f00 0900 0000 f110 0001 0002", []string{reset}},
		"hyphens, CR":          {spaced(reset, "-") + "\r" + kill, []string{reset, kill}},
		"Go":                   {"pdu := []byte{0x" + spaced(reset, ", 0x") + "}", []string{reset}},
		"Go without a name":    {"[]byte{\n0x" + spaced(reset, ", 0x") + ",\n}", []string{reset}},
		"short C numbers":      {"{\n0x" + strings.ReplaceAll(spaced(reset, ",0x"), "x0", "x") + "}", []string{reset}},
		"Wireshark's C array":  {"/* Frame\n(20 bytes) */\nchar peer0_0[] = { /* Packet 4 */\n0x" + spaced(reset, ", 0x") + " /* ..#. */ };", []string{reset}},
		"TTCN-3 constant":      {"const octetstring c_reset := '" + reset[:16] + "'O &\n'" + reset[16:] + "'O;", []string{reset}},
		"Python":               {`b'\x00\x01\x00\x1c\x00\x00\x03\x00\x06\x00\x02\x11\x1b\x00\n\x00\x02v<\x00\x0f\x00\t\x00\x00\x00\xf1\x10\x00\x0112'`, []string{kill}},
		"Markdown":             {"```\n" + reset + "\n```", []string{reset}},
		"hexdump's words":      {"0000000 0400 1540 0000 0002 400f 0009 0000 10f1\n0000010 0100 0200 0c00 0140 0080\n0000019\n" + reset, []string{odd, reset}},
		"octal offsets":        {"0000000 " + spaced(reset[:32], " ") + "\n0000020 00 01 00 02\n0000024\n", []string{reset}},
		"text like hex":        {"00000000: 0001 001c 0000 0300 0600 0211 1b00 0a00 0276 3c00 0f00 0900 0000 f110 0001  .................v<...........\n0000001e: 3132  12", []string{kill}},
		"edited dump":          {"0000  " + spaced(reset[:32], " ") + "   abcdefghijklmnop\n0010  00 01 00 02   zzzz", []string{reset}},
		"followed stream":      {"00000000  " + spaced(reset, " ") + "\n    00000000  " + spaced(kill, " ") + "\n00000014  " + spaced(reset, " "), []string{reset, kill, reset}},
		"log": {"Dec 20 10:15:02 cbc[7]: link up\n10:15:03 " + spaced(reset, " ") + "\n\x1b[32mlevel=info\x1b[0m pdu=\"" + kill + "\" len=32\nidle\nrx " +
			reset + " (20 bytes), tx " + kill + " done", []string{reset, kill, reset, kill}},
		"arrows":                  {"--> " + kill + "\n<-- " + reset, []string{kill, reset}},
		"a star in a log":         {"INFO tx " + reset + "\nINFO loading /etc/*.conf\n" + kill, []string{reset, kill}},
		"numbers in a log":        {"10:00:00 tx " + kill[:60] + "\n10:00:01 timeout 3000\n10:00:02 tx " + kill[:62] + " - 32\n10:00:03 tx " + kill + " 32", []string{kill[:60], kill[:62], kill}},
		"wrapped in a log":        {"10:00:00 tx " + kill[:40] + "\n10:00:01 tx " + kill[40:], []string{kill}},
		"unusual in a log":        {`10:00:00 pdu="00630003000000" ok`, []string{"00630003000000"}},
		"dump in a log":           {"Sending:\n10:00:00 0000  " + spaced(reset[:32], " ") + "\n10:00:00 0010  00 01 00 02\n10:00:01 sent 20", []string{reset}},
		"xxd -i":                  {"unsigned char k[] = {\n 0x" + spaced(reset, ", 0x") + "\n};\nunsigned int k_len = 20;", []string{reset}},
		"xxd -e":                  {"00000000: 15400400 00020000 0009400f 10f10000  ..@......@......\n00000010: 02000100 01400c00       80           ......@..", []string{odd}},
		"log with a cut PDU":      {"2026-12-20 10:15:02 rx " + kill[:40] + "...\n2026-12-20 10:15:03 rx " + reset, []string{kill[:40], reset}},
		"junk after a PDU":        {reset + "ffff\n" + kill, []string{reset + "ffff", kill}},
		"cut, then a vendor's":    {kill[:20] + "\n00630005c0ffee0102\n" + reset, []string{kill[:20], "00630005c0ffee0102", reset}},
		"cut by the next's size":  {kill[:24] + "\n" + reset, []string{kill[:24], reset}},
		"JSON array":              {"[\n" + jer + ",\n" + jer + "\n]", []string{reset, reset}},
		"indented JSON":           {"# a comment\n" + strings.ReplaceAll(jer, "{", "{\n  "), []string{reset}},
		"JSON in UTF-16, no BOM":  {utf16, []string{reset}},
		"records":                 {`{"index":1,"release":"13.0.0","hex":"` + reset + `","pdu":` + jer + "}\n" + `{"hex":"` + kill + `"}`, []string{reset, kill}},
		"nothing but comments":    {"# none\n\n", nil},
		"binary after some noise": {"\x00\xff\xff" + string(testkit.Hex(t, reset)), []string{"!the stream has lost its framing (at octet 2: expected a criticality of 00, 40 or 80, found ff); looking for the next PDU", reset}},
	} {
		if diff := cmp.Diff(c.want, read(strings.NewReader(c.text), input.Auto)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

// Each text has one fault, and then a good PDU that must still be read.
func TestFaultsHaveTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		reset[:39] + "\n" + kill:                                            "line 1, column 39: odd number of hex digits",
		"\n00 05 0 10\n" + kill:                                             "line 2, column 7: odd number",
		reset[:9] + "O" + reset[10:] + "\n" + kill:                          "line 1, column 10: expected a hex digit, found 'O'",
		"00\u00a005\u00a0é\n" + kill:                                        "line 1, column 7: expected a hex digit, found 'é'",
		reset + " zz\n" + kill:                                              "line 1, column 42",
		"10:00:01 tx " + kill[:9] + "O" + kill[10:] + "\n" + kill:           "line 1, column 22",
		"hello\n" + kill:                                                    "line 1, column 1",
		reset[:16] + "\n0f0009x0\n00f11000\n010002\n" + kill:                "line 2, column 7",
		"10:15:02 rx " + reset[:39] + "\n10:15:03 rx " + kill:               "line 1, column 51: odd",
		"0000  " + spaced(kill[:32], " ") + "\n0020  00\n" + kill:           "line 2: expected the offset 10, found 0020",
		"0000  00 05 0g 10 00\n0005  00 01\n" + kill:                        "line 1, column 14: expected a hex digit, found 'g'",
		jer[:60] + "\n" + `{"hex":"` + kill + `"}`:                          "line 1, column",
		`{"hex":"` + kill + `","pdu":` + jer + `}{"hex":"` + kill + `"}`:    "disagree",
		`{"index":1,"outcome":"refused"}` + "\n" + `{"hex":"` + kill + `"}`: "holds no PDU: refused",
	} {
		if got := read(strings.NewReader(text), input.Auto); len(got) != 2 || !strings.Contains(got[0], want) || got[1] != kill {
			t.Errorf("%q:\n got %q\nwant an error with %q, then the PDU", text, got, want)
		}
	}
}

func TestAnOpenCommentIsReported(t *testing.T) {
	if got := read(strings.NewReader(reset+"\n/* note\n"+kill), input.Auto); len(got) != 2 || !strings.Contains(got[1], "line 2: a comment is opened") {
		t.Errorf("got %q", got)
	}
}

func TestANamedFormSettlesADoubt(t *testing.T) {
	text := "0000 " + spaced("4003000000", " ")
	if got := read(strings.NewReader(text), input.Hex); !slices.Equal(got, []string{"00004003000000"}) {
		t.Errorf("as hex: %q", got)
	}
	if got := read(strings.NewReader(text), input.Auto); !slices.Equal(got, []string{"4003000000"}) {
		t.Errorf("as a dump: %q", got)
	}
	if got := read(strings.NewReader("starting\nrx "+reset), input.Log); !slices.Equal(got, []string{reset}) {
		t.Errorf("as a log: %q", got)
	}
}

func TestAnyWrappingGivesTheSamePDUs(t *testing.T) {
	versions := slices.Concat(testkit.Definitions(schema.SABP), testkit.Definitions(schema.SBcAP))
	testkit.Property(t, "2000", func(t *rapid.T) {
		var want []string
		var text strings.Builder
		width, asBase64 := rapid.IntRange(8, 60).Draw(t, "width"), rapid.Bool().Draw(t, "base64")
		for range 3 {
			data := testkit.PDU(t, rapid.SampledFrom(versions).Draw(t, "version"), true)
			want = append(want, hex.EncodeToString(data))
			written, columns := hex.EncodeToString(data), 2*width
			if asBase64 {
				written, columns = base64.StdEncoding.EncodeToString(data), width+24
			}
			for line := range slices.Chunk([]byte(written), columns) {
				fmt.Fprintf(&text, "%s\n", line)
			}
		}
		if diff := cmp.Diff(want, read(strings.NewReader(text.String()), input.Auto)); diff != "" {
			t.Fatal(text.String(), diff)
		}
	})
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte{'0'}, len(p))), nil }

func TestLimits(t *testing.T) {
	long := io.MultiReader(io.LimitReader(zeros{}, 65<<20), strings.NewReader("\n"+reset))
	if got := read(long, input.Auto); len(got) != 2 || !strings.Contains(got[0], "64 MiB") || got[1] != reset {
		t.Errorf("a long line gave %.100q", got)
	}
	repeated := "000000 " + spaced(kill[:32], " ") + "\n*\nfffff00000\n"
	if got := read(strings.NewReader(repeated), input.Auto); len(got) > 3 {
		t.Errorf("a dump that repeats a line without end gave %d items", len(got))
	}
}

func TestReadingStopsWhenAsked(t *testing.T) {
	calls := 0
	input.Read(strings.NewReader(reset+reset+"\n"+kill[:10]), "test", input.Options{}, func(*input.Item) bool {
		calls++
		return false
	})
	if calls != 1 {
		t.Errorf("got %d calls", calls)
	}
}

func FuzzText(f *testing.F) {
	for _, c := range testkit.Vectors(f, "pasted/index.jsonl") {
		f.Add(testkit.Read(f, "pasted/"+c.File), uint8(0))
	}
	f.Add([]byte("[\n"+jer+"]"), uint8(0))
	f.Add([]byte(`x = b'\x00\n'`), uint8(0))
	for _, data := range testkit.FieldFiles(f) {
		f.Add(data, uint8(0))
	}
	for _, layout := range layouts {
		f.Add([]byte(layout(1, testkit.Hex(f, kill))), uint8(0))
	}
	forms := []input.Form{input.Auto, input.Hex, input.Dump, input.Log, input.Base64, input.JSON, input.Binary}
	f.Fuzz(func(t *testing.T, data []byte, form uint8) {
		items := 0
		input.Read(bytes.NewReader(data), "fuzz", input.Options{Form: forms[int(form)%len(forms)], Version: rel13.V1300()}, func(item *input.Item) bool {
			if item.Err == nil && len(item.Data) == 0 {
				t.Fatal("an item with neither a PDU nor an error")
			}
			items++
			return items < 10_000
		})
	})
}
