package capture

import (
	"encoding/binary"
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// The layout of chunks (RFC 9260 section 3).
const (
	chunkHeader = 4
	dataHeader  = 16
	initHeader  = 20
	flagEnd     = 1
	flagBegin   = 2
	chunkIData  = 64 // RFC 8260
)

// sctp takes a packet, and reports whether it belongs to SBc-AP.
func (r *reader) sctp(d datagram) bool {
	packet := &r.layers.sctp
	if packet.DecodeFromBytes(d.payload, gopacket.NilDecodeFeedback) != nil {
		return false
	}
	key := flowKey{r.now.Src, r.now.Dst, true, packet.VerificationTag}
	onPort := r.now.Protocol != schema.OtherProtocol
	f := r.association(key)
	for rest := packet.Payload; len(rest) >= chunkHeader; {
		size := int(binary.BigEndian.Uint16(rest[2:]))
		if size < chunkHeader || size > len(rest) {
			if onPort || f != nil {
				r.damage(r.now, "an SCTP chunk of %d octets has %d in the packet; the snap length may be too short", size, len(rest))
			}
			break
		}
		f = r.chunk(f, key, rest[:size], onPort)
		rest = rest[min((size+3)&^3, len(rest)):]
	}
	r.enforceLimit()
	return onPort || f != nil
}

func tagKey(key flowKey) flowKey {
	key.src, key.dst = netip.AddrPortFrom(netip.Addr{}, key.src.Port()), netip.AddrPortFrom(netip.Addr{}, key.dst.Port())
	return key
}

func pathKey(src, dst netip.AddrPort) flowKey { return flowKey{src: src, dst: dst} }

// association finds a packet's flow. The same ports and tag between two other
// addresses are the second path of a multi-homed association.
func (r *reader) association(key flowKey) *flow {
	if f := r.flows.find(key); f != nil {
		return f
	}
	f := r.flows.byPart[tagKey(key)]
	if f == nil || f.key.src == key.src || f.key.dst == key.dst || f.key.src == key.dst {
		return nil
	}
	return f
}

func (r *reader) openAssociation(key flowKey) *flow {
	f := r.open(key)
	f.lastSeen, r.flows.byPart[tagKey(key)] = r.now.Frame, f
	return f
}

// chunk takes one chunk of the flow f, which it opens if need be and returns.
func (r *reader) chunk(f *flow, key flowKey, chunk []byte, onPort bool) *flow {
	switch layers.SCTPChunkType(chunk[0]) {
	case layers.SCTPChunkTypeData:
		if len(chunk) < dataHeader {
			break
		}
		if !onPort {
			r.now.Protocol = protocolOfPPID(binary.BigEndian.Uint32(chunk[12:]))
		}
		ours := r.now.Protocol != schema.OtherProtocol
		if f == nil && !ours {
			break
		} else if f == nil {
			f = r.openAssociation(key)
		}
		r.now.Stream, f.lastSeen = binary.BigEndian.Uint16(chunk[8:]), r.now.Frame
		r.segment = segment{r.now, binary.BigEndian.Uint32(chunk[4:]), chunk[dataHeader:], chunk[1]&flagBegin != 0, chunk[1]&flagEnd != 0, !ours}
		f.add(&r.segment)
		r.flows.byPart[pathKey(f.key.src, f.key.dst)] = f
	case layers.SCTPChunkTypeSack:
		if peer := r.flows.byPart[pathKey(key.dst, key.src)]; peer != nil && len(chunk) >= dataHeader {
			peer.reached(binary.BigEndian.Uint32(chunk[4:]) + 1)
		}
	case layers.SCTPChunkTypeInit, layers.SCTPChunkTypeInitAck:
		if onPort && len(chunk) >= initHeader {
			r.initiate(key, binary.BigEndian.Uint32(chunk[4:]), binary.BigEndian.Uint32(chunk[16:]))
		}
	case layers.SCTPChunkTypeAbort, layers.SCTPChunkTypeShutdownAck, layers.SCTPChunkTypeShutdownComplete:
		r.flows.close(f)
	case chunkIData:
		if onPort || f != nil {
			r.damage(r.now, "an SCTP I-DATA chunk (RFC 8260) was not read")
		}
	default:
	}
	return f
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

// messageJoiner joins the DATA chunks of a message, whose TSNs are consecutive.
type messageJoiner struct {
	reader *reader
	buf    []byte
	open   bool // buf holds the start of a message
	told   bool // the loss of the message in hand has been reported
}

func (j *messageJoiner) starts(s *segment) bool { return s.first }

func (j *messageJoiner) data(s *segment) {
	if s.first {
		j.flush(s.Origin)
		j.open, j.told = !s.foreign, s.foreign
	}
	switch {
	case !j.open:
		if !j.told && !s.foreign {
			j.reader.damage(s.Origin, "the first chunk of this SCTP message was not captured")
		}
		j.told = !s.last
	case len(j.buf)+len(s.data) > core.MaxPDUSize:
		j.reader.damage(s.Origin, "an SCTP message is over the limit of 16 MiB")
		j.drop()
	case s.last && len(j.buf) == 0:
		j.open = false
		j.reader.send(&s.Origin, s.data, nil)
	default:
		j.buf = append(j.buf, s.data...)
		j.reader.flows.held += len(s.data)
		if s.last {
			j.reader.send(&s.Origin, j.buf, nil)
			j.drop()
			j.told = false
		}
	}
}

func (j *messageJoiner) drop() {
	j.reader.flows.held -= len(j.buf)
	j.buf, j.open, j.told = nil, false, true
}

func (j *messageJoiner) gap(at Origin, n int) {
	j.reader.damage(at, "%d SCTP chunks were not captured, so a PDU or more is lost", n)
	j.drop()
}

func (j *messageJoiner) flush(at Origin) {
	if j.open {
		j.reader.damage(at, "an SCTP message lacks its last chunk, after %d octets", len(j.buf))
		j.drop()
	}
}
