package warning

// sweep is a request that ends other warnings than its own. Its indication may show that it has reached cells that its areas do not name.
type sweep struct {
	Report
	ending
	legs     []swept
	hasEnded bool // some warning
	// isOfAll is set for a stop of all warnings. Its indication has the name of one, but
	// lists the cells of any, each with a count of 0 (TS 36.413 8.12.2.2).
	isOfAll bool
}

// swept is a leg that may have such cells.
type swept struct {
	*Leg
	// inAny is set if the sweep ends it in any cell that it reaches. Otherwise the
	// request may be a repetition there, and only the cells in doubt are settled.
	inAny bool
}

// expect takes a request that has just been sent. The next indications of its name may be for it.
func (a *Air) expect(o *Order) {
	for _, peer := range a.pool(o.peer) {
		if s := &a.peers[peer].sweep; s.Report == o.Report() {
			s.isOfAll = false
			if peer == o.peer {
				s.legs = nil
			}
		}
	}
	if o.WantsIndication && (o.Action == StopAll || !o.Schedule.isSilent()) {
		o.heard = new(heard)
		if s := &a.peers[o.peer].sweep; s.change != nil && s.heard != nil && s.Report == o.Report() {
			o.heard = s.heard // the indications of the two cannot be told apart
		}
	}
	if o.Action == StopAll {
		// Its indications may overtake its answer.
		a.startSweep(o, ending{change: &change{Mark: o.run.Mark, heard: o.heard}, fate: Stopped}).isOfAll = true
	}
}

// tellSweeps gives an indication to the sweeps that it may be for, and reports whether it is for them alone.
func (a *Air) tellSweeps(peer Peer, at Mark, i *Indication) (isOfAll bool) {
	for _, other := range a.pool(peer) {
		s := &a.peers[other].sweep
		if s.change == nil || s.Report != i.Report() {
			continue
		}
		if s.heard != nil && (s.hasEnded || s.isOfAll) {
			a.hear(s.heard, at, i)
		}
		s.settle(i.Cells)
		isOfAll = isOfAll || s.isOfAll
	}
	return isOfAll
}

func (a *Air) startSweep(o *Order, e ending) *sweep {
	s := &a.peers[o.peer].sweep
	if s.change == nil || s.Index < e.Index {
		e.reach = nil
		*s = sweep{Report: o.Report(), ending: e}
	}
	if s.Index != e.Index {
		return new(sweep) // a later one has taken its place
	}
	return s
}

func (s *sweep) take(l *Leg, done effect, inAny bool) {
	s.hasEnded = s.hasEnded || done.ended != No
	if done.doubted || (inAny && l.has(Cell)) {
		s.legs = append(s.legs, swept{l, inAny})
	}
}

// settle takes the cells that the indication of a sweep lists.
func (s *sweep) settle(cells []Count) {
	if len(s.legs) == 0 || len(cells) == 0 {
		return
	}
	listed := &Reach{Areas: each(cells, Count.area)}
	for _, l := range s.legs {
		for area, held := range l.candidates(listed) {
			if listed.areaSet().has(area) && s.ends(l, area, held) && s.fate == Replaced && !s.mayReplace(l.Warning.Name) {
				l.note(WipedOut, Yes, s.Mark)
			}
		}
	}
}

// ends reports whether the sweep has taken a warning off the air in a cell that it is now known to have reached.
func (s *sweep) ends(l swept, cell Area, held state) bool {
	if !held.inDoubt || held.mark().Index != s.Index {
		return l.inAny && l.endIn(cell, held, s.ending, Yes) == Yes
	}
	held.fate = s.fate
	held.inDoubt = false
	l.put(cell, held)
	return true
}

// mayReplace reports whether a warning is meant to take the place of another. An update
// replaces its own warning, and in ETWS each replaces the one before it (TS 23.041 9.3.32).
func (n Name) mayReplace(other Name) bool {
	return n.ID == other.ID || (n.ID.IsETWS() && other.ID.IsETWS())
}
