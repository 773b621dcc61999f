package warning

import "slices"

// Reach is where a request applies, on one radio technology. Via only picks base
// stations. Areas then picks among their cells (TS 29.168 4.3.3.2).
type Reach struct {
	NR    bool
	Is5GS bool   // it goes on over NGAP
	Via   []Area // tracking areas, or one base station; none for all
	Areas []Area // none for all

	partial bool // the node has turned down some of Via
	kept    bool // it counts towards maxKept

	// These are made when first needed.
	via, areas *set
	ownCells   []Area
}

// untold stands for the reach of a request of which nothing is kept.
var untold = &Reach{via: new(set), areas: new(set)}

func (r *Reach) viaSet() *set {
	if r.via == nil {
		r.via = newSet(r.Via)
	}
	return r.via
}

func (r *Reach) areaSet() *set {
	if r.areas == nil {
		r.areas = newSet(r.Areas)
	}
	return r.areas
}

// forget drops the comparisons that were made for one event.
func (r *Reach) forget() {
	for _, s := range []*set{r.via, r.areas} {
		if s != nil {
			s.overlaps = nil
		}
	}
}

func (r *Reach) isOneStation() bool { return len(r.Via) > 0 && r.Via[0].Kind == Station }

// places returns the areas by which a warning's fate there is kept: the narrowest that the request names.
func (r *Reach) places() []Area {
	switch {
	case r.isOneStation() && len(r.Areas) > 0 && r.Areas[0].Kind == Cell:
		// A CBC may reload one base station with the cells of all.
		if r.ownCells == nil {
			r.ownCells = slices.DeleteFunc(slices.Clone(r.Areas), func(cell Area) bool { return !r.viaSet().hasStationOf(cell) })
		}
		return r.ownCells
	case r.isOneStation():
		return r.Via
	case len(r.Areas) > 0:
		return r.Areas
	case len(r.Via) > 0:
		return r.Via
	}
	return []Area{{NR: r.NR}}
}

// without returns what is left of r once some areas are taken out, or nil if that is nothing.
func (r *Reach) without(isOut func(Area) bool) *Reach {
	if !slices.ContainsFunc(r.Via, isOut) && !slices.ContainsFunc(r.Areas, isOut) {
		return r
	}
	left := &Reach{NR: r.NR, Is5GS: r.Is5GS}
	left.Via = slices.DeleteFunc(slices.Clone(r.Via), isOut)
	left.Areas = slices.DeleteFunc(slices.Clone(r.Areas), isOut)
	left.partial = r.partial || len(left.Via) < len(r.Via)
	isEmptied := func(before, after []Area) bool { return len(before) > 0 && len(after) == 0 }
	if isEmptied(r.Via, left.Via) || isEmptied(r.Areas, left.Areas) {
		return nil
	}
	return left
}

// set is some areas of one kind.
type set struct {
	list    []Area
	index   map[Area]bool // nil for a short list
	lengths lengths
	// The answers so far, since each cell of a request asks the same.
	overlaps map[*set]overlap
	stations map[Area]bool // of its cells
	indexed  lengths       // for which stations is filled
}

// overlap is how much of one set another has.
type overlap uint8

const (
	hasNone overlap = iota
	hasSome
	hasAll
)

func newSet(areas []Area) *set {
	const short = 16
	s := &set{list: areas}
	if len(areas) > short {
		s.index = make(map[Area]bool, len(areas))
	}
	for _, a := range areas {
		if s.index != nil {
			s.index[a] = true
		}
		if a.Kind == Station {
			s.lengths.add(a)
		}
	}
	return s
}

func (s *set) kind() Kind {
	if len(s.list) == 0 {
		return Everywhere
	}
	return s.list[0].Kind
}

func (s *set) has(a Area) bool {
	if s.index != nil {
		return s.index[a]
	}
	return slices.Contains(s.list, a)
}

// share returns how many of some areas s has. Of no areas, it has none.
func (s *set) share(areas []Area) overlap {
	n := 0
	for _, a := range areas {
		if s.has(a) {
			n++
		}
	}
	switch {
	case n == 0:
		return hasNone
	case n < len(areas):
		return hasSome
	}
	return hasAll
}

// shareOf is like share, and remembers the answer for a long list.
func (s *set) shareOf(other *set) overlap {
	if other.kind() != s.kind() {
		return hasNone
	}
	if other.index == nil {
		return s.share(other.list)
	}
	known, ok := s.overlaps[other]
	if !ok {
		if s.overlaps == nil {
			s.overlaps = map[*set]overlap{}
		}
		known = s.share(other.list)
		s.overlaps[other] = known
	}
	return known
}

func (s *set) hasStationOf(cell Area) bool {
	for station := range s.lengths.stationsOf(cell) {
		if s.has(station) {
			return true
		}
	}
	return false
}

// hasCellOf reports whether a set of cells has one of a base station.
func (s *set) hasCellOf(station Area) bool {
	if s.stations == nil {
		s.stations = map[Area]bool{}
	}
	before := s.indexed
	if s.indexed.add(station); s.indexed != before {
		for _, cell := range s.list {
			s.stations[cell.Station(station.Bits)] = true
		}
	}
	return s.stations[station]
}
