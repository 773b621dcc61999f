package warning

// This file lets the base stations speak for what an MME has only accepted.

// Shown is what the base stations of a warning have shown, all together.
type Shown struct {
	Confirmed   bool // in some cell
	Failed      bool // in some
	Unconfirmed bool // some should have it, and have not told
	OnAir       Truth
}

// Defer takes what the base stations show of the leg's areas. reached says whether they have
// confirmed one: No if it has failed in them all. With isWhole unset, the input may lack some
// of them, and so only what they confirm counts.
func (l *Leg) Defer(reached func(Area) Truth, isWhole bool) {
	if l.last == nil {
		return // its request reaches no cell
	}
	by := &change{Mark: l.last.Mark, cause: "no base station lists it"}
	for area, s := range l.states {
		if s.run.isSilent() || s.isEmpty || (s.shown < accepted && !s.isPart) {
			continue
		}
		switch shown := reached(area); {
		case shown == Yes && (isWhole || area.Kind != Everywhere):
			s.isDetailed = true
			s.shown = max(s.shown, byParts)
			if s.fate == Running {
				s.inDoubt = false
			}
		case !isWhole, s.shown != accepted:
		case shown == No:
			s.isDetailed = true
			s.shown = failed
		case s.fate == Running:
			s.fate = Unconfirmed
			s.by = by
			s.shown = unconfirmed
		default:
			s.shown = unconfirmed
		}
		l.put(area, s)
	}
}

// Places returns the areas in which the leg was to start.
func (l *Leg) Places() (areas []Area) {
	for area, s := range l.states {
		if s.isNamed {
			areas = append(areas, area)
		}
	}
	return areas
}
