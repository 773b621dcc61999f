package capture

import (
	"encoding/binary"
	"net"
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// layerSet is reused for every packet.
type layerSet struct {
	ethernet layers.Ethernet
	vlan     layers.Dot1Q
	sll      layers.LinuxSLL
	sll2     layers.LinuxSLL2
	ip4      layers.IPv4
	ip6      layers.IPv6
	ip6Extra layers.IPv6ExtensionSkipper
	tcp      layers.TCP
	sctp     layers.SCTP
}

const (
	oldQinQ        layers.EthernetType = 0x9100
	loopbackHeader                     = 4
	bsdRawIP       layers.LinkType     = 12
	openBSDRawIP   layers.LinkType     = 14
)

// packet takes one frame. One that cannot be parsed is passed over: if it held a
// PDU, the hole that it leaves in its stream is reported.
func (r *reader) packet(link layers.LinkType, data []byte) {
	l, quiet := &r.layers, gopacket.NilDecodeFeedback
	var next layers.EthernetType
	switch link {
	case layers.LinkTypeEthernet:
		if l.ethernet.DecodeFromBytes(data, quiet) == nil {
			next, data = l.ethernet.EthernetType, l.ethernet.Payload
		}
	case layers.LinkTypeLinuxSLL:
		if l.sll.DecodeFromBytes(data, quiet) == nil {
			next, data = l.sll.EthernetType, l.sll.Payload
		}
	case layers.LinkTypeLinuxSLL2:
		if l.sll2.DecodeFromBytes(data, quiet) == nil {
			next, data = l.sll2.ProtocolType, l.sll2.Payload
		}
	case layers.LinkTypeNull, layers.LinkTypeLoop:
		// The family's number for IPv6 differs between systems, and the packet says its version anyway.
		r.ip(data[min(loopbackHeader, len(data)):])
	case layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeIPv6, bsdRawIP, openBSDRawIP:
		r.ip(data)
	default:
		r.census.skipLink(link)
	}
	for next == layers.EthernetTypeDot1Q || next == layers.EthernetTypeQinQ || next == oldQinQ {
		if l.vlan.DecodeFromBytes(data, quiet) != nil {
			return
		}
		next, data = l.vlan.Type, l.vlan.Payload
	}
	if next == layers.EthernetTypeIPv4 || next == layers.EthernetTypeIPv6 {
		r.ip(data)
	}
}

// datagram is what IP carries.
type datagram struct {
	src, dst net.IP
	protocol layers.IPProtocol
	payload  []byte
	missing  int // octets of it that the capture's snap length cut off
}

func (r *reader) ip(data []byte) {
	switch {
	case len(data) == 0:
	case data[0]>>4 == 4:
		r.ip4(data)
	case data[0]>>4 == 6:
		r.ip6(data)
	}
}

func (r *reader) ip4(data []byte) {
	ip := &r.layers.ip4
	if ip.DecodeFromBytes(data, gopacket.NilDecodeFeedback) != nil {
		return
	}
	d := datagram{ip.SrcIP, ip.DstIP, ip.Protocol, ip.Payload, max(int(ip.Length)-len(data), 0)}
	if more := ip.Flags&layers.IPv4MoreFragments != 0; more || ip.FragOffset != 0 {
		r.fragment(d, uint32(ip.Id), ip.FragOffset, more)
		return
	}
	r.transport(d)
}

func (r *reader) ip6(data []byte) {
	const headerSize, fragmentHeaderSize = 40, 8
	ip, extra := &r.layers.ip6, &r.layers.ip6Extra
	if ip.DecodeFromBytes(data, gopacket.NilDecodeFeedback) != nil {
		return
	}
	end := headerSize + int(ip.Length)
	d := datagram{ip.SrcIP, ip.DstIP, ip.NextHeader, data[headerSize:min(end, len(data))], max(end-len(data), 0)}
	for d.protocol == layers.IPProtocolIPv6HopByHop || d.protocol == layers.IPProtocolIPv6Routing || d.protocol == layers.IPProtocolIPv6Destination {
		if extra.DecodeFromBytes(d.payload, gopacket.NilDecodeFeedback) != nil {
			return
		}
		d.protocol, d.payload = extra.NextHeader, extra.Payload
	}
	if h := d.payload; d.protocol == layers.IPProtocolIPv6Fragment && len(h) >= fragmentHeaderSize {
		d.protocol, d.payload = layers.IPProtocol(h[0]), h[fragmentHeaderSize:]
		r.fragment(d, binary.BigEndian.Uint32(h[4:]), binary.BigEndian.Uint16(h[2:])>>3, h[3]&1 != 0)
		return
	}
	r.transport(d)
}

// portsOf reads the first four octets, which are the ports in TCP, SCTP and UDP alike.
func portsOf(d datagram) (src, dst uint16, ok bool) {
	if len(d.payload) < 4 || d.protocol != layers.IPProtocolTCP && d.protocol != layers.IPProtocolSCTP && d.protocol != layers.IPProtocolUDP {
		return 0, 0, false
	}
	return binary.BigEndian.Uint16(d.payload), binary.BigEndian.Uint16(d.payload[2:]), true
}

func (r *reader) transport(d datagram) {
	src, dst, ok := portsOf(d)
	if !ok {
		return
	}
	from, _ := netip.AddrFromSlice(d.src)
	to, _ := netip.AddrFromSlice(d.dst)
	r.now.Src, r.now.Dst, r.now.Stream = netip.AddrPortFrom(from, src), netip.AddrPortFrom(to, dst), 0
	r.now.Protocol = r.protocolOn(d.protocol == layers.IPProtocolSCTP, src, dst)
	switch {
	case d.protocol == layers.IPProtocolTCP && r.now.Protocol != schema.OtherProtocol:
		r.tcp(d)
	case d.protocol == layers.IPProtocolSCTP && r.sctp(d):
	default:
		r.census.count(d.protocol, src, dst)
	}
}
