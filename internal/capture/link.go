package capture

import (
	"encoding/binary"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// This file opens the link layer: all that lies around an IP packet on one hop.

var be = binary.BigEndian

// Link types that gopacket has no name for.
const (
	linkBSDRaw      layers.LinkType = 12
	linkOpenBSDRaw  layers.LinkType = 14
	linkFirstUser   layers.LinkType = 147
	linkLastUser    layers.LinkType = 162
	linkNFLOG       layers.LinkType = 239
	linkExportedPDU layers.LinkType = 252
)

// The sizes of headers that are only stepped over.
const (
	loopbackHeader = 4
	hdlcHeader     = 4
	cookedHeader   = 16
	cooked2Header  = 20
	ethernetHeader = 14
	vlanTag        = 4
	pppoeHeader    = 6
	mplsLabel      = 4
)

func (r *reader) link(link layers.LinkType, data []byte) fate {
	switch link {
	case layers.LinkTypeEthernet:
		return r.ethernetFrame(data)
	case layers.LinkTypeLinuxSLL:
		// gopacket refuses a link address over 8 octets, although the header has the same size then.
		return r.typed(data, cookedHeader-2, cookedHeader)
	case layers.LinkTypeLinuxSLL2:
		return r.typed(data, 0, cooked2Header)
	case layers.LinkTypeC_HDLC:
		return r.typed(data, hdlcHeader-2, hdlcHeader)
	case layers.LinkTypeNull, layers.LinkTypeLoop:
		// The family's number for IPv6 differs between systems, and the packet says its version anyway.
		return r.ip(after(data, loopbackHeader))
	case layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeIPv6, linkBSDRaw, linkOpenBSDRaw:
		return r.ip(data)
	case layers.LinkTypePPP, layers.LinkTypePPP_HDLC:
		return r.ppp(data)
	case linkNFLOG:
		return r.nflog(data)
	case linkExportedPDU:
		return r.exported(data)
	default:
		if link >= linkFirstUser && link <= linkLastUser {
			return r.unlabelled(data)
		}
		return unknownKind("link type %d", int(link))
	}
}

// after returns what follows a header. It is empty if the header is cut short.
func after(data []byte, header int) []byte { return data[min(header, len(data)):] }

// typed opens a header of fixed size that has an EtherType in it.
func (r *reader) typed(data []byte, typeAt, size int) fate {
	if len(data) < size {
		return cutShort
	}
	return r.etherType(layers.EthernetType(be.Uint16(data[typeAt:])), data[size:])
}

func (r *reader) ethernetFrame(data []byte) fate {
	if r.ethernet.DecodeFromBytes(data, gopacket.NilDecodeFeedback) != nil {
		return cutShort
	}
	r.now.Leg = legOf(r.ethernet.SrcMAC)
	return r.etherType(r.ethernet.EthernetType, r.ethernet.Payload)
}

const (
	oldQinQ        layers.EthernetType = 0x9100
	firstEtherType layers.EthernetType = 0x0600 // below it, the field is the length of an LLC frame
)

func isVLAN(t layers.EthernetType) bool {
	return t == layers.EthernetTypeDot1Q || t == layers.EthernetTypeQinQ || t == oldQinQ
}

// harmlessEtherTypes never carry IP.
var harmlessEtherTypes = map[layers.EthernetType]bool{
	0x0806: true, // ARP
	0x0842: true, // Wake-on-LAN
	0x2000: true, // Cisco discovery
	0x8035: true, // RARP
	0x8808: true, // flow control
	0x8809: true, // LACP
	0x8863: true, // PPPoE discovery
	0x888e: true, // 802.1X
	0x88cc: true, // LLDP
	0x88f7: true, // PTP
	0x8902: true, // connectivity fault management
	0x9000: true, // loopback test
}

func (r *reader) etherType(t layers.EthernetType, data []byte) fate {
	for isVLAN(t) {
		if len(data) < vlanTag {
			return cutShort
		}
		t = layers.EthernetType(be.Uint16(data[2:]))
		data = data[vlanTag:]
	}
	switch {
	case t == layers.EthernetTypeIPv4, t == layers.EthernetTypeIPv6:
		return r.ip(data)
	case t == layers.EthernetTypeMPLSUnicast, t == layers.EthernetTypeMPLSMulticast:
		return r.inside(r.mpls, data)
	case t == layers.EthernetTypePPPoESession:
		return r.inside(r.ppp, after(data, pppoeHeader))
	case t == layers.EthernetTypeTransparentEthernetBridging:
		return r.inside(r.ethernetFrame, data)
	case t < firstEtherType:
		return r.llc(data)
	case harmlessEtherTypes[t]:
		return otherTraffic
	}
	return unknownKind("EtherType 0x%04x", int(t))
}

// llc opens a SNAP frame that has an EtherType. Any other LLC frame is the talk of switches.
func (r *reader) llc(data []byte) fate {
	const snap = "\xaa\xaa\x03\x00\x00\x00"
	switch {
	case len(data) < 3:
		return cutShort
	case len(data) < len(snap) || string(data[:len(snap)]) != snap:
		return otherTraffic
	}
	return r.inside(func(data []byte) fate { return r.typed(data, len(snap), len(snap)+2) }, data)
}

// mpls steps over the labels. They do not say what follows, so its first four bits must.
func (r *reader) mpls(data []byte) fate {
	for bottom := false; !bottom; data = data[mplsLabel:] {
		if len(data) <= mplsLabel {
			return cutShort
		}
		bottom = data[2]&1 != 0
	}
	const controlWord = 4
	switch first := data[0] >> 4; {
	case (first == 4 || first == 6) && fillsWithIP(data):
		return r.ip(data)
	case first == 0 && carriesIP(after(data, controlWord)):
		return r.ethernetFrame(data[controlWord:])
	case carriesIP(data):
		return r.ethernetFrame(data)
	case first == 4 || first == 6:
		return r.ip(data)
	}
	return notOpened("in an MPLS pseudowire of unknown content")
}

func (r *reader) ppp(data []byte) fate {
	const (
		ip4, ip6, mpls = 0x21, 0x57, 0x281
		firstControl   = 0x8000
	)
	if len(data) >= 2 && data[0] == 0xff && data[1] == 0x03 {
		data = data[2:] // HDLC's address and control
	}
	if len(data) < 2 {
		return cutShort
	}
	protocol := int(data[0])
	data = data[1:]
	if protocol%2 == 0 { // it is not compressed into one octet
		protocol = protocol<<8 | int(data[0])
		data = data[1:]
	}
	switch {
	case protocol == ip4 || protocol == ip6:
		return r.ip(data)
	case protocol == mpls:
		return r.inside(r.mpls, data)
	case protocol >= firstControl:
		return otherTraffic
	}
	return unknownKind("PPP protocol 0x%04x", protocol)
}

// nflog finds the packet among the attributes of a Linux firewall log.
func (r *reader) nflog(data []byte) fate {
	const header, payloadAttribute = 4, 9
	for rest := after(data, header); len(rest) >= header; {
		// The attributes are in the byte order of the host. A type is small, which gives that away.
		var order binary.ByteOrder = binary.LittleEndian
		if rest[2]&0x3f == 0 {
			order = be
		}
		size := int(order.Uint16(rest))
		if size < header {
			break
		}
		if order.Uint16(rest[2:]) == payloadAttribute {
			return r.ip(rest[header:min(size, len(rest))])
		}
		rest = skipPadded(rest, size)
	}
	return notOpened("logged by NFLOG without the packet")
}
