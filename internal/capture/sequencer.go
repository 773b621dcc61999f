package capture

import (
	"bytes"
	"slices"
	"time"
)

// How long a sequencer waits for what is missing.
const (
	maxWaiting       = 8192    // segments behind one hole
	maxWaitingBytes  = 8 << 20 // and their octets
	startPatience    = 64      // segments, while the start of a PDU is not among them
	holePatience     = time.Second
	sctpHolePatience = 10 * time.Second
	maxEarlier       = 64 // runs of data from before where a capture seemed to start
	segmentOverhead  = 192
)

// segment is TCP data, or an SCTP DATA chunk, which takes one sequence number.
type segment struct {
	Origin
	seq         uint32
	data        []byte
	first, last bool      // of an SCTP message
	message     messageID // for I-DATA
	part        uint32    // and the number of the chunk in that message
}

// sink takes the segments of one direction in order.
type sink interface {
	// starts reports whether s could be the start of a PDU.
	starts(s *segment) bool
	data(s *segment)
	// gap says that n sequence numbers will not come.
	gap(at Origin, n int)
	// flush reports whatever is incomplete, and drops it.
	flush(at Origin)
}

// progress is how far a sender is known to have got, by its own packets or its peer's.
type progress struct {
	sent  uint32
	known bool
	final bool // it has sent a FIN
}

// sequencer puts segments in order, and drops those that have come before with the same octets.
type sequencer struct {
	reader      *reader
	sctp        bool
	sink        sink
	settled     bool   // start and next are known
	far         bool   // start is too far behind to compare with
	start, next uint32 // the first sequence number taken, and the one awaited
	waiting     []segment
	waitingSize int
	since       time.Time // when the wait began
	last        Origin
	progress    progress
	history     history

	// earlier takes data that turns up from before start.
	earlier *sequencer
	depth   int
}

// before compares sequence numbers that wrap.
func before(a, b uint32) bool { return int32(a-b) < 0 }

func (q *sequencer) newSink() sink {
	if q.sctp {
		return &messageJoiner{reader: q.reader}
	}
	return &framer{reader: q.reader}
}

func (q *sequencer) end(s *segment) uint32 {
	if q.sctp {
		return s.seq + 1
	}
	return s.seq + uint32(len(s.data))
}

func (q *sequencer) settle(at uint32) {
	q.settled = true
	q.start, q.next = at, at
}

func (q *sequencer) add(s *segment) {
	q.last = s.Origin
	// Data from before the start is put together apart, unless its end shows that it is another connection's.
	if q.settled && !q.far && before(s.seq, q.start) && q.compare(s) != otherOctets {
		q.addEarlier(*s)
		if !before(q.start, q.end(s)) {
			return
		}
	}
	if q.settled && !before(q.next, s.seq) {
		q.deliver(s)
	} else {
		q.hold(s)
	}
	if len(q.waiting) == 0 {
		return
	}
	waited := s.Time.Sub(q.since)
	if !q.settled && (q.sink.starts(&q.waiting[0]) || len(q.waiting) > startPatience || waited > holePatience) {
		q.settle(q.waiting[0].seq)
	}
	if q.settled {
		q.drain()
	}
	for q.outOfPatience(s.Time) {
		q.skipHole()
	}
}

func (q *sequencer) outOfPatience(now time.Time) bool {
	tooMuch := len(q.waiting) > maxWaiting || q.waitingSize > maxWaitingBytes
	return tooMuch || len(q.waiting) > 0 && q.sctp && now.Sub(q.since) > sctpHolePatience
}

func (q *sequencer) addEarlier(s segment) {
	if !q.sctp {
		if len(s.data) == 1 && s.seq+1 == q.start && q.earlier == nil {
			return // a keep-alive probe
		}
		s.data = s.data[:min(len(s.data), int(q.start-s.seq))]
	}
	if q.depth == maxEarlier {
		q.reader.damage(s.Origin, "data is too far out of order to place")
		return
	}
	if q.earlier == nil {
		q.earlier = &sequencer{reader: q.reader, sctp: q.sctp, sink: q.newSink(), depth: q.depth + 1}
	}
	q.earlier.add(&s)
}

// deliver passes on what is new in a segment that starts at or before q.next.
func (q *sequencer) deliver(s *segment) {
	end := q.end(s)
	if before(s.seq, q.next) && !q.isProbe(s) {
		switch q.compare(s) {
		case otherOctets:
			q.restart(s)
		case forgotten:
			q.reader.unverified = q.reader.unverified || before(q.start, q.next)
		case sameOctets:
		}
	}
	if !before(q.next, end) {
		return
	}
	if !q.sctp {
		s.data = s.data[q.next-s.seq:]
		s.seq = q.next
	}
	q.next = end
	if q.next-q.start > 1<<30 {
		q.far = true
	}
	q.remember(s)
	q.sink.data(s)
}

// isProbe reports whether s is a TCP keep-alive, whose one octet may be anything.
func (q *sequencer) isProbe(s *segment) bool { return !q.sctp && len(s.data) == 1 && s.seq+1 == q.next }

// restart takes a segment for the start of a new connection, since its numbers carried other octets before.
func (q *sequencer) restart(s *segment) {
	q.sink.flush(s.Origin)
	q.sink = q.newSink()
	q.progress = progress{}
	q.far = false
	q.forgetHistory()
	q.settle(s.seq)
}

// forgetAllHistory frees that of the sequencers for earlier data too.
func (q *sequencer) forgetAllHistory() {
	for ; q != nil; q = q.earlier {
		q.forgetHistory()
	}
}

func (q *sequencer) hold(s *segment) {
	i, found := slices.BinarySearchFunc(q.waiting, s.seq, func(w segment, seq uint32) int { return int(int32(w.seq - seq)) })
	if found && bytes.HasPrefix(q.waiting[i].data, s.data) {
		return
	}
	if len(q.waiting) == 0 {
		q.since = s.Time
	}
	q.waiting = slices.Insert(q.waiting, i, *s)
	q.waiting[i].data = bytes.Clone(s.data)
	q.account(len(s.data) + segmentOverhead)
}

func (q *sequencer) account(n int) {
	q.waitingSize += n
	q.reader.flows.held += n
}

func (q *sequencer) drain() {
	for len(q.waiting) > 0 && !before(q.next, q.waiting[0].seq) {
		s := &q.waiting[0]
		q.account(-len(s.data) - segmentOverhead)
		q.deliver(s)
		*s = segment{}
		if q.waiting = q.waiting[1:]; len(q.waiting) > 0 {
			q.since = q.waiting[0].Time
		} else {
			q.waiting = nil
		}
	}
}

// skipHole gives up on what is missing before the first waiting segment.
func (q *sequencer) skipHole() {
	first := &q.waiting[0]
	if !q.settled {
		q.settle(first.seq)
	} else if before(q.next, first.seq) {
		q.sink.gap(first.Origin, int(first.seq-q.next))
	}
	q.next = first.seq
	q.drain()
}

// acknowledged gives up on a hole that the peer has had for a while, since it will not be sent again.
func (q *sequencer) acknowledged(ack uint32, now time.Time) {
	for len(q.waiting) > 0 && !before(ack, q.waiting[0].seq) && now.Sub(q.since) > holePatience {
		q.skipHole()
	}
}

func (q *sequencer) finish() {
	if q.earlier != nil {
		q.earlier.finish()
	}
	for len(q.waiting) > 0 {
		q.skipHole()
	}
	q.sink.flush(q.last)
}
