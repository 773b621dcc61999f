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
	// The stop of one warning is looked for at each base station below.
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
		isOwn := own.address == o.MME || (isSure && len(j.cores.strangers) == 1)
		for _, s := range own.stations {
			j.expectOf(s, own, isOwn, picker, event{at: at, owed: o, reach: reach})
		}
	}
	for _, other := range j.cores.all {
		if len(behind) > 0 && !slices.Contains(behind, other) {
			j.expectElsewhere(other, behind, event{at: at, owed: o, reach: o.reachOver(other.protocol), sure: warning.Unknown})
		}
	}
}

// expectElsewhere takes an MME that has not been given a request. Its base stations may lie in
// the areas too, and if they have no link to one that has, nobody passes the request on to them.
func (j *joiner) expectElsewhere(other *core, behind []*core, e event) {
	o, at := e.owed, e.at.Time
	if e.reach == nil || !j.isNew(o, other, e.reach) || !j.spend(len(other.stations)) {
		return
	}
	p := newPicker(e.reach, nil)
	for _, s := range other.stations {
		isLinked := func(c *core) bool { return c.linkTo(s, at) != nil }
		isStart := func(c *Call) bool { return c.Wish.Name == o.Name }
		switch {
		case s.isGateway || !isLinked(other) || slices.ContainsFunc(behind, isLinked) || s.wasAsked(o, at):
		case o.Action != warning.Start && len(s.calls) > 0 && p.gets(s, o, at) == warning.Yes:
			j.owe(s, e)
		case len(e.reach.Via)+len(e.reach.Areas) == 0: // it is for the cells of its own MME
		case o.Action == warning.Start && len(s.setups) > 0 && p.needs(s, at) == warning.Yes && !slices.ContainsFunc(s.calls, isStart):
			j.owe(s, e)
		}
	}
}

// expectOf takes one base station of an MME. isOwn says that this is sure to be the MME that has got the request.
func (j *joiner) expectOf(s *Station, mme *core, isOwn bool, p *picker, e event) {
	o, at := e.owed, e.at.Time
	l := mme.linkTo(s, at)
	isUp := l != nil && !l.isRefused && l.last.Sub(at) >= grace
	isMissed := l != nil && !s.isGateway && !s.wasAsked(o, at)
	if o.Action == warning.Start {
		if isMissed {
			e.sure = min(sureIf(isOwn && isUp && l.hasSides), p.needs(s, at))
			j.owe(s, e)
		}
		return
	}
	if len(s.calls) > 0 {
		isCaptured := l != nil && latest(l.last, j.log.ends[l.Source]).Sub(at) >= grace
		e.sure = min(sureIf(isOwn && isCaptured), p.gets(s, o, at))
		j.owe(s, e)
	}
	// It may have a warning from before the input.
	isOld := o.Action == warning.StopAll || j.traces[o.Name] == nil
	isExpected := len(s.setups) > 0 || len(o.passed) > 0
	if isOld && isExpected && isOwn && isUp && isMissed && p.needs(s, at) != warning.No {
		j.tell(Gap{Kind: NotPassedOn}, o, nil)
	}
}

// sureIf is for a fault that may be there in any case.
func sureIf(isShown bool) warning.Truth { return max(truthOf(isShown), warning.Unknown) }

// expectAround takes a request that none of a CBC is behind. Only its areas then say for whom else it is.
func (j *joiner) expectAround(b *batch) {
	if len(b.areas()) == 0 || !j.spend(len(b.core.stations)) {
		return
	}
	o := &Order{Wish: b.Wish, At: b.at()}
	for _, s := range b.core.stations {
		isKnown := len(s.setups) > 0 || b.Action != warning.Start
		isInside := isKnown && j.pickerOf(b.Reach[0]).hasCellOf(s, o.At.Time) == warning.Yes
		if isInside && b.core.linkTo(s, o.At.Time) != nil && !s.wasAsked(o, o.At.Time) {
			j.owe(s, event{at: o.At, owed: o, reach: b.Reach[0], sure: warning.Unknown})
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
	if e.sure != warning.No {
		j.add(s, e)
	}
}

func (j *joiner) add(s *Station, e event) {
	if j.owed++; j.owed > MaxEvents {
		j.log.Limited = true
		return
	}
	s.events = append(s.events, e)
}

// wasAsked reports whether it has got a request from any MME at about that time.
func (s *Station) wasAsked(o *Order, at time.Time) bool {
	from, _ := slices.BinarySearchFunc(s.calls, at.Add(-warning.PassTime), func(c *Call, t time.Time) int { return c.Asked.Time.Compare(t) })
	for _, c := range s.calls[from:] {
		since := c.Asked.Time.Sub(at)
		if since > warning.PassTime {
			break
		}
		if subjectOf(c.Wish) != subjectOf(o.Wish) {
			continue
		}
		if slices.Contains(c.batch.orders, o) || (since > -grace && s.isCovered(o, c)) {
			return true
		}
	}
	return false
}

// isCovered reports whether a call leaves out none of the areas of an order that lie in the base station.
func (s *Station) isCovered(o *Order, c *Call) bool {
	if c.Wish == o.Wish || o.Action != warning.Start || len(c.areas()) == 0 {
		return true
	}
	isLeftOut := func(a warning.Area) bool { return !slices.Contains(c.areas(), a) }
	return !slices.ContainsFunc(s.ownAreasOf(o, c.Asked.Time), isLeftOut)
}

// ownAreasOf returns those areas of an order that are known to lie in the base station.
func (s *Station) ownAreasOf(o *Order, at time.Time) (own []warning.Area) {
	reach := o.reachOver(s.Protocol)
	if reach == nil && len(o.Reach) > 0 {
		reach = o.Reach[0] // it stands for a request to another base station
	}
	if reach == nil || len(reach.Areas) == 0 {
		return s.areasAt(at)
	}
	for _, a := range reach.Areas {
		if s.owns(a, at) == warning.Yes {
			own = append(own, plain(a))
		}
	}
	return own
}
