package warning

import (
	"maps"
	"slices"
	"time"
)

// This file takes the stops that a base station gets, and those that it should have got.

// PassTime is how long an MME may take to pass a request on, as far as the clocks can tell.
const PassTime = time.Minute

// owedStop is a stop that an MME has accepted, and the cells in which that is yet to end a warning.
type owedStop struct {
	Mark
	of    *Account
	kind  ProblemKind
	cells map[Area]Truth // whether it is meant for each
}

// meantBy returns the warnings that a stop is for.
func (m *Mast) meantBy(r *Request) []*Account {
	if r.Action == StopAll {
		return m.accounts
	}
	if a := m.byName[r.Name]; a != nil {
		return []*Account{a}
	}
	return nil
}

// heldCells returns the cells that hold a warning, and whether some areas pick each.
func (m *Mast) heldCells(a *Account, areas *set, now time.Time) map[Area]Truth {
	cells := map[Area]Truth{}
	for _, c := range a.Cells {
		if picked := m.picks(areas, c, a.startedBy[c]); picked != No && m.holds(a.Name, c, now) {
			cells[c] = picked
		}
	}
	return cells
}

func (m *Mast) stop(v *Visit) {
	m.settleOwed(v)
	var listed []Count
	if v.Answer != nil {
		listed = v.Answer.Done
	}
	isListed := newSet(m.learn(listed))
	for _, a := range m.meantBy(v.Request) {
		held := m.heldCells(a, v.areas(), v.Asked.Time)
		switch {
		case v.Answer == nil:
			m.giveUp(a, v, held)
		case v.Answer.Refused != "":
			a.note(StopFailed, Yes, v.Answered)
		default:
			m.cancel(a, v, held, isListed)
		}
	}
}

// giveUp takes a stop with no answer.
func (m *Mast) giveUp(a *Account, v *Visit, held map[Area]Truth) {
	cells := slices.Collect(maps.Keys(held))
	if len(cells) > 0 {
		m.air.GiveUp(m.air.Ask(m.peer, v.Asked, &Request{Action: Stop, Name: a.Name, Reach: inCells(cells)}))
	}
}

// cancel takes the answer to a stop. A cell in its areas that it does not list had nothing to stop (8.12.2.2).
func (m *Mast) cancel(a *Account, v *Visit, held map[Area]Truth, isListed *set) {
	var done []Count
	for _, c := range v.Answer.Done {
		delete(a.emptied, c.Area) // the answers to a pool may be seen in either order
		if m.isOutside(v, c.Area) && m.holds(a.Name, c.Area, v.Asked.Time) {
			a.note(OutsideArea, Yes, v.Answered, c.Area)
		}
		if v.Action == StopAll {
			c.Broadcasts = NotCounted // it is always 0
		}
		done = append(done, c)
	}
	for _, c := range a.Cells {
		s, _ := m.air.Find(a.Name).Legs[0].state(c)
		// A cell that has lost it in a restart needs no reload after this.
		isLost := s.fate == Lost && m.picks(v.areas(), c, a.startedBy[c]) == Yes
		if (held[c] != Yes && !isLost) || isListed.has(c) || m.IsMany {
			continue
		}
		done = append(done, uncounted(c))
		if s.isRunning(v.Asked.Time) && s.run.hasMoreAfter(v.Asked.Time) {
			if a.emptied == nil {
				a.emptied = map[Area]Mark{}
			}
			a.emptied[c] = v.Answered
		}
	}
	a.unsettled = slices.DeleteFunc(a.unsettled, func(start *Visit) bool { return includes(v.areas(), start.areas()) })
	if len(done) > 0 {
		stop := &Request{Action: Stop, Name: a.Name, Reach: inCells(each(done, Count.area))}
		m.air.Answer(m.air.Ask(m.peer, v.Asked, stop), v.Answered, &Answer{Done: done, Lists: true})
	}
}

// includes reports whether the areas of one request take in all those of another.
func includes(areas, other *set) bool {
	return areas.kind() == Everywhere || areas.shareOf(other) == hasAll
}

// Owe takes a stop that an MME has accepted. areas are those that it should pass on, and
// meant says whether it should do so to this base station, and that the input would show.
func (m *Mast) Owe(at Mark, r *Request, areas *Reach, meant Truth) {
	m.stops = append(m.stops, pastStop{r, at.Index, areas.areaSet(), meant})
	at = m.next(at)
	for _, a := range m.meantBy(r) {
		cells := m.heldCells(a, areas.areaSet(), at.Time)
		for c, picked := range cells {
			cells[c] = min(picked, meant)
		}
		if len(cells) > 0 {
			m.owed = append(m.owed, &owedStop{at, a, StopNotPassed, cells})
		}
	}
}

// settleOwed takes a stop that has come. What becomes of it is then told by its answer.
func (m *Mast) settleOwed(v *Visit) {
	m.owed = slices.DeleteFunc(m.owed, func(o *owedStop) bool {
		if v.Asked.Time.Sub(o.Time) > PassTime || (v.Action != StopAll && v.Name != o.of.Name) {
			return false
		}
		for c := range o.cells {
			if m.picks(v.areas(), c, o.of.startedBy[c]) != No && (!m.IsMany || v.lists(c)) {
				delete(o.cells, c)
			}
		}
		return len(o.cells) == 0
	})
}

func (v *Visit) lists(cell Area) bool {
	return v.Answer != nil && slices.ContainsFunc(v.Answer.Done, func(c Count) bool { return c.Area == cell })
}
