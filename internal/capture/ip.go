package capture

import (
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

const (
	ip4Header      = 20
	ip6Header      = 40
	fragmentHeader = 8
)

// datagram is what IP carries.
type datagram struct {
	src, dst netip.Addr
	protocol layers.IPProtocol
	payload  []byte
	missing  int // octets of it that the capture's snap length cut off
}

func (r *reader) ip(data []byte) fate {
	switch {
	case len(data) > 0 && data[0]>>4 == 4:
		return r.ipVersion4(data)
	case len(data) >= ip6Header && data[0]>>4 == 6:
		return r.ipVersion6(data)
	}
	return cutShort
}

func (r *reader) ipVersion4(data []byte) fate {
	ip := &r.ip4
	if ip.DecodeFromBytes(data, gopacket.NilDecodeFeedback) != nil {
		return cutShort
	}
	d := datagram{
		src:      netip.AddrFrom4([4]byte(data[12:])),
		dst:      netip.AddrFrom4([4]byte(data[16:])),
		protocol: ip.Protocol,
		payload:  ip.Payload,
		missing:  max(int(ip.Length)-len(data), 0),
	}
	if be.Uint16(data[2:]) == 0 {
		d.payload = data[4*ip.IHL:] // offload has left the length out, and gopacket's guess has only 16 bits
	}
	if more := ip.Flags&layers.IPv4MoreFragments != 0; more || ip.FragOffset != 0 {
		return r.fragment(d, uint32(ip.Id), ip.FragOffset, more)
	}
	return r.datagram(d)
}

// ipVersion6 does without gopacket, which refuses the length 0 that offload leaves.
func (r *reader) ipVersion6(data []byte) fate {
	d := datagram{
		src:      netip.AddrFrom16([16]byte(data[8:])),
		dst:      netip.AddrFrom16([16]byte(data[24:])),
		protocol: layers.IPProtocol(data[6]),
		payload:  data[ip6Header:],
	}
	if length := int(be.Uint16(data[4:])); length > len(d.payload) {
		d.missing = length - len(d.payload)
	} else if length > 0 {
		d.payload = d.payload[:length]
	}
	return r.datagram(d)
}

// harmlessProtocols carry no traffic of others.
var harmlessProtocols = map[layers.IPProtocol]bool{
	1:   true, // ICMP
	2:   true, // IGMP
	46:  true, // RSVP
	58:  true, // ICMPv6
	59:  true, // no next header
	88:  true, // EIGRP
	89:  true, // OSPF
	103: true, // PIM
	112: true, // VRRP
}

// datagram opens what an IP packet carries, whole or joined from fragments.
func (r *reader) datagram(d datagram) fate {
	if !d.skipOptions() {
		return cutShort
	}
	switch d.protocol {
	case layers.IPProtocolTCP, layers.IPProtocolSCTP, layers.IPProtocolUDP:
		return r.transport(d)
	case layers.IPProtocolIPv6Fragment:
		return r.ip6Fragment(d)
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		return r.inside(r.ip, d.payload)
	case layers.IPProtocolGRE:
		return r.inside(r.gre, d.payload)
	case layers.IPProtocolMPLSInIP:
		return r.inside(r.mpls, d.payload)
	case layers.IPProtocolEtherIP:
		return r.inside(r.ethernetFrame, after(d.payload, 2))
	case layers.IPProtocolESP:
		return encrypted
	default:
		if harmlessProtocols[d.protocol] {
			return otherTraffic
		}
		return unknownKind("IP protocol %d", int(d.protocol))
	}
}

// skipOptions steps over IPv6's extension headers, and over AH, which signs but does
// not encrypt. It reports false if one is cut short.
func (d *datagram) skipOptions() bool {
	for {
		var unit, uncounted int
		switch d.protocol {
		case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination:
			unit, uncounted = 8, 1
		case layers.IPProtocolAH:
			unit, uncounted = 4, 2
		default:
			return true
		}
		if len(d.payload) < 2 {
			return false
		}
		size := (int(d.payload[1]) + uncounted) * unit
		if size > len(d.payload) {
			return false
		}
		d.protocol = layers.IPProtocol(d.payload[0])
		d.payload = d.payload[size:]
	}
}

func (r *reader) ip6Fragment(d datagram) fate {
	h := d.payload
	if len(h) < fragmentHeader {
		return cutShort
	}
	d.protocol = layers.IPProtocol(h[0])
	d.payload = h[fragmentHeader:]
	offset := be.Uint16(h[2:]) >> 3
	more := h[3]&1 != 0
	if offset == 0 && !more {
		return r.inside(func([]byte) fate { return r.datagram(d) }, nil) // it is the only fragment
	}
	return r.fragment(d, be.Uint32(h[4:]), offset, more)
}

// ports reads the first four octets, which are the ports in TCP, SCTP and UDP alike.
func (d *datagram) ports() (src, dst uint16, ok bool) {
	if len(d.payload) < 4 {
		return 0, 0, false
	}
	return be.Uint16(d.payload), be.Uint16(d.payload[2:]), true
}

func (r *reader) transport(d datagram) fate {
	src, dst, ok := d.ports()
	if !ok {
		return cutShort
	}
	if d.protocol == layers.IPProtocolUDP {
		return r.udp(d, src, dst)
	}
	r.now.Src = netip.AddrPortFrom(d.src, src)
	r.now.Dst = netip.AddrPortFrom(d.dst, dst)
	r.now.Protocol = r.protocolOn(d.protocol == layers.IPProtocolSCTP, src, dst)
	switch {
	case d.protocol == layers.IPProtocolSCTP:
		return r.sctp(d)
	case r.now.Protocol != schema.OtherProtocol:
		return r.tcp(d)
	}
	return r.tally.otherPort(d.protocol, src, dst)
}
