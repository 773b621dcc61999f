package transport

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// This file asks the kernel what neither a read nor a write would tell without waiting.

// SeesClose says that [Conn.PeerHasClosed] can tell.
const SeesClose = true

// PeerHasClosed reports whether the peer has ended its side, although not all that it sent may have been read.
func (c *Conn) PeerHasClosed() (closed bool) {
	c.control(func(fd int) {
		polled := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLRDHUP}}
		n, err := unix.Poll(polled, 0)
		closed = (err == nil && n > 0) || (!c.HasHalfClose() && !isEstablished(fd))
	})
	return closed
}

// isEstablished asks an association for its state, since poll misses a shutdown that came before it was accepted.
func isEstablished(fd int) bool {
	const sctpStatus, established = 14, 4 // of linux/sctp.h
	var status [64]uint32                 // its second word is the state
	return getWords(fd, unix.IPPROTO_SCTP, sctpStatus, status[:]) && status[1] == established
}

func getWords(fd, level, option int, words []uint32) bool {
	size := uint32(4 * len(words))
	_, _, errno := unix.Syscall6(unix.SYS_GETSOCKOPT, uintptr(fd), uintptr(level), uintptr(option),
		uintptr(unsafe.Pointer(&words[0])), uintptr(unsafe.Pointer(&size)), 0)
	return errno == 0
}

// HasUnsent reports whether the kernel still holds octets that the peer has not acknowledged.
func (c *Conn) HasUnsent() (has bool) {
	c.control(func(fd int) {
		if c.HasHalfClose() {
			const fin = 1 // it counts like an octet
			n, err := unix.IoctlGetInt(fd, unix.SIOCOUTQ)
			has = err == nil && n > fin
			return
		}
		// SCTP lacks that call, but accounts for the memory of its queue.
		var memory [unix.SK_MEMINFO_VARS]uint32
		has = getWords(fd, unix.SOL_SOCKET, unix.SO_MEMINFO, memory[:]) && memory[unix.SK_MEMINFO_WMEM_QUEUED] > 0
	})
	return has
}

func (c *Conn) dropUnsentOnClose() {
	c.control(func(fd int) {
		_ = unix.SetsockoptLinger(fd, unix.SOL_SOCKET, unix.SO_LINGER, &unix.Linger{Onoff: 1}) // fails only if closed
	})
}

// control does nothing once the connection is closed.
func (c *Conn) control(call func(fd int)) {
	if raw, err := c.socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { call(int(fd)) })
	}
}
