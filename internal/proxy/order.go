package proxy

import (
	"context"
	"log/slog"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// This file keeps a CBC's requests in order when it closes a connection and opens another.
// Each has its own connection to the node, so a Kill could otherwise overtake its alert.

const (
	// Only an answer shows that the node has read a request. A request about the same warning waits this
	// long for answers, however many connections are before it. Any other gives each a moment.
	relatedWait = 2 * time.Second
	otherWait   = 50 * time.Millisecond
	// SCTP tells of a close only once the last data is acknowledged, which its receiver may put off (RFC 9260 6.2).
	closeLag = 500 * time.Millisecond
	turnPoll = time.Millisecond
)

// lineKey is from where to where some connections lead.
type lineKey struct {
	source netip.Addr
	dial   string
}

// lines holds the turns of all connections, oldest first. They outlast a reload.
type lines struct {
	mu    sync.RWMutex
	byKey map[lineKey][]*turn
	// failures counts the dials that have failed, and the connections that were stuck.
	failures atomic.Int64
}

// turn is a connection's place among those of one CBC address. A nil turn waits for nothing.
type turn struct {
	lines    *lines
	key      lineKey
	near     *end
	since    time.Time
	dialWait time.Duration // how long its dial was held up; only its own goroutines touch this
	log      *slog.Logger
	cancel   context.CancelFunc // ends its dial, and has it take no more requests

	far       atomic.Pointer[end]       // nil while that is dialled
	passedOn  atomic.Pointer[time.Time] // when the last that the CBC sent was written; nil until then
	handled   atomic.Int64              // its dial and its requests, to tell a slow connection from a stuck one
	isWaiting atomic.Bool               // for an earlier one
	isCut     atomic.Bool
	isClosed  atomic.Bool  // by the CBC
	polled    atomic.Int64 // when the kernel was last asked about that
}

func (all *lines) join(t *turn) *turn {
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.byKey == nil {
		all.byKey = map[lineKey][]*turn{}
	}
	t.lines = all
	t.since = time.Now()
	t.near.busy.Store(true) // until its pump has looked
	all.byKey[t.key] = append(all.byKey[t.key], t)
	return t
}

// leave says that nothing more of this connection can get to the node. It may be called again.
func (t *turn) leave() {
	if t == nil {
		return
	}
	t.lines.mu.Lock()
	defer t.lines.mu.Unlock()
	line := slices.DeleteFunc(t.lines.byKey[t.key], func(other *turn) bool { return other == t })
	t.lines.byKey[t.key] = line
	if len(line) == 0 {
		delete(t.lines.byKey, t.key)
	}
}

// connect takes the connection to the node.
func (t *turn) connect(far *end) {
	if t != nil {
		t.far.Store(far)
	}
}

// finish says that all that the CBC has sent has been dealt with.
func (t *turn) finish() {
	if t != nil {
		t.isClosed.Store(true)
		t.passedOn.Store(new(time.Now()))
	}
}

// fail says that the node could not be reached.
func (t *turn) fail() {
	if t != nil {
		t.lines.failures.Add(1)
		t.leave()
	}
}

// await returns once no earlier connection can be overtaken by a request, or by the
// dial if that is nil. It reports false if this connection is to take no more requests.
func (t *turn) await(stop <-chan struct{}, request *pdu) bool {
	if t == nil {
		return true
	}
	t.isWaiting.Store(true)
	defer t.isWaiting.Store(false)
	defer t.handled.Add(1)
	if request == nil {
		defer func() { t.dialWait = time.Since(t.since) }()
	} else if time.Since(t.since) < t.dialWait+relatedWait {
		request.waited = t.dialWait // it lay unread meanwhile
	}
	failures := t.lines.failures.Load()
	var last progress
	for earlier := t.blocker(request); earlier != nil; earlier = t.blocker(request) {
		if request == nil && t.lines.failures.Load() != failures {
			break // dials that fail one after the other would pile up, and each request waits anyway
		}
		if last.isStuck(earlier, t.near.link.DrainTimeout) {
			earlier.cutOff()
		}
		select {
		case <-stop:
			return false
		case <-time.After(turnPoll):
		}
	}
	return !t.isCut.Load()
}

// progress is how far the connection that is waited for had got at some time.
type progress struct {
	of      *turn
	handled int64
	at      time.Time
}

// isStuck reports whether a closed connection has been first in the line for so long, and has got no further.
func (p *progress) isStuck(t *turn, limit time.Duration) bool {
	if handled := t.handled.Load(); p.of != t || p.handled != handled || t.isWaiting.Load() {
		*p = progress{t, handled, time.Now()}
	}
	return time.Since(p.at) > limit && (t.passedOn.Load() == nil || t.far.Load().HasUnsent())
}

// blocker returns the oldest connection that must go first, or nil.
func (t *turn) blocker(request *pdu) *turn {
	t.lines.mu.RLock()
	defer t.lines.mu.RUnlock()
	isEarly := !t.near.HasHalfClose() && time.Since(t.since) < closeLag
	for _, earlier := range t.lines.byKey[t.key] {
		if earlier == t {
			break
		}
		if earlier.isUnderWay(request) || (isEarly && earlier.isActive()) {
			return earlier
		}
	}
	return nil
}

// isActive reports whether a connection that seems to be open has anything for the node, or may have.
func (t *turn) isActive() bool {
	far := t.far.Load()
	return !t.isCut.Load() && t.passedOn.Load() == nil && (far == nil || t.near.busy.Load() || !far.owes.isEmpty())
}

// isUnderWay reports whether the CBC has closed the connection, and the node may not have read all of it.
func (t *turn) isUnderWay(next *pdu) bool {
	far := t.far.Load()
	passedOn := t.passedOn.Load()
	switch {
	case t.isCut.Load():
		return false
	case far == nil && !transport.SeesClose:
		return true
	case passedOn == nil && next == nil:
		return t.near.PeerHasClosed()
	case passedOn == nil:
		// One that has begun, and has nothing in hand, would have read the end by now.
		isIdle := far != nil && !t.near.busy.Load() && (t.handled.Load() > 1 || time.Since(t.since) > t.near.link.DialTimeout)
		return t.isClosed.Load() || (!isIdle && t.hasClosedLately())
	case far.owes.isSettled():
		return false
	case time.Since(*passedOn) < otherWait || far.HasUnsent():
		return true
	}
	return next != nil && next.waited+time.Since(next.arrived) < relatedWait && time.Since(*passedOn) < relatedWait && far.owes.bearsOn(&next.subject)
}

// hasClosedLately asks the kernel only now and then, since every request of every later connection wants to know.
func (t *turn) hasClosedLately() bool {
	now := time.Now().UnixMilli()
	if !t.isClosed.Load() && t.polled.Swap(now) != now && t.near.PeerHasClosed() {
		t.isClosed.Store(true)
	}
	return t.isClosed.Load()
}

// cutOff sees to it that what has not got to the node never does. Each request is then logged with its fate.
func (t *turn) cutOff() {
	if t.isCut.Swap(true) {
		return
	}
	t.lines.failures.Add(1)
	t.log.Error("the CBC has a newer connection, and this one is stuck; what the node has not got of it is dropped")
	t.cancel()
	if far := t.far.Load(); far != nil {
		far.Abort()
	}
}
