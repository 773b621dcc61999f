package proxy

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/record"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// dial is a variable so that tests can slow it down.
var dial = transport.Dial

// link is a Link that is being served.
type link struct {
	Link
	server   *Server
	log      *slog.Logger
	pairs    [compat.RAN + 1]*compat.Pair // by sender
	watches  [compat.RAN + 1]watch        // by sender
	counts   *counts
	recorder *record.Recorder

	ctx    context.Context //nolint:containedctx // it ends when the link does, and not with any one call
	cancel context.CancelFunc
	mu     sync.Mutex // so that no connection joins served once that is waited for
	served sync.WaitGroup
}

// named says of which link an error is.
func (l *Link) named(err error) error {
	if l.Name == "" {
		return err
	}
	return fmt.Errorf("link %s: %w", l.Name, err)
}

func (s *Server) newLink(config Link) (*link, error) {
	l := &link{Link: config, server: s, log: s.log.Logger}
	if l.Name != "" {
		l.log = l.log.With("link", l.Name)
	}
	var err error
	if l.pairs[compat.CBC], err = compat.NewPair(l.CBC, l.RAN); err != nil {
		return nil, err
	}
	if l.pairs[compat.RAN], err = compat.NewPair(l.RAN, l.CBC); err != nil {
		return nil, err
	}
	if s.counts[l.Name] == nil {
		s.counts[l.Name] = newCounts(l.Name)
	}
	l.counts = s.counts[l.Name]
	l.ctx, l.cancel = context.WithCancel(context.Background())
	return l, nil
}

// begin takes the link's ports.
func (l *link) begin(ports map[string]*port) {
	for _, r := range l.Routes {
		p := ports[portKey(&l.Link, r)]
		l.log.Info("listening", "for", l.sideName(r.From), "address", p.Addr().String(), "dial", r.Dial.String(),
			"cbc", l.CBC.String(), l.sideName(compat.RAN), l.RAN.String(), "observe", l.Observe)
		p.handTo(l, r)
	}
}

// stop tells the link's connections to finish.
func (l *link) stop() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cancel()
}

// admit serves a connection that has been accepted, or turns it away.
func (l *link) admit(conn *transport.Conn, r Route) {
	switch {
	case !r.Allow.Has(conn.Remote().Addr()):
		l.turnAway(conn, notAllowed, "the source is not allowed")
		return
	case l.counts.open.Add(1) > int64(l.MaxConnections):
		l.counts.open.Add(-1)
		l.turnAway(conn, overLimit, "the limit on connections is reached")
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	group := &l.served
	if l.ctx.Err() != nil {
		group = &l.server.running // it is only told that it is too late
	}
	log := l.log.With("connection", l.server.connections.Add(1))
	near := l.newEnd(conn, r.From, log)
	ctx, cancel := context.WithCancel(l.ctx)
	if r.From == compat.CBC {
		// Its place is taken here, since goroutines start in any order.
		key := lineKey{conn.Remote().Addr(), r.Dial.String()}
		near.turn = l.server.lines.join(&turn{key: key, near: near, log: log, cancel: cancel})
	}
	group.Go(func() {
		defer l.counts.open.Add(-1)
		defer cancel()
		l.connect(ctx, near, r, log)
	})
}

func (l *link) turnAway(conn *transport.Conn, result connectionResult, why string) {
	l.counts.connections[result].Add(1)
	l.log.Warn("connection refused", "source", conn.Remote().String(), "reason", why)
	conn.Close()
}

func (l *link) connect(ctx context.Context, near *end, r Route, log *slog.Logger) {
	// A dial on a local network fails before the node has had time to send its request.
	const firstRequest = time.Second

	// A node that serves one connection at a time must get the earlier ones first.
	near.turn.await(ctx.Done(), nil)
	dialling, cancel := context.WithTimeout(ctx, l.DialTimeout)
	dialed, err := dial(dialling, l.protocol(), r.Dial, r.DialFrom)
	cancel()
	if err != nil {
		near.turn.fail()
		why := "the other end cannot be reached"
		if l.ctx.Err() != nil {
			why = "the link was stopped or changed before the other end was reached"
		}
		l.counts.connections[unreachable].Add(1)
		log.Error("cannot reach the other end; closing", "source", near.Remote().String(), "dial", r.Dial.String(), "error", err)
		near.close(firstRequest, why)
		return
	}
	far := l.newEnd(dialed, opposite(r.From), log)
	l.counts.connections[connected].Add(1)
	log.Info("connection opened", near.name, near.Remote().String(), far.name, far.Remote().String())
	near.turn.connect(far)
	carry(ctx, near, far)
	log.Info("connection closed", "pdus_from_"+near.name, near.received, "pdus_from_"+far.name, far.received)
}
