package proxy

import (
	"errors"
	"log/slog"
	"os"
	"sync/atomic"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/journal"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// end is the proxy's connection to one node.
type end struct {
	*transport.Conn
	link         *link
	side         compat.Side // of the node
	name         string
	pair         *compat.Pair // from the node's version to the other's
	log          *slog.Logger
	received     int
	turn         *turn // nil unless it is a CBC that has connected
	hasOtherPPID bool  // that has been logged

	owes     ledger      // the requests that the node has yet to answer
	busy     atomic.Bool // a PDU from the node is under way
	finished atomic.Bool // its pump has ended
}

func (l *link) newEnd(conn *transport.Conn, side compat.Side, log *slog.Logger) *end {
	conn.Limit = l.MaxPDUSize
	conn.Budget = l.server.budget
	e := &end{Conn: conn, link: l, side: side, name: l.sideName(side), pair: l.pairs[side]}
	e.log = log.With("from", e.name)
	e.owes.timeout = l.AnswerTimeout
	return e
}

// next waits for a PDU for as long as it takes, but once it starts it must arrive in time.
func (e *end) next() (*pdu, error) {
	e.busy.Store(len(e.Unread()) > 0)
	if err := e.Wait(time.Time{}); err != nil {
		return nil, err
	}
	e.busy.Store(true)
	return e.receive(time.Now().Add(e.link.PDUTimeout))
}

func (e *end) receive(until time.Time) (*pdu, error) {
	m, err := e.Receive(until)
	if err != nil {
		return nil, err
	}
	e.received++
	e.recordReceived(m)
	return e.open(m), nil
}

func (e *end) recordReceived(m transport.Message) {
	o := capture.Origin{Src: e.Remote(), Dst: e.Local(), Protocol: e.link.protocol(), Stream: m.Stream, PPID: m.PPID, Leg: capture.Recorded}
	e.link.recorder.Write(o, m.Data)
}

func (e *end) sending(m transport.Message) capture.Origin {
	return capture.Origin{Src: e.Local(), Dst: e.Remote(), Protocol: e.link.protocol(), Stream: m.Stream, PPID: m.PPID, Leg: capture.Relayed}
}

// send blocks while the node does not read, which is what slows a sender down.
func (e *end) send(m transport.Message) error {
	// It is recorded first, or the answer could be in the record before its request.
	e.link.recorder.Write(e.sending(m), m.Data)
	return e.Send(m, e.link.PDUTimeout)
}

// finish notes that nothing more will come from the node, and so no answer either.
func (e *end) finish() {
	e.finished.Store(true)
	e.owes.close()
}

// settled reports whether nothing more is to be expected from the node.
func (e *end) settled() bool { return e.finished.Load() || !e.busy.Load() && e.owes.isEmpty() }

// close refuses what the node has still sent, and closes. It waits for a first PDU for
// the given time. Reading to the end also keeps the close from becoming a reset, which
// could cost the node its last reply.
func (e *end) close(first time.Duration, why string) {
	const quiet, longest, linger = 20 * time.Millisecond, 500 * time.Millisecond, 200 * time.Millisecond
	e.Resume()
	e.SendNoLaterThan(time.Now().Add(first + lastWrites))
	inStep := e.refuseRest(first+quiet, quiet, first+longest, why)
	e.CloseWrite()
	if inStep {
		e.refuseRest(linger, linger, linger, why)
	}
	e.dropUnread()
	for until := time.Now().Add(linger); !inStep && e.Wait(until) == nil; {
		e.Skip()
	}
	e.Close()
	e.link.recorder.Disconnect(e.sending(transport.Message{}))
}

// refuseRest refuses PDUs until the node is quiet or the time is up. It reports whether more could be read.
func (e *end) refuseRest(first, quiet, longest time.Duration, why string) bool {
	until := time.Now().Add(longest)
	for wait := first; time.Now().Before(until); wait = quiet {
		if err := e.Wait(time.Now().Add(wait)); err != nil {
			return errors.Is(err, os.ErrDeadlineExceeded)
		}
		p, err := e.receive(until)
		if err != nil {
			return errors.Is(err, os.ErrDeadlineExceeded)
		}
		_ = p.turnDown(why) // it is logged, and the connection is closing anyway
	}
	return true
}

// dropUnread logs what has been read and is no whole PDU, or has come too late for even a refusal.
func (e *end) dropUnread() {
	for {
		p, err := e.receive(time.Now())
		if err != nil {
			break
		}
		_ = p.turnDown("the connection is closed")
	}
	if left := e.Unread(); len(left) > 0 {
		e.link.counts.pdu(e.side, lost)
		e.log.Warn("not forwarded: the connection is closing", journal.Octets(left))
		e.recordReceived(transport.Message{Data: left})
		e.Skip()
	}
}
