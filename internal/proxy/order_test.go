package proxy_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/proxy"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/testkit/peer"
	"github.com/sabpcompat/sabpcompat/sabp"
)

// orderly is a node that notes the order in which requests reach it, on whichever connection.
type orderly struct {
	dialect
	mu      sync.Mutex
	arrived []int32
}

func (o *orderly) serve(t *testing.T, c peer.Conn) {
	t.Helper()
	defer c.Abort()
	for {
		request, err := next(c, testkit.Version(t, o.ran))
		if err != nil {
			return
		}
		o.mu.Lock()
		o.arrived = append(o.arrived, request.Serial)
		o.mu.Unlock()
		if c.Send(o.answerTo(request.Serial), 0) != nil {
			return
		}
	}
}

func (o *orderly) has(serial int) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return slices.Contains(o.arrived, int32(serial))
}

// reconnect has a CBC send a few requests on each of many connections, and close each at once.
// The dials are slow or stuck at random, and the proxy is reloaded meanwhile.
func reconnect(t *testing.T, p schema.Protocol, seed uint64) (dropped int) {
	t.Helper()
	node := &orderly{dialect: dialects[p]}
	upstream := peer.Listen(t, p, "127.0.0.1")
	var dials atomic.Uint64
	proxy.SlowDial(t, upstream.Address(), func() time.Duration {
		n := dials.Add(1)
		if n == 2+seed {
			return time.Hour
		}
		return time.Duration(rand.New(rand.NewPCG(seed, n)).IntN(40)) * time.Millisecond
	})
	dice := rand.New(rand.NewPCG(seed, 0))
	limit := 100
	configuration := func() (proxy.Config, error) {
		return configure(node.settings(upstream.Address(), "dial-timeout=1m", "drain-timeout=1s", fmt.Sprint("max-connections=", limit))...)
	}
	config, err := configuration()
	r := start(t, config, err)
	var nodes sync.WaitGroup
	nodes.Go(func() {
		for c, err := upstream.Accept(); err == nil; c, err = upstream.Accept() {
			nodes.Go(func() { node.serve(t, c) })
		}
	})
	serial := 0
	for range 12 {
		c, err := peer.Dial(p, r.Addr(0, 0).String(), "")
		testkit.Check(t, err)
		for range 1 + dice.IntN(2) {
			serial++
			testkit.Check(t, c.Send(node.requestFor(t, serial, 1), 0))
		}
		testkit.Check(t, c.Close())
		time.Sleep(time.Duration(dice.IntN(30)) * time.Millisecond)
		if seed%2 == 1 && dice.IntN(6) == 0 {
			limit++
			testkit.Check(t, r.Reload(t.Context(), configuration))
		}
	}
	r.waitForLog(fmt.Sprint("serial_number=", serial))
	r.stop()
	testkit.Check(t, upstream.Close())
	nodes.Wait()

	if !slices.IsSorted(node.arrived) {
		t.Errorf("seed %d: the node got %v\n%s", seed, node.arrived, r.log.String())
	}
	for sent := 1; sent <= serial; sent++ {
		if node.has(sent) {
			continue
		}
		dropped++
		if !r.hasLine(fmt.Sprintf("serial_number=%d ", sent), "level=ERROR") {
			t.Errorf("seed %d: request %d is lost without a word\n%s", seed, sent, r.log.String())
		}
	}
	if len(node.arrived) == 0 && seed%2 == 0 {
		t.Errorf("seed %d: nothing arrived\n%s", seed, r.log.String())
	}
	return dropped
}

// hasLine reports whether one line of the log has all of some words.
func (r *running) hasLine(words ...string) bool {
	for line := range strings.Lines(r.log.String()) {
		if !slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(line, w) }) {
			return true
		}
	}
	return false
}

func TestOnBothTransportsNoRequestOvertakesOneOfAClosedConnection(t *testing.T) {
	peer.EachTransport(t, func(t *testing.T, p schema.Protocol) {
		t.Helper()
		dropped := 0
		for seed := range uint64(4) {
			dropped += reconnect(t, p, seed)
		}
		if dropped == 0 {
			t.Error("no connection was ever stuck")
		}
	})
}

func TestAnOpenConnectionHoldsNoOtherUp(t *testing.T) {
	r := newRig(t, "dial-timeout=1m", "drain-timeout=1m")
	var dials atomic.Int32
	proxy.SlowDial(t, r.upstream.Addr().String(), func() time.Duration { return time.Duration(2-dials.Add(1)) * time.Hour })
	first := r.dial()
	first.send(warning(t, 1, 1))
	for dials.Load() == 0 {
		time.Sleep(time.Millisecond)
	}
	cbc, rnc := r.link()
	exchange(cbc, rnc, 2)
}

func TestOnBothTransportsARequestThatCannotBeWrittenIsNotSaidToBeOnTheAir(t *testing.T) {
	peer.EachTransport(t, func(t *testing.T, p schema.Protocol) {
		t.Helper()
		b := newBench(t, p, "answer-timeout=20ms", "pdu-timeout=500ms", "drain-timeout=50ms")
		large := b.requestFor(t, 0, 9000)
		var sending sync.WaitGroup
		sending.Go(func() {
			// The serial number is the second IE, after a length of two or more octets.
			at := strings.Index(string(large), "\x11\x12") + 6
			for serial := 1; serial < 1000 && !strings.Contains(b.log.String(), "not forwarded"); serial++ {
				large[at], large[at+1] = byte(serial>>8), byte(serial)
				if b.cbcEnd.Send(large, 0) != nil {
					return
				}
			}
		})
		b.waitForLog("not forwarded: cannot write")
		b.stop()
		b.cbcEnd.Abort()
		sending.Wait()
		for serial := range 1000 {
			number := fmt.Sprintf("serial_number=%d ", serial)
			if b.hasLine(number, "not forwarded") && b.hasLine(number, "may be on the air") {
				t.Errorf("request %d has both fates", serial)
			}
		}
		if !b.hasLine("serial_number=1 ", "may be on the air") {
			t.Errorf("the first has not timed out:\n%.3000s", b.log.String())
		}
	})
}

func TestALineThatMovesLosesNothing(t *testing.T) {
	r := newRig(t, "drain-timeout=200ms")
	const requests = 30 // with a moment for each, the last waits far longer than that
	for serial := range requests {
		cbc := r.dial()
		cbc.send(warning(t, serial, 1))
		testkit.Check(t, cbc.CloseWrite())
	}
	for serial := range requests {
		conn, err := r.upstream.AcceptTCP()
		if got := receive[*sabp.WriteReplace](newNode(t, conn, err, r.config.RAN)); int(got.NewSerial) != serial {
			t.Fatalf("got %d, want %d", got.NewSerial, serial)
		}
	}
	if r.hasLine("stuck") {
		t.Error(r.log.String())
	}
}
