package node

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/record"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

const (
	maxConnections = 1024
	pduTimeout     = 30 * time.Second
)

// Server puts a stand-in on the network.
type Server struct {
	*StandIn
	Listener transport.Listener
	Allow    transport.Allowed
	Delay    time.Duration // before each answer
	Silent   bool          // carry requests out, and never answer
	Greeting [][]byte      // for the first connection
	// Meddle, if set, sees each PDU that is received, and may change the replies.
	Meddle   func(from capture.Origin, data []byte, e *Event)
	Recorder *record.Recorder
	PDUs     *slog.Logger // gets a line for each PDU received
	Notes    *slog.Logger // gets all else

	budget *transport.Budget
	open   atomic.Int64
}

// Serve answers until ctx ends, and then closes the listener.
func (s *Server) Serve(ctx context.Context) {
	const pause = 100 * time.Millisecond
	s.budget = transport.NewBudget()
	defer context.AfterFunc(ctx, func() { _ = s.Listener.Close() })()
	var running sync.WaitGroup
	defer running.Wait()
	for greeting := s.Greeting; ; {
		conn, err := s.Listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			s.Notes.Error("cannot accept", "error", err)
			time.Sleep(pause)
		case !s.Allow.Has(conn.Remote().Addr()) || s.open.Load() >= maxConnections:
			s.Notes.Warn("connection refused: the source is not allowed, or there are too many", "source", conn.Remote().String())
			conn.Close()
		default:
			s.open.Add(1)
			first := greeting
			greeting = nil
			running.Go(func() { s.serve(ctx, conn, first) })
		}
	}
}

func (s *Server) serve(ctx context.Context, conn *transport.Conn, greeting [][]byte) {
	defer s.open.Add(-1)
	defer s.Recorder.Disconnect(s.origin(conn, false, 0))
	defer conn.Close()
	defer context.AfterFunc(ctx, func() {
		conn.SendNoLaterThan(time.Now())
		conn.Interrupt()
	})()
	conn.Budget = s.budget
	err := s.send(conn, greeting, 0)
	for err == nil {
		err = s.serveOne(ctx, conn)
	}
	if !errors.Is(err, io.EOF) && ctx.Err() == nil {
		s.Notes.Warn("closing a connection", "source", conn.Remote().String(), "error", err)
	}
}

func (s *Server) serveOne(ctx context.Context, conn *transport.Conn) error {
	if err := conn.Wait(time.Time{}); err != nil {
		return err
	}
	m, err := conn.Receive(time.Now().Add(pduTimeout))
	if _, isFraming := errors.AsType[*core.Error](err); isFraming {
		m.Data = conn.Unread() // it gets its Error-Indication, and then the connection ends
	} else if err != nil {
		return err
	}
	origin := s.origin(conn, true, m.Stream)
	origin.PPID = m.PPID
	s.Recorder.Write(origin, m.Data)
	if !conn.HasHalfClose() {
		m.Data, origin.Surplus = capture.CutSurplus(m.Data) // as most real nodes do
	}
	for _, f := range traffic.EnvelopeFindings(&origin) {
		s.Notes.Warn("a PDU is read, but "+traffic.Worded(f), "source", conn.Remote().String())
	}
	var e Event
	s.budget.Decode(len(m.Data), func() { e = s.Receive(m.Data, time.Now()) })
	if s.Silent {
		e.Replies = nil
	}
	if s.Meddle != nil {
		s.Meddle(origin, m.Data, &e)
	}
	s.log(ctx, conn, &e)
	if s.Delay > 0 && len(e.Replies) > 0 {
		select {
		case <-time.After(s.Delay):
		case <-ctx.Done():
		}
	}
	if e.Closes && err == nil {
		err = io.EOF
	}
	return errors.Join(s.send(conn, e.Replies, m.Stream), err)
}

func (s *Server) log(ctx context.Context, conn *transport.Conn, e *Event) {
	level := slog.LevelInfo
	if !e.Acted || e.Failed > 0 || len(e.Shown.Findings) > 0 || e.Defect != "" || e.Err != nil {
		level = slog.LevelWarn
	}
	text := "carried out"
	if !e.Acted {
		text = "not acted on"
	}
	s.PDUs.LogAttrs(ctx, level, text, append(s.Attrs(e), slog.String("src", conn.Remote().String()))...)
}

func (s *Server) send(conn *transport.Conn, pdus [][]byte, stream uint16) error {
	for _, data := range pdus {
		s.Recorder.Write(s.origin(conn, false, stream), data)
		if err := conn.Send(transport.Message{Data: data, Stream: stream}, pduTimeout); err != nil {
			return err
		}
	}
	return nil
}

func (s *Server) origin(conn *transport.Conn, received bool, stream uint16) capture.Origin {
	o := capture.Origin{Src: conn.Local(), Dst: conn.Remote(), Protocol: s.Version.Protocol(), Stream: stream, Leg: capture.Recorded}
	if received {
		o.Src, o.Dst = o.Dst, o.Src
	}
	return o
}
