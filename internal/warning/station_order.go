package warning

import "slices"

// This file compares the order in which a base station gets its requests with that in which the
// CBC has made them. A slow MME of a pool may deliver one after a later one.

// pastStop is a stop that an MME has accepted for the base station.
type pastStop struct {
	*Request
	ordered int
	areas   *set
	meant   Truth
}

// lookForEarlierStop takes a start that has been confirmed. If the CBC had stopped the warning by then, that stop is owed again.
func (m *Mast) lookForEarlierStop(a *Account, v *Visit, cells []Area) {
	a.ordered = max(a.ordered, v.Earliest)
	if v.Latest == 0 || v.Latest < a.ordered {
		return
	}
	for _, stop := range slices.Backward(m.stops) {
		if stop.ordered < v.Latest {
			return
		}
		if stop.Action != StopAll && stop.Name != a.Name {
			continue
		}
		owed := &owedStop{Mark: v.Asked, of: a, kind: Overtaken, cells: map[Area]Truth{}}
		for _, c := range cells {
			if meant := min(stop.meant, m.picks(stop.areas, c, v.areas())); meant != No {
				owed.cells[c] = meant
			}
		}
		m.owed = append(m.owed, owed)
	}
}

// watchLater runs a request, and notes where that has ended a warning which the CBC has started after it.
func (m *Mast) watchLater(v *Visit, run func()) {
	type before struct {
		*Account
		cells int
	}
	all := new(set)
	var later []before
	if v.Latest > 0 && v.Latest < m.ordered {
		for _, a := range m.accounts {
			if a.ordered > v.Latest {
				later = append(later, before{a, len(m.heldCells(a, all, v.Asked.Time))})
			}
		}
	}
	m.ordered = max(m.ordered, v.Earliest)
	run()
	for _, a := range later {
		if len(m.heldCells(a.Account, all, v.Asked.Time)) < a.cells {
			a.note(Overtaken, Yes, v.Asked)
		}
	}
}
