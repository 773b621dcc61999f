package capture_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
)

// These tests write packets by hand, so that they do not depend on the Writer.

var be = binary.BigEndian

const (
	flagFIN, flagSYN, flagACK = 0x01, 0x02, 0x10
	chunkEnd, chunkBegin      = 1, 2

	reset = "00050010000001000f0009000000f11000010002"
)

func ip4(host int, protocol layers.IPProtocol, fragment uint16, payload []byte) []byte {
	h := be.AppendUint16(be.AppendUint16(be.AppendUint16([]byte{0x45, 0}, uint16(20+len(payload))), 7), fragment)
	return append(append(h, 64, byte(protocol), 0, 0, 10, byte(host>>16), byte(host>>8), byte(host), 192, 0, 2, byte(host>>24)), payload...)
}

func tcpSegment(seq uint32, flags byte, data []byte) []byte {
	h := be.AppendUint32(be.AppendUint16(be.AppendUint16(nil, 40000), 3452), seq)
	return append(append(h, 0, 0, 0, 0, 0x50, flags, 0xff, 0xff, 0, 0, 0, 0), data...)
}

func tcp(seq uint32, flags byte, data []byte) []byte {
	return ip4(1, layers.IPProtocolTCP, 0, tcpSegment(seq, flags, data))
}

func sctp(host int, tsn uint32, flags byte, ppid uint32, data []byte) []byte {
	packet := append(be.AppendUint16(be.AppendUint16(nil, 5000), 5001), 0xca, 0xfe, 0, 1, 0, 0, 0, 0, 0, flags)
	packet = be.AppendUint32(be.AppendUint32(be.AppendUint32(be.AppendUint16(packet, uint16(16+len(data))), tsn), 0), ppid)
	return ip4(host, layers.IPProtocolSCTP, 0, append(append(packet, data...), make([]byte, -len(data)&3)...))
}

// file holds raw IP packets, a millisecond apart.
func file(packets ...[]byte) []byte {
	var out bytes.Buffer
	w := pcapgo.NewWriter(&out)
	_ = w.WriteFileHeader(65535, layers.LinkTypeRaw) // a Buffer takes everything
	for i, p := range packets {
		_ = w.WritePacket(gopacket.CaptureInfo{Timestamp: time.UnixMilli(int64(i + 1)), CaptureLength: len(p), Length: len(p)}, p)
	}
	return out.Bytes()
}

func drawPDUs(t *rapid.T, v *schema.Version) (pdus [][]byte, digits []string) {
	for range 4 {
		data := testkit.PDU(t, v, false)
		if len(data) == 7 {
			t.Skip("an Error-Indication without IEs is not looked for")
		}
		pdus, digits = append(pdus, data), append(digits, hex.EncodeToString(data))
	}
	return pdus, digits
}

func TestTCPInAnyOrderWithRetransmissions(t *testing.T) {
	testkit.Property(t, "1000", func(t *rapid.T) {
		pdus, want := drawPDUs(t, rel13.V1300())
		stream, start := slices.Concat(pdus...), rapid.SampledFrom([]uint32{1, 1<<32 - 40}).Draw(t, "start")
		var packets [][]byte
		for at := 0; at < len(stream); {
			end := min(at+rapid.IntRange(1, 90).Draw(t, "size"), len(stream))
			packets = append(packets, tcp(start+uint32(at), flagACK, stream[at:end]))
			if again := rapid.IntRange(-100, 20).Draw(t, "again"); again >= 0 {
				from := max(at-again, 0)
				packets = append(packets, tcp(start+uint32(from), flagACK, stream[from:end]))
			}
			at = end
		}
		packets = rapid.Permutation(append(packets, tcp(start+uint32(len(stream)), flagFIN, nil))).Draw(t, "order")
		got, damage := read(file(slices.Insert(packets, 0, tcp(start-1, flagSYN, nil))...))
		if diff := cmp.Diff(want, got); diff != "" || damage != nil {
			t.Fatal(damage, diff)
		}
	})
}

func TestAGapCostsOnlyThePDUsThatItTouches(t *testing.T) {
	testkit.Property(t, "2000", func(t *rapid.T) {
		pdus, digits := drawPDUs(t, rel13.V1300())
		stream := slices.Concat(pdus...)
		from := rapid.IntRange(0, len(stream)-1).Draw(t, "from")
		to := rapid.IntRange(from+1, min(from+60, len(stream))).Draw(t, "to")
		var want []string
		for at, i := 0, 0; i < len(pdus); at, i = at+len(pdus[i]), i+1 {
			if at+len(pdus[i]) <= from || at >= to {
				want = append(want, digits[i])
			}
		}
		got, damage := read(file(tcp(0, flagSYN, nil), tcp(1, flagACK, stream[:from]), tcp(1+uint32(to), flagFIN, stream[to:])))
		if diff := cmp.Diff(want, got); diff != "" || damage == nil {
			t.Fatal(damage, diff)
		}
	})
}

func TestSCTPInAnyOrderWithRetransmissions(t *testing.T) {
	testkit.Property(t, "1000", func(t *rapid.T) {
		pdus, want := drawPDUs(t, rel13.V1300())
		var packets [][]byte
		tsn := uint32(1<<32 - 3)
		for _, data := range pdus {
			for flags := byte(chunkBegin); len(data) > 0; flags, tsn = 0, tsn+1 {
				n := min(rapid.IntRange(20, 200).Draw(t, "size"), len(data))
				if n == len(data) {
					flags |= chunkEnd
				}
				packets, data = append(packets, sctp(1, tsn, flags, 24, data[:n])), data[n:]
			}
		}
		rest := rapid.Permutation(append(packets[1:], packets[:len(packets)/2]...)).Draw(t, "order")
		got, damage := read(file(slices.Insert(rest, 0, packets[0])...))
		if diff := cmp.Diff(want, got); diff != "" || damage != nil {
			t.Fatal(damage, diff)
		}
	})
}

func TestAwkwardCaptures(t *testing.T) {
	data := testkit.Hex(t, reset)
	segment := tcpSegment(1, flagACK, data)
	ip6Fragment := func(offset uint16, part []byte) []byte {
		h := append(be.AppendUint16([]byte{0x60, 0, 0, 0}, uint16(8+len(part))), byte(layers.IPProtocolIPv6Fragment), 64)
		h = append(append(h, bytes.Repeat([]byte{0x20, 1}, 16)...), byte(layers.IPProtocolTCP), 0)
		return append(be.AppendUint32(be.AppendUint16(h, offset), 0x10002), part...)
	}
	const more, whole = 0x2000, chunkBegin | chunkEnd
	for name, c := range map[string]struct {
		packets [][]byte
		pdus    int
		damage  string
	}{
		"no handshake, second half first":     {[][]byte{tcp(11, flagACK, data[10:]), tcp(1, flagACK, data[:10])}, 1, ""},
		"no handshake, second PDU first":      {[][]byte{tcp(21, flagACK, data), tcp(1, flagACK, data), tcp(1, flagACK, data)}, 2, ""},
		"keep-alive":                          {[][]byte{tcp(0, flagSYN, nil), tcp(0, flagACK, []byte{0}), tcp(1, flagACK, data), tcp(20, flagACK, []byte{0})}, 1, ""},
		"sent again after the FIN":            {[][]byte{tcp(1, flagFIN, data), tcp(1, flagACK, data)}, 1, ""},
		"ports and numbers reused":            {[][]byte{tcp(0, flagSYN, nil), tcp(1, flagFIN, data), tcp(0, flagSYN, nil), tcp(1, flagFIN, data)}, 2, ""},
		"garbage between PDUs":                {[][]byte{tcp(1, flagACK, slices.Concat(data, []byte("GET /"), data))}, 2, "lost its framing"},
		"not SABP":                            {[][]byte{tcp(1, flagACK, []byte("GET / HTTP/1.1"))}, 0, "this is not SABP"},
		"ends inside a PDU":                   {[][]byte{tcp(1, flagACK, slices.Concat(data, data[:9]))}, 1, "ends inside a PDU"},
		"snap length":                         {[][]byte{tcp(1, flagACK, data), tcp(21, flagACK, data)[:40]}, 1, "snap length"},
		"IPv4 fragments, reversed":            {[][]byte{ip4(1, layers.IPProtocolTCP, 3, segment[24:]), ip4(1, layers.IPProtocolTCP, more, segment[:24])}, 1, ""},
		"IPv6 fragments":                      {[][]byte{ip6Fragment(1, segment[:24]), ip6Fragment(24, segment[24:])}, 1, ""},
		"fragments seen twice":                {slices.Concat(slices.Repeat([][]byte{ip4(1, layers.IPProtocolTCP, 3, segment[24:])}, 2), slices.Repeat([][]byte{ip4(1, layers.IPProtocolTCP, more, segment[:24])}, 2)), 1, ""},
		"the last segment lost":               {[][]byte{tcp(1, flagACK, data), tcp(41, flagACK, nil)}, 1, "20 octets of the stream"},
		"a keep-alive first":                  {[][]byte{tcp(0, flagACK, []byte{0}), tcp(1, flagACK, data)}, 1, ""},
		"a fragment lost":                     {[][]byte{ip4(1, layers.IPProtocolTCP, more, segment[:24])}, 0, "lacks fragments"},
		"SCTP beside another protocol":        {[][]byte{sctp(1, 1, whole, 24, data), sctp(1, 2, whole, 3, data), sctp(1, 3, whole, 24, data)}, 2, ""},
		"SCTP, the first TSN late":            {[][]byte{sctp(1, 2, whole, 24, data), sctp(1, 1, whole, 24, data)}, 2, ""},
		"SCTP, sent again on another path":    {[][]byte{sctp(1, 1, whole, 24, data), sctp(1<<24+2, 1, whole, 24, data)}, 1, ""},
		"SCTP, sent again to another address": {[][]byte{sctp(1, 1, whole, 24, data), sctp(1<<24+1, 1, whole, 24, data)}, 1, ""},
		"SCTP, one tag for two peers":         {[][]byte{sctp(1, 1, whole, 24, data), sctp(1<<24+1, 1<<30, whole, 24, data)}, 2, ""},
		"SCTP, a middle chunk lost":           {[][]byte{sctp(1, 1, chunkBegin, 24, data[:8]), sctp(1, 3, chunkEnd, 24, data[12:]), sctp(1, 4, whole, 24, data)}, 1, "1 SCTP chunk"},
		"SCTP, starting inside a message":     {[][]byte{sctp(1, 3, chunkEnd, 24, data[12:]), sctp(1, 4, whole, 24, data)}, 1, "first chunk"},
	} {
		got, damage := read(file(c.packets...))
		if !slices.Equal(got, slices.Repeat([]string{reset}, c.pdus)) || len(damage) != min(len(c.damage), 1) || !strings.Contains(strings.Join(damage, ""), c.damage) {
			t.Errorf("%s: got %q and the damage %q", name, got, damage)
		}
	}
}

func TestAStaleFragmentIsNotJoinedToALaterPacket(t *testing.T) {
	stale, fresh := tcpSegment(1, flagACK, make([]byte, 20)), tcpSegment(1, flagACK, testkit.Hex(t, reset))
	packets := slices.Concat([][]byte{ip4(1, layers.IPProtocolTCP, 3, stale[24:])}, make([][]byte, 40_000),
		[][]byte{ip4(1, layers.IPProtocolTCP, 0x2000, fresh[:24]), ip4(1, layers.IPProtocolTCP, 3, fresh[24:])})
	if got, damage := read(file(packets...)); !slices.Equal(got, []string{reset}) || damage != nil {
		t.Errorf("got %q and the damage %q", got, damage)
	}
}

func TestLimitsAreReported(t *testing.T) {
	data := testkit.Hex(t, reset)
	block := bytes.Repeat([]byte{0xc4}, 60_000)
	for want, packet := range map[string]func(i int) []byte{
		"limit of 100000 connections": func(i int) []byte { return ip4(i, layers.IPProtocolTCP, 0, tcpSegment(0, flagSYN, nil)) },
		"limit of 32 MiB": func(i int) []byte {
			return ip4(i, layers.IPProtocolTCP, 0, tcpSegment(1, flagACK, slices.Concat([]byte{0, 5, 0, 0xc4, 0, 0, 1, 0, 15, 0}, block[:1000])))
		},
		"limit of 8 MiB": func(i int) []byte { return ip4(i, layers.IPProtocolTCP, 0x2000, tcpSegment(1, flagACK, nil)) },
		"limit of 16 MiB": func(i int) []byte {
			if i > 300 {
				return nil
			}
			return sctp(1, uint32(i), chunkBegin*byte(1-min(i, 1)), 24, block)
		},
	} {
		var packets [][]byte
		for i := range map[bool]int{false: 45_000, true: 205_000}[strings.HasSuffix(want, "connections")] {
			packets = append(packets, packet(i))
		}
		got, damage := read(file(append(packets, ip4(1<<20, layers.IPProtocolTCP, 0, tcpSegment(1, flagACK, data)))...))
		if !strings.Contains(strings.Join(damage, ""), want) || !slices.Equal(got, []string{reset}) {
			t.Errorf("%s: got %d PDUs and the damage %.200q", want, len(got), damage[:min(len(damage), 2)])
		}
	}
	huge := file(make([]byte, 17<<20))
	binary.LittleEndian.PutUint32(huge[16:], 1<<31-1) // the snap length
	if _, damage := read(huge); len(damage) != 1 || !strings.Contains(damage[0], "limit of 16 MiB") {
		t.Errorf("a packet of 17 MiB gave %q", damage)
	}
}
