package capture

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
)

// closedKept is how many directions are remembered after they close, so that a
// late retransmission is not taken for new data.
const closedKept = 4096

// flowKey names one direction of a connection.
type flowKey struct {
	src, dst netip.AddrPort
	sctp     bool
	tag      uint32 // SCTP's verification tag
}

// flow is one direction of a connection.
type flow struct {
	sequencer
	key      flowKey
	reverse  *flow
	lastSeen int // frame
	closed   bool

	// For TCP: the sequence number after the SYN.
	initial uint32
	hasSYN  bool
	// For SCTP: whether it has carried any, so that its peer's acknowledgements are about it.
	hasData bool
}

// flowTable holds the flows of one capture.
type flowTable struct {
	byKey      map[flowKey]*flow
	byPart     map[flowKey]*flow // SCTP flows by ports and tag alone, and by addresses and ports alone
	recent     [2]*flow          // spares most packets the map
	closed     []*flow           // oldest first
	held       int               // octets waiting for reassembly, over all flows
	remembered int               // and octets of history
}

func (t *flowTable) find(key flowKey) *flow {
	for _, f := range t.recent {
		if f != nil && f.key == key {
			return f
		}
	}
	f := t.byKey[key]
	if f != nil {
		t.recent[0], t.recent[1] = f, t.recent[0]
	}
	return f
}

// open starts a flow, in the place of any that had its key.
func (r *reader) open(key flowKey) *flow {
	t := &r.flows
	if t.byKey == nil {
		t.byKey, t.byPart = map[flowKey]*flow{}, map[flowKey]*flow{}
	}
	if old := t.byKey[key]; old != nil {
		t.forget(old)
	}
	if len(t.byKey) >= 2*maxConnections+closedKept {
		r.damage(r.now, "more than the limit of %d connections are open; the older half is forgotten", maxConnections)
		for _, f := range t.byAge()[:len(t.byKey)/2] {
			t.forget(f)
		}
	}
	f := &flow{key: key, sequencer: sequencer{reader: r, sctp: key.sctp}}
	f.sink = f.newSink()
	if f.reverse = t.byKey[flowKey{key.dst, key.src, key.sctp, key.tag}]; f.reverse != nil {
		f.reverse.reverse = f
	}
	t.byKey[key] = f
	return f
}

func (t *flowTable) forget(f *flow) {
	f.finish()
	f.forgetAllHistory()
	if t.byKey[f.key] == f {
		delete(t.byKey, f.key)
	}
	for _, part := range [...]flowKey{tagKey(f.key), pathKey(f.key.src, f.key.dst)} {
		if t.byPart[part] == f {
			delete(t.byPart, part)
		}
	}
	if f.reverse != nil && f.reverse.reverse == f {
		f.reverse.reverse = nil
	}
	t.recent, f.reverse = [2]*flow{}, nil
}

// close keeps a flow that has ended for a while: its data may still come, out of order.
func (t *flowTable) close(f *flow) {
	if f == nil || f.closed {
		return
	}
	f.closed, t.closed = true, append(t.closed, f)
	if len(t.closed) > closedKept {
		t.forget(t.closed[0])
		t.closed[0], t.closed = nil, t.closed[1:]
	}
}

func (t *flowTable) byAge() []*flow {
	return slices.SortedFunc(maps.Values(t.byKey), func(a, b *flow) int { return cmp.Compare(a.lastSeen, b.lastSeen) })
}

func (t *flowTable) finishAll() {
	for _, f := range t.byAge() {
		f.finish()
	}
}

// enforceLimit gives up on whatever is incomplete once too much is held.
func (r *reader) enforceLimit() {
	if r.flows.held > maxHeld {
		r.damage(r.now, "more than the limit of 32 MiB is held for reassembly; what is incomplete is given up")
		r.flows.finishAll()
	}
}

// finish delivers what can be delivered, and reports what is left.
func (f *flow) finish() {
	f.sequencer.finish()
	p := f.progress
	missing := int(int32(p.sent - f.next))
	// One number of TCP may be that of a FIN that was not captured.
	if p.known && f.settled && (missing > 1 || missing == 1 && (p.final || f.sctp)) {
		f.sink.gap(f.last, missing)
		f.next = p.sent
	}
}

// reached notes evidence that the sender has sent all that precedes seq.
func (f *flow) reached(seq uint32) {
	const credible = 1 << 24 // further ahead than any window: of another connection, or made up
	p := &f.progress
	if f.settled && !p.final && seq-f.next < credible && (!p.known || before(p.sent, seq)) {
		*p = progress{sent: seq, known: true}
	}
}
