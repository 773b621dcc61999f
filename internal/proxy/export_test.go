package proxy

import (
	"context"
	"net/netip"
	"sync"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// delays has a func() time.Duration for each address that is slow to reach.
var delays sync.Map

func init() {
	dial = func(ctx context.Context, p schema.Protocol, to transport.Address, from []netip.Addr) (*transport.Conn, error) {
		if delay, isSlow := delays.Load(to.String()); isSlow {
			select {
			case <-time.After(delay.(func() time.Duration)()):
			case <-ctx.Done():
				return nil, ctx.Err()
			}
		}
		return transport.Dial(ctx, p, to, from)
	}
}

// SlowDial has each dial of an address wait first, until the test ends.
func SlowDial(t *testing.T, address string, delay func() time.Duration) {
	t.Helper()
	delays.Store(address, delay)
	t.Cleanup(func() { delays.Delete(address) })
}
