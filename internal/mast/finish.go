package mast

import (
	"net/netip"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// What may be wrong between the two hops.
const (
	Changed     warning.ProblemKind = "changed-on-the-way"
	NotPassedOn warning.ProblemKind = "not-passed-on" // to any base station
	Unasked     warning.ProblemKind = "unasked"       // no request of a CBC is behind it
)

// MaxGaps is how many are told apart. Any more are told by their kind alone.
const MaxGaps = 10_000

var nextHops = []schema.Protocol{schema.S1AP, schema.NGAP}

// Gap is a way in which an MME has not sent on just what it was given.
type Gap struct {
	Kind warning.ProblemKind
	Sure bool
	Difference
	warning.Name
	IsStop bool
	MME    netip.Addr

	From, To warning.Mark // the first request on each hop; the zero value if there is none
	Requests int          // to base stations
}

// Joined is what both hops show together.
type Joined struct {
	Traces []*Trace
	Gaps   []*Gap
	Failed int // starts for which a base station has listed no cell, though it should have
}

type joiner struct {
	log     *Log
	result  Joined
	cores   *cores
	batches []*batch
	orders  map[subject][]*Order // in the order of time
	traces  map[warning.Name]*Trace
	gaps    map[Gap]*Gap

	steps, owed int
	lags        map[netip.Addr]time.Duration
	expected    map[expectation]time.Time
	pickers     map[*warning.Reach]*picker
	ifUnknown   map[*batch]warning.Truth // whether it was meant for a base station of which nothing is known
	compared    struct {
		key   [2]*Wish
		found []Difference
	}
}

// Finish joins the hops, as they stand when the input ends.
func (l *Log) Finish(end time.Time) Joined {
	slices.SortStableFunc(l.orders, func(a, b *Order) int { return inOrder(a.At, b.At) })
	slices.SortStableFunc(l.calls, func(a, b *Call) int { return inOrder(a.Asked, b.Asked) })
	stations := l.census()
	j := &joiner{
		log: l, cores: l.cores(stations),
		traces: map[warning.Name]*Trace{}, gaps: map[Gap]*Gap{},
		lags: map[netip.Addr]time.Duration{}, expected: map[expectation]time.Time{},
		pickers: map[*warning.Reach]*picker{}, ifUnknown: map[*batch]warning.Truth{},
	}
	j.makeBatches(l.calls)
	j.indexOrders(l.orders)
	for _, b := range j.batches {
		j.join(b)
	}
	j.joinRest(l.orders)
	for _, b := range j.batches {
		if len(b.orders) == 0 && j.cores.isFed(b.core) {
			j.tell(Gap{Kind: Unasked}, nil, b)
		}
		if b.Action == warning.Start {
			j.trace(b.Name).takeBatch(b)
		}
		if len(b.orders) == 0 {
			j.expectAround(b)
		}
	}
	for _, o := range l.orders {
		j.follow(o)
	}
	for i := range l.news {
		n := &l.news[i]
		n.station.events = append(n.station.events, event{at: n.at, news: n})
	}
	j.expectReloads()
	for _, s := range stations {
		j.replay(s, end)
	}
	for _, t := range j.result.Traces {
		t.lookForUnlisted()
	}
	return j.result
}

// follow takes a request to an MME, once it is known what that has sent on.
func (j *joiner) follow(o *Order) {
	j.lookForLostAreas(o)
	if !o.isAccepted {
		return
	}
	j.expect(o)
	behind, isSure := j.cores.behind(o)
	if o.Action != warning.Start || o.Test || len(behind) == 0 {
		return
	}
	// The latest request decides, since it may have started the warning anew.
	isCaptured := slices.ContainsFunc(behind, func(c *core) bool { return c.until.Sub(o.At.Time) >= grace })
	switch t := j.trace(o.Name); {
	case len(o.passed) == 0 && (!isSure || !isCaptured):
		t.follows[o.Peer] = notFollowed
	case isSure && len(o.Reach) == 1:
		t.follows[o.Peer] = whollyFollowed
	default:
		t.follows[o.Peer] = partlyFollowed
	}
}

// spend reports whether some more work is within the limit.
func (j *joiner) spend(steps int) bool {
	j.steps += steps
	j.log.Limited = j.log.Limited || j.steps > maxSteps
	return j.steps <= maxSteps
}

// tell adds a gap between an order and a batch, of which one may be nil.
func (j *joiner) tell(g Gap, o *Order, b *batch) {
	var wish *Wish
	if b != nil {
		wish = b.Wish
		g.MME = b.core.address
	}
	if o != nil {
		wish = o.Wish
		g.MME = o.MME
	}
	g.Name = wish.Name
	g.IsStop = wish.Action != warning.Start
	if len(j.gaps) >= MaxGaps && j.gaps[g] == nil {
		j.log.Limited = true
		g = Gap{Kind: g.Kind, Sure: g.Sure}
	}
	known := j.gaps[g]
	if known == nil {
		known = new(g)
		j.gaps[g] = known
		j.result.Gaps = append(j.result.Gaps, known)
	}
	if o != nil && known.From.PDU == 0 {
		known.From = o.At
	}
	if b != nil && known.Requests == 0 {
		known.To = b.at()
	}
	if b != nil {
		known.Requests += len(b.calls)
	}
}
