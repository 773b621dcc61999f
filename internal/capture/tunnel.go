package capture

import (
	"cmp"
	"fmt"

	"github.com/gopacket/gopacket/layers"
)

// This file opens what mirror ports and carriers wrap traffic in.

// maxDepth is how many wrappings are opened. A frame in GRE or Geneve counts as two.
const maxDepth = 16

var tooDeep = notOpened(fmt.Sprintf("wrapped more than %d deep", maxDepth))

// inside opens one more wrapping. Every path that can lead back to itself goes through here.
func (r *reader) inside(open func([]byte) fate, data []byte) fate {
	if r.depth == maxDepth {
		return tooDeep
	}
	r.depth++
	return open(data)
}

// gre opens RFC 2784, with the key and sequence number of RFC 2890.
func (r *reader) gre(data []byte) fate {
	const (
		checksum, routing, key, sequence = 0x8000, 0x4000, 0x2000, 0x1000
		acknowledgement                  = 0x0080 // of PPTP

		erspan, erspan3, ppp = 0x88be, 0x22eb, 0x880b
		erspan2Header        = 8
	)
	if len(data) < 4 {
		return cutShort
	}
	flags := be.Uint16(data)
	if flags&routing != 0 {
		return notOpened("in GRE with a source route")
	}
	size := 4
	for _, field := range [...]uint16{checksum, key, sequence, acknowledgement} {
		if flags&field != 0 {
			size += 4
		}
	}
	inner := after(data, size)
	switch protocol := be.Uint16(data[2:]); {
	case protocol == erspan && flags&sequence == 0:
		return r.ethernetFrame(inner) // type I has no header of its own
	case protocol == erspan:
		return r.ethernetFrame(after(inner, erspan2Header))
	case protocol == erspan3:
		return r.erspan3(inner)
	case protocol == ppp:
		return r.ppp(inner)
	case protocol == 0 && len(inner) == 0:
		return otherTraffic // a keep-alive
	default:
		return r.etherType(layers.EthernetType(protocol), inner)
	}
}

func (r *reader) erspan3(data []byte) fate {
	const (
		header, subheader = 12, 8
		frameOfIP         = 2
	)
	if len(data) < header {
		return cutShort
	}
	inner := data[header:]
	if data[11]&1 != 0 {
		inner = after(inner, subheader)
	}
	if data[10]>>2&0x1f == frameOfIP {
		return r.ip(inner)
	}
	return r.ethernetFrame(inner)
}

// The UDP ports of tunnels. Only the destination counts: a source port is mostly random.
const (
	portGTPU       = 2152
	portIPsec      = 4500
	portGRE        = 4754
	portVXLAN      = 4789
	portVXLANGPE   = 4790
	portGeneve     = 6081
	portMPLS       = 6635
	portLinuxVXLAN = 8472
	portSCTP       = 9899
	portTZSP       = 37008
)

// closedTunnels are UDP tunnels that are encrypted, or not read.
var closedTunnels = map[uint16]string{1194: "OpenVPN", 1701: "L2TP", 3544: "Teredo", 5247: "CAPWAP", 51820: "WireGuard"}

// udpTunnel returns what opens the payload of a UDP port, or nil.
func (r *reader) udpTunnel(port uint16) func([]byte) fate {
	switch port {
	case portVXLAN, portLinuxVXLAN, portVXLANGPE:
		return r.vxlan
	case portGeneve:
		return r.geneve
	case portTZSP:
		return r.tzsp
	case portGRE:
		return r.gre
	case portMPLS:
		return r.mpls
	case portGTPU:
		return r.gtpu
	}
	return nil
}

func (r *reader) udp(d datagram, src, dst uint16) fate {
	const header = 8
	inner := after(d.payload, header)
	if open := r.udpTunnel(dst); open != nil {
		return r.inside(open, inner)
	}
	switch name := cmp.Or(closedTunnels[dst], closedTunnels[src]); {
	case src == portSCTP || dst == portSCTP:
		d.protocol = layers.IPProtocolSCTP
		d.payload = inner
		return r.transport(d)
	case (src == portIPsec || dst == portIPsec) && len(inner) >= 4 && be.Uint32(inner) != 0:
		return encrypted // four zeros would mark IKE
	case name != "":
		return notOpened("in a tunnel of " + name)
	case looksLikeVXLAN(inner):
		return r.inside(r.vxlan, inner) // on a port of the site's own choice
	}
	return r.tally.otherPort(d.protocol, src, dst)
}

const vxlanHeader = 8

func looksLikeVXLAN(data []byte) bool {
	return len(data) > vxlanHeader && be.Uint32(data) == 0x08000000 && carriesIP(data[vxlanHeader:])
}

// vxlan opens RFC 7348, and the variant that names what it carries.
func (r *reader) vxlan(data []byte) fate {
	const (
		namesNext                = 0x04
		nextIP4, nextIP6, nextL2 = 1, 2, 3
	)
	switch {
	case len(data) < vxlanHeader:
		return cutShort
	case data[0]&namesNext == 0 || data[3] == nextL2:
		return r.ethernetFrame(data[vxlanHeader:])
	case data[3] == nextIP4 || data[3] == nextIP6:
		return r.ip(data[vxlanHeader:])
	}
	return unknownKind("VXLAN content %d", int(data[3]))
}

// geneve opens RFC 8926.
func (r *reader) geneve(data []byte) fate {
	const header = 8
	if len(data) < header {
		return cutShort
	}
	return r.typed(data, 2, header+4*int(data[0]&0x3f))
}

// tzsp opens the TaZmen sniffer protocol, with which MikroTik routers stream a capture.
func (r *reader) tzsp(data []byte) fate {
	const (
		header, version    = 4, 1
		lastWithPacket     = 1 // of the types of message
		ofEthernet         = 1
		tagPadding, tagEnd = 0, 1
	)
	switch {
	case len(data) < header:
		return cutShort
	case data[0] != version || data[1] > lastWithPacket:
		return otherTraffic // the port is also in the range that clients pick from
	case be.Uint16(data[2:]) != ofEthernet:
		return unknownKind("TZSP content %d", int(be.Uint16(data[2:])))
	}
	for tags := data[header:]; len(tags) >= 2; {
		switch tags[0] {
		case tagEnd:
			return r.ethernetFrame(tags[1:])
		case tagPadding:
			tags = tags[1:]
		default:
			tags = after(tags, 2+int(tags[1]))
		}
	}
	return cutShort
}

// gtpu opens the user plane of TS 29.281.
func (r *reader) gtpu(data []byte) fate {
	const (
		header, longHeader = 8, 12
		optionalFields     = 0x07
		hasExtension       = 0x04
		userData           = 255
	)
	switch {
	case len(data) >= header && data[1] != userData:
		return otherTraffic
	case len(data) < longHeader:
		return cutShort
	case data[0]&optionalFields == 0:
		return r.ip(data[header:])
	}
	size := longHeader
	// The last octet of each header says whether another follows.
	for data[0]&hasExtension != 0 && data[size-1] != 0 {
		if size >= len(data) || data[size] == 0 || size+4*int(data[size]) > len(data) {
			return cutShort
		}
		size += 4 * int(data[size])
	}
	return r.ip(data[size:])
}
