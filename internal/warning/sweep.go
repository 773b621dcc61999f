package warning

// sweep is a request that ends other warnings than its own. Its indication may show that it has reached cells that its areas do not name.
type sweep struct {
	Report
	ending
	legs     []swept
	hasEnded bool // some warning
}

// swept is a leg that may have such cells.
type swept struct {
	*Leg
	// inAny is set if the sweep ends it in any cell that it reaches. Otherwise the
	// request may be a repetition there, and only the cells in doubt are settled.
	inAny bool
}

func (a *Air) startSweep(o *Order, e ending) *sweep {
	s := &a.peers[o.peer].sweep
	if s.change == nil || s.Index != e.Index {
		e.reach = nil
		*s = sweep{Report: o.Report(), ending: e}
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
