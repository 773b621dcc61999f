package warning

import "slices"

// This file puts a warning on the air.

// start takes a start that has been carried out within a reach.
func (a *Air) start(o *Order, r *Reach, shown evidence) {
	l := o.Leg
	for _, area := range r.places() {
		l.inherit(area, o)
		s, known := l.resolved(area)
		if known && !o.startsAnew(s, shown) {
			o.repeat(area, s, r, shown)
			continue
		}
		s = o.started(l, area, s, r, shown)
		s.isNamed = true
		if s.fate == Running && a.geo.mayMiss(r, area) {
			s.fate = Unconfirmed
			s.by = &change{Mark: o.run.Mark, cause: "the request does not go to its base stations"}
		}
		l.put(area, s)
	}
	if o.run.isSilent() {
		return
	}
	for _, other := range a.namedBy(o.Name, o.peer) {
		if other == l || other.Warning == l.Warning && other.lost > 0 {
			a.reload(o, other, r, shown)
		}
	}
}

// inherit lets an area that a start names for the first time go on with what the area around it has.
func (l *Leg) inherit(area Area, o *Order) {
	s, _ := l.state(area)
	if len(l.broad) == 0 || s.run != o.run || s.shown != nothing || s.isPart || area.Kind == Everywhere {
		return
	}
	whole, outer, inside := l.around(area, nil, o.run.Time)
	if inside == Yes && whole != area && outer.isRunning(o.run.Time) && !outer.isDetailed && area.Kind != Station {
		l.put(area, state{run: outer.run, from: outer.from, fate: Running, isNamed: true, isPart: true})
	}
}

// startsAnew reports whether a start takes the place of what an area has of its warning.
func (o *Order) startsAnew(s state, shown evidence) bool {
	switch {
	case s.run == o.run:
		return s.fate == NoAnswer || s.fate == Lost || s.fate == OutOfService // it may have come just after that
	case s.run.Index > o.run.Index, s.isEndedByRequestAfter(o.run.Index):
		return false // the answer has been overtaken
	case o.run.isSilent():
		return s.fate != Lost && !s.isHeld(o.run.Time)
	case s.fate != Running || s.isOver(o.run.Time):
		return true
	}
	// A base station goes on with what it has. A node that lists the area has taken the new request.
	// If it may have ended there, the request that lasts longer says for how long it may be on the air.
	return shown == scheduled || (s.inDoubt && !s.run.outlasts(o.run))
}

// repeat takes a start for an area in which it starts nothing.
func (o *Order) repeat(area Area, s state, r *Reach, shown evidence) {
	if o.run.isSilent() {
		return
	}
	s, _ = o.Leg.state(area)
	s.shown = max(s.shown, shown)
	s.isAskedAgain = o.run.asks && (area.Kind == Station || !r.isOneStation())
	if area.Kind == EmergencyArea {
		o.Leg.put(area, o.widen(s, r))
		return
	}
	isWider := !area.Kind.isWhole() && len(s.from.Areas) > 0 && r.areaSet().shareOf(s.from.areaSet()) != hasAll
	if isWider || area.Kind == Station && len(r.Areas) > len(s.from.Areas) {
		// The two requests pick different cells of it, so only a stop of all of them is sure to end both.
		s.from = o.Leg.air.keep(&Reach{NR: r.NR, Via: []Area{area}}, o.peer)
	}
	o.Leg.put(area, s)
}

// widen takes the repetition for an emergency area, which starts the warning in any base stations that are new to it.
func (o *Order) widen(s state, r *Reach) state {
	if len(s.from.Via) == 0 || r.isOneStation() || s.from.viaSet().shareOf(r.viaSet()) == hasAll {
		return s
	}
	if o.widened[s.from] == nil {
		both := &Reach{NR: r.NR, Areas: s.from.Areas}
		if r.viaSet().kind() == s.from.viaSet().kind() {
			both.Via = slices.Concat(s.from.Via, slices.DeleteFunc(slices.Clone(r.Via), s.from.viaSet().has))
		}
		if o.widened == nil {
			o.widened = map[*Reach]*Reach{}
		}
		o.widened[s.from] = o.Leg.air.keep(both, o.peer)
	}
	s.from = o.widened[s.from]
	if o.run.outlasts(s.run) {
		s.run = o.run
	}
	s.isDetailed = false
	s.awaits = o.run.asks
	s.shown = accepted
	return s
}

// started returns the state of an area in which a start has taken effect.
func (o *Order) started(l *Leg, area Area, s state, r *Reach, shown evidence) state {
	before := s
	s = l.renewed(s, o.run, r)
	if before.fate == Lost {
		before.by.isReloaded = true
	}
	site := l.air.geo[area]
	if site != nil && shown == scheduled {
		site.failed = false
	}
	switch {
	case o.run.isTest:
		s.fate = NotBroadcast
	case o.run.isSilent():
		s.fate = NotBroadcast
		s.shown = max(s.shown, failed)
	case site != nil && site.failed:
		s.fate = OutOfService
		s.shown = max(s.shown, failed)
		l.note(CellFailed, Yes, o.run.Mark, area)
	default:
		s.fate = Running
		s.shown = max(s.shown, shown)
		s.awaits = o.run.asks && l == o.Leg
		// If the earlier request was still on the air, that goes on, and ends sooner.
		if shown != scheduled && before.fate == Running && before.inDoubt && !before.isOver(o.run.Time) && o.run.outlasts(before.run) {
			s.inDoubt = true
			s.by = before.by
		}
	}
	return s
}

// reload starts a warning in those other areas of a leg that lie within a reach, and do not have it.
func (a *Air) reload(o *Order, l *Leg, r *Reach, shown evidence) {
	var last state // most areas are alike, and have it
	for area, s := range l.candidates(r) {
		if s == last {
			continue
		}
		if !s.awaits && s.isRunning(o.run.Time) {
			last = s
			continue
		}
		s = l.resolve(area, s)
		if s.run == o.run || s.isRunning(o.run.Time) || !o.startsAnew(s, shown) || (l != o.Leg && s.fate != Lost) {
			continue
		}
		switch covered := a.geo.covers(r, area, s.from); {
		case covered == Yes:
			l.put(area, o.started(l, area, s, r, shown))
		case covered == Unknown && s.fate == Lost && !s.isNamed:
			// A cell that was lost within larger areas is back when all those have been sent again.
			if l.isSentAgain(area, s, r) {
				l.put(area, o.started(l, area, s, r, shown))
			} else {
				s.inDoubt = true
				l.put(area, s)
			}
		case covered == Unknown && s.isPart && !s.isNamed && !s.fate.mayBeHeld():
			l.remove(area) // it may no longer differ from the area around it
		}
	}
}

// isSentAgain takes a reload, and reports whether a lost cell now has the warning in whichever of its areas it may lie.
func (l *Leg) isSentAgain(cell Area, s state, r *Reach) bool {
	kind := r.areaSet().kind()
	if s.by.sentAgain == nil {
		s.by.sentAgain = map[Area]bool{}
	}
	isAll := true
	possible, _ := l.air.geo.possible(cell, kind, nil)
	for _, a := range possible {
		if r.areaSet().has(a) {
			s.by.sentAgain[a] = true
		}
		its, isOwn := l.state(a)
		isMeant := (isOwn && its.fate.mayBeHeld()) || l.has(Everywhere)
		isAll = isAll && (s.by.sentAgain[a] || !isMeant)
	}
	return isAll
}

// failStart takes the failure of a start in one area.
func (a *Air) failStart(o *Order, f Failure, by *change) {
	l := o.Leg
	l.note(Refused, Yes, by.Mark, f.Area)
	s, known := l.state(f.Area)
	if !known {
		s = l.renewed(s, o.run, untold)
		s.fate = NoAnswer
		s.isNamed = true
	}
	switch {
	case f.Has == Yes && o.Replaces == nil && !a.hasOtherUpdate(o, f.Area):
		if !s.isHeld(by.Time) {
			s = l.renewed(s, o.run, untold)
		}
		s.fate = Running
		s.inDoubt = false
		s.shown = max(s.shown, scheduled)
	case s.run == o.run && s.fate == NoAnswer:
		s.fate = Failed
		s.shown = max(s.shown, failed)
	default:
		return
	}
	s.by = by
	l.put(f.Area, s)
}

// hasOtherUpdate reports whether a node holds a warning in an area that it does not tell from that of an order.
func (a *Air) hasOtherUpdate(o *Order, area Area) bool {
	for _, l := range a.namedBy(o.Name, o.peer) {
		if s, known := l.state(area); known && l != o.Leg && s.isHeld(o.run.Time) {
			return true
		}
	}
	return false
}

// leaveUnconfirmed takes the areas that the answer to a start should list, and does not.
func (o *Order) leaveUnconfirmed(at Mark, r *Reach) {
	by := &change{Mark: at, cause: "the answer does not list it"}
	for _, area := range r.places() {
		if s, _ := o.Leg.state(area); s.run == o.run && s.fate == NoAnswer {
			s.fate = Unconfirmed
			s.by = by
			o.Leg.put(area, s)
		}
	}
}
