package probe_test

import (
	"context"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/probe"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/transport"
	"github.com/sabpcompat/sabpcompat/releases"
)

// areaOf is in another network than any that is made up, and has codes that no other field has.
func areaOf(v *schema.Version) compose.Area {
	a := compose.Area{PLMN: cbs.PLMN{0x99, 0xf9, 0x24}, Code: 0x1234}
	if v.Protocol() == schema.SABP {
		a.LAC = 0x5678
	}
	return a
}

// formats returns the first version of each wire format of both protocols.
func formats() (all []*schema.Version) {
	for _, p := range []schema.Protocol{schema.SABP, schema.SBcAP} {
		for _, format := range compat.Formats(releases.All(p)) {
			all = append(all, format[0])
		}
	}
	return all
}

func loopback(port uint16) transport.Address {
	return transport.Address{Hosts: []string{"127.0.0.1"}, Port: port, OverTCP: true}
}

// serve starts a stand-in. change may set more of its server.
func serve(t *testing.T, setup node.Setup, change ...func(*node.Server)) (*node.Server, transport.Address) {
	t.Helper()
	standIn, err := node.NewStandIn(setup)
	testkit.Check(t, err)
	listener, err := transport.Listen(t.Context(), setup.Version.Protocol(), loopback(0))
	testkit.Check(t, err)
	quiet := slog.New(slog.DiscardHandler)
	server := &node.Server{StandIn: standIn, Listener: listener, PDUs: quiet, Notes: quiet}
	for _, c := range change {
		c(server)
	}
	var serving sync.WaitGroup
	serving.Go(func() { server.Serve(t.Context()) })
	t.Cleanup(serving.Wait)
	return server, loopback(listener.Addr().Port())
}

// mock starts a node that answers each PDU with what a function returns, and closes if that says so.
func mock(t *testing.T, answer func(data []byte) (reply []byte, closes bool)) transport.Address {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			reader := core.NewReader(conn)
			for data, err := reader.Next(); err == nil; data, err = reader.Next() {
				reply, closes := answer(data)
				if _, err := conn.Write(reply); err != nil || closes {
					break
				}
			}
			_ = conn.Close()
		}
	}()
	return loopback(netip.MustParseAddrPort(listener.Addr().String()).Port())
}

func plan(t *testing.T, v *schema.Version, withWarnings bool) *probe.Plan {
	t.Helper()
	p, err := probe.NewPlan(probe.Setup{Version: v, Area: areaOf(v), ID: probe.DefaultID, WithWarnings: withWarnings})
	testkit.Check(t, err)
	return p
}

func run(ctx context.Context, t *testing.T, p *probe.Plan, to transport.Address) *probe.Outcome {
	t.Helper()
	outcome, err := p.Run(ctx, &probe.Link{To: to, Timeout: 600 * time.Millisecond, Rate: 10_000})
	testkit.Check(t, err)
	return outcome
}

func namesWith(o *probe.Outcome, result probe.Result) (names []string) {
	for _, c := range o.Cases {
		if c.Result == result {
			names = append(names, c.Name)
		}
	}
	return names
}

func requirePass(t *testing.T, o *probe.Outcome) {
	t.Helper()
	if o.Cut != nil || len(o.Cases) == 0 {
		t.Errorf("%s: %d cases, and %v", o.Version, len(o.Cases), o.Cut)
	}
	for _, c := range o.Cases {
		if c.Result != probe.Pass {
			t.Errorf("%s: %s: %s: %s; expected %s, got %s", o.Version, c.Name, c.Result, c.Why, c.Expected, c.Seen)
		}
	}
}

func requireAmong(t *testing.T, o *probe.Outcome, v *schema.Version) {
	t.Helper()
	if !slices.Contains(o.Finding.Likely, v) {
		t.Errorf("probed as %s, %s is not among %v: %+v", o.Version, v, o.Finding.Likely, o.Finding.Evidence)
	}
}

// together runs checks side by side, since a probe mostly waits.
func together[T any](all []T, check func(T)) {
	var running sync.WaitGroup
	places := make(chan struct{}, 8)
	for _, one := range all {
		running.Go(func() {
			places <- struct{}{}
			defer func() { <-places }()
			check(one)
		})
	}
	running.Wait()
}
