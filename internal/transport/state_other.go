//go:build !linux

package transport

// SeesClose says that [Conn.PeerHasClosed] cannot tell.
const SeesClose = false

// PeerHasClosed reports false, since only Linux tells that before all has been read.
func (*Conn) PeerHasClosed() bool { return false }

// HasUnsent reports false, since only Linux tells.
func (*Conn) HasUnsent() bool { return false }

func (c *Conn) dropUnsentOnClose() {
	if tcp, ok := c.socket.(tcpSocket); ok {
		_ = tcp.SetLinger(0) // fails only if closed
	}
}
