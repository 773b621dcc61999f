package proxy

import (
	"sync"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// maxOwed is how many requests one node may owe on a connection. Beyond it the oldest is given up.
const maxOwed = 100_000

// owed is a request that has been forwarded.
type owed = traffic.Waiting[subject]

// ledger holds the requests that a node has yet to answer. Whoever takes one out reports
// its fate, so each has exactly one. No failure is ever made up for one: it may be on the air.
type ledger struct {
	timeout time.Duration

	mu         sync.Mutex
	pending    traffic.Pending[subject]
	closed     bool
	hasGivenUp bool
	// writing is the request that is being written. Until that has ended, nobody can say that it may be on the air.
	writing *owed
}

// begin enters a request that is about to be written. Either commit or withdraw must follow.
func (l *ledger) begin(request *pdu) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.pending.Len() == maxOwed {
		l.giveUpOldest("too many later requests are waiting; it may be on the air")
	}
	l.writing = l.pending.Add(request.Reference, time.Now(), request.subject)
}

// commit says that the request has been written.
func (l *ledger) commit() {
	l.mu.Lock()
	defer l.mu.Unlock()
	request := l.writing
	l.writing = nil
	if l.closed && l.pending.Remove(request) {
		l.hasGivenUp = true
		// TCP does not say whether that node still reads.
		request.Value.unanswered("the node has closed its side; it may be on the air")
	}
}

// withdraw takes out the request, which did not get to the node. It reports false if that has its fate already.
func (l *ledger) withdraw() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	request := l.writing
	l.writing = nil
	return l.pending.Remove(request)
}

// answer takes out the request that a PDU answers, or returns nil. isGuess is set unless the PDU names that.
func (l *ledger) answer(p *pdu) (request *owed, isGuess bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	request, isGuess = l.pending.Answer(p.Reference, p.arrived)
	return request, isGuess || (request != nil && request.MessageID != p.MessageID)
}

// bearsOn reports whether it matters that the node reads some request that it owes before another.
func (l *ledger) bearsOn(next *subject) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.pending.Any(func(s subject) bool { return s.endsAll || next.endsAll || s.MessageID == next.MessageID })
}

// expire reports the requests whose time is up, and returns how soon the next one's can be.
func (l *ledger) expire(now time.Time) time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	for l.pending.Len() > 0 {
		if left := l.timeout - now.Sub(l.pending.Oldest().Sent); left > 0 {
			return left
		}
		if l.pending.Oldest() == l.writing {
			return l.timeout / 10
		}
		l.giveUpOldest("no answer in " + l.timeout.String() + "; it may be on the air")
	}
	return l.timeout
}

// close reports all that is still owed.
func (l *ledger) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = true
	for l.pending.Len() > 0 && l.pending.Oldest() != l.writing {
		l.giveUpOldest("the connection has ended; it may be on the air")
	}
}

func (l *ledger) giveUpOldest(why string) {
	l.hasGivenUp = true
	request := l.pending.Oldest()
	l.pending.Remove(request)
	request.Value.unanswered(why)
}

func (l *ledger) isEmpty() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.pending.Len() == 0
}

// isSettled reports whether the node has answered every request, and so has read them all.
func (l *ledger) isSettled() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.pending.Len() == 0 && !l.hasGivenUp
}
