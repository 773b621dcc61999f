// Package peer is the other end of a connection in tests. It shares no code with
// package transport: its TCP is package net, and its SCTP is ishidawataru/sctp.
package peer

import (
	"errors"
	"net"
	"os"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Patience only keeps a broken test from hanging.
const Patience = 2 * time.Minute

// Message is a PDU as it arrived. Stream and PPID are those of SCTP.
type Message struct {
	Data   []byte
	Stream uint16
	PPID   uint32
}

// Conn is a connection.
type Conn interface {
	Send(data []byte, stream uint16) error
	Receive() (Message, error)
	// Abort closes as a node that dies does.
	Abort()
	Close() error
}

// Association is a connection of SCTP.
type Association interface {
	SendWithPPID(data []byte, ppid uint32) error
}

// Listener accepts connections.
type Listener interface {
	Accept() (Conn, error)
	Address() string
	Close() error
}

// EachTransport runs a test for SABP on TCP, and for SBc-AP on SCTP.
func EachTransport(t *testing.T, test func(*testing.T, schema.Protocol)) {
	t.Helper()
	t.Run("TCP", func(t *testing.T) { test(t, schema.SABP) })
	t.Run("SCTP", func(t *testing.T) {
		NeedSCTP(t)
		test(t, schema.SBcAP)
	})
}

// NeedSCTP skips a test if the kernel has no SCTP. Under scripts/sctp-vm, where CI runs it, it fails instead.
func NeedSCTP(t testing.TB) {
	t.Helper()
	switch {
	case HasSCTP():
	case os.Getenv("SCTP_VM") != "":
		t.Fatal("the virtual machine has no SCTP")
	default:
		t.Skip("the kernel has no SCTP; run this with go test -exec scripts/sctp-vm")
	}
}

// HasSCTP reports whether the kernel has SCTP.
func HasSCTP() bool {
	l, err := listenSCTP("127.0.0.1:0")
	return err == nil && l.Close() == nil
}

// Listen opens a port on loopback, until the test ends. In SCTP, hosts may be several joined by a slash.
func Listen(t testing.TB, p schema.Protocol, hosts string) Listener {
	t.Helper()
	listen := listenTCP
	if p.Profile().SCTP {
		listen = listenSCTP
	}
	l, err := listen(hosts + ":0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = l.Close() })
	return l
}

// Dial connects to an address. In SCTP, from may name local addresses, joined by a slash.
func Dial(p schema.Protocol, address, from string) (Conn, error) {
	if p.Profile().SCTP {
		return dialSCTP(address, from)
	}
	conn, err := net.Dial("tcp", address)
	return newTCP(conn, err)
}

type tcpConn struct {
	*net.TCPConn
	reader *core.Reader
}

func newTCP(conn net.Conn, err error) (Conn, error) {
	if err != nil {
		return nil, err
	}
	return tcpConn{conn.(*net.TCPConn), core.NewReader(conn)}, conn.SetDeadline(time.Now().Add(Patience))
}

func (c tcpConn) Send(data []byte, _ uint16) error {
	_, err := c.Write(data)
	return err
}

func (c tcpConn) Receive() (Message, error) {
	data, err := c.reader.Next()
	return Message{Data: data}, err
}

func (c tcpConn) Abort() { _ = errors.Join(c.SetLinger(0), c.Close()) }

type tcpListener struct{ net.Listener }

func listenTCP(address string) (Listener, error) {
	l, err := net.Listen("tcp", address)
	return tcpListener{l}, err
}

func (l tcpListener) Accept() (Conn, error) { return newTCP(l.Listener.Accept()) }
func (l tcpListener) Address() string       { return l.Addr().String() }
