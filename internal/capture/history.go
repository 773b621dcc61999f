package capture

import (
	"bytes"
	"hash/maphash"
	"slices"
)

// Only the same octets are a retransmission. Captures that were merged, converted or
// made by hand use a sequence number twice, for different data.

// How much is remembered: by one flow, by all together, and by each once that is used up.
const (
	maxHistory      = 1 << 20
	maxAllHistories = 8 << 20
	leastHistory    = 256
)

// history remembers what the latest sequence numbers of a flow carried. For TCP that
// is the octets themselves, and for SCTP a digest of each chunk.
type history struct {
	data []byte
	end  uint32 // the sequence number after the last one remembered
}

const digestSize = 8

var digestSeed = maphash.MakeSeed()

// unit returns the octets of history for each sequence number.
func (q *sequencer) unit() int {
	if q.sctp {
		return digestSize
	}
	return 1
}

// trace returns what the history keeps of a segment. It may lie in room.
func (q *sequencer) trace(s *segment, room *[digestSize]byte) []byte {
	if !q.sctp {
		return s.data
	}
	be.PutUint64(room[:], maphash.Bytes(digestSeed, s.data))
	return room[:]
}

// remember adds a segment that is being delivered.
func (q *sequencer) remember(s *segment) {
	h := &q.history
	total := &q.reader.flows.remembered
	*total -= len(h.data)
	if h.end != s.seq {
		h.data = h.data[:0] // a gap lies between
	}
	var room [digestSize]byte
	h.data = append(h.data, q.trace(s, &room)...)
	h.end = q.end(s)
	switch {
	case *total+len(h.data) > maxAllHistories && len(h.data) > leastHistory:
		h.data = slices.Clone(h.data[len(h.data)-leastHistory:])
	case len(h.data) > maxHistory:
		h.data = append(h.data[:0], h.data[len(h.data)-maxHistory/2:]...)
	}
	*total += len(h.data)
}

func (q *sequencer) forgetHistory() {
	q.reader.flows.remembered -= len(q.history.data)
	q.history = history{}
}

// repetition is how a segment compares with what its sequence numbers carried before.
type repetition uint8

const (
	sameOctets repetition = iota
	otherOctets
	forgotten
)

// compare looks at the part of a segment that lies before q.next.
func (q *sequencer) compare(s *segment) repetition {
	h := &q.history
	if !before(s.seq, h.end) {
		return forgotten
	}
	var room [digestSize]byte
	trace := q.trace(s, &room)
	back := int64(h.end-s.seq) * int64(q.unit())
	if lost := back - int64(len(h.data)); lost > 0 {
		// Its start is forgotten, so its end has to speak for it.
		if lost >= int64(len(trace)) {
			return forgotten
		}
		trace = trace[lost:]
		back -= lost
	}
	was := h.data[int64(len(h.data))-back:]
	if n := min(len(was), len(trace)); !bytes.Equal(was[:n], trace[:n]) {
		return otherOctets
	}
	return sameOctets
}
