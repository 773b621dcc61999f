//go:build !linux

package transport

import (
	"context"
	"fmt"
	"net/netip"
)

var errNotLinux = fmt.Errorf("%w: it needs Linux, so run this there, in a virtual machine if need be; %s", ErrNoSCTP, tcpAdvice)

func listenSCTP([]netip.Addr, uint16, uint32) (Listener, error) { return nil, errNotLinux }

func dialSCTP(context.Context, []netip.Addr, uint16, []netip.Addr, uint32) (*Conn, error) {
	return nil, errNotLinux
}
