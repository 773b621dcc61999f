package capture

import (
	"math"
	"net/netip"

	"github.com/gopacket/gopacket/layers"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file takes packets that come with no link type, as those pasted into a text do.

// guessSize is how many octets tell a packet from anything else: one line of a dump.
const guessSize = 16

// PacketSize reports whether data starts like an IP packet, bare or in a common link
// header. It needs 16 octets. The packet is all there if size <= len(data); otherwise
// size is how much to have before asking again.
func PacketSize(data []byte) (size int, ok bool) {
	_, start, ok := guessLink(data)
	if !ok {
		return 0, false
	}
	const lengthEnd = 6 // of the length field, in either version
	if len(data) < start+lengthEnd {
		return start + lengthEnd, true
	}
	if length := ipLength(data[start:]); length > 0 {
		return start + length, true
	}
	return math.MaxInt32, true // only the end of the text can tell
}

// ipLength returns the length that an IP header gives to its packet, or 0 if it gives none.
func ipLength(data []byte) int {
	switch {
	case len(data) >= 4 && data[0]>>4 == 4:
		return int(be.Uint16(data[2:]))
	case len(data) >= 6 && data[0]>>4 == 6 && be.Uint16(data[4:]) > 0:
		return ip6Header + int(be.Uint16(data[4:]))
	}
	return 0
}

// fillsWithIP reports whether data is one IP packet and nothing else.
func fillsWithIP(data []byte) bool { return ipLength(data) == len(data) }

// guessLink returns the link type that data most likely has, and where its IP header starts.
func guessLink(data []byte) (link layers.LinkType, start int, ok bool) {
	if len(data) < guessSize {
		return 0, 0, false
	}
	if startsIP(data) {
		return layers.LinkTypeRaw, 0, true
	}
	if start, ok := ipInEthernet(data); ok {
		return layers.LinkTypeEthernet, start, true
	}
	// A cooked header has a small number for its direction, and a short link address.
	if be.Uint16(data) <= 4 && be.Uint16(data[4:]) <= 32 && isIPType(data[14:], data[cookedHeader:]) {
		return layers.LinkTypeLinuxSLL, cookedHeader, true
	}
	if be.Uint32(data[2:]) == 0 && data[10] <= 4 && isIPType(data, after(data, cooked2Header)) {
		return layers.LinkTypeLinuxSLL2, cooked2Header, true
	}
	if data[1] == 0 && data[2] == 0 && startsIP(data[loopbackHeader:]) {
		return layers.LinkTypeNull, loopbackHeader, true
	}
	return 0, 0, false
}

// carriesIP reports whether data looks like an Ethernet frame with IP in it.
func carriesIP(data []byte) bool {
	_, ok := ipInEthernet(data)
	return ok && len(data) > ethernetHeader+ip4Header
}

func ipInEthernet(data []byte) (start int, ok bool) {
	for start = ethernetHeader; start <= len(data); start += vlanTag {
		if !isVLAN(layers.EthernetType(be.Uint16(data[start-2:]))) {
			return start, isIPType(data[start-2:], data[start:])
		}
	}
	// A first line of 16 octets ends inside a VLAN tag.
	return start, len(data) == guessSize
}

// isIPType reports whether an EtherType is IP's, and any octets after it agree.
func isIPType(etherType, packet []byte) bool {
	switch layers.EthernetType(be.Uint16(etherType)) {
	case layers.EthernetTypeIPv4:
		return len(packet) == 0 || packet[0] >= 0x45 && packet[0] <= 0x4f
	case layers.EthernetTypeIPv6:
		return len(packet) == 0 || packet[0]>>4 == 6
	default:
		return false
	}
}

// startsIP looks closely at 12 octets, since no link header vouches for them, and a hash must not pass.
func startsIP(data []byte) bool {
	if data[0] == 0x45 {
		// Either it is whole, or it is a fragment, which must not have the bit that forbids one.
		flags := be.Uint16(data[6:])
		isWhole := flags&^0x4000 == 0
		return isUsualProtocol(data[9]) && data[8] > 0 && (isWhole || flags&0xde00 == 0 && be.Uint16(data[2:]) < 9000)
	}
	// Global, private and link-local addresses start with one of these.
	prefix := data[8]
	isAddress := prefix >= 0x20 && prefix <= 0x2c || prefix >= 0xfc && prefix <= 0xfe || prefix == 0
	return data[0]>>4 == 6 && data[1]&0x30 == 0 && isUsualProtocol(data[6]) && data[4] < 0x24 && isAddress
}

func isUsualProtocol(number byte) bool {
	switch layers.IPProtocol(number) {
	case layers.IPProtocolTCP, layers.IPProtocolSCTP, layers.IPProtocolUDP, layers.IPProtocolGRE,
		layers.IPProtocolESP, layers.IPProtocolAH:
		return true
	default:
		return false
	}
}

// Packets reads packets that come one by one, and not from a capture file.
type Packets struct{ r reader }

// NewPackets is like [Read] for packets that are added one by one.
func NewPackets(ports []uint16, emit func(*Event) bool) *Packets {
	return &Packets{reader{ports: ports, emit: emit}}
}

// Add takes one packet, whose link type it guesses. Of at, the frame and time count.
func (p *Packets) Add(at Origin, data []byte) {
	p.r.begin(at)
	p.r.end(p.r.unlabelled(data))
}

// AddTCP takes the payload of a TCP segment whose headers have been parsed already.
func (p *Packets) AddTCP(at Origin, src, dst netip.AddrPort, seq uint32, payload []byte) {
	r := &p.r
	at.Src, at.Dst = src, dst
	at.Protocol = r.protocolOn(false, src.Port(), dst.Port())
	r.begin(at)
	if at.Protocol == schema.OtherProtocol {
		r.end(r.tally.otherPort(layers.IPProtocolTCP, src.Port(), dst.Port()))
		return
	}
	r.tcpSegment(tcpHeader{seq: seq}, payload, 0)
	r.end(wasRead)
}

// Close delivers or reports all that is still waiting.
func (p *Packets) Close() Tally {
	p.r.finish()
	return p.r.tally
}
