package mast

import (
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// This file finds the warnings that a restarted cell is to be loaded with, though it may never have had them (TS 29.168 4.3.3E.2).

// expectReloads goes through the requests and restarts in the order of time.
func (j *joiner) expectReloads() {
	running := map[warning.Name][]*batch{}
	next := 0
	for i := range j.log.news {
		n := &j.log.news[i]
		if n.indication == nil || n.indication.News != warning.Restarted {
			continue
		}
		// A stop just after the restart does instead of a reload.
		for ; next < len(j.batches) && !j.batches[next].at().Time.After(n.at.Time.Add(grace)); next++ {
			take(running, j.batches[next])
		}
		for _, batches := range running {
			if !j.spend(len(batches)) {
				return
			}
			if at := slices.IndexFunc(batches, func(b *batch) bool { return j.isFor(b, n) }); at >= 0 {
				j.add(n.station, event{at: n.at, news: n, reload: batches[at]})
			}
		}
	}
}

// take keeps the starts that may still be on the air. What a stop leaves of one is not worked out.
func take(running map[warning.Name][]*batch, b *batch) {
	if b.Action == warning.StopAll || (b.Action == warning.Start && b.Alone && running[b.Name] == nil) {
		clear(running)
	}
	if b.Action != warning.Start {
		delete(running, b.Name)
		return
	}
	if !slices.ContainsFunc(running[b.Name], func(other *batch) bool { return other.Wish == b.Wish }) {
		running[b.Name] = append(running[b.Name], b)
	}
}

// isFor reports whether a start is still on the air in an area of some restarted cells.
func (j *joiner) isFor(b *batch, restart *news) bool {
	s := b.Schedule
	since := restart.at.Time.Sub(b.at().Time)
	isOver := s.Period == 0 || (s.Count > 0 && since/s.Period >= time.Duration(s.Count))
	if isOver || inOrder(b.at(), restart.at) > 0 || b.core.protocol != restart.link.Protocol {
		return false
	}
	within := restart.indication.Within
	if p := j.pickerOf(b.Reach[0]); len(b.areas()) > 0 {
		isNamed := func(c warning.Count) bool { return p.areas.has(c.Area) }
		return slices.ContainsFunc(within, p.areas.has) || slices.ContainsFunc(restart.indication.Cells, isNamed)
	}
	return len(b.orders) == 0 || slices.ContainsFunc(b.orders, func(o *Order) bool {
		r := o.reachOver(b.core.protocol)
		return r != nil && (len(r.Via) == 0 || slices.ContainsFunc(within, j.pickerOf(r).via.has))
	})
}

// takeRestarts notes the cells of a base station that have restarted since it was first asked.
func (t *Trace) takeRestarts(r Result, restarts []*news) {
	for _, n := range restarts {
		for i := 0; r.Requests > 0 && i < len(n.indication.Cells) && n.at.Time.After(r.Asked.Time); i++ {
			t.restarted[n.indication.Cells[i].Area] = true
		}
	}
}

// KnowsBetter reports whether a problem on the CBC's link is of cells whose restart the base stations'
// own links show. Their answers say which of those cells had the warning, and an MME's indication does not.
func (t *Trace) KnowsBetter(p warning.Problem) bool {
	isUnseen := func(a warning.Area) bool { return !t.restarted[a] }
	return p.Kind == warning.NotReloaded && p.Count > 0 && p.Count == len(p.Areas) && !slices.ContainsFunc(p.Areas, isUnseen)
}
