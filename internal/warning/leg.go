package warning

import (
	"iter"
	"maps"
	"slices"
	"time"
)

// Leg is a warning as it was given to one node.
type Leg struct {
	Warning *Warning
	Peer    Peer
	Sent    int // requests to start it

	// What the indications have listed.
	Indicated            bool
	Cells, EmptyStations int

	air      *Air
	states   map[Area]state
	problems []Problem
	isCut    bool // some of its areas are not kept

	// These spare most events a look at every area.
	broad           []Area // those that have parts
	kinds           uint8  // a bit for each Kind
	lengths         lengths
	held, heldNamed int
	lost            int
	until           time.Time // when the last of them ends
	endless         bool
	isLive          bool // its node's presence has it

	// An indication does not say which request it is for, so it is judged by the latest.
	last       *run
	lastReach  *Reach
	runs       int
	indicated  *change
	lastListed int // the index of the last that listed a cell

	stops        int
	lastStop     int  // the index of the latest
	isCancelled  bool // an indication has listed cells that have stopped
	stoppedWhole bool // the first stop has ended all of it, while it was on the air
}

func (l *Leg) state(a Area) (state, bool) {
	s, known := l.states[a]
	return s, known
}

// pool returns the legs of its warning that may lead to the same cells, itself included.
func (l *Leg) pool() []*Leg {
	if len(l.Warning.Legs) > MaxPool {
		return []*Leg{l}
	}
	return l.Warning.Legs
}

func (l *Leg) has(k Kind) bool { return l.kinds&(1<<k) != 0 }

func (l *Leg) put(a Area, s state) {
	before, known := l.states[a]
	if !known && !l.admit(a) {
		return
	}
	l.tally(before, -1)
	l.tally(s, 1)
	l.states[a] = s
	if !s.fate.mayBeHeld() {
		return
	}
	if end, ends := s.end(); !ends || s.run.isKept {
		l.endless = true
	} else if end.After(l.until) {
		l.until = end
	}
	if !l.isLive {
		l.isLive = true
		p := l.air.peers[l.Peer]
		p.live = append(p.live, l)
	}
}

// admit makes room for a further area.
func (l *Leg) admit(a Area) bool {
	if l.air.areas >= MaxAreas {
		l.air.Limited = true
		l.isCut = true
		return false
	}
	l.air.areas++
	if l.states == nil {
		l.states = map[Area]state{}
	}
	l.kinds |= 1 << a.Kind
	if !a.Kind.isWhole() {
		l.broad = append(l.broad, a)
	}
	if a.Kind == Station {
		l.lengths.add(a)
	}
	return true
}

func (l *Leg) remove(a Area) {
	l.tally(l.states[a], -1)
	delete(l.states, a)
	l.air.areas--
	if !a.Kind.isWhole() {
		l.broad = slices.DeleteFunc(l.broad, func(other Area) bool { return other == a })
	}
}

func (l *Leg) tally(s state, n int) {
	if s.fate == Lost {
		l.lost += n
	}
	if s.fate.mayBeHeld() {
		l.held += n
	}
	if s.fate.mayBeHeld() && s.isNamed {
		l.heldNamed += n
	}
}

// renewed returns the state of an area for a new request, with what still holds of the one before.
func (l *Leg) renewed(before state, by *run, r *Reach) state {
	s := state{run: by, from: before.from, shown: before.shown, isNamed: before.isNamed, isPart: before.isPart}
	kept := l.air.keep(r, l.Peer)
	// A reload does not say what else the cell lies in, as the first request did.
	if before.fate != Lost {
		s.from = kept
	}
	switch {
	case before.run == by:
	case before.shown == never:
		s.shown = nothing
	case before.shown == scheduled:
		s.shown = counted // no count of the new request says otherwise
	}
	if l.last != by && (l.last == nil || l.last.Index < by.Index) {
		l.last = by
		l.lastReach = kept
		l.runs++
	}
	return s
}

// candidates yields the areas that a reach may cover, and perhaps more.
func (l *Leg) candidates(r *Reach) iter.Seq2[Area, state] {
	places := r.places()
	kind := places[0].Kind
	isAlike := kind.isWhole() || l.kinds == 1<<kind && kind != EmergencyArea
	if !isAlike || len(places) > len(l.states) {
		return maps.All(l.states)
	}
	return func(yield func(Area, state) bool) {
		for _, a := range places {
			if s, known := l.states[a]; known && !yield(a, s) {
				return
			}
		}
	}
}

// resolved returns the state of an area in the light of the indications so far.
func (l *Leg) resolved(a Area) (state, bool) {
	s, known := l.states[a]
	if !known {
		return s, false
	}
	return l.resolve(a, s), true
}

// resolve judges an area that no indication has listed. That is not stored, since a further one may yet list it.
func (l *Leg) resolve(a Area, s state) state {
	switch {
	case s.isLeftOut(a):
		s.fate = Running
		s.inDoubt = true
	case s.run.isListedLoosely() && s.isNamed && !a.Kind.isWhole() && s.shown == accepted:
		s = s.listedAs(a)
	case s.awaits && l.isListedElsewhere(a, s):
		s = s.listedAs(a)
	case !s.awaits || l.indicated == nil || l.indicated.Index < s.run.Index:
	case l.lastListed < s.run.Index || l.isInEmptyStation(a, s):
		s.fate = Failed
		s.by = l.indicated
		s.inDoubt = false
		s.shown = s.shown.unlisted(failed)
	default:
		s.shown = s.shown.unlisted(unconfirmed)
		if s.fate == Running && !s.inDoubt {
			s.fate = Unconfirmed
			s.by = &change{Mark: l.indicated.Mark, cause: "no indication lists it"}
		}
	}
	return s
}

// listedAs returns the state of an area that is taken to be listed.
func (s state) listedAs(a Area) state {
	s.awaits = false
	s.isDetailed = !a.Kind.isWhole()
	if s.isDetailed {
		s.shown = max(s.shown, byParts)
	} else {
		s.shown = max(s.shown, scheduled)
	}
	return s
}

// isListedElsewhere reports whether another node of the pool has listed an area, which had the warning when this one was asked.
func (l *Leg) isListedElsewhere(a Area, s state) bool {
	if a.Kind == Everywhere {
		return false
	}
	return slices.ContainsFunc(l.pool(), func(other *Leg) bool {
		its, known := other.state(a)
		if !known || other == l || its.awaits || its.shown < byParts || !its.speaksFor(a, s) {
			return false
		}
		return its.isHeld(s.run.Time) || its.latest() > s.run.Index
	})
}

// speaksFor reports whether an area means at least the same cells through one node as through another.
// An emergency area has only those of the base stations that its request picks.
func (s state) speaksFor(a Area, other state) bool {
	return a.Kind != EmergencyArea || len(s.from.Via) == 0 || s.from.viaSet().share(other.from.Via) == hasAll
}

// unlisted takes an acceptance back. What cells have shown before stays.
func (e evidence) unlisted(instead evidence) evidence {
	if e > accepted {
		return e
	}
	return instead
}

func (l *Leg) isInEmptyStation(a Area, s state) bool {
	if a.Kind != Cell {
		return false
	}
	for station := range l.lengths.stationsOf(a) {
		if other := l.states[station]; other.fate == Failed && other.by.Index > s.run.Index {
			return true
		}
	}
	return false
}

// around returns the area of the leg that a is part of, and how sure that is. via is
// what the request that names a says of its base stations.
func (l *Leg) around(a Area, via []Area, now time.Time) (whole Area, s state, inside Truth) {
	if a.Kind == Cell {
		for station := range l.lengths.stationsOf(a) {
			// A base station may have been given it for some of its areas only.
			its, known := l.states[station]
			if !known {
				continue
			}
			if picked := l.air.geo.picks(its.from, a, untold); picked > inside {
				whole, s, inside = station, its, picked
			}
		}
	}
	if inside == Yes {
		return whole, s, inside
	}
	for _, kind := range []Kind{TrackingArea, TrackingArea5GS, EmergencyArea} {
		if !l.has(kind) || kind.isTracking() && a.Kind.isTracking() {
			continue
		}
		if other, its, sure := l.aroundOfKind(a, kind, via, now); sure > inside {
			whole, s, inside = other, its, sure
		}
	}
	everywhere := Area{NR: a.NR}
	if its, known := l.states[everywhere]; known && inside != Yes && (inside == No || its.isHeld(now)) {
		return everywhere, its, Yes
	}
	return whole, s, inside
}

// aroundOfKind looks among the tracking or emergency areas.
func (l *Leg) aroundOfKind(a Area, kind Kind, via []Area, now time.Time) (whole Area, s state, inside Truth) {
	possible, isAll := l.air.geo.possible(a, kind, via)
	found := 0
	for _, other := range possible {
		its, known := l.states[other]
		if known && (inside == No || its.isHeld(now)) {
			whole, s, inside = other, its, Unknown
		}
		if known {
			found++
		}
	}
	if found > 0 && (found == len(possible) || !isAll) {
		return whole, s, Yes
	}
	if isAll {
		return whole, s, inside
	}
	for _, other := range l.broad {
		if its := l.states[other]; other.Kind == kind && other.NR == a.NR && its.isHeld(now) {
			return other, its, Unknown
		}
	}
	return Area{}, state{}, No
}
