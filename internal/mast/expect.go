package mast

import (
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file works out which base stations an MME should have passed a request on to.

// expect takes a request that an MME has accepted.
func (j *joiner) expect(o *Order) {
	behind, isSure := j.cores.behind(o)
	if o.Test {
		return
	}
	// The stop of one warning matters only to the base stations that have it, and each of those is looked at below.
	if isSure && len(o.passed) == 0 && o.Action != warning.Stop && !o.isAllUnknown() {
		j.tell(Gap{Kind: NotPassedOn}, o, nil)
	}
	at := o.At
	at.Time = at.Time.Add(j.lag(o))
	for _, own := range behind {
		reach := o.reachOver(own.protocol)
		if !j.isNew(o, own, reach) || !j.spend(len(own.stations)) {
			continue
		}
		picker := newPicker(reach, o.unknown)
		// It is sure only of the MME's own links, and if their capture goes on for long enough.
		isOwn := own.address == o.MME || (isSure && len(j.cores.strangers) == 1)
		sure := max(truthOf(isOwn && own.until.Sub(at.Time) >= grace), warning.Unknown)
		for _, s := range own.stations {
			if o.Action != warning.Start {
				j.owe(s, event{at: at, owed: o, reach: reach, sure: min(sure, picker.gets(s, o, at.Time))})
			} else if l := own.linkTo(s, at.Time); l != nil && !s.isGateway && !s.wasAsked(o, at.Time) {
				isUp := max(truthOf(l.hasSides && l.last.Sub(at.Time) >= grace), warning.Unknown)
				j.owe(s, event{at: at, owed: o, sure: min(sure, isUp, picker.needs(s, at.Time))})
			}
		}
	}
}

func (o *Order) isAllUnknown() bool {
	isKnown := func(a warning.Area) bool { return !slices.Contains(o.unknown, a) }
	return !slices.ContainsFunc(o.Reach, func(r *warning.Reach) bool { return len(r.Via) == 0 || slices.ContainsFunc(r.Via, isKnown) })
}

// lag returns how much later than the CBC's link those of the base stations show a request.
func (j *joiner) lag(o *Order) time.Duration {
	if len(o.passed) > 0 && o.passed[0].at().Time.Sub(o.At.Time).Abs() > j.lags[o.MME].Abs()/2 {
		j.lags[o.MME] = o.passed[0].at().Time.Sub(o.At.Time)
	}
	return j.lags[o.MME]
}

// isNew reports false for a request that has just been looked at for the same MME, as in a pool.
func (j *joiner) isNew(o *Order, own *core, reach *warning.Reach) bool {
	key := expectation{o.Wish, own, reach}
	if before, known := j.expected[key]; known && o.At.Time.Sub(before) < time.Second && !before.IsZero() {
		return false
	}
	j.expected[key] = o.At.Time
	return true
}

type expectation struct {
	wish  *Wish
	core  *core
	reach *warning.Reach
}

func (j *joiner) owe(s *Station, e event) {
	if e.sure == warning.No || (e.owed.Action != warning.Start && len(s.calls) == 0) {
		return
	}
	if j.owed++; j.owed > MaxEvents {
		j.log.Limited = true
		return
	}
	s.events = append(s.events, e)
}

// wasAsked reports whether it has got a start from any MME at about that time.
func (s *Station) wasAsked(o *Order, at time.Time) bool {
	from, _ := slices.BinarySearchFunc(s.calls, at.Add(-warning.PassTime), func(c *Call, t time.Time) int { return c.Asked.Time.Compare(t) })
	for _, c := range s.calls[from:] {
		since := c.Asked.Time.Sub(at)
		if since > warning.PassTime {
			break
		}
		if subjectOf(c.Wish) == subjectOf(o.Wish) && (since > -grace || slices.Contains(c.batch.orders, o)) {
			return true
		}
	}
	return false
}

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
