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

	mu      sync.Mutex
	pending traffic.Pending[subject]
	closed  bool
}

// add enters a request. It reports false if the node can no longer answer.
func (l *ledger) add(request *pdu) (*owed, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return nil, false
	}
	if l.pending.Len() == maxOwed {
		l.giveUpOldest("too many later requests are waiting; it may be on the air")
	}
	return l.pending.Add(request.Reference, time.Now(), request.subject), true
}

// withdraw takes out a request that did not get to the node. It reports false if that has its fate already.
func (l *ledger) withdraw(request *owed) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.pending.Remove(request)
}

// answer takes out the request that a PDU answers, or returns nil.
func (l *ledger) answer(p *pdu) *owed {
	l.mu.Lock()
	defer l.mu.Unlock()
	request, _ := l.pending.Answer(p.Reference, p.arrived)
	return request
}

// expire reports the requests whose time is up, and returns how soon the next one's can be.
func (l *ledger) expire(now time.Time) time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	for l.pending.Len() > 0 {
		if left := l.timeout - now.Sub(l.pending.Oldest().Sent); left > 0 {
			return left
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
	for l.pending.Len() > 0 {
		l.giveUpOldest("the connection has ended; it may be on the air")
	}
}

func (l *ledger) giveUpOldest(why string) {
	request := l.pending.Oldest()
	l.pending.Remove(request)
	request.Value.unanswered(why)
}

func (l *ledger) isEmpty() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.pending.Len() == 0
}
