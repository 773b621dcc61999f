package transport

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"net/netip"
	"os"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// This file reads and writes one association. The socket is of RFC 6458's one-to-one
// style and does not block, so Go's poller waits for it and its deadlines work.

// The control messages of linux/sctp.h, and the places of their fields.
const (
	sctpSendInfo    = 2
	sctpReceiveInfo = 3

	sendInfoSize    = 16
	sendInfoPPID    = 4
	receiveInfoPPID = 8
	controlRoom     = 128

	msgNotification = 0x8000
)

type sctpSocket struct {
	*os.File
	raw           syscall.RawConn
	ppid          uint32
	local, remote netip.AddrPort
	control       [controlRoom]byte // of the read in hand
}

// pollable hands a descriptor to Go's poller.
func pollable(fd int) (*os.File, syscall.RawConn) {
	file := os.NewFile(uintptr(fd), "sctp")
	raw, _ := file.SyscallConn() // fails only for a nil file
	return file, raw
}

// whenReady repeats a system call until the socket is ready for it. wait is Read or Write of a RawConn.
func whenReady(wait func(func(uintptr) bool) error, call func(fd int) error) error {
	var callErr error
	waitErr := wait(func(fd uintptr) bool {
		for callErr = call(int(fd)); errors.Is(callErr, unix.EINTR); {
			callErr = call(int(fd))
		}
		return !errors.Is(callErr, unix.EAGAIN)
	})
	return cmp.Or(waitErr, callErr)
}

func (s *sctpSocket) read(p []byte) (piece, error) {
	for {
		var n, controlSize, flags int
		err := whenReady(s.raw.Read, func(fd int) (err error) {
			n, controlSize, flags, _, err = unix.Recvmsg(fd, p, s.control[:], 0)
			return err
		})
		switch {
		case errors.Is(err, unix.ENOTCONN), err == nil && n == 0:
			return piece{}, io.EOF
		case err != nil:
			return piece{}, err
		case flags&msgNotification == 0:
			stream, ppid := readInfo(s.control[:controlSize])
			return piece{n, stream, ppid, flags&unix.MSG_EOR != 0}, nil
		}
	}
}

func readInfo(control []byte) (stream uint16, ppid capture.PPID) {
	for len(control) > 0 {
		header, data, rest, err := unix.ParseOneSocketControlMessage(control)
		if err != nil {
			break
		}
		if header.Level == unix.IPPROTO_SCTP && header.Type == sctpReceiveInfo && len(data) >= receiveInfoPPID+4 {
			return binary.NativeEndian.Uint16(data), capture.PPID{Number: binary.BigEndian.Uint32(data[receiveInfoPPID:]), IsKnown: true}
		}
		control = rest
	}
	return 0, capture.PPID{}
}

func (s *sctpSocket) write(m Message) error {
	err := s.send(m)
	if errors.Is(err, unix.EINVAL) && m.Stream != 0 {
		m.Stream = 0
		err = s.send(m)
	}
	if errors.Is(err, unix.EMSGSIZE) {
		s.growSendBuffer(len(m.Data))
		err = s.send(m)
	}
	if errors.Is(err, unix.EMSGSIZE) {
		return ErrTooLargeToSend
	}
	return err
}

func (s *sctpSocket) send(m Message) error {
	control := make([]byte, unix.CmsgSpace(sendInfoSize))
	header := (*unix.Cmsghdr)(unsafe.Pointer(&control[0]))
	header.Level = unix.IPPROTO_SCTP
	header.Type = sctpSendInfo
	header.SetLen(unix.CmsgLen(sendInfoSize))
	info := control[unix.CmsgLen(0):]
	binary.NativeEndian.PutUint16(info, m.Stream)
	ppid := s.ppid
	if m.PPID.IsKnown {
		ppid = m.PPID.Number
	}
	binary.BigEndian.PutUint32(info[sendInfoPPID:], ppid) // the kernel passes it on as it is
	return whenReady(s.raw.Write, func(fd int) error {
		return unix.Sendmsg(fd, m.Data, control, nil, unix.MSG_NOSIGNAL)
	})
}

// growSendBuffer makes room for a message, which Linux takes whole or not at all.
// Only a privileged process may go beyond net.core.wmem_max. The next send tells whether it worked.
func (s *sctpSocket) growSendBuffer(size int) {
	_ = s.raw.Control(func(fd uintptr) {
		if unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_SNDBUFFORCE, size) != nil {
			_ = unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_SNDBUF, size)
		}
	})
}

func (*sctpSocket) keepsMessages() bool { return true }

func (s *sctpSocket) addresses() (local, remote netip.AddrPort) { return s.local, s.remote }

func (s *sctpSocket) CloseWrite() error {
	var err error
	controlErr := s.raw.Control(func(fd uintptr) { err = unix.Shutdown(int(fd), unix.SHUT_WR) })
	return cmp.Or(controlErr, err)
}
