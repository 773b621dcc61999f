package transport

import (
	"context"
	"net"
	"net/netip"
)

type tcpSocket struct{ *net.TCPConn }

func (s tcpSocket) read(p []byte) (piece, error) {
	n, err := s.Read(p)
	return piece{size: n}, err
}

func (s tcpSocket) write(m Message) error {
	_, err := s.Write(m.Data)
	return err
}

func (tcpSocket) keepsMessages() bool { return false }

func (s tcpSocket) addresses() (local, remote netip.AddrPort) {
	return tcpAddress(s.LocalAddr()), tcpAddress(s.RemoteAddr())
}

func tcpAddress(a net.Addr) netip.AddrPort {
	address, _ := a.(*net.TCPAddr) // nil gives the zero address
	return address.AddrPort()
}

type tcpListener struct{ *net.TCPListener }

func listenTCP(hosts []netip.Addr, port uint16) (Listener, error) {
	address := &net.TCPAddr{Port: int(port)}
	if len(hosts) > 0 {
		address = net.TCPAddrFromAddrPort(netip.AddrPortFrom(hosts[0], port))
	}
	l, err := net.ListenTCP("tcp", address)
	if err != nil {
		return nil, err
	}
	return tcpListener{l}, nil
}

func (l tcpListener) Accept() (*Conn, error) {
	conn, err := l.AcceptTCP()
	if err != nil {
		return nil, err
	}
	return newConn(tcpSocket{conn}), nil
}

func (l tcpListener) Addr() netip.AddrPort {
	address := tcpAddress(l.TCPListener.Addr())
	return netip.AddrPortFrom(address.Addr().Unmap(), address.Port())
}

func dialTCP(ctx context.Context, to Address, from []netip.Addr) (*Conn, error) {
	var dialer net.Dialer
	if len(from) > 0 {
		dialer.LocalAddr = net.TCPAddrFromAddrPort(netip.AddrPortFrom(from[0], 0))
	}
	conn, err := dialer.DialContext(ctx, "tcp", to.String())
	if err != nil {
		return nil, err
	}
	return newConn(tcpSocket{conn.(*net.TCPConn)}), nil
}
