// Package transport carries whole PDUs over one connection, of TCP or of the kernel's SCTP.
package transport

import (
	"context"
	"errors"
	"net/netip"
	"syscall"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// Message is a PDU and, in SCTP, its stream and its payload protocol identifier.
type Message struct {
	Data   []byte
	Stream uint16
	PPID   capture.PPID // one that is not known is sent as the protocol's own
}

// ErrTooLargeToSend is the error of a message that the kernel will not take. The connection stays usable.
var ErrTooLargeToSend = errors.New("the message is larger than the kernel's send buffer; raise net.core.wmem_max")

// ErrNoSCTP is wrapped by the error of a system that has no SCTP.
var ErrNoSCTP = errors.New("SCTP is not available")

const tcpAdvice = "between two of these commands, --transport tcp needs none"

// socket is what TCP and SCTP have in common.
type socket interface {
	// read returns the next octets. In SCTP they are all of one message.
	read(p []byte) (piece, error)
	write(m Message) error
	// keepsMessages reports whether read marks the ends of messages. Such a socket has no half-close.
	keepsMessages() bool
	addresses() (local, remote netip.AddrPort)

	SetReadDeadline(time.Time) error
	SetWriteDeadline(time.Time) error
	SyscallConn() (syscall.RawConn, error)
	CloseWrite() error
	Close() error
}

// piece describes the octets of one read.
type piece struct {
	size        int
	stream      uint16
	ppid        capture.PPID
	endsMessage bool
}

// Listener accepts connections.
type Listener interface {
	// Accept returns [net.ErrClosed] once the listener is closed.
	Accept() (*Conn, error)
	Addr() netip.AddrPort
	Close() error
}

// Listen opens a port on a protocol's transport.
func Listen(ctx context.Context, p schema.Protocol, a Address) (Listener, error) {
	hosts, err := a.resolve(ctx)
	if err != nil {
		return nil, err
	}
	if a.IsSCTP(p) {
		return listenSCTP(hosts, a.Port, p.Profile().PPID)
	}
	return listenTCP(hosts, a.Port)
}

// Dial connects on a protocol's transport. from has the local addresses to use, and may be empty.
func Dial(ctx context.Context, p schema.Protocol, to Address, from []netip.Addr) (*Conn, error) {
	if !to.IsSCTP(p) {
		return dialTCP(ctx, to, from)
	}
	hosts, err := to.resolve(ctx)
	if err != nil {
		return nil, err
	}
	return dialSCTP(ctx, hosts, to.Port, from, p.Profile().PPID)
}
