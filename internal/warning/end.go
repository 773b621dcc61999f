package warning

import (
	"slices"
	"time"
)

// This file takes a warning off the air.

// reloadTime is how long after a restart a CBC may end a warning in place of reloading it.
const reloadTime = 5 * time.Second

// ending is one event that ends warnings.
type ending struct {
	*change
	fate  Fate
	reach *Reach
	sure  Truth // that it has been carried out
	peer  Peer
	// within are areas of which some of the reach's cells are known to be part.
	within []Area
}

// effect is what an ending has done to a leg.
type effect struct {
	touched bool  // it names some of its areas, on the air or not
	doubted bool  // it may or may not have reached one
	ended   Truth // it has taken it off the air somewhere
	wasLost bool  // some cells had lost it before
}

// endFor ends what an order ends within a reach.
func (a *Air) endFor(o *Order, r *Reach, sure Truth) {
	e := ending{change: &change{Mark: o.run.Mark, heard: o.heard}, reach: r, sure: sure, peer: o.peer}
	switch o.Action {
	case Start:
		e.fate = Replaced
		a.replace(o, e)
	case Stop:
		e.fate = Stopped
		a.stop(o, e)
	case StopAll, Reset:
		e.fate = Stopped
		if o.Action == Reset {
			e.fate = EndedByReset
		}
		sweep := a.startSweep(o, e)
		for _, l := range a.liveAt(a.pool(o.peer), e.Time) {
			done := l.end(e)
			l.stopped(o, done)
			sweep.take(l, done, true)
		}
	case Query:
	}
}

func (a *Air) stop(o *Order, e ending) {
	legs := a.namedBy(o.Name, o.peer)
	touched := false
	for _, l := range legs {
		done := l.end(e)
		l.stopped(o, done)
		touched = touched || done.touched
	}
	if touched || e.sure != Yes || !Relays(o.peer.Protocol) || len(o.Reach) > 1 {
		return
	}
	// An MME accepts a stop for any area, so nothing else would tell the CBC.
	for _, l := range legs {
		if l.OnAir(e.Time) != No {
			l.note(StopMissed, Unknown, e.Mark)
		}
	}
}

// stopped keeps what is needed to judge the indication of a stop.
func (l *Leg) stopped(o *Order, done effect) {
	l.stops++
	l.lastStop = max(l.lastStop, o.run.Index)
	l.stoppedWhole = done.ended == Yes && l.stops == 1 && l.held == 0 && !done.wasLost && l.last.hasMoreAfter(o.run.Time)
}

// end applies an ending to a leg.
func (l *Leg) end(e ending) effect {
	// Which base stations hang on a node is not known, unless the request picks them.
	if l.Peer != e.peer && len(e.reach.Via) == 0 && e.fate.isAsked() {
		e.sure = min(e.sure, Unknown)
	}
	done := effect{wasLost: l.lost > 0}
	named := l.heldNamed
	narrowed := map[*Reach]*Reach{}
	for area, s := range l.candidates(e.reach) {
		if covered := l.air.geo.covers(e.reach, area, s.from); covered != No {
			if area.Kind == EmergencyArea && covered == Unknown && e.sure == Yes && e.reach.areaSet().has(area) {
				s.from = l.narrow(s.from, e.reach, narrowed)
			}
			done.touched = true
			done.doubted = done.doubted || min(e.sure, covered) == Unknown
			done.ended = max(done.ended, l.endIn(area, s, e, min(e.sure, covered)))
		}
	}
	if len(l.broad) > 0 {
		l.endParts(e, &done)
	}
	if named > 0 && l.heldNamed == 0 && l.held > 0 && e.fate.isAsked() && len(l.broad) > 0 {
		// The other cells had it only as parts of the areas that have now all ended.
		for area, s := range l.states {
			l.endIn(area, s, e, Yes)
		}
	}
	return done
}

// narrow takes the tracking areas of an ending out of a start's, so that a further ending may cover the rest. known has the results so far.
func (l *Leg) narrow(from, ended *Reach, known map[*Reach]*Reach) *Reach {
	if known[from] == nil {
		known[from] = from
		if left := slices.DeleteFunc(slices.Clone(from.Via), ended.viaSet().has); len(left) > 0 && len(left) < len(from.Via) {
			known[from] = l.air.keep(&Reach{NR: from.NR, Via: left, Areas: from.Areas}, l.Peer)
		}
	}
	return known[from]
}

// endIn ends a warning in one area, and says whether that has taken it off the air there.
func (l *Leg) endIn(area Area, s state, e ending, sure Truth) Truth {
	seen := l.resolve(area, s)
	switch {
	case s.run.Index == e.Index, s.latest() > e.Index:
		return No // the event is older than what is known
	case s.fate == Lost && e.fate.isAsked() && sure == Yes && e.Time.Sub(s.by.Time) <= reloadTime:
	case !s.isHeld(e.Time), s.fate == OutOfService && e.fate == OutOfService:
		return No
	case s.isOver(e.Time) && sure == Yes:
		s.fate = RanOut
		l.put(area, s)
		return No
	}
	s.by = e.change
	s.inDoubt = sure != Yes || (s.inDoubt && e.fate == Lost) // it may have been stopped before
	if sure == Yes {
		s.fate = e.fate
	}
	l.put(area, s)
	switch {
	case seen.fate == Failed, seen.fate == Lost, seen.fate == OutOfService, seen.isOver(e.Time):
		return No
	case seen.fate != Running:
		return Unknown
	}
	return sure
}

// endParts ends a warning in the areas of a reach that are only parts of those in which it was started.
func (l *Leg) endParts(e ending, done *effect) {
	hasHitListed := len(e.within) > 0 && l.hasListedAny(e)
	for _, area := range e.reach.places() {
		own, known := l.state(area)
		if area.Kind == Everywhere || known && (own.fate == Lost || own.latest() >= e.Index) {
			continue
		}
		whole, s, inside := l.around(area, e.reach.Via, e.Time)
		if inside == No || known && !own.isOutdatedBy(s, e.Time) {
			continue
		}
		done.touched = true
		if !s.isHeld(e.Time) || s.isOver(e.Time) || s.run.Index >= e.Index {
			continue
		}
		// A restart lists the areas of all its cells together.
		isOneOfMany := inside == Unknown && e.hasPartOf(whole, s)
		if isOneOfMany && hasHitListed && l.resolve(whole, s).isDetailed {
			continue // the indications have shown which of them had it
		}
		if isOneOfMany {
			inside = Yes
		}
		if l.mayNotHave(area, whole, s, e.peer) {
			inside = Unknown
		}
		part := own.under(s)
		part.isOneOfMany = isOneOfMany
		part.by = e.change
		part.isPart = true
		part.inDoubt = min(inside, e.sure) != Yes || (s.inDoubt && e.fate == Lost)
		if e.sure == Yes {
			part.fate = e.fate
		}
		l.put(area, part)
		done.doubted = done.doubted || part.inDoubt
		done.ended = max(done.ended, min(inside, e.sure))
	}
}

// hasPartOf reports whether some of an ending's cells are known to lie in an area of a warning.
func (e ending) hasPartOf(whole Area, s state) bool {
	if whole.Kind == Station {
		return s.from.areaSet().share(e.within) != hasNone
	}
	return slices.Contains(e.within, whole)
}

// hasListedAny reports whether an indication, through any node, has shown that a cell of an ending had the warning.
func (l *Leg) hasListedAny(e ending) bool {
	for _, other := range l.pool() {
		for _, cell := range e.reach.Areas {
			if s, known := other.state(cell); known && s.shown >= scheduled && (s.isHeld(e.Time) || s.latest() == e.Index) {
				return true
			}
		}
	}
	return false
}

// mayNotHave reports whether the base station of a part may never have got the request for the whole. peer has told of the part.
func (l *Leg) mayNotHave(part, whole Area, s state, peer Peer) bool {
	if whole.Kind == Everywhere {
		return l.Peer != peer
	}
	return whole.Kind == EmergencyArea && l.air.geo.mayMiss(s.from, part)
}

// takeAbsence takes a node's word that it does not have a warning in an area.
func (l *Leg) takeAbsence(o *Order, area Area, by *change) {
	s, known := l.state(area)
	if !known || !s.isHeld(by.Time) || s.run.Index >= o.run.Index {
		return
	}
	switch {
	case s.isOver(by.Time):
		s.fate = RanOut
	case s.inDoubt:
		s.fate = Stopped // by the request that got no answer
	default:
		s.fate = Gone
		s.by = by
		if s.shown < counted {
			s.shown = unconfirmed
		}
	}
	s.inDoubt = false
	l.put(area, s)
}
