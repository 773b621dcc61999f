package mast

import (
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// picker says which base stations a request is for.
type picker struct {
	reach      *warning.Reach
	via, areas areaSet
	stations   map[uint8]areaSet // of the cells among areas, by the length of an id
	byStart    map[*Order]warning.Truth
}

func newPicker(r *warning.Reach, unknown []warning.Area) *picker {
	p := &picker{reach: r, via: setOf(r.Via), areas: setOf(r.Areas), stations: map[uint8]areaSet{}, byStart: map[*Order]warning.Truth{}}
	for _, a := range unknown {
		delete(p.via, plain(a))
	}
	return p
}

func (j *joiner) pickerOf(r *warning.Reach) *picker {
	if j.pickers[r] == nil {
		j.pickers[r] = newPicker(r, nil)
	}
	return j.pickers[r]
}

// leavesOut reports whether a base station's setup shows it to have none of the tracking areas that a request is to go to.
func (p *picker) leavesOut(s *Station, at time.Time) bool {
	own := s.areasAt(at)
	return len(own) > 0 && len(p.reach.Via) > 0 && p.reach.Via[0].Kind == own[0].Kind && !slices.ContainsFunc(own, p.via.has)
}

// routes says whether a request is to go to a base station, by what that has told of itself.
func (p *picker) routes(s *Station, at time.Time) warning.Truth {
	switch own := s.areasAt(at); {
	case s.HasID() && s.ID.NR != p.reach.NR:
		return warning.No
	case len(p.reach.Via) == 0:
		return warning.Yes
	case p.reach.Via[0].Kind == warning.Station:
		return s.owns(p.reach.Via[0], at)
	case len(own) > 0:
		return truthOf(slices.ContainsFunc(own, p.via.has))
	}
	return warning.Unknown
}

// needs says whether a base station is shown to be among those of a start.
func (p *picker) needs(s *Station, at time.Time) warning.Truth {
	inside := p.hasCellOf(s, at)
	if p.routes(s, at) != warning.Yes || inside == warning.No {
		return warning.No
	}
	return inside
}

// hasCellOf says whether some cell of a base station is in the areas.
func (p *picker) hasCellOf(s *Station, at time.Time) warning.Truth {
	switch own := s.areasAt(at); {
	case len(p.reach.Areas) == 0, s.hasListed(p.areas):
		return warning.Yes
	case p.reach.Areas[0].Kind == warning.Cell && s.HasID():
		if p.stations[s.ID.Bits] == nil {
			p.stations[s.ID.Bits] = areaSet{}
			for _, cell := range p.reach.Areas {
				p.stations[s.ID.Bits][cell.Station(s.ID.Bits)] = true
			}
		}
		return truthOf(p.stations[s.ID.Bits][s.ID])
	case len(own) > 0 && own[0].Kind == p.reach.Areas[0].Kind:
		return truthOf(slices.ContainsFunc(own, p.areas.has))
	}
	return warning.Unknown
}

// gets says whether a stop is to go to a base station. Without its setup, that goes by how it got the warning.
func (p *picker) gets(s *Station, stop *Order, at time.Time) warning.Truth {
	result := p.routes(s, at)
	if result != warning.Unknown {
		return result
	}
	result = warning.No
	for _, c := range s.calls {
		if c.Wish.Action == warning.Start && (stop.Action == warning.StopAll || c.Wish.Name == stop.Name) {
			result = max(result, p.getsLike(c))
		}
	}
	return result
}

func (p *picker) getsLike(start *Call) warning.Truth {
	isPicked := func(c warning.Count) bool { return p.via.has(c.In) }
	switch {
	case start.Answer != nil && slices.ContainsFunc(start.Answer.Done, isPicked):
		return warning.Yes
	case len(start.batch.orders) == 0:
		return warning.Unknown
	}
	// It has got the start by one of these, so the stop is sure to reach it only if it takes in them all.
	result := p.takesIn(start.batch.orders[0], start.link)
	for _, o := range start.batch.orders[1:] {
		if p.takesIn(o, start.link) != result {
			return warning.Unknown
		}
	}
	return result
}

// takesIn says whether the request goes to a base station that a start has gone to.
func (p *picker) takesIn(start *Order, l *link) warning.Truth {
	if known, ok := p.byStart[start]; ok {
		return known
	}
	result := warning.Unknown
	if r := start.reachOver(l.Protocol); r != nil && len(r.Via) > 0 && r.Via[0].Kind != warning.Station {
		via := slices.DeleteFunc(slices.Clone(r.Via), func(a warning.Area) bool { return slices.Contains(start.unknown, a) })
		switch left := slices.DeleteFunc(slices.Clone(via), p.via.has); len(left) {
		case 0:
			result = warning.Yes
		case len(via):
			result = warning.No
		}
	}
	p.byStart[start] = result
	return result
}
