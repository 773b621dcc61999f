package proxy

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sabpcompat/sabpcompat/internal/journal"
	"github.com/sabpcompat/sabpcompat/internal/record"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// Server is a running proxy.
type Server struct {
	log     *journal.Journal
	budget  *transport.Budget
	running sync.WaitGroup // every goroutine of a link or a port

	connections atomic.Int64 // numbers them for the log
	recordsLost atomic.Int64
	reloads     [2]atomic.Int64 // applied and refused
	stopping    atomic.Bool
	lines       lines
	live        atomic.Pointer[[]*link] // for the metrics

	mu       sync.Mutex // over a change of configuration
	config   Config
	state    state
	counts   map[string]*counts // by the name of a link; they outlast a reload
	endpoint *endpoint
}

// state is all that a configuration has opened.
type state struct {
	links     []*link
	ports     map[string]*port
	recorders map[string]*record.Recorder // by [recordKey]
}

// Start opens the ports and records of a configuration, and serves them until Stop.
func Start(ctx context.Context, config Config, log *journal.Journal) (*Server, error) {
	s := &Server{log: log, budget: transport.NewBudget(), counts: map[string]*counts{}}
	s.config.JSONLog = config.JSONLog
	if err := s.apply(ctx, config); err != nil {
		return nil, err
	}
	return s, nil
}

// Reload changes to the configuration that load returns. Links that are as before keep
// their connections; the others finish what is under way. After an error nothing has changed.
func (s *Server) Reload(ctx context.Context, load func() (Config, error)) error {
	config, err := load()
	if err == nil {
		err = s.apply(ctx, config)
	}
	if err != nil {
		s.reloads[1].Add(1)
		s.log.Error("not reloaded; the links go on as before", "error", err)
		return err
	}
	s.reloads[0].Add(1)
	s.log.Info("reloaded", "links", len(config.Links))
	return nil
}

// apply opens all that is new before it touches anything old.
func (s *Server) apply(ctx context.Context, config Config) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopping.Load() {
		return errors.New("the proxy is stopping")
	}
	if config.JSONLog != s.config.JSONLog {
		return errors.New("the format of the log cannot change without a restart")
	}
	next, err := s.open(ctx, config)
	var endpoint *endpoint
	if err == nil {
		endpoint, err = s.endpointFor(ctx, config)
	}
	if err != nil {
		s.retire(next, s.state)
		return err
	}
	s.beginRecords(next)
	previous := s.state
	warnOfRemoved(previous, next)
	s.state = next
	s.config = config
	s.live.Store(&next.links)
	for _, l := range next.links {
		if !slices.Contains(previous.links, l) {
			l.begin(next.ports)
		}
	}
	s.retire(previous, next)
	s.useEndpoint(endpoint, config.AllowMetrics)
	return nil
}

// open returns the state for a configuration, with whatever the present one has in
// common with it. After an error, that holds what has been opened so far.
func (s *Server) open(ctx context.Context, config Config) (state, error) {
	next := state{ports: map[string]*port{}, recorders: map[string]*record.Recorder{}}
	for _, wanted := range config.Links {
		for _, route := range wanted.Routes {
			key := portKey(&wanted, route)
			p := s.state.ports[key]
			if p == nil {
				listener, err := transport.Listen(ctx, wanted.protocol(), route.Listen)
				if err != nil {
					return next, wanted.named(err)
				}
				p = &port{Listener: listener}
			}
			next.ports[key] = p
		}
	}
	for _, wanted := range config.Links {
		if at := slices.IndexFunc(s.state.links, func(l *link) bool { return l.same(wanted) }); at >= 0 {
			next.links = append(next.links, s.state.links[at])
			continue
		}
		l, err := s.newLink(wanted)
		if err != nil {
			return next, wanted.named(err)
		}
		next.links = append(next.links, l)
	}
	return next, s.checkRecords(config)
}

// warnOfRemoved names each link that a reload ends, since a slip in the file cuts a node off.
func warnOfRemoved(previous, next state) {
	for _, l := range previous.links {
		if !slices.ContainsFunc(next.links, func(other *link) bool { return other.Name == l.Name }) {
			l.log.Warn("the link is removed; its node gets no more warnings", "connections_open", l.counts.open.Load())
		}
	}
}

// retire ends whatever old has and kept has not. It does not wait for the connections.
func (s *Server) retire(old, kept state) {
	gone := slices.DeleteFunc(slices.Clone(old.links), func(l *link) bool { return slices.Contains(kept.links, l) })
	for _, l := range gone {
		l.stop()
	}
	for key, p := range old.ports {
		if kept.ports[key] != p {
			_ = p.Close() // nothing is lost if this fails
		}
	}
	unused := maps.Clone(old.recorders)
	maps.DeleteFunc(unused, func(key string, r *record.Recorder) bool { return kept.recorders[key] == r })
	s.running.Go(func() {
		for _, l := range gone {
			l.served.Wait()
		}
		var closing sync.WaitGroup
		for _, recorder := range unused {
			closing.Go(recorder.Close)
		}
		closing.Wait()
	})
}

// Addr returns the address on which a route of a link listens.
func (s *Server) Addr(link, route int) netip.AddrPort {
	s.mu.Lock()
	defer s.mu.Unlock()
	l := s.state.links[link]
	return s.state.ports[portKey(&l.Link, l.Routes[route])].Addr()
}

// Stop forwards no more requests, waits for the answers that are owed, and closes everything.
func (s *Server) Stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopping.Swap(true) {
		return
	}
	s.retire(s.state, state{})
	s.log.Info("stopping")
	s.running.Wait()
	s.useEndpoint(nil, nil)
	s.log.LogAttrs(context.Background(), slog.LevelInfo, "stopped", s.totals()...)
}
