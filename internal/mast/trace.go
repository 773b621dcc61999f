package mast

import (
	"net/netip"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// Trace is how far one warning has got on the last hop.
type Trace struct {
	warning.Name
	Stations []Result
	Shown    warning.Shown
	Problems []warning.Problem

	First *Call        // the first request to a base station; nil if there is none
	Order *Order       // that it was made from; nil if the input has none
	Cores []Core       // that have sent it to base stations
	Own   []*Call      // a start of each kind that no request of a CBC is behind
	Last  warning.Mark // the last base station's answer

	unordered         []*batch // starts that no request of a CBC is behind
	listed            areaSet  // cells, the areas that they are listed under, and those of their base stations
	restarted         areaSet  // cells
	loose             int      // cells of which no tracking or emergency area is known
	hasEmergencyAreas bool     // cells are listed under one
	follows           map[warning.Peer]following
}

// Core is an MME or AMF, at the address that its base stations see.
type Core struct {
	Role    string
	Address netip.Addr
}

// Result is what has become of a warning at one base station.
type Result struct {
	Station *Station
	*warning.Account
}

// Took returns the time from the first request to its answer. It reports false if there is none, or no times.
func (r Result) Took() (time.Duration, bool) {
	return r.Answered.Time.Sub(r.Asked.Time), !r.Answered.Time.IsZero()
}

// following is how well the input shows what an MME has done with a warning.
type following uint8

const (
	notFollowed following = iota
	partlyFollowed
	whollyFollowed
)

func (j *joiner) trace(name warning.Name) *Trace {
	if j.traces[name] == nil {
		j.traces[name] = &Trace{Name: name, listed: areaSet{}, restarted: areaSet{}, follows: map[warning.Peer]following{}}
		j.result.Traces = append(j.result.Traces, j.traces[name])
	}
	return j.traces[name]
}

// takeBatch takes the requests to start it, and the cells in their answers.
func (t *Trace) takeBatch(b *batch) {
	if t.First == nil {
		t.First = b.calls[0]
		if len(b.orders) > 0 {
			t.Order = b.orders[0]
		}
	}
	if sender := (Core{b.core.protocol.Profile().Nodes[0], b.core.address}); !slices.Contains(t.Cores, sender) {
		t.Cores = append(t.Cores, sender)
	}
	isAlike := func(c *Call) bool { return c.Terms == b.Terms }
	if len(b.orders) == 0 && len(t.Own) < maxNear && !slices.ContainsFunc(t.Own, isAlike) {
		t.Own = append(t.Own, b.calls[0])
	}
	if len(b.orders) == 0 && !slices.ContainsFunc(t.unordered[max(len(t.unordered)-maxNear, 0):], func(o *batch) bool { return o.Wish == b.Wish }) {
		t.unordered = append(t.unordered, b)
	}
	for _, c := range b.calls {
		if c.Answer != nil && len(c.Answer.Done) > 0 {
			t.takeCells(c)
		}
	}
}

func (t *Trace) takeCells(c *Call) {
	own := c.station.areasAt(c.Asked.Time)
	for _, cell := range c.Answer.Done {
		if !t.listed[cell.Area] && !cell.In.IsTracking() && len(own) == 0 {
			t.loose++
		}
		t.listed[cell.Area] = true
		t.listed[cell.In] = true
		t.hasEmergencyAreas = t.hasEmergencyAreas || cell.In.Kind == warning.EmergencyArea
	}
	t.listed[warning.Area{}] = true
	t.listed[c.station.ID] = true
	// A base station that lists its cells by tracking area has said which of its own have it.
	if !c.Answer.Done[0].In.IsTracking() {
		for _, a := range own {
			t.listed[a] = true
		}
	}
}

func (t *Trace) take(r Result) {
	t.Stations = append(t.Stations, r)
	t.Problems = warning.JoinProblems(t.Problems, r.Problems)
	t.Shown.Confirmed = t.Shown.Confirmed || r.Shown.Confirmed
	t.Shown.Failed = t.Shown.Failed || r.Shown.Failed
	t.Shown.Unconfirmed = t.Shown.Unconfirmed || r.Shown.Unconfirmed
	t.Shown.OnAir = max(t.Shown.OnAir, r.Shown.OnAir)
	if inOrder(r.Answered, t.Last) > 0 {
		t.Last = r.Answered
	}
}

// lookForUnlisted looks for the areas of the starts that only the base stations' links show.
func (t *Trace) lookForUnlisted() {
	for _, b := range t.unordered {
		reached := t.reached(b.areas(), true)
		for _, a := range b.areas() {
			if t.Shown.Confirmed && reached(a) == warning.Unknown {
				t.Problems = warning.WithProblem(t.Problems, warning.NotConfirmed, warning.Unknown, b.at(), a)
				t.Shown.Unconfirmed = true
			}
		}
	}
}

// Settle lets the base stations speak for what an MME has accepted. isRelay says that the leg goes to a proxy.
func (t *Trace) Settle(leg *warning.Leg, isRelay bool) {
	how := t.follows[leg.Peer]
	if isRelay || (how == notFollowed && t.First != nil && !t.hasLater(leg.Peer)) {
		how = partlyFollowed // another MME of its pool may have shown the same areas
	}
	if how != notFollowed {
		leg.Defer(t.reached(leg.Places(), how == whollyFollowed), how == whollyFollowed)
	}
}

// hasLater reports whether an MME has been given a start that the base stations' links do not show.
func (t *Trace) hasLater(peer warning.Peer) bool {
	_, isSeen := t.follows[peer]
	return isSeen
}

// reached returns a function that says whether base stations have confirmed one of some areas.
// isWhole says that they are those of the very MME that was given the areas, so that a plain list of cells is for these.
func (t *Trace) reached(places []warning.Area, isWhole bool) func(warning.Area) warning.Truth {
	open := 0
	for _, a := range places {
		if a.Kind != warning.Cell && !t.confirms(a) {
			open++
		}
	}
	return func(a warning.Area) warning.Truth {
		switch isBroad := a.IsTracking() || a.Kind == warning.EmergencyArea; {
		case t.confirms(a), isWhole && isBroad && t.loose >= open && !t.isListedBy(a.Kind):
			return warning.Yes
		case t.Shown.Failed && !t.Shown.Confirmed && !t.Shown.Unconfirmed:
			return warning.No
		}
		return warning.Unknown
	}
}

// isListedBy reports whether an answer has listed its cells under an emergency area, so that the others would be too.
func (t *Trace) isListedBy(kind warning.Kind) bool {
	return kind == warning.EmergencyArea && t.hasEmergencyAreas
}

func (t *Trace) confirms(a warning.Area) bool {
	if t.listed[plain(a)] {
		return true
	}
	if a.Kind != warning.Station && (a.Kind == warning.Everywhere || a.PLMN != (cbs.PLMN{}) || !a.IsTracking()) {
		return false
	}
	for own := range t.listed {
		isItsCell := own.Kind == warning.Cell && own.Station(a.Bits) == a
		if isItsCell || (own.Kind == a.Kind && a.IsTracking() && own.Code == a.Code) {
			return true
		}
	}
	return false
}
