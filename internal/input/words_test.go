package input_test

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// joined writes each octet with a format, and puts a separator between them.
func joined(data []byte, format, separator string) string {
	words := make([]string, len(data))
	for i, octet := range data {
		words[i] = fmt.Sprintf(format, octet)
	}
	return strings.Join(words, separator)
}

func grouped(data []byte, size int) string {
	var words []string
	for group := range slices.Chunk(data, size) {
		words = append(words, hex.EncodeToString(group))
	}
	return strings.Join(words, " ")
}

// wrapped writes a line for each 16 octets. line gets their offset.
func wrapped(data []byte, line func(offset int, part []byte) string) string {
	var lines []string
	for at := 0; at < len(data); at += 16 {
		lines = append(lines, line(at, data[at:min(at+16, len(data))]))
	}
	return strings.Join(lines, "\n")
}

func asText(data []byte) string {
	text := bytes.Clone(data)
	for i, c := range text {
		if c < ' ' || c > '~' {
			text[i] = '.'
		}
	}
	return string(text)
}

func quote(v any) string {
	text, _ := json.Marshal(v) // strings and numbers always can be
	return string(text)
}

// layouts are ways in which programs and people write a PDU, which is the nth of its text.
var layouts = map[string]func(n int, data []byte) string{
	"log, one word": func(n int, d []byte) string {
		return fmt.Sprintf("I0301 10:00:0%d.000123 20 link.go:40] rx %x len=%d", n, d, len(d))
	},
	"log, spaced": func(n int, d []byte) string {
		return fmt.Sprintf("<14>1 2026-03-01T10:00:0%dZ cbc 00 - rx % X (%d octets)", n, d, len(d))
	},
	"log, colons": func(n int, d []byte) string { return fmt.Sprintf("[%d] data=%s ok", 20+n, joined(d, "%02x", ":")) },
	"log, trace id": func(n int, d []byte) string {
		return fmt.Sprintf("trace=2000000c%024x span=00000004deadbeef pdu=0x%x", n+1<<60, d)
	},
	"log, Go's %v":   func(_ int, d []byte) string { return fmt.Sprintf("level=debug msg=sent pdu=%v", d) },
	"log, Go's %q":   func(_ int, d []byte) string { return fmt.Sprintf("level=debug msg=sent pdu=%q", d) },
	"log, base64":    func(_ int, d []byte) string { return "INFO Answer is " + base64.StdEncoding.EncodeToString(d) + " now" },
	"Erlang":         func(_ int, d []byte) string { return "{ok,<<" + joined(d, "%d", ",") + ">>}" },
	"Erlang in hex":  func(_ int, d []byte) string { return "Pdu = <<" + joined(d, "16#%02X", ", ") + ">>." },
	"Rust":           func(_ int, d []byte) string { return "let pdu = vec![" + joined(d, "0x%02xu8", ", ") + "];" },
	"Python's hex":   func(_ int, d []byte) string { return fmt.Sprintf("pdu = bytes.fromhex('%x')", d) },
	"C#":             func(_ int, d []byte) string { return "Received: " + joined(d, "%02X", "-") },
	"CSV":            func(n int, d []byte) string { return fmt.Sprintf("%d,%x,%d", 20*n, d, len(d)) },
	"CSV, PDU first": func(n int, d []byte) string { return fmt.Sprintf("%x;%d;ok", d, n) },
	"CSV, quoted":    func(n int, d []byte) string { return fmt.Sprintf(`"%02d","192.0.2.1","% x"`, 20*n, d) },
	"TSV":            func(n int, d []byte) string { return fmt.Sprintf("%02d\t% x\t%02d", 20*n, d, n) },
	"TSV, PDU first": func(n int, d []byte) string { return fmt.Sprintf("%x\t%02d", d, 20*n) },
	"Markdown":       func(n int, d []byte) string { return fmt.Sprintf("| %d | Kill | `% x` |", 20*n, d) },
	"JSON log": func(n int, d []byte) string {
		return fmt.Sprintf(`{"time":%d,"src":"cbc","pdu":"%x","copy":%s}`, n, d, quote(d))
	},
	"JSON numbers": func(_ int, d []byte) string { return `{"msg":"rx","buffer":{"data":[` + joined(d, "%d", ",") + `]}}` },
	"JSON, a dump": func(_ int, d []byte) string { return `{"level":"debug","message":` + quote("rx\n"+hex.Dump(d)) + "}" },
	"Java, signed": func(_ int, d []byte) string {
		var numbers []string
		for _, octet := range d {
			numbers = append(numbers, strconv.Itoa(int(int8(octet))))
		}
		return "DEBUG sent [" + strings.Join(numbers, ", ") + "]"
	},
	"Java string": func(_ int, d []byte) string {
		return "String pdu =\n" + wrapped(d, func(_ int, part []byte) string { return fmt.Sprintf(`    + "%x"`, part) }) + ";"
	},
	"wrapped under a prefix": func(n int, d []byte) string {
		return wrapped(d, func(at int, part []byte) string {
			return fmt.Sprintf("Mar  1 10:00:%02d host d[%d]: % x", at/16%60, 9+n, part)
		})
	},
	"wrapped after a message": func(_ int, d []byte) string {
		return "10:00:00.123 [main] received " + wrapped(d, func(_ int, part []byte) string { return "  " + grouped(part, 2) })
	},
	"wrapped and quoted": func(_ int, d []byte) string {
		return "> we sent this\n" + wrapped(d, func(_ int, part []byte) string { return "> " + grouped(part, 4) })
	},
	"container log": func(_ int, d []byte) string {
		return wrapped(d, func(at int, part []byte) string {
			return fmt.Sprintf(`{"log":%s,"stream":"stderr"}`, quote(fmt.Sprintf("%04x: %s\n", at, grouped(part, 4))))
		})
	},
	"dump under a prefix": func(n int, d []byte) string {
		return wrapped(d, func(at int, part []byte) string {
			return fmt.Sprintf("[ %d.%06d] rx: %08x: % -47x  %s", 9+n, at, at, part, asText(part))
		})
	},
	"Netty": func(_ int, d []byte) string {
		const rule = "+--------+-------------------------------------------------+----------------+\n"
		return "READ: 20B\n" + rule + wrapped(d, func(at int, part []byte) string {
			return fmt.Sprintf("|%08x| % -47x |%-16s|", at, part, asText(part))
		}) + "\n" + rule
	},
	"OpenSSL": func(_ int, d []byte) string {
		return "read from 0x55 (20 bytes)\n" + wrapped(d, func(at int, part []byte) string {
			halves := fmt.Sprintf("% x", part[:min(8, len(part))])
			if len(part) > 8 {
				halves += fmt.Sprintf("-% x", part[8:])
			}
			return fmt.Sprintf("%04x - %-47s   %s", at, halves, asText(part))
		})
	},
	"behind a header": func(_ int, d []byte) string { return "buffer:\n" + hex.Dump(append([]byte("HDR\x01\x02"), d...)) },
}

func TestEveryLayoutGivesEachPDUOnce(t *testing.T) {
	versions := slices.Concat(testkit.Definitions(schema.SABP), testkit.Definitions(schema.SBcAP))
	names := slices.Sorted(maps.Keys(layouts))
	testkit.Property(t, "6000", func(t *rapid.T) {
		name := names[rapid.Uint32().Draw(t, "layout")*2654435761>>8%uint32(len(names))] // spread evenly
		var want []string
		var text strings.Builder
		for n := range 3 {
			data := testkit.PDU(t, rapid.SampledFrom(versions).Draw(t, "version"), false)
			if len(data) < 8 {
				continue // without an IE, too little says that it is a PDU
			}
			want = append(want, hex.EncodeToString(data))
			fmt.Fprintln(&text, layouts[name](n, data))
		}
		if diff := cmp.Diff(want, read(strings.NewReader(text.String()), input.Auto)); want != nil && diff != "" {
			t.Fatalf("%s:\n%s%s", name, &text, diff)
		}
	})
}

func TestNoPDUIsMadeOfOtherThings(t *testing.T) {
	const traceID = "4bf92f3577b34da6a3ce929d0e0e4736"
	for name, c := range map[string]struct {
		text string
		want []string
	}{
		"an id under a cut PDU": {"INFO rx " + kill[:40] + "\n" + traceID + "\nINFO rx " + reset, []string{kill[:40], reset}},
		"an id beside one":      {`{"wire":"` + kill[:32] + `","trace":"` + traceID + `"}`, []string{kill[:32]}},
		"a bare number":         {"INFO length is\n20000001\nINFO rx " + reset, []string{reset}},
		"half of another":       {"INFO tx " + kill[:24] + "\nINFO rx " + reset + "\nINFO rx " + kill[24:], []string{kill[:24], reset}},
		"a dump of a key":       {"INFO key:\n" + hex.Dump([]byte(traceID)) + "INFO rx " + reset, []string{reset}},
		"a row without one":     {"id,pdu\n20,\n40," + reset, []string{reset}},
		"a spreadsheet's error": {"#N/A\t" + kill + "\n2\t" + reset, []string{kill, reset}},
		"a remark on a line":    {"INFO rx\n" + spaced(reset[:16], " ") + "\n" + spaced(reset[16:32], " ") + " <- look\n" + spaced(reset[32:], " "), []string{reset}},
		"a letter":              {reset + "\nThat is what we sent,\nand here is the next\n" + kill, []string{reset, kill}},
		"a column's heading":    {"payload\n" + reset, []string{reset}},
		"words in a JSON log":   {`{"msg":"starting","error":"none"}` + "\npanic: rx " + kill + "\n" + `{"hex":"` + spaced(reset, " ") + `"}`, []string{kill, reset}},
		"a stream's two sides": {
			"Follow: tcp,raw\n" + kill[:30] + "\n\t" + reset[:20] + "\n" + kill[30:] + "\n\t" + reset[20:], []string{kill, reset},
		},
	} {
		if diff := cmp.Diff(c.want, read(strings.NewReader(c.text), input.Auto)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

// Whatever tshark prints of a capture's octets must give the PDUs of the capture itself.
func TestTsharksOutputGivesThePDUsOfItsCapture(t *testing.T) {
	withOctets := [][]string{{"-x"}, {"-x", "-V"}, {"-x", "-P"}, {"-x", "-T", "json"}, {"-x", "-T", "ek"}, {"-T", "jsonraw"}}
	ofTCP := [][]string{
		{"-T", "json"}, {"-T", "ek"}, {"-q", "-z", "follow,tcp,raw,0"}, {"-q", "-z", "follow,tcp,hex,0"},
		{"-T", "fields", "-e", "frame.number", "-e", "tcp.payload"},
	}
	for name, options := range map[string][][]string{
		"split.pcap": slices.Concat(withOctets, ofTCP[:4]), "plain.pcap": ofTCP, "sctp-fragmented.pcap": withOctets,
		"ipv6.pcap": withOctets[:1], "sll.pcap": withOctets[:1], "sll2.pcap": withOctets[:1], "vlan.pcap": withOctets[:1],
		"null.pcap": withOctets[:1], "raw.pcap": withOctets[:1], "ip-fragmented.pcap": withOctets[:1],
	} {
		want := read(bytes.NewReader(testkit.Read(t, "captures/"+name)), input.Auto)
		for _, flags := range options {
			text := testkit.Tshark(t, append([]string{"-r", testkit.Path(t, "captures/"+name)}, flags...)...)
			if diff := cmp.Diff(want, read(strings.NewReader(text), input.Auto)); diff != "" {
				t.Errorf("%s with %s:\n%.700s", name, flags, diff)
			}
		}
	}
}

func TestAPacketInAnyWrapping(t *testing.T) {
	var file bytes.Buffer
	w, err := capture.NewWriter(&file, false)
	testkit.Check(t, err)
	origin := capture.Origin{Protocol: schema.SBcAP, Src: netip.MustParseAddrPort("192.0.2.1:1"), Dst: netip.MustParseAddrPort("192.0.2.2:2")}
	testkit.Check(t, w.Write(origin, testkit.Hex(t, kill)))
	frame := file.Bytes()[40:]
	for name, text := range map[string]string{
		"wrapped":        wrapped(frame, func(_ int, part []byte) string { return grouped(part, 1) }),
		"IP, wrapped":    wrapped(frame[14:], func(_ int, part []byte) string { return grouped(part, 16) }),
		"in a log":       fmt.Sprintf("10:00:00 frame % x from eth0", frame),
		"in a C array":   "static const unsigned char pkt1[94] = {\n" + wrapped(frame, func(_ int, part []byte) string { return joined(part, "0x%02x", ", ") + ", /* ... */" }) + "\n};",
		"the whole file": hex.Dump(file.Bytes()),
	} {
		if got := read(strings.NewReader(text), input.Auto); !slices.Equal(got, []string{kill}) {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestATextWithoutPDUsGetsOneMessage(t *testing.T) {
	for text, want := range map[string]string{
		string(testkit.Read(t, "field/tshark-V.txt")):   "tree of fields",
		string(testkit.Read(t, "asn1/SABP-V3-4-0.asn")): "ASN.1",
		"10:00:00 link up\n10:00:01 link down":          "a log",
		"id,name\n1,north\n2,south\n":                   "a table",
		`{"a":"b"}`:                                     "JSON",
		"hello":                                         "plain words",
		"GMBU\x00\x02" + string(testkit.Hex(t, reset)):  "Network Monitor",
		"\x00\x00\x00\x20ftypisom" + string(testkit.Hex(t, reset)) + strings.Repeat("\xff", 40): "binary file",
	} {
		if got := read(strings.NewReader(text), input.Auto); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%.40q: got %.300q, want one message with %q", text, got, want)
		}
	}
}

func TestAFloodOfLikeErrorsIsCounted(t *testing.T) {
	got := read(strings.NewReader(strings.Repeat(reset[:39]+"\n", 1000)+kill), input.Auto)
	if len(got) != 52 || got[50] != kill || !strings.HasPrefix(got[51], "!950 more of this kind") {
		t.Errorf("got %d items, the last %q", len(got), got[len(got)-1])
	}
}

func TestCompressedFilesThatAreCutSaySo(t *testing.T) {
	for name, compress := range map[string]func(io.Writer) io.WriteCloser{
		"gzip": func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) },
		"lz4":  func(w io.Writer) io.WriteCloser { return lz4.NewWriter(w) },
		"zstd": func(w io.Writer) io.WriteCloser {
			encoder, err := zstd.NewWriter(w)
			testkit.Check(t, err)
			return encoder
		},
	} {
		var file bytes.Buffer
		w := compress(&file)
		_, err := io.WriteString(w, reset+"\n"+kill+"\n")
		testkit.Check(t, err)
		testkit.Check(t, w.Close())
		if got := read(bytes.NewReader(file.Bytes()), input.Auto); !slices.Equal(got, []string{reset, kill}) {
			t.Errorf("%s: got %q", name, got)
		}
		for n := 5; n < file.Len(); n++ {
			got := read(bytes.NewReader(file.Bytes()[:n]), input.Auto)
			if !strings.Contains(strings.Join(got, ""), "!the "+name) && !slices.Equal(got, []string{reset, kill}) {
				t.Errorf("%s cut at %d of %d: got %q", name, n, file.Len(), got)
			}
		}
	}
	const hugeWindow = "\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00"
	if got := read(strings.NewReader(hugeWindow), input.Auto); len(got) != 1 || !strings.Contains(got[0], "128 MiB") {
		t.Errorf("a window of 2 GiB gave %q", got)
	}
}
