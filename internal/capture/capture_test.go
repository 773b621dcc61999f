package capture_test

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// read returns the PDUs of a capture in hex, and its damage.
func read(data []byte, ports ...uint16) (pdus, damage []string) {
	pdus, damage, _ = readAll(data, ports...)
	return pdus, damage
}

func hexOf(pdus []testkit.Bytes) []string {
	var all []string
	for _, data := range pdus {
		all = append(all, hex.EncodeToString(data))
	}
	return all
}

func TestReferenceCaptures(t *testing.T) {
	for _, c := range testkit.Vectors(t, "captures/index.jsonl") {
		got, damage := read(testkit.Read(t, "captures/"+c.File), 13452)
		want := hexOf(c.PDUs)
		if strings.HasSuffix(c.File, ".gz") {
			continue // package input unzips
		}
		if !c.Clean {
			slices.Sort(got)
			slices.Sort(want)
		}
		if diff := cmp.Diff(want, got); diff != "" || len(damage) > 1 || c.Clean != (damage == nil) {
			t.Errorf("%s: damage %q\n%s", c.File, damage, diff)
		}
	}
}

func TestACaptureWithoutPDUsNamesItsPorts(t *testing.T) {
	if _, damage := read(testkit.Read(t, "captures/other-port.pcap")); len(damage) != 1 || !strings.Contains(damage[0], "TCP 13452 (12 packets)") {
		t.Errorf("got %q", damage)
	}
}

func TestEveryCutOfAFileGivesWhatItHolds(t *testing.T) {
	for _, name := range []string{"plain.pcap", "plain.pcapng", "sctp-fragmented.pcap"} {
		data := testkit.Read(t, "captures/"+name)
		all, _ := read(data)
		quiet := 0
		for n := 4; n < len(data); n++ {
			got, damage := read(data[:n])
			if !slices.Equal(got, all[:len(got)]) {
				t.Fatalf("%s cut at %d gives other PDUs", name, n)
			}
			if damage == nil {
				quiet++
			}
		}
		// Only a cut between two packets can pass for a whole file.
		if quiet > 12 {
			t.Errorf("%s: %d cuts were not noticed", name, quiet)
		}
	}
}

func writeCapture(t *testing.T, ng bool, origins []capture.Origin, pdus []testkit.Bytes) []byte {
	t.Helper()
	var file bytes.Buffer
	w, err := capture.NewWriter(&file, ng)
	testkit.Check(t, err)
	for i, data := range pdus {
		testkit.Check(t, w.Write(origins[i], data))
	}
	testkit.Check(t, w.Flush())
	return file.Bytes()
}

// conversation alternates between two ends.
func conversation(n int, protocol schema.Protocol, client, server string) []capture.Origin {
	origins := make([]capture.Origin, n)
	for i := range origins {
		o := capture.Origin{Time: time.Unix(1_800_000_000, int64(i)*1001), Src: netip.MustParseAddrPort(client), Dst: netip.MustParseAddrPort(server), Protocol: protocol}
		if i%2 == 1 {
			o.Src, o.Dst = o.Dst, o.Src
		}
		if protocol == schema.SBcAP {
			o.Stream = uint16(i % 3)
		}
		origins[i] = o
	}
	return origins
}

func vectorsOf(t *testing.T, file, release string) []testkit.Bytes {
	t.Helper()
	var pdus []testkit.Bytes
	for _, c := range testkit.Vectors(t, file) {
		if c.Release == release {
			pdus = append(pdus, c.Hex)
		}
	}
	return pdus
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	pdus := vectorsOf(t, "vectors/roundtrip.jsonl.gz", "13.0.0")
	for _, ng := range []bool{false, true} {
		for _, want := range [][]capture.Origin{
			conversation(len(pdus), schema.SABP, "192.0.2.1:40000", "192.0.2.2:3452"),
			conversation(len(pdus), schema.SABP, "[2001:db8::2]:3452", "[2001:db8::1]:1000"),
			conversation(len(pdus), schema.SBcAP, "192.0.2.1:5000", "192.0.2.2:5001"),
		} {
			for i := range want {
				if want[i].Protocol == schema.SBcAP {
					want[i].PPID = capture.PPID{Number: 24, IsKnown: true}
				}
			}
			var got []capture.Origin
			capture.Read(bufio.NewReader(bytes.NewReader(writeCapture(t, ng, want, pdus))), nil, func(e *capture.Event) bool {
				if e.Err != nil || !bytes.Equal(e.Data, pdus[len(got)]) {
					t.Fatalf("PDU %d: %v", len(got), e.Err)
				}
				got = append(got, e.Origin)
				return true
			})
			if diff := cmp.Diff(want, got, cmpopts.EquateComparable(netip.AddrPort{}), cmpopts.IgnoreFields(capture.Origin{}, "Frame")); diff != "" {
				t.Error(diff)
			}
		}
	}
}

func TestTsharkFindsNoFaultInWhatIsWritten(t *testing.T) {
	for _, c := range []struct {
		release, dissector, server string
		protocol                   schema.Protocol
	}{
		{"13.0.0", "sabp", "[2001:db8::2]:3452", schema.SABP}, {"13.0.0", "sabp", "192.0.2.2:3452", schema.SABP}, {"sbcap:15.1.0", "sbcap", "192.0.2.2:29168", schema.SBcAP},
	} {
		client := "192.0.2.1:40000"
		if c.server[0] == '[' {
			client = "[2001:db8::1]:40000"
		}
		pdus := vectorsOf(t, "vectors/codec.jsonl", c.release)
		path := filepath.Join(t.TempDir(), "written.pcapng")
		testkit.Check(t, os.WriteFile(path, writeCapture(t, true, conversation(len(pdus), c.protocol, client, c.server), pdus), 0o600))
		sound := fmt.Sprintf("%s && !(tcp.analysis.flags || sctp.retransmission || ip.checksum.status != 1) && (tcp.checksum.status == 1 || sctp.checksum.status == 1)", c.dissector)
		out := testkit.Tshark(t, "-r", path, "-o", "tcp.check_checksum:TRUE", "-o", "ip.check_checksum:TRUE", "-o", "sctp.checksum:CRC-32C", "-Y", sound, "-T", "fields", "-e", "frame.number")
		if got := len(strings.Fields(out)); got != len(pdus) {
			t.Errorf("%s to %s: tshark finds %d sound PDUs of %d", c.dissector, c.server, got, len(pdus))
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range testkit.Vectors(f, "captures/index.jsonl") {
		if data := testkit.Read(f, "captures/"+c.File); len(data) < 2000 {
			f.Add(data)
		}
	}
	for _, data := range testkit.FieldFiles(f) {
		if capture.IsCapture(data) {
			f.Add(data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		pdus, damage, tally := readAll(data)
		if len(pdus)+len(damage) == 0 {
			t.Fatal("neither a PDU nor a word of why not")
		}
		if tally.Read+tally.Other+tally.NotOpened != tally.Packets {
			t.Fatalf("a packet has vanished: %+v", tally)
		}
	})
}
