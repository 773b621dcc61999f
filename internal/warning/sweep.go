package warning

// sweep is a request that ends other warnings than its own. Its indication may show that it has reached cells where that was in doubt.
type sweep struct {
	Report
	ending
	legs []*Leg // in which it has left a doubt
}

func (a *Air) startSweep(o *Order, e ending) *sweep {
	s := &a.peers[o.peer].sweep
	if s.change == nil || s.Index != e.Index {
		e.reach = nil
		*s = sweep{Report: o.Report(), ending: e}
	}
	return s
}

func (s *sweep) take(l *Leg, done effect) {
	if done.doubted {
		s.legs = append(s.legs, l)
	}
}

// settle takes the cells that the indication of a sweep lists.
func (s *sweep) settle(cells []Count) {
	for _, l := range s.legs {
		for _, c := range cells {
			doubted, known := l.state(c.Area)
			if !known || !doubted.inDoubt || doubted.by.Index != s.Index {
				continue
			}
			doubted.fate = s.fate
			doubted.inDoubt = false
			l.put(c.Area, doubted)
			if s.fate == Replaced && !s.mayReplace(l.Warning.Name) {
				l.note(WipedOut, Yes, s.Mark)
			}
		}
	}
}

// mayReplace reports whether a warning is meant to take the place of another. An update
// replaces its own warning, and in ETWS each replaces the one before it (TS 23.041 9.3.32).
func (n Name) mayReplace(other Name) bool {
	return n.ID == other.ID || (n.ID.IsETWS() && other.ID.IsETWS())
}
