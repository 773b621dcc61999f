package proxy

import (
	"encoding/hex"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
)

// end is one of the two TCP connections of a link.
type end struct {
	*Server
	conn          *net.TCPConn
	side          compat.Side // of the node at the other end of it
	local, remote netip.AddrPort
	log           *slog.Logger
	reader        *core.Reader
	received      int

	busy     atomic.Bool  // a PDU from this node is under way
	owed     atomic.Int64 // requests that this node has yet to answer
	finished atomic.Bool  // nothing more is read from this node

	writing     sync.Mutex // a forwarded PDU and a reply must not mix
	writeClosed bool

	deadlines    sync.Mutex // so that no new deadline undoes stop
	readDeadline time.Time
	stopAt       time.Time
}

var (
	errStopped     = errors.New("the link is closing")
	errWriteClosed = errors.New("the connection is closed for writing")
)

func (s *Server) newEnd(conn *net.TCPConn, side compat.Side, log *slog.Logger) *end {
	e := &end{
		Server: s, conn: conn, side: side, local: addressOf(conn.LocalAddr()), remote: addressOf(conn.RemoteAddr()),
		log: log.With("from", sideName(side)),
	}
	e.reader = core.NewReader(e)
	e.reader.Limit = s.config.MaxPDUSize
	return e
}

// Read reads from the connection, under the deadline of the PDU in hand.
func (e *end) Read(p []byte) (int, error) {
	e.deadlines.Lock()
	err := errStopped
	if e.stopAt.IsZero() {
		err = e.conn.SetReadDeadline(e.readDeadline)
	}
	e.deadlines.Unlock()
	if err != nil {
		return 0, err
	}
	return e.conn.Read(p)
}

// next waits for a PDU for as long as it takes, but once it starts it must arrive in time.
func (e *end) next() ([]byte, error) {
	e.readDeadline = time.Time{}
	e.busy.Store(len(e.reader.Buffered()) > 0)
	if err := e.reader.Wait(); err != nil {
		return nil, err
	}
	e.busy.Store(true)
	e.readDeadline = time.Now().Add(e.config.PDUTimeout)
	data, err := e.reader.Next()
	if err == nil {
		e.received++
		e.recorder.write(e.remote, e.local, data)
	}
	return data, err
}

// send blocks while the node does not read, which is what slows a sender down.
func (e *end) send(data []byte) error {
	e.writing.Lock()
	defer e.writing.Unlock()
	if e.writeClosed {
		return errWriteClosed
	}
	e.deadlines.Lock()
	deadline := time.Now().Add(e.config.PDUTimeout)
	if !e.stopAt.IsZero() {
		deadline = e.stopAt
	}
	err := e.conn.SetWriteDeadline(deadline)
	e.deadlines.Unlock()
	if err != nil {
		return err
	}
	// Recorded first, or the answer could be in the record before its request.
	e.recorder.write(e.local, e.remote, data)
	if _, err = e.conn.Write(data); err != nil {
		e.writeClosed = true // after part of a PDU, nothing else may follow
	}
	return err
}

func (e *end) closeWrite() {
	e.writing.Lock()
	defer e.writing.Unlock()
	e.writeClosed = true
	_ = e.conn.CloseWrite() // fails only if the node has gone, which its reader notices
}

// stop ends reading now, and writing at the given time.
func (e *end) stop(at time.Time) {
	e.deadlines.Lock()
	defer e.deadlines.Unlock()
	e.stopAt = at
	_ = e.conn.SetReadDeadline(time.Now()) // fail only on a closed connection
	_ = e.conn.SetWriteDeadline(at)
}

func (e *end) stopped() bool {
	e.deadlines.Lock()
	defer e.deadlines.Unlock()
	return !e.stopAt.IsZero()
}

// close logs what the node has sent that was not handled. Reading it also keeps the
// close from becoming a reset, which could cost the node its last reply.
func (e *end) close() {
	const linger, most = 200 * time.Millisecond, 8 << 20
	e.closeWrite()
	_ = e.conn.SetReadDeadline(time.Now().Add(linger))
	late, _ := io.ReadAll(io.LimitReader(e.conn, most))
	for left := slices.Concat(e.reader.Buffered(), late); len(left) > 0; {
		size, err := core.Size(left)
		if err != nil || size > len(left) {
			size = len(left)
		}
		e.metrics.count(e.side, lost)
		e.log.Warn("not forwarded: the connection is closing", "hex", hex.EncodeToString(left[:size]))
		e.recorder.write(e.remote, e.local, left[:size])
		left = left[size:]
	}
	_ = e.conn.Close()
	e.recorder.disconnect(e.local, e.remote)
}
