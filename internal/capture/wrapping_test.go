package capture_test

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket/layers"
	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func octets(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

func ethernet(etherType string, payload []byte) []byte {
	return slices.Concat(octets("020000000002 020000000001"+etherType), payload)
}

func udp(port uint16, header string, payload []byte) []byte {
	payload = append(octets(header), payload...)
	h := be.AppendUint16(be.AppendUint16(be.AppendUint16(nil, 50000), port), uint16(8+len(payload)))
	return ip4(9, layers.IPProtocolUDP, 0, slices.Concat(h, []byte{0, 0}, payload))
}

func gre(header string, payload []byte) []byte {
	return ip4(9, layers.IPProtocolGRE, 0, append(octets(header), payload...))
}

// wrappers each put an IPv4 packet into another.
var wrappers = []func(ip []byte) []byte{
	func(ip []byte) []byte { return ip4(9, layers.IPProtocolIPv4, 0, ip) },
	func(ip []byte) []byte { return gre("0000 0800", ip) },
	func(ip []byte) []byte {
		return gre("b000 6558 00000000 00000007 00000001", ethernet("8100 0005 0800", ip))
	},
	func(ip []byte) []byte { return gre("0000 88be", ethernet("0800", ip)) },
	func(ip []byte) []byte { return gre("1000 88be 00000001 10000001 00000000", ethernet("0800", ip)) },
	func(ip []byte) []byte {
		return gre("1000 22eb 00000001 20000001 00000000 00000001 0c000000 00000000", ethernet("0800", ip))
	},
	func(ip []byte) []byte { return gre("1000 22eb 00000001 20000001 00000000 00000800", ip) },
	func(ip []byte) []byte { return gre("0000 8847 00010040 00011140", ip) },
	func(ip []byte) []byte { return gre("0000 8847 00011140 00000001", ethernet("0800", ip)) },
	func(ip []byte) []byte { return gre("0000 6558", ethernet("8864 11000001 0000 0021", ip)) },
	func(ip []byte) []byte { return udp(4789, "08000000 00000700", ethernet("0800", ip)) },
	func(ip []byte) []byte { return udp(6081, "02006558 00000700 01020301 00000000", ethernet("0800", ip)) },
	func(ip []byte) []byte { return udp(37008, "01000001 00 29020001 01", ethernet("0800", ip)) },
	func(ip []byte) []byte { return udp(2152, "34ff0000 00000001 00000085 01000900", ip) },
	func(ip []byte) []byte {
		return ip4(9, layers.IPProtocolAH, 0, append(octets("0404 0000 00000001 00000001 000000000000000000000000"), ip...))
	},
	func(ip []byte) []byte {
		return slices.Concat(octets("60000000 0000 3c 40"), bytes.Repeat([]byte{0x20, 1}, 16), octets("0400 0000 00000000"), ip)
	},
}

func readAll(data []byte, ports ...uint16) (pdus, damage []string, tally capture.Tally) {
	tally = capture.Read(bufio.NewReader(bytes.NewReader(data)), ports, func(e *capture.Event) bool {
		if e.Err != nil {
			damage = append(damage, e.Err.Error())
		} else {
			pdus = append(pdus, hex.EncodeToString(e.Data))
		}
		return true
	})
	return pdus, damage, tally
}

// drawWrapped wraps a packet up to four times, and may then cut it into two fragments.
func drawWrapped(t *rapid.T, packet []byte) [][]byte {
	for range rapid.IntRange(0, 4).Draw(t, "depth") {
		packet = ip4(9, layers.IPProtocolIPv4, 0, rapid.SampledFrom(wrappers).Draw(t, "wrapper")(packet))
	}
	if !rapid.Bool().Draw(t, "fragments") {
		return [][]byte{packet}
	}
	const more = 0x2000
	return [][]byte{ip4(8, layers.IPProtocolIPv4, more, packet[:24]), ip4(8, layers.IPProtocolIPv4, 3, packet[24:])}
}

// Whatever is done to the packet of a PDU, something shows: the PDU, damage, or a packet that was not opened.
func TestNoPacketVanishes(t *testing.T) {
	data := testkit.Hex(t, reset)
	noise := [][]byte{ip4(3, layers.IPProtocolICMPv4, 0, make([]byte, 8)), udp(123, "", make([]byte, 48))}
	testkit.Property(t, "20000", func(t *rapid.T) {
		inner := rapid.SampledFrom([][]byte{tcp(1, flagACK, data), sctp(1, 1, chunkBegin|chunkEnd, 24, data)}).Draw(t, "inner")
		packets := drawWrapped(t, slices.Clone(inner))
		at := rapid.IntRange(0, len(packets)-1).Draw(t, "packet")
		harm := rapid.SampledFrom([]string{"none", "cut", "lost", "encrypted", "changed"}).Draw(t, "harm")
		switch harm {
		case "cut":
			packets[at] = packets[at][:rapid.IntRange(0, len(packets[at])-1).Draw(t, "length")]
		case "lost":
			packets = append(packets[:1], packets[0])[:len(packets)]
		case "encrypted":
			packets[at] = ip4(9, layers.IPProtocolESP, 0, packets[at])
		case "changed":
			packets[at][rapid.IntRange(0, len(packets[at])-1).Draw(t, "octet")] = rapid.Byte().Draw(t, "value")
		}
		// A good PDU of another connection keeps the capture from being reported as empty.
		good := ip4(77, layers.IPProtocolTCP, 0, tcpSegment(1, flagACK, data))
		all := slices.Concat([][]byte{good}, noise, packets)
		pdus, damage, tally := readAll(file(all...))

		if tally.Packets != len(all) || tally.Read+tally.Other+tally.NotOpened != tally.Packets {
			t.Fatalf("%d packets are counted as %+v", len(all), tally)
		}
		shown := len(pdus) > 1 || len(damage) > 0 || tally.NotOpened > 0
		switch {
		case harm == "none" && (!slices.Equal(pdus, []string{reset, reset}) || damage != nil || tally.NotOpened > 0):
			t.Fatalf("got %q, the damage %q and %+v", pdus, damage, tally)
		case harm != "changed" && (!shown || tally.Other != len(noise)): // a changed port is other traffic
			t.Fatalf("the packet has vanished: %+v", tally)
		}
	})
}

func TestVXLANOnAnotherPort(t *testing.T) {
	packet := udp(7777, "08000000 00000700", ethernet("0800", tcp(1, flagACK, testkit.Hex(t, reset))))
	if pdus, _, tally := readAll(file(packet)); !slices.Equal(pdus, []string{reset}) {
		t.Errorf("got %q and %+v", pdus, tally)
	}
}

func TestWrappingHasALimit(t *testing.T) {
	packet := tcp(1, flagACK, testkit.Hex(t, reset))
	for depth := 1; depth <= 17; depth++ {
		packet = wrappers[0](packet)
		if pdus, _, tally := readAll(file(packet)); (len(pdus) == 1) != (depth <= 16) || tally.NotOpened+len(pdus) != 1 {
			t.Errorf("at depth %d: got %q and %+v", depth, pdus, tally)
		}
	}
}

func iData(tsn uint32, flags byte, message, ppidOrPart uint32, data []byte) []byte {
	packet := append(octets("1388 1389 cafe0001 00000000 40"), flags)
	packet = be.AppendUint32(be.AppendUint32(be.AppendUint16(packet, uint16(20+len(data))), tsn), 0)
	packet = append(be.AppendUint32(be.AppendUint32(packet, message), ppidOrPart), data...)
	return ip4(1, layers.IPProtocolSCTP, 0, append(packet, make([]byte, -len(data)&3)...))
}

func TestOnlyTheSameOctetsAreARetransmission(t *testing.T) {
	const other, whole = "00050010000001000f0009000000f11000010003", chunkBegin | chunkEnd
	a, b := testkit.Hex(t, reset), testkit.Hex(t, other)
	madeUp := func(packet []byte) []byte {
		clear(packet[24:28])
		return packet
	}
	for name, c := range map[string]struct {
		packets [][]byte
		want    []string
	}{
		"TCP":              {[][]byte{tcp(1, flagACK, a), tcp(1, flagACK, b), tcp(1, flagACK, b)}, []string{reset, other}},
		"TCP, both held":   {[][]byte{tcp(0, flagSYN, nil), tcp(21, flagACK, a), tcp(21, flagACK, b), tcp(1, flagACK, a)}, []string{reset, other, reset}},
		"TCP, after a FIN": {[][]byte{tcp(1, flagFIN, slices.Concat(a, a)), tcp(1, flagACK, b)}, []string{reset, reset, other}},
		"SCTP":             {[][]byte{sctp(1, 5, whole, 24, a), sctp(1, 5, whole, 24, b), sctp(1, 6, whole, 24, a)}, []string{reset, other, reset}},
		"another peer":     {[][]byte{sctp(1, 5, whole, 24, a), sctp(1<<24+1, 5, whole, 24, b), sctp(1, 5, whole, 24, a)}, []string{reset, other}},
		"made-up headers":  {[][]byte{madeUp(sctp(1, 0, whole, 24, a)), madeUp(sctp(1, 0, 0, 24, a)), madeUp(sctp(1, 9, whole, 24, b))}, []string{reset, reset, other}},
		"I-DATA, interleaved": {[][]byte{
			iData(1, chunkBegin, 1, 24, a[:8]), iData(2, chunkBegin, 2, 31, b[:12]), iData(2, chunkBegin, 2, 31, b[:12]),
			iData(3, chunkEnd, 2, 1, b[12:]), iData(4, 0, 1, 1, a[8:12]), iData(5, chunkEnd, 1, 2, a[12:]),
		}, []string{other, reset}},
	} {
		got, damage, tally := readAll(file(c.packets...))
		if diff := cmp.Diff(c.want, got); diff != "" || damage != nil || tally.NotOpened > 0 {
			t.Errorf("%s: the damage %q, %+v\n%s", name, damage, tally, diff)
		}
	}
	got, damage, _ := readAll(file(iData(1, chunkBegin, 1, 24, a[:8]), iData(3, chunkEnd, 1, 2, a[12:])))
	if got != nil || len(damage) == 0 {
		t.Errorf("I-DATA without its middle gave %q and the damage %q", got, damage)
	}
}

func TestARepetitionThatCannotBeComparedIsCounted(t *testing.T) {
	data := bytes.Repeat(testkit.Hex(t, reset), 3000)
	var packets [][]byte
	for i := range 20 {
		packets = append(packets, tcp(uint32(1+i*len(data)), flagACK, data))
	}
	if _, _, tally := readAll(file(append(packets, packets[19], packets[0])...)); tally.NotOpened != 1 {
		t.Errorf("got %+v", tally)
	}
}

// pcapngFile holds one packet, at so many ticks of a resolution.
func pcapngFile(order binary.AppendByteOrder, resolution byte, ticks uint64, packet []byte) []byte {
	var file []byte
	block := func(kind uint32, body []byte) {
		body = append(body, make([]byte, -len(body)&3)...)
		length := uint32(12 + len(body))
		file = order.AppendUint32(append(order.AppendUint32(order.AppendUint32(file, kind), length), body...), length)
	}
	words := func(values ...uint32) (body []byte) {
		for _, v := range values {
			body = order.AppendUint32(body, v)
		}
		return body
	}
	halves := func(first, second uint16) []byte { return order.AppendUint16(order.AppendUint16(nil, first), second) }
	block(0x0a0d0d0a, slices.Concat(words(0x1a2b3c4d), halves(1, 2), words(0, 0)))
	block(1, slices.Concat(halves(uint16(layers.LinkTypeRaw), 0), words(0), halves(9, 1), []byte{resolution}))
	block(0xbad, []byte("a vendor's block"))
	block(6, append(words(0, uint32(ticks>>32), uint32(ticks), uint32(len(packet)), 1), packet...))
	return file
}

func TestEveryResolutionOfTime(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, c := range []struct {
			resolution byte
			ticks      uint64
			want       time.Duration
		}{
			{0, 3, 3 * time.Second}, {3, 1500, 1500 * time.Millisecond}, {12, 25e11, 2500 * time.Millisecond},
			{0x80 | 10, 1536, 1500 * time.Millisecond}, {0x80 | 64, 1 << 63, 500 * time.Millisecond}, {20, 1e19, 100 * time.Millisecond}, {127, 1, 0},
		} {
			var got time.Time
			data := pcapngFile(order, c.resolution, c.ticks, tcp(1, flagACK, testkit.Hex(t, reset)))
			capture.Read(bufio.NewReader(bytes.NewReader(data)), nil, func(e *capture.Event) bool {
				got = e.Time
				return true
			})
			if !got.Equal(time.Unix(0, int64(c.want))) {
				t.Errorf("%s, resolution %#x: got %s, want %s", order, c.resolution, got.UTC(), c.want)
			}
		}
	}
}
