package proxy

import (
	"errors"
	"fmt"
	"net"
	"sync/atomic"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// port is a listener. A reload may hand it to another link, so that no connection is turned away meanwhile.
type port struct {
	transport.Listener
	user atomic.Pointer[portUser]
}

type portUser struct {
	link  *link
	route Route
}

// portKey is equal for routes that can share a listener.
func portKey(l *Link, r Route) string {
	key := fmt.Sprint(r.Listen.IsSCTP(l.protocol()), r.Listen)
	if r.Listen.Port == 0 {
		return fmt.Sprint(key, l.Name, r.From) // each gets a port of its own
	}
	return key
}

// handTo makes a link the user of the port. The first one starts it.
func (p *port) handTo(l *link, r Route) {
	if p.user.Swap(&portUser{l, r}) == nil {
		l.server.running.Go(p.accept)
	}
}

func (p *port) accept() {
	const pause = 100 * time.Millisecond
	for {
		conn, err := p.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		user := p.user.Load()
		if err != nil {
			user.link.log.Error("cannot accept", "error", err)
			time.Sleep(pause) // out of file descriptors, most likely
			continue
		}
		user.link.admit(conn, user.route)
	}
}
