package capture

import (
	"bytes"
	"net/netip"
	"slices"
	"strings"

	"github.com/gopacket/gopacket/layers"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file reads packets that have no network around them: Wireshark's exported
// PDUs, and those of a user's link type.

// The tags of an exported PDU, as Wireshark numbers them.
const (
	tagEndOfOptions = 0
	tagDissector    = 12
	tagHeuristic    = 13
	tagTable        = 14
	tagSource4      = 20
	tagDestination4 = 21
	tagSource6      = 22
	tagDestination6 = 23
	tagSourcePort   = 25
	tagTargetPort   = 26
	tagTableValue   = 32
)

// export is the header of an exported PDU.
type export struct {
	name             string // of a dissector, or of a table of them
	value            uint32 // to look up in that table
	src, dst         netip.Addr
	srcPort, dstPort uint16
}

func parseExport(data []byte) (e export, payload []byte, ok bool) {
	for len(data) >= 4 {
		tag := be.Uint16(data)
		size := int(be.Uint16(data[2:]))
		if 4+size > len(data) {
			break
		}
		value := data[4 : 4+size]
		data = data[4+size:]
		var number uint32
		if size == 4 {
			number = be.Uint32(value)
		}
		switch tag {
		case tagEndOfOptions:
			return e, data, true
		case tagDissector, tagHeuristic, tagTable:
			e.name = strings.ToLower(string(bytes.TrimRight(value, "\x00")))
		case tagTableValue:
			e.value = number
		case tagSource4, tagSource6:
			e.src, _ = netip.AddrFromSlice(value)
		case tagDestination4, tagDestination6:
			e.dst, _ = netip.AddrFromSlice(value)
		case tagSourcePort:
			e.srcPort = uint16(number)
		case tagTargetPort:
			e.dstPort = uint16(number)
		}
	}
	return e, nil, false
}

// carriers are dissectors whose payload may be ours, but which are not opened here.
var carriers = []string{"", "data", "udp", "gre", "mpls", "vlan", "esp", "ppp", "tls", "dtls"}

func (r *reader) exported(data []byte) fate {
	e, payload, ok := parseExport(data)
	if !ok {
		return cutShort
	}
	if e.src.IsValid() && e.dst.IsValid() {
		r.now.Src = netip.AddrPortFrom(e.src, e.srcPort)
		r.now.Dst = netip.AddrPortFrom(e.dst, e.dstPort)
	}
	r.now.Protocol = r.protocolOfExport(e)
	switch {
	case r.now.Protocol != schema.OtherProtocol:
		return r.barePDUs(payload)
	case e.name == "ip" || e.name == "ipv6" || e.name == "raw_ip":
		return r.ip(payload)
	case strings.HasPrefix(e.name, "eth"):
		return r.ethernetFrame(payload)
	case e.name == "tcp":
		return r.transport(datagram{src: e.src, dst: e.dst, protocol: layers.IPProtocolTCP, payload: payload})
	case e.name == "sctp":
		return r.transport(datagram{src: e.src, dst: e.dst, protocol: layers.IPProtocolSCTP, payload: payload})
	case slices.Contains(carriers, e.name):
		return r.unlabelled(payload)
	}
	return otherTraffic // Wireshark has named another protocol
}

func (r *reader) protocolOfExport(e export) schema.Protocol {
	switch e.name {
	case "sctp.ppi":
		return protocolOfPPID(e.value)
	case "sctp.port", "tcp.port":
		return r.protocolOn(e.name == "sctp.port", uint16(e.value), uint16(e.value))
	}
	// Wireshark's names for the protocols are those of the profiles, some with a suffix such as "_tcp".
	name, _, _ := strings.Cut(strings.ReplaceAll(e.name, ".", "_"), "_")
	for _, known := range registry {
		if known.name == name {
			return known.protocol
		}
	}
	return schema.OtherProtocol
}

// unlabelled takes a packet of which the file says nothing. It may be a PDU, or a packet after all.
func (r *reader) unlabelled(data []byte) fate {
	if plausible, sure := core.Plausible(data); plausible && sure || isOnePDU(data) {
		return r.barePDUs(data)
	}
	if link, _, ok := guessLink(data); ok {
		return r.link(link, data)
	}
	return notOpened("neither a PDU nor IP, under a link type that does not say")
}

// barePDUs emits the PDUs of one packet. What is not a whole one goes on for the decoder to explain.
func (r *reader) barePDUs(data []byte) fate {
	if len(data) == 0 {
		return cutShort
	}
	for len(data) > 0 {
		size, err := core.Size(data)
		if err != nil || size > len(data) {
			size = len(data)
		}
		r.send(&r.now, data[:size], nil)
		data = data[size:]
	}
	return wasRead
}
