package transport

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// The socket options of linux/sctp.h.
const (
	sctpInitMessage    = 2
	sctpNoDelay        = 3
	sctpAskReceiveInfo = 32
	sctpBindAll        = 100
	sctpConnectAll     = 110
)

// streams is how many are offered in each direction. The peer may want fewer.
const streams = 1024

// openSCTP returns a socket that can have the given addresses.
func openSCTP(addresses []netip.Addr) (int, error) {
	const kind = unix.SOCK_STREAM | unix.SOCK_NONBLOCK | unix.SOCK_CLOEXEC
	family := unix.AF_INET
	if slices.ContainsFunc(addresses, netip.Addr.Is6) {
		family = unix.AF_INET6
	}
	fd, err := unix.Socket(family, kind, unix.IPPROTO_SCTP)
	if errors.Is(err, unix.EPROTONOSUPPORT) || errors.Is(err, unix.ESOCKTNOSUPPORT) {
		return 0, fmt.Errorf("%w: load the kernel's module with \"modprobe sctp\" (for a container, on its host; "+
			"some systems have it in kernel-modules-extra); %s", ErrNoSCTP, tcpAdvice)
	}
	if err != nil {
		return 0, os.NewSyscallError("socket", err)
	}
	var init [8]byte
	binary.NativeEndian.PutUint16(init[0:], streams)
	binary.NativeEndian.PutUint16(init[2:], streams)
	err = cmp.Or(
		unix.SetsockoptString(fd, unix.IPPROTO_SCTP, sctpInitMessage, string(init[:])),
		unix.SetsockoptInt(fd, unix.IPPROTO_SCTP, sctpNoDelay, 1),
		unix.SetsockoptInt(fd, unix.IPPROTO_SCTP, sctpAskReceiveInfo, 1),
	)
	if err != nil {
		return 0, errors.Join(os.NewSyscallError("setsockopt", err), unix.Close(fd))
	}
	return fd, nil
}

// setAddresses gives several addresses to an option, as sockaddr structures one after another.
func setAddresses(fd, option int, hosts []netip.Addr, port uint16) error {
	var packed []byte
	for _, host := range hosts {
		if host.Is4() {
			packed = binary.NativeEndian.AppendUint16(packed, unix.AF_INET)
			packed = binary.BigEndian.AppendUint16(packed, port)
			packed = slices.Concat(packed, host.AsSlice(), make([]byte, 8))
			continue
		}
		zone, err := zoneIndex(host.Zone())
		if err != nil {
			return err
		}
		packed = binary.NativeEndian.AppendUint16(packed, unix.AF_INET6)
		packed = binary.BigEndian.AppendUint16(packed, port)
		packed = slices.Concat(packed, make([]byte, 4), host.AsSlice())
		packed = binary.NativeEndian.AppendUint32(packed, zone)
	}
	return unix.SetsockoptString(fd, unix.IPPROTO_SCTP, option, string(packed))
}

func zoneIndex(zone string) (uint32, error) {
	if n, err := strconv.ParseUint(cmp.Or(zone, "0"), 10, 32); err == nil {
		return uint32(n), nil
	}
	link, err := net.InterfaceByName(zone)
	if err != nil {
		return 0, err
	}
	return uint32(link.Index), nil
}

func addressOf(a unix.Sockaddr) netip.AddrPort {
	switch a := a.(type) {
	case *unix.SockaddrInet4:
		return netip.AddrPortFrom(netip.AddrFrom4(a.Addr), uint16(a.Port))
	case *unix.SockaddrInet6:
		return netip.AddrPortFrom(netip.AddrFrom16(a.Addr).Unmap(), uint16(a.Port))
	}
	return netip.AddrPort{}
}

func localAddress(fd int) netip.AddrPort {
	local, _ := unix.Getsockname(fd) // it is only for the log and the record
	return addressOf(local)
}

type sctpListener struct {
	file    *os.File
	raw     syscall.RawConn
	address netip.AddrPort
	ppid    uint32
	closed  atomic.Bool
}

func listenSCTP(hosts []netip.Addr, port uint16, ppid uint32) (Listener, error) {
	if len(hosts) == 0 {
		l, err := listenSCTP([]netip.Addr{netip.IPv6Unspecified()}, port, ppid)
		if !errors.Is(err, unix.EAFNOSUPPORT) {
			return l, err
		}
		hosts = []netip.Addr{netip.IPv4Unspecified()}
	}
	fd, err := openSCTP(hosts)
	if err != nil {
		return nil, err
	}
	err = cmp.Or(unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1), setAddresses(fd, sctpBindAll, hosts, port))
	if err == nil {
		err = unix.Listen(fd, unix.SOMAXCONN)
	}
	if err != nil {
		_ = unix.Close(fd)
		return nil, fmt.Errorf("listen sctp %s: %w", netip.AddrPortFrom(hosts[0], port), err)
	}
	l := &sctpListener{address: netip.AddrPortFrom(hosts[0], localAddress(fd).Port()), ppid: ppid}
	l.file, l.raw = pollable(fd)
	return l, nil
}

func (l *sctpListener) Accept() (*Conn, error) {
	for {
		var fd int
		var peer unix.Sockaddr
		err := whenReady(l.raw.Read, func(listener int) (err error) {
			fd, peer, err = unix.Accept4(listener, unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
			return err
		})
		switch {
		case err == nil:
			s := &sctpSocket{ppid: l.ppid, local: localAddress(fd), remote: addressOf(peer)}
			s.File, s.raw = pollable(fd)
			return newConn(s), nil
		case l.closed.Load():
			return nil, net.ErrClosed
		case !errors.Is(err, unix.ECONNABORTED):
			return nil, os.NewSyscallError("accept", err)
		}
	}
}

func (l *sctpListener) Addr() netip.AddrPort { return l.address }

func (l *sctpListener) Close() error {
	l.closed.Store(true)
	return l.file.Close()
}

func dialSCTP(ctx context.Context, hosts []netip.Addr, port uint16, from []netip.Addr, ppid uint32) (*Conn, error) {
	if len(hosts) == 0 {
		hosts = []netip.Addr{netip.AddrFrom4([4]byte{127, 0, 0, 1})} // as package net has it
	}
	fd, err := openSCTP(slices.Concat(hosts, from))
	if err != nil {
		return nil, err
	}
	s := &sctpSocket{ppid: ppid, remote: netip.AddrPortFrom(hosts[0], port)}
	s.File, s.raw = pollable(fd)
	if len(from) > 0 {
		err = setAddresses(fd, sctpBindAll, from, 0)
	}
	if err == nil {
		err = setAddresses(fd, sctpConnectAll, hosts, port)
	}
	if errors.Is(err, unix.EINPROGRESS) {
		err = s.awaitHandshake(ctx)
	}
	if err != nil {
		_ = s.Close()
		return nil, fmt.Errorf("dial sctp %s: %w", s.remote, cmp.Or(ctx.Err(), err))
	}
	s.local = localAddress(fd)
	return newConn(s), nil
}

func (s *sctpSocket) awaitHandshake(ctx context.Context) error {
	keep := context.AfterFunc(ctx, func() { _ = s.SetWriteDeadline(time.Now()) })
	err := whenReady(s.raw.Write, func(fd int) error {
		code, err := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_ERROR)
		if err != nil || code != 0 {
			return cmp.Or[error](err, syscall.Errno(code))
		}
		// A socket is writable during its handshake too, but has no peer yet.
		if _, err = unix.Getpeername(fd); errors.Is(err, unix.ENOTCONN) {
			return unix.EAGAIN
		}
		return err
	})
	if !keep() {
		return ctx.Err()
	}
	return err
}
