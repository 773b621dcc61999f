package proxy

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"
)

const (
	// halfOpenLimit frees a link of which one node has finished and the other never does.
	halfOpenLimit = 10 * time.Minute
	drainPoll     = 5 * time.Millisecond
)

// runLink carries both directions until they end, and closes both connections.
func runLink(ctx context.Context, a, b *end) {
	results := make(chan error)
	for _, ends := range [][2]*end{{a, b}, {b, a}} {
		go func() {
			p := pump{from: ends[0], to: ends[1]}
			err := p.run()
			ends[0].finished.Store(true)
			results <- err
			ends[1].closeWrite()
			results <- nil
		}()
	}
	supervise(ctx, a, b, results)
	var closing sync.WaitGroup
	closing.Go(a.close)
	closing.Go(b.close)
	closing.Wait()
}

// supervise waits for both directions, each of which reports its end and then that
// it has passed the end on. After a failure, or when ctx ends, the link gets a short
// time to finish what is under way.
func supervise(ctx context.Context, a, b *end, results <-chan error) {
	var deadline time.Time
	var poll, halfOpen <-chan time.Time
	drain := func() {
		if deadline.IsZero() {
			deadline, poll = time.Now().Add(a.config.DrainTimeout), time.After(drainPoll)
		}
	}
	stopping := ctx.Done()
	for reports := 4; reports > 0; {
		select {
		case err := <-results:
			if reports--; errors.Is(err, io.EOF) {
				halfOpen = time.After(halfOpenLimit)
			} else if err != nil {
				drain()
			}
		case <-halfOpen:
			drain()
		case <-stopping:
			stopping = nil
			drain()
		case now := <-poll:
			if a.settled() && b.settled() || now.After(deadline) {
				a.stop(deadline)
				b.stop(deadline)
			} else {
				poll = time.After(drainPoll)
			}
		}
	}
}

// settled reports whether nothing more is to be expected from a node.
func (e *end) settled() bool { return e.finished.Load() || !e.busy.Load() && e.owed.Load() == 0 }
