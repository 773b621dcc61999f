package proxy

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
)

// Server is a proxy whose ports are open.
type Server struct {
	config    Config
	pairs     map[compat.Side]*compat.Pair // by sender
	listeners []*net.TCPListener           // one for each route
	metrics   *metrics
	recorder  *recorder
	open      atomic.Int64
	serial    atomic.Int64
}

// Listen opens the proxy's ports and its record.
func Listen(c Config) (_ *Server, err error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	s := &Server{config: c, pairs: map[compat.Side]*compat.Pair{}}
	s.metrics = newMetrics(&s.open)
	defer func() {
		if err != nil {
			s.closeListeners()
			s.metrics.close()
		}
	}()
	if s.pairs[compat.CBC], err = compat.NewPair(c.CBC, c.RNC); err != nil {
		return nil, err
	}
	if s.pairs[compat.RAN], err = compat.NewPair(c.RNC, c.CBC); err != nil {
		return nil, err
	}
	for _, r := range c.Routes {
		l, err := c.listen(r.Listen)
		if err != nil {
			return nil, err
		}
		s.listeners = append(s.listeners, l)
	}
	if err := s.metrics.listen(&s.config); err != nil {
		return nil, err
	}
	s.recorder, err = newRecorder(c.Record, c.Log)
	return s, err
}

// Addr returns the address on which a route listens.
func (s *Server) Addr(route int) net.Addr { return s.listeners[route].Addr() }

func (s *Server) closeListeners() {
	for _, l := range s.listeners {
		_ = l.Close() // nothing is lost if this fails
	}
}

// Serve proxies until ctx ends. It then stops accepting, finishes the PDUs under way and returns.
func (s *Server) Serve(ctx context.Context) {
	log := s.config.Log
	var running sync.WaitGroup
	for i, r := range s.config.Routes {
		log.Info("listening", "for", sideName(r.From), "address", s.Addr(i).String(), "dial", r.Dial,
			"cbc", s.config.CBC.String(), "rnc", s.config.RNC.String(), "observe", s.config.Observe)
		running.Go(func() { s.accept(ctx, s.listeners[i], r, &running) })
	}
	s.metrics.serve(ctx, &s.config)
	<-ctx.Done()
	log.Info("stopping")
	s.closeListeners()
	running.Wait()
	s.metrics.close()
	s.recorder.close()
	log.Info("stopped", s.metrics.totals()...)
}

func sideName(s compat.Side) string {
	if s == compat.CBC {
		return "cbc"
	}
	return "rnc"
}

func (s *Server) accept(ctx context.Context, l *net.TCPListener, r Route, running *sync.WaitGroup) {
	const pause = 100 * time.Millisecond
	for {
		conn, err := l.AcceptTCP()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			s.config.Log.Error("cannot accept", "error", err)
			time.Sleep(pause) // out of file descriptors, most likely
			continue
		}
		source := addressOf(conn.RemoteAddr())
		switch {
		case !s.config.allows(source.Addr()):
			s.turnAway(conn, notAllowed, "the source is not allowed")
		case s.open.Add(1) > int64(s.config.MaxConnections):
			s.open.Add(-1)
			s.turnAway(conn, overLimit, "the limit on connections is reached")
		default:
			running.Go(func() {
				defer s.open.Add(-1)
				s.connect(ctx, conn, r)
			})
		}
	}
}

func addressOf(a net.Addr) netip.AddrPort {
	address := a.(*net.TCPAddr).AddrPort()
	return netip.AddrPortFrom(address.Addr().Unmap(), address.Port())
}

func (s *Server) turnAway(conn *net.TCPConn, result connectionResult, why string) {
	s.metrics.connections[result].Add(1)
	s.config.Log.Warn("connection refused", "source", conn.RemoteAddr().String(), "reason", why)
	_ = conn.Close()
}

func (s *Server) connect(ctx context.Context, accepted *net.TCPConn, r Route) {
	log := s.config.Log.With("connection", s.serial.Add(1))
	near := s.newEnd(accepted, r.From, log)
	dialer := net.Dialer{Timeout: s.config.DialTimeout}
	dialed, err := dialer.DialContext(ctx, "tcp", r.Dial)
	if err != nil {
		s.metrics.connections[unreachable].Add(1)
		log.Error("cannot reach the other end; closing", "source", near.remote.String(), "dial", r.Dial, "error", err)
		near.close()
		return
	}
	other := compat.CBC
	if r.From == compat.CBC {
		other = compat.RAN
	}
	far := s.newEnd(dialed.(*net.TCPConn), other, log)
	s.metrics.connections[connected].Add(1)
	log.Info("connection opened", sideName(near.side), near.remote.String(), sideName(far.side), far.remote.String())
	runLink(ctx, near, far)
	log.Info("connection closed", "pdus_from_"+sideName(near.side), near.received, "pdus_from_"+sideName(far.side), far.received)
}
