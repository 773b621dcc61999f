package capture

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// maxInterleaved is how many messages of one association may be in pieces at once.
const maxInterleaved = 256

// messageID tells the messages of I-DATA apart, whose chunks may be interleaved. It
// is zero for DATA, where the chunks of a message follow each other.
type messageID struct {
	interleaved, unordered bool
	stream                 uint16
	number                 uint32
}

// partial is an SCTP message of which not all chunks have come.
type partial struct {
	id       messageID
	protocol schema.Protocol
	ppid     PPID
	data     []byte
	parts    uint32 // chunks so far
	// dropped is set if the rest of it is not wanted: it is another protocol's, or its loss has been reported.
	dropped bool
}

// messageJoiner joins the chunks of SCTP messages, which it is given in the order of their TSNs.
type messageJoiner struct {
	reader   *reader
	partials []*partial
	afterGap bool // a gap has been reported, and no message has begun since
}

func (j *messageJoiner) starts(s *segment) bool { return s.first }

func (j *messageJoiner) data(s *segment) {
	p := j.find(s.message)
	if p != nil && s.first {
		j.giveUp(p, s.Origin)
		p = nil
	}
	if s.first {
		j.afterGap = false
	}
	if s.first && s.last {
		if s.Protocol != schema.OtherProtocol {
			j.send(s, s.data)
		}
		return
	}
	if p == nil {
		p = j.begin(s)
	}
	j.extend(p, s)
	if !s.last {
		return
	}
	if !p.dropped {
		s.Protocol = p.protocol
		s.PPID = p.ppid
		j.send(s, p.data)
	}
	j.remove(p)
}

func (j *messageJoiner) send(last *segment, message []byte) {
	message, last.Surplus = CutSurplus(message)
	j.reader.send(&last.Origin, message, nil)
}

func (j *messageJoiner) find(id messageID) *partial {
	for _, p := range j.partials {
		if p.id == id {
			return p
		}
	}
	return nil
}

// begin starts a message with the first of its chunks that has come.
func (j *messageJoiner) begin(s *segment) *partial {
	if len(j.partials) == maxInterleaved {
		j.giveUp(j.partials[0], s.Origin)
	}
	p := &partial{id: s.message, protocol: s.Protocol, ppid: s.PPID, dropped: !s.first || s.Protocol == schema.OtherProtocol}
	// A later fragment of I-DATA has no PPID, so it may be ours whatever its port.
	mayBeOurs := s.Protocol != schema.OtherProtocol || s.message.interleaved
	if !s.first && mayBeOurs && !j.afterGap {
		j.reader.damage(s.Origin, "the first chunk of this SCTP message was not captured")
	}
	j.partials = append(j.partials, p)
	return p
}

func (j *messageJoiner) extend(p *partial, s *segment) {
	switch {
	case p.dropped:
	case p.id.interleaved && s.part != p.parts:
		j.reader.damage(s.Origin, "an SCTP message lacks a chunk, after %d octets", len(p.data))
		j.drop(p)
	case len(p.data)+len(s.data) > core.MaxPDUSize:
		j.reader.damage(s.Origin, "an SCTP message is over the limit of 16 MiB")
		j.drop(p)
	default:
		p.parts++
		p.data = append(p.data, s.data...)
		j.reader.flows.held += len(s.data)
	}
}

func (j *messageJoiner) drop(p *partial) {
	j.reader.flows.held -= len(p.data)
	p.data = nil
	p.dropped = true
}

func (j *messageJoiner) remove(p *partial) {
	j.drop(p)
	j.partials = slices.DeleteFunc(j.partials, func(other *partial) bool { return other == p })
}

func (j *messageJoiner) giveUp(p *partial, at Origin) {
	if !p.dropped {
		j.reader.damage(at, "an SCTP message lacks its last chunk, after %d octets", len(p.data))
	}
	j.remove(p)
}

// gap drops a message of DATA. One of I-DATA may not have lost a chunk, and its numbers will tell.
func (j *messageJoiner) gap(at Origin, n int) {
	j.reader.damage(at, "%d SCTP chunks were not captured, so a PDU or more is lost", n)
	j.afterGap = true
	if p := j.find(messageID{}); p != nil {
		j.drop(p)
	}
}

func (j *messageJoiner) flush(at Origin) {
	for len(j.partials) > 0 {
		j.giveUp(j.partials[0], at)
	}
}
