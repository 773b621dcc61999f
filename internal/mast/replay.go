package mast

import (
	"cmp"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file gives each base station its events in the order of time.

// event is one of a call, news, and a request that it is owed.
type event struct {
	at     warning.Mark
	call   *Call
	news   *news
	reload *batch // a warning that the cells of a restart are owed
	owed   *Order
	reach  *warning.Reach // of a stop
	sure   warning.Truth  // that it is owed
}

func (j *joiner) replay(s *Station, end time.Time) {
	for _, c := range s.calls {
		// A base station answers at once, so its answer places the request among its own indications.
		at := c.Asked
		if c.Answer != nil {
			at = c.Answered
		}
		s.events = append(s.events, event{at: at, call: c})
	}
	slices.SortStableFunc(s.events, func(a, b event) int { return inOrder(a.at, b.at) })
	m := warning.NewMast(s.Protocol)
	m.IsMany = !s.links[0].Station.IsValid()
	var restarts []*news
	isUp := map[*core]bool{}
	for _, e := range s.events {
		m.Areas = s.areasAt(e.at.Time)
		switch {
		case e.call != nil:
			j.visit(m, e.call)
			isUp[j.cores.of(e.call.link)] = true
		case e.owed != nil && e.owed.Action == warning.Start:
			m.Omit(e.at, e.owed.Name, e.sure, s.ownAreasOf(e.owed, e.at.Time))
		case e.owed != nil:
			m.Owe(e.at, e.owed.Request, &warning.Reach{Areas: plainAll(e.reach.Areas)}, e.sure)
		case e.reload != nil:
			m.ExpectReload(e.at, e.reload.Name, e.news.indication.Cells)
		case e.news.indication != nil:
			m.Indicate(e.at, e.news.indication, slices.Index(s.links, e.news.link))
			if e.news.indication.News == warning.Restarted {
				restarts = append(restarts, e.news)
			}
		case e.news.setup.ID.Kind == warning.Station && isUp[j.cores.of(e.news.link)]:
			m.SetUpAgain(e.at)
		}
	}
	s.events = nil
	j.result.Failed += m.Failed
	for _, a := range m.Accounts(end) {
		j.trace(a.Name).take(Result{s, a})
		if j.spend(len(restarts)) {
			j.trace(a.Name).takeRestarts(Result{s, a}, restarts)
		}
	}
}

func plainAll(areas []warning.Area) []warning.Area {
	if len(areas) == 0 || plain(areas[0]) == areas[0] {
		return areas
	}
	all := make([]warning.Area, len(areas))
	for i, a := range areas {
		all[i] = plain(a)
	}
	return all
}

func (j *joiner) visit(m *warning.Mast, c *Call) {
	visit := c.Visit
	if visit.Action == warning.Start && (c.Answer == nil || c.Answer.Refused != "") {
		visit.Meant = j.meant(c)
	}
	visit.IsAstray = len(c.batch.orders) > 0 && !c.batch.isBurst
	visit.IsOtherRAT = visit.IsAstray && c.station.HasID()
	for _, o := range c.batch.orders {
		visit.Earliest = min(cmp.Or(visit.Earliest, o.At.Index), o.At.Index)
		visit.Latest = max(visit.Latest, o.At.Index)
		r := o.reachOver(c.link.Protocol)
		visit.IsAstray = visit.IsAstray && r != nil && j.pickerOf(r).leavesOut(c.station, c.Asked.Time)
		visit.IsOtherRAT = visit.IsOtherRAT && r != nil && r.NR != c.station.ID.NR
	}
	m.Take(&visit)
	if c.guessed {
		m.Doubt(c.Answered, c.Wish.Name)
	}
}

// meant says whether a start was for some cell of a base station that lists none. An MME sends
// it to whole tracking areas, while its areas may be far less. Only a reason makes it no fault.
func (j *joiner) meant(c *Call) warning.Truth {
	b := c.batch
	if known := j.pickerOf(b.Reach[0]).hasCellOf(c.station, c.Asked.Time); known != warning.Unknown {
		return known
	}
	if _, known := j.ifUnknown[b]; !known {
		j.ifUnknown[b] = j.trace(b.Name).meantFor(b)
	}
	return j.ifUnknown[b]
}

// meantFor goes by what the other base stations have confirmed.
func (t *Trace) meantFor(b *batch) warning.Truth {
	isOpen := func(a warning.Area) bool { return !t.listed.has(a) }
	switch kind := b.areas()[0].Kind; {
	case slices.ContainsFunc(b.areas(), isOpen):
		return warning.Yes
	case kind == warning.Cell:
		return warning.No
	case kind == warning.EmergencyArea:
		return warning.Unknown
	}
	areas := setOf(b.areas())
	isWider := func(o *Order) bool {
		r := o.reachOver(b.core.protocol)
		return r != nil && (len(r.Via) == 0 || slices.ContainsFunc(r.Via, func(a warning.Area) bool { return !areas.has(a) }))
	}
	if slices.ContainsFunc(b.orders, isWider) {
		return warning.Unknown
	}
	return warning.Yes
}
