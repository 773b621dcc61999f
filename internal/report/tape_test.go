package report_test

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// tape is the traffic of one CBC and its nodes.
type tape struct {
	testing.TB
	cbc, ran *schema.Version
	items    []input.Item
	now      time.Time
	node     int

	s1Side int      // what sets an MME's address on S1 apart
	asked  *request // of an eNodeB, the latest
}

func newTape(t testing.TB, version string) *tape {
	t.Helper()
	v := testkit.Version(t, version)
	return &tape{TB: t, cbc: v, ran: v, now: time.Unix(1e9, 0), node: 1}
}

func address(node int, port uint16) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 1, byte(node >> 8), byte(node)}), port)
}

type message = testkit.Message

func (t *tape) encode(v *schema.Version, m message) []byte { return testkit.Encode(t, v, m) }

func (t *tape) put(src, dst netip.AddrPort, leg capture.Leg, data []byte) {
	t.now = t.now.Add(time.Millisecond)
	var item input.Item
	item.Origin = capture.Origin{Time: t.now, Src: src, Dst: dst, Protocol: t.cbc.Protocol(), Leg: leg}
	item.Data = data
	t.items = append(t.items, item)
}

func (t *tape) sent(data []byte) { t.put(address(0, 1), address(t.node, 2), capture.Captured, data) }
func (t *tape) came(data []byte) { t.put(address(t.node, 2), address(0, 1), capture.Captured, data) }

func (t *tape) down(m message) *tape {
	t.sent(t.encode(t.cbc, m))
	return t
}

func (t *tape) up(messages ...message) *tape {
	for _, m := range messages {
		t.came(t.encode(t.ran, m))
	}
	return t
}

func (t *tape) wait(d time.Duration) *tape {
	t.now = t.now.Add(d)
	return t
}

func (t *tape) at(node int) *tape {
	t.node = node
	return t
}

func (t *tape) report() *report.Report {
	parties, err := traffic.NewTracker(t.cbc, t.ran, t.cbc.Protocol())
	testkit.Check(t, err)
	parties.Stations = map[schema.Protocol]*schema.Version{}
	for i := range t.items {
		_ = parties.Add(traffic.PDU{Item: &t.items[i], Index: i + 1}) // the report counts any error
	}
	parties.Settle()
	r := report.New(parties, compat.Options{})
	for i := range t.items {
		testkit.Check(t, r.Add(traffic.PDU{Item: &t.items[i], Index: i + 1}))
	}
	r.CaptureEndsAt("", t.now)
	testkit.Check(t, r.Finish())
	return r
}

// told has the conclusion, and for each warning whether it is on the air, how far it
// went out, and its problems. One that is not sure has a question mark.
func (t *tape) told() string {
	r := t.report()
	parts := []string{string(r.Conclusion(false))}
	for _, w := range r.Warnings {
		var problems []string
		for _, p := range w.Problems {
			problems = append(problems, fmt.Sprint(" ", p.Kind, map[bool]string{false: "?"}[p.Sure]))
		}
		slices.Sort(problems)
		parts = append(parts, fmt.Sprint(w.OnAir, " ", w.WentOut, strings.Join(problems, "")))
	}
	return strings.Join(parts, "; ")
}

type life struct {
	name string
	tape *tape
	want string
}

func requireLives(t *testing.T, lives []life) {
	t.Helper()
	for _, l := range lives {
		if got := l.tape.told(); got != l.want {
			t.Errorf("%s:\n got %s\nwant %s", l.name, got, l.want)
		}
	}
}
