package capture

import (
	"cmp"
	"net/netip"

	"github.com/gopacket/gopacket/layers"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// The layout of packets and chunks (RFC 9260 section 3, and RFC 8260 for I-DATA).
const (
	sctpHeader  = 12
	chunkHeader = 4
	dataHeader  = 16
	iDataHeader = 20
	sackHeader  = 16
	initHeader  = 20

	flagEnd       = 1
	flagBegin     = 2
	flagUnordered = 4

	chunkIData layers.SCTPChunkType = 64
)

// sctpPacket is the packet in hand.
type sctpPacket struct {
	key    flowKey
	onPort schema.Protocol // that its ports stand for, if any
	flow   *flow           // nil until its association is known to be one that is read
}

// madeUp reports whether the header was invented by a tool such as text2pcap. No real
// chunk of data has the tag 0, and such TSNs prove neither a loss nor a repetition.
func (p *sctpPacket) madeUp() bool { return p.key.tag == 0 }

func (r *reader) sctp(d datagram) fate {
	if len(d.payload) < sctpHeader {
		return cutShort
	}
	p := sctpPacket{key: flowKey{r.now.Src, r.now.Dst, true, be.Uint32(d.payload[4:])}, onPort: r.now.Protocol}
	p.flow = r.association(p.key)
	rest := d.payload[sctpHeader:]
	for len(rest) >= chunkHeader {
		size := int(be.Uint16(rest[2:]))
		if size < chunkHeader || size > len(rest) || !r.chunk(&p, rest[:size]) {
			break
		}
		rest = skipPadded(rest, size)
	}
	r.enforceLimit()

	// Zeros after the last chunk are the padding of a short frame.
	whole := d.missing == 0 && (len(rest) < chunkHeader || be.Uint32(rest) == 0)
	switch ours := p.onPort != schema.OtherProtocol || p.flow != nil; {
	case ours && !whole:
		r.damage(r.now, "an SCTP chunk is cut short or malformed; the snap length may be too short")
		return wasRead
	case ours:
		return wasRead
	case !whole:
		return cutShort
	}
	return r.tally.otherPort(d.protocol, p.key.src.Port(), p.key.dst.Port())
}

// tagKey leaves out the addresses, which the paths of a multi-homed association do not share.
func tagKey(key flowKey) flowKey {
	key.src = netip.AddrPortFrom(netip.Addr{}, key.src.Port())
	key.dst = netip.AddrPortFrom(netip.Addr{}, key.dst.Port())
	return key
}

// pathKey leaves out the tag, which the two directions of an association do not share.
func pathKey(src, dst netip.AddrPort) flowKey { return flowKey{src: src, dst: dst} }

// association finds a packet's flow. A tag is a random number, so the same ports and
// tag with another address at either end are another path of the same association.
func (r *reader) association(key flowKey) *flow {
	if f := r.flows.find(key); f != nil || key.tag == 0 {
		return f
	}
	f := r.flows.byPart[tagKey(key)]
	if f == nil || f.key.src == key.dst || f.key.dst == key.src {
		return nil // it is the other direction, of a tool that gives both one tag
	}
	return f
}

func (r *reader) openAssociation(key flowKey) *flow {
	f := r.open(key)
	f.lastSeen = r.now.Frame
	r.flows.byPart[tagKey(key)] = f
	return f
}

// chunk takes one chunk. It reports false if that is too short for its type.
func (r *reader) chunk(p *sctpPacket, chunk []byte) bool {
	switch layers.SCTPChunkType(chunk[0]) {
	case layers.SCTPChunkTypeData, chunkIData:
		ppid, ok := r.parseData(chunk)
		if ok {
			r.data(p, ppid)
		}
		return ok
	case layers.SCTPChunkTypeSack:
		peer := r.flows.byPart[pathKey(p.key.dst, p.key.src)]
		if peer != nil && len(chunk) >= sackHeader && !p.madeUp() {
			peer.reached(be.Uint32(chunk[4:]) + 1)
		}
	case layers.SCTPChunkTypeInit, layers.SCTPChunkTypeInitAck:
		if p.onPort != schema.OtherProtocol && len(chunk) >= initHeader {
			r.initiate(p.key, be.Uint32(chunk[4:]), be.Uint32(chunk[16:]))
		}
	case layers.SCTPChunkTypeAbort, layers.SCTPChunkTypeShutdownAck, layers.SCTPChunkTypeShutdownComplete:
		r.flows.close(p.flow)
	default:
	}
	return true
}

// parseData reads a DATA or I-DATA chunk into r.segment. The PPID is 0 where the chunk has none.
func (r *reader) parseData(chunk []byte) (ppid uint32, ok bool) {
	interleaved := layers.SCTPChunkType(chunk[0]) == chunkIData
	header := dataHeader
	if interleaved {
		header = iDataHeader
	}
	if len(chunk) <= header {
		return 0, false
	}
	r.now.Stream = be.Uint16(chunk[8:])
	s := &r.segment
	*s = segment{Origin: r.now, seq: be.Uint32(chunk[4:]), data: chunk[header:]}
	s.first = chunk[1]&flagBegin != 0
	s.last = chunk[1]&flagEnd != 0
	ppid = be.Uint32(chunk[header-4:])
	if interleaved {
		s.message = messageID{true, chunk[1]&flagUnordered != 0, s.Stream, be.Uint32(chunk[12:])}
		if !s.first {
			s.part = ppid // a later fragment has its number there
			ppid = 0
		}
	}
	return ppid, true
}

// data takes r.segment. Its PPID says more of its protocol than its port does.
func (r *reader) data(p *sctpPacket, ppid uint32) {
	s := &r.segment
	s.PPID = PPID{ppid, true}
	s.Protocol = cmp.Or(protocolOfPPID(ppid), p.onPort)
	if p.flow != nil && p.flow.key != p.key && !p.flow.fits(s) {
		p.flow = nil // the tag is the same, but this is not the same association
	}
	if p.flow == nil {
		if s.Protocol == schema.OtherProtocol {
			return
		}
		p.flow = r.openAssociation(p.key)
	}
	f := p.flow
	f.lastSeen = r.now.Frame
	if p.madeUp() {
		if isOnePDU(s.data) {
			s.first, s.last = true, true // some tools set neither flag
		}
		f.last = s.Origin
		f.sink.data(s)
		return
	}
	f.add(s)
	if !f.hasData {
		f.hasData = true
		r.flows.byPart[pathKey(f.key.src, f.key.dst)] = f
	}
}

// fits reports whether a chunk on another path can belong to the flow.
func (f *flow) fits(s *segment) bool {
	const window = 1 << 20 // more TSNs than are ever under way
	if !f.settled {
		return true
	}
	if before(s.seq, f.next) {
		return f.next-s.seq < window && f.compare(s) != otherOctets
	}
	return s.seq-f.next < window
}

// initiate notes an INIT or INIT ACK. Its tag is the one that the peer will use,
// so the sender's first TSN waits in a flow of tag 0 until its own tag is known.
func (r *reader) initiate(key flowKey, peerTag, firstTSN uint32) {
	peer := flowKey{key.dst, key.src, true, 0}
	own := r.openAssociation(key)
	own.settle(firstTSN)
	if asked := r.flows.byKey[peer]; key.tag != 0 && asked != nil {
		peer.tag = peerTag
		r.openAssociation(peer).settle(asked.start)
		r.flows.forget(asked)
	}
}
