package proxy

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// halfOpenLimit frees a connection of which one node has finished and the other never does.
	halfOpenLimit = 10 * time.Minute
	drainPoll     = 5 * time.Millisecond
	// lastWrites is the time for what is being written when draining ends, and for the last refusals.
	lastWrites = time.Second
)

// connection is a node's connection to the proxy, and the one made for it to the other end.
type connection struct {
	ends     [2]*end
	stop     <-chan struct{} // closed when the link stops
	draining atomic.Bool
	failed   chan struct{} // gets a value when a node can no longer be written to
}

// fail has the connection drained and closed.
func (c *connection) fail() {
	c.draining.Store(true)
	select {
	case c.failed <- struct{}{}:
	default:
	}
}

// takesRequests reports whether a new request may still be forwarded.
func (c *connection) takesRequests() bool {
	select {
	case <-c.stop:
		return false
	default:
		return !c.draining.Load()
	}
}

// carry pumps both directions until they end, and closes both ends. a is the one that was accepted.
func carry(ctx context.Context, a, b *end) {
	c := &connection{ends: [2]*end{a, b}, stop: ctx.Done(), failed: make(chan struct{}, 1)}
	var pumps sync.WaitGroup
	results := make(chan error, len(c.ends))
	for i, from := range c.ends {
		to := c.ends[1-i]
		pumps.Go(func() {
			p := pump{connection: c, from: from, to: to}
			err := p.run()
			from.finish()
			from.turn.finish()
			if errors.Is(err, io.EOF) && to.HasHalfClose() {
				results <- nil
				to.CloseWrite()
				return
			}
			results <- err
		})
	}
	c.supervise(results)
	for _, e := range c.ends {
		e.SendNoLaterThan(time.Now().Add(lastWrites))
		e.Interrupt()
	}
	pumps.Wait()
	// The kernel would go on trying, and deliver a request after any that the CBC sends next.
	if a.turn != nil && !b.owes.isSettled() && b.HasUnsent() {
		b.log.Error("the node does not read; what it has not got is dropped")
		b.Abort()
	}
	a.turn.leave()
	for _, e := range c.ends {
		pumps.Go(func() { e.close(0, "the connection is closing") })
	}
	pumps.Wait()
}

// supervise times the answers, and returns when the connection is to close. Each pump
// reports its end, with nil for a half-close. After anything else, or when the link
// stops, the connection drains: it takes no new request, and waits for what is owed.
func (c *connection) supervise(results <-chan error) {
	expiry := time.NewTimer(c.ends[0].link.AnswerTimeout)
	defer expiry.Stop()
	var halfOpen, poll, giveUp <-chan time.Time
	stop := c.stop
	drain := func() {
		c.draining.Store(true)
		if giveUp == nil {
			poll = time.After(drainPoll)
			giveUp = time.After(c.ends[0].link.DrainTimeout)
		}
	}
	for pumps := len(c.ends); pumps > 0; {
		select {
		case err := <-results:
			pumps--
			halfOpen = time.After(halfOpenLimit)
			if err != nil {
				drain()
			}
		case now := <-expiry.C:
			expiry.Reset(min(c.ends[0].owes.expire(now), c.ends[1].owes.expire(now)))
		case <-c.failed:
			drain()
		case <-halfOpen:
			drain()
		case <-stop:
			stop = nil
			drain()
		case <-poll:
			if c.ends[0].settled() && c.ends[1].settled() {
				return
			}
			poll = time.After(drainPoll)
		case <-giveUp:
			return
		}
	}
}
