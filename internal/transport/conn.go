package transport

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
)

const readSize = 4 << 10

// The errors of a connection, beside those of the system and a [*core.Error] for lost framing.
var (
	ErrInterrupted = errors.New("reading was interrupted")
	ErrWriteClosed = errors.New("the connection is closed for writing")
)

// Conn is one connection. One goroutine may read it while any number send.
type Conn struct {
	// Limit, if positive, lowers the size of the largest PDU from [core.MaxPDUSize].
	Limit int
	// Budget, if set, is where a PDU beyond the ordinary must find a place.
	Budget *Budget

	socket        socket
	local, remote netip.AddrPort

	buf   []byte
	start int           // of the octets not yet returned
	last  piece         // of the latest read
	place chan struct{} // that the buffer holds in the budget, or nil

	reading     sync.Mutex // so that no new deadline undoes Interrupt
	interrupted chan struct{}

	writing     sync.Mutex // so that two PDUs never mix
	writeClosed bool
	sendLimit   sync.Mutex // so that no new deadline undoes SendNoLaterThan
	sendsEnd    time.Time
}

func newConn(s socket) *Conn {
	c := &Conn{socket: s, interrupted: make(chan struct{})}
	local, remote := s.addresses()
	c.local = netip.AddrPortFrom(local.Addr().Unmap(), local.Port())
	c.remote = netip.AddrPortFrom(remote.Addr().Unmap(), remote.Port())
	return c
}

// Local returns this end's address.
func (c *Conn) Local() netip.AddrPort { return c.local }

// Remote returns the peer's address. For a multi-homed one, it is that from which it connected.
func (c *Conn) Remote() netip.AddrPort { return c.remote }

// HasHalfClose reports whether a peer can go on sending after CloseWrite.
func (c *Conn) HasHalfClose() bool { return !c.socket.keepsMessages() }

// Unread returns the octets that have arrived, and that Receive has not returned.
func (c *Conn) Unread() []byte { return c.buf[c.start:] }

// Skip drops the unread octets.
func (c *Conn) Skip() { c.start = len(c.buf) }

// Wait returns once a PDU has started to arrive, or with [io.EOF] at a clean end.
// Here and in Receive, the zero time means no limit.
func (c *Conn) Wait(until time.Time) error {
	if len(c.Unread()) > 0 {
		return nil
	}
	return c.fill(until)
}

// Receive returns the next PDU, which is valid until the next Wait or Receive.
// After a timeout or an interruption it may be called again.
func (c *Conn) Receive(until time.Time) (Message, error) {
	for {
		held := c.Unread()
		size, err := c.sizeOf(held)
		if err != nil {
			return Message{}, err
		}
		if size <= len(held) {
			c.start += size
			return Message{held[:size:size], c.last.stream, c.last.ppid}, nil
		}
		err = c.fill(until)
		if errors.Is(err, io.EOF) && len(held) > 0 {
			expected := fmt.Sprintf("a PDU of at least %d octets", size)
			err = &core.Error{Err: core.ErrTruncated, Offset: len(held), Expected: expected, Found: "the end of the data"}
		}
		if err != nil {
			return Message{}, err
		}
	}
}

// sizeOf returns the size of the PDU that starts held, or how much to have before asking again.
func (c *Conn) sizeOf(held []byte) (size int, err error) {
	switch {
	case !c.socket.keepsMessages():
		size, err = core.Size(held)
	case len(held) > 0 && c.last.endsMessage:
		size = len(held)
	default:
		size = len(held) + 1
	}
	limit := core.MaxPDUSize
	if c.Limit > 0 {
		limit = c.Limit
	}
	if size > limit {
		expected := fmt.Sprintf("a PDU within the limit of %d octets", limit)
		return 0, &core.Error{Err: core.ErrTooLarge, Offset: -1, Expected: expected, Found: "a longer one"}
	}
	return size, err
}

// fill reads at least one octet. The buffer grows with what arrives, never with what a length announces.
func (c *Conn) fill(until time.Time) error {
	c.compact()
	if err := c.makeRoom(until); err != nil {
		return err
	}
	if err := c.armRead(until); err != nil {
		return err
	}
	got, err := c.socket.read(c.buf[len(c.buf):cap(c.buf)])
	if got.size > 0 {
		c.buf = c.buf[:len(c.buf)+got.size]
		c.last = got
		return nil
	}
	if errors.Is(err, os.ErrDeadlineExceeded) && c.isInterrupted() {
		return ErrInterrupted
	}
	return err
}

// compact drops what has been returned, and gives back the memory of a large PDU.
func (c *Conn) compact() {
	held := c.Unread()
	switch {
	case c.start == 0:
	case c.place != nil && len(held) < OrdinarySize/2:
		c.buf = slices.Clone(held)
		c.moveTo(nil)
	default:
		c.buf = append(c.buf[:0], held...)
	}
	c.start = 0
}

func (c *Conn) makeRoom(until time.Time) error {
	if len(c.buf) < cap(c.buf) {
		return nil
	}
	size := min(max(2*len(c.buf), readSize), core.MaxPDUSize+readSize)
	if size > OrdinarySize && len(c.buf) < OrdinarySize {
		size = OrdinarySize
	}
	if err := c.findPlace(size, until); err != nil {
		return err
	}
	c.buf = append(make([]byte, 0, size), c.buf...)
	return nil
}

// findPlace takes the place in the budget that a buffer of some size needs. A huge one
// is not waited for, since the wait would keep a large place from others.
func (c *Conn) findPlace(size int, until time.Time) error {
	b := c.Budget
	switch {
	case b == nil || size <= OrdinarySize || c.place == b.huge || c.place == b.large && size <= largeSize:
		return nil
	case size > largeSize:
		select {
		case b.huge <- struct{}{}:
			c.moveTo(b.huge)
			return nil
		default:
			return ErrOverBudget
		}
	}
	var timeout <-chan time.Time
	if !until.IsZero() {
		timeout = time.After(time.Until(until))
	}
	select {
	case b.large <- struct{}{}:
		c.moveTo(b.large)
		return nil
	case <-timeout:
		return os.ErrDeadlineExceeded
	case <-c.interrupted:
		return ErrInterrupted
	}
}

// moveTo notes a place that has been taken, and frees the one before.
func (c *Conn) moveTo(place chan struct{}) {
	if c.place != nil {
		<-c.place
	}
	c.place = place
}

func (c *Conn) armRead(until time.Time) error {
	c.reading.Lock()
	defer c.reading.Unlock()
	if c.isInterrupted() {
		return ErrInterrupted
	}
	return c.socket.SetReadDeadline(until)
}

func (c *Conn) isInterrupted() bool {
	select {
	case <-c.interrupted:
		return true
	default:
		return false
	}
}

// Interrupt makes reading return [ErrInterrupted] until Resume. Any goroutine may call it.
func (c *Conn) Interrupt() {
	c.reading.Lock()
	defer c.reading.Unlock()
	if !c.isInterrupted() {
		close(c.interrupted)
	}
	_ = c.socket.SetReadDeadline(time.Now()) // fails only if closed, which ends reading too
}

// Resume lets reading go on. Only the goroutine that reads may call it.
func (c *Conn) Resume() {
	c.reading.Lock()
	defer c.reading.Unlock()
	c.interrupted = make(chan struct{})
}

// Send writes one PDU, and blocks while the peer does not read. After an error the peer has not
// got it whole. If the peer has fewer SCTP streams than m needs, the PDU goes on stream 0.
func (c *Conn) Send(m Message, timeout time.Duration) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	if c.writeClosed {
		return ErrWriteClosed
	}
	err := c.armWrite(time.Now().Add(timeout))
	if err == nil {
		err = c.socket.write(m)
	}
	if err != nil && !errors.Is(err, ErrTooLargeToSend) {
		c.writeClosed = true // after part of a PDU, nothing else may follow
	}
	return err
}

func (c *Conn) armWrite(until time.Time) error {
	c.sendLimit.Lock()
	defer c.sendLimit.Unlock()
	if !c.sendsEnd.IsZero() {
		until = c.sendsEnd
	}
	return c.socket.SetWriteDeadline(until)
}

// SendNoLaterThan replaces the timeout of any Send that is under way, and of all later ones.
func (c *Conn) SendNoLaterThan(end time.Time) {
	c.sendLimit.Lock()
	defer c.sendLimit.Unlock()
	c.sendsEnd = end
	_ = c.socket.SetWriteDeadline(end) // fails only if closed, which ends sending too
}

// CloseWrite tells the peer that nothing more will be sent.
func (c *Conn) CloseWrite() {
	c.writing.Lock()
	defer c.writing.Unlock()
	c.writeClosed = true
	_ = c.socket.CloseWrite() // fails only if the peer has gone, which the reader notices
}

// Abort ends the connection, and drops what the kernel has not delivered. Any goroutine may call it, and Close must follow.
func (c *Conn) Abort() {
	c.dropUnsentOnClose()
	_ = c.socket.Close() // fails only if closed
}

// Close ends the connection. Reading must have ended.
func (c *Conn) Close() {
	_ = c.socket.Close() // the kernel goes on to deliver what it has taken
	c.buf = nil
	c.start = 0
	c.moveTo(nil)
}
