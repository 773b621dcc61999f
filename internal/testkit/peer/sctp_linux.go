package peer

import (
	"errors"
	"io"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/ishidawataru/sctp"

	"github.com/sabpcompat/sabpcompat/core"
)

var streams = sctp.InitMsg{NumOstreams: 8, MaxInstreams: 8}

// The library's calls block in the kernel, and a descriptor must not be closed under
// one. So they give up after a moment, and are tried again while the socket is open.
type socket struct {
	fd     int
	inUse  sync.RWMutex
	closed bool
}

func (s *socket) use(conn syscall.Conn) error {
	raw, err := conn.SyscallConn()
	if err != nil {
		return err
	}
	moment := syscall.NsecToTimeval(int64(20 * time.Millisecond))
	return errors.Join(
		raw.Control(func(fd uintptr) { s.fd = int(fd) }),
		syscall.SetsockoptTimeval(s.fd, syscall.SOL_SOCKET, syscall.SO_RCVTIMEO, &moment),
		syscall.SetsockoptTimeval(s.fd, syscall.SOL_SOCKET, syscall.SO_SNDTIMEO, &moment),
	)
}

func (s *socket) retry(call func() error) error {
	for start := time.Now(); ; {
		s.inUse.RLock()
		err := io.ErrClosedPipe
		if !s.closed {
			err = call()
		}
		s.inUse.RUnlock()
		if !errors.Is(err, syscall.EAGAIN) && !errors.Is(err, syscall.EINTR) || time.Since(start) > Patience {
			return err
		}
	}
}

func (s *socket) close(call func() error) error {
	s.inUse.Lock()
	defer s.inUse.Unlock()
	if s.closed {
		return nil
	}
	s.closed = true
	return call()
}

type sctpConn struct {
	socket
	conn *sctp.SCTPConn
	buf  []byte
}

func newSCTP(conn *sctp.SCTPConn, err error) (Conn, error) {
	if err != nil {
		return nil, err
	}
	const largest = 1 << 20
	c := &sctpConn{conn: conn, buf: make([]byte, largest)}
	err = errors.Join(c.use(conn), conn.SubscribeEvents(sctp.SCTP_EVENT_DATA_IO))
	_ = syscall.SetsockoptInt(c.fd, syscall.SOL_SOCKET, syscall.SO_SNDBUFFORCE, largest) // only the largest request needs it
	return c, err
}

func dialSCTP(address, from string) (Conn, error) {
	remote, err := sctp.ResolveSCTPAddr("sctp", address)
	var local *sctp.SCTPAddr
	if from != "" && err == nil {
		local, err = sctp.ResolveSCTPAddr("sctp", from+":0")
	}
	if err != nil {
		return nil, err
	}
	return newSCTP(sctp.DialSCTPExt("sctp", local, remote, streams))
}

func (c *sctpConn) Send(data []byte, stream uint16) error {
	return c.send(data, &sctp.SndRcvInfo{Stream: stream, PPID: 24})
}

func (c *sctpConn) SendWithPPID(data []byte, ppid uint32) error {
	return c.send(data, &sctp.SndRcvInfo{PPID: ppid})
}

func (c *sctpConn) send(data []byte, info *sctp.SndRcvInfo) error {
	return c.retry(func() error {
		_, err := c.conn.SCTPWrite(data, info)
		return err
	})
}

// Receive fails if a message holds more than one PDU.
func (c *sctpConn) Receive() (Message, error) {
	var m Message
	for size := 1; len(m.Data) < size; {
		err := c.retry(func() error {
			n, info, err := c.conn.SCTPRead(c.buf[len(m.Data):])
			if err == nil && info != nil {
				m = Message{c.buf[:len(m.Data)+n], info.Stream, info.PPID}
			}
			return err
		})
		if err == nil {
			size, err = core.Size(m.Data)
		}
		if err == nil && size < len(m.Data) {
			err = errors.New("a message holds more than its PDU")
		}
		if err != nil {
			return m, err
		}
	}
	return m, nil
}

func (c *sctpConn) Abort() {
	_ = c.close(func() error {
		_ = syscall.SetsockoptLinger(c.fd, syscall.SOL_SOCKET, syscall.SO_LINGER, &syscall.Linger{Onoff: 1})
		return syscall.Close(c.fd)
	})
}

func (c *sctpConn) Close() error { return c.close(c.conn.Close) }

type sctpListener struct {
	socket
	listener *sctp.SCTPListener
}

func listenSCTP(address string) (Listener, error) {
	local, err := sctp.ResolveSCTPAddr("sctp", address)
	if err != nil {
		return nil, err
	}
	l := new(sctpListener)
	if l.listener, err = sctp.ListenSCTPExt("sctp", local, streams); err != nil {
		return nil, err
	}
	return l, l.use(l.listener)
}

func (l *sctpListener) Accept() (Conn, error) {
	var conn *sctp.SCTPConn
	err := l.retry(func() (err error) {
		conn, err = l.listener.AcceptSCTP()
		return err
	})
	return newSCTP(conn, err)
}

func (l *sctpListener) Address() string {
	return strings.ReplaceAll(l.listener.Addr().String(), "/", ",")
}
func (l *sctpListener) Close() error { return l.close(l.listener.Close) }
