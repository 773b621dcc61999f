package warning

import (
	"slices"
	"time"
)

// This file takes the indications that say where a warning has started or stopped.

// Indicate takes an indication. It reports false for one about a warning that nothing here has started.
func (a *Air) Indicate(peer Peer, at Mark, i *Indication) bool {
	isNew := a.peers[peer] == nil
	a.meet(peer)
	if !i.IsOfWarning() {
		a.takeOutage(peer, isNew, at, i)
		return true
	}
	for _, c := range i.Cells {
		if c.In.Kind != Everywhere {
			a.geo.place(c.Area, c.In)
		}
	}
	if a.tellSweeps(peer, at, i) {
		return true
	}
	legs := a.namedBy(i.Name, peer)
	if len(legs) == 0 {
		return false
	}
	l := legs[max(slices.IndexFunc(legs, func(l *Leg) bool { return l.Peer == peer }), 0)]
	if i.News == Scheduled {
		l.takeScheduled(at, i)
	} else {
		l.takeCancelled(at, i)
	}
	return true
}

// takeScheduled takes a list of the cells that have scheduled a warning. Such lists add up (TS 29.168 4.3.3C).
func (l *Leg) takeScheduled(at Mark, i *Indication) {
	l.Indicated = true
	l.Cells += len(i.Cells)
	l.EmptyStations += len(i.Stations)
	l.indicated = &change{Mark: at, cause: "no cell scheduled"}
	if len(i.Cells) > 0 {
		l.lastListed = at.Index
	}
	for _, c := range i.Cells {
		if site := l.air.geo[c.Area]; site != nil {
			site.failed = false
		}
		if s, known := l.listed(c, at); known {
			s.shown = max(s.shown, scheduled)
			l.put(c.Area, s.confirmed())
		}
	}
	for _, station := range i.Stations {
		l.takeEmpty(station)
	}
}

// listed returns the state of a cell that an indication lists, and notes that the cells now speak for the areas around it.
func (l *Leg) listed(c Count, at Mark) (state, bool) {
	s, known := l.state(c.Area)
	named := 0 // the index of the request that has named the cell itself
	if s.isNamed {
		named = s.run.Index
	}
	for _, other := range l.pool() {
		other.forgetEmpty(c.Area)
	}
	if c.In.Kind == Everywhere {
		c.In = l.knownAround(c.Area)
	}
	for _, whole := range l.aroundListed(c, at.Time) {
		outer := l.states[whole]
		if outer.run.isSilent() {
			continue
		}
		// The list for a reload of some cells says nothing of the others.
		if outer.isAskedAgain || outer.run.Index >= named && (outer.awaits || outer.run == l.last || outer.fate != Running) {
			isNew := !known || s.run != outer.run || s.shown < scheduled
			l.detail(whole, outer, c, isNew)
		}
		if !known || s.isOutdatedBy(outer, at.Time) {
			s = s.under(outer)
			known = true
		}
	}
	s.awaits = false
	return s, known && !s.run.isSilent()
}

// forgetEmpty takes a cell whose base station may have been listed as empty, and has done better since.
func (l *Leg) forgetEmpty(cell Area) {
	for station := range l.lengths.stationsOf(cell) {
		if l.states[station].isEmpty {
			l.remove(station)
		}
	}
}

// knownAround returns the leg's tracking area that a cell is known to lie in, or the zero value.
func (l *Leg) knownAround(cell Area) Area {
	if site := l.air.geo[cell]; site != nil && len(site.tracking) == 1 && l.states[site.tracking[0]].isNamed {
		return site.tracking[0]
	}
	return Area{}
}

// aroundListed returns the areas of the leg that a listed cell is in, the smallest first.
func (l *Leg) aroundListed(c Count, now time.Time) []Area {
	var all []Area
	add := func(a Area) {
		if s, known := l.state(a); known && (s.isNamed || (s.awaits && a == c.In)) && !slices.Contains(all, a) {
			all = append(all, a)
		}
	}
	for station := range l.lengths.stationsOf(c.Area) {
		add(station)
	}
	if c.In.Kind != Everywhere {
		add(c.In)
	}
	if whole, _, inside := l.around(c.Area, nil, now); inside == Yes || inside == Unknown && len(all) == 0 {
		add(whole)
	}
	add(Area{NR: c.Area.NR})
	if _, known := l.state(c.Area); len(all) == 0 && !known {
		// It is in none that is on the air, or it is a further cell of a base station that was picked.
		isOwn := func(a Area) bool { return a.NR == c.Area.NR && l.states[a].isNamed && l.states[a].fate != Failed }
		if at := slices.IndexFunc(l.broad, isOwn); at >= 0 {
			add(l.broad[at])
		}
	}
	return all
}

// detail lets the listed cells stand for an area. isNew says that c was not listed before.
func (l *Leg) detail(whole Area, s state, c Count, isNew bool) {
	switch {
	case whole == c.In, whole.Kind == Station, whole.Kind == Everywhere:
		if s.isNamed && !s.isDetailed {
			s.run.detailed++
		}
		if s.fate == NoAnswer {
			s.fate = Running // the indication has overtaken the answer
		}
		l.put(whole, s.listedAs(whole))
	case c.In.Kind != whole.Kind && isNew:
		s.run.loose++
	}
}

// takeEmpty takes a base station that has scheduled a warning in none of its cells.
func (l *Leg) takeEmpty(station Area) {
	meant := l.meantFor(station)
	if meant == No {
		return
	}
	s, known := l.state(station)
	if !known || !s.isNamed {
		s = state{run: l.last, from: untold, isEmpty: true, shown: failed}
	}
	s.fate = Failed
	s.by = l.indicated
	s.inDoubt = meant != Yes
	s.awaits = false
	if s.shown <= accepted {
		s.shown = failed
	}
	l.put(station, s)
	l.note(NotTaken, meant, l.indicated.Mark, station)
}

// meantFor says whether the latest start was meant for some cell of a base station that got it.
func (l *Leg) meantFor(station Area) Truth {
	if l.last == nil || l.last.isSilent() {
		return No
	}
	r := l.lastReach
	switch kind := r.areaSet().kind(); {
	case kind == Everywhere, r.isOneStation(), r.areaSet().shareOf(r.viaSet()) == hasAll:
		return Yes
	case kind == Cell && l.runs == 1:
		return truthOf(r.areaSet().hasCellOf(station))
	case kind == Cell && r.areaSet().hasCellOf(station):
		return Yes
	}
	return Unknown
}

// takeCancelled takes a list of the cells that have stopped a warning.
func (l *Leg) takeCancelled(at Mark, i *Indication) {
	stopped := &change{Mark: at}
	l.isCancelled = l.isCancelled || len(i.Cells) > 0
	if l.Warning.heard != nil {
		l.air.hear(l.Warning.heard, at, i)
	}
	for _, c := range i.Cells {
		s, known := l.listed(c, at)
		if !known {
			continue
		}
		switch {
		case !s.isHeld(at.Time):
		case s.run.Index < l.lastStop:
			s.fate = Stopped
			s.by = stopped
			s.inDoubt = false
		case l.lastStop == 0:
			// The input lacks the stop, which may be older than the start.
			s.by = stopped
			s.inDoubt = true
		}
		l.put(c.Area, l.count(c, s, at, true))
	}
	for _, station := range i.Stations {
		if s, _ := l.state(station); l.stoppedWhole && !s.isEmpty && l.meantFor(station) == Yes {
			l.note(NothingToStop, Unknown, at, station)
			l.put(station, state{run: l.last, from: untold, by: stopped, fate: Gone, shown: unconfirmed, isEmpty: true})
		}
	}
}
