package warning

import (
	"math"
	"slices"
)

// This file says which warnings a start takes the place of.

// replace ends what a start takes the place of.
func (a *Air) replace(o *Order, e ending) {
	if o.Test {
		return
	}
	var old []*Leg
	if o.Replaces != nil {
		old = a.namedBy(Name{o.ID, *o.Replaces}, o.peer)
	}
	if dialects[o.peer.Protocol].byCode && e.sure == Yes {
		// The node cannot hold two updates of one warning.
		old = append(old, slices.DeleteFunc(a.namedBy(o.Name, o.peer), func(l *Leg) bool { return l == o.Leg })...)
	}
	for _, l := range old {
		l.end(e)
	}
	if !o.Alone {
		return
	}
	if e.reach = a.whereNew(o, e.reach); e.reach == nil {
		return
	}
	sweep := a.startSweep(o, e)
	since := a.runningSince(o, e.reach)
	for _, l := range a.liveAt(a.pool(o.peer), e.Time) {
		if l.Warning.Name == o.Name {
			continue
		}
		// Where a warning has joined this one on the air, the request is a repetition and leaves it there.
		hasJoined := l.last != nil && l.last.Index > since
		own := e
		if hasJoined {
			own.sure = min(e.sure, Unknown)
		}
		done := l.end(own)
		if done.ended != No && !o.mayReplace(l.Warning.Name) {
			l.note(WipedOut, done.ended, e.Mark)
		}
		// A warning that is new to all cells takes the place of the others in each that lists it.
		isNew := o.Leg != nil && l.last != nil && l.last.Index < o.Leg.Warning.since
		done.doubted = done.doubted && !hasJoined
		sweep.take(l, done, isNew)
	}
}

// whereNew returns the part of a reach that does not have the order's warning yet, or nil.
// A repetition replaces nothing (TS 36.413 8.12.1.2).
func (a *Air) whereNew(o *Order, r *Reach) *Reach {
	own := a.namedBy(o.Name, o.peer)
	has := func(area Area) bool {
		return slices.ContainsFunc(own, func(l *Leg) bool {
			s, known := l.resolved(area)
			isWhole := area.Kind.isWhole() || l.isAlikeThroughout(o.run)
			return known && isWhole && s.run != o.run && s.isRunning(o.run.Time) && (area.Kind != Everywhere || l.Peer == o.peer)
		})
	}
	places := r.places()
	if !slices.ContainsFunc(places, func(area Area) bool { return !has(area) }) {
		return nil
	}
	return r.without(func(area Area) bool { return area.Kind == places[0].Kind && has(area) })
}

// isAlikeThroughout reports whether no part of the leg's areas has lost what one request has started. It leaves out one more.
func (l *Leg) isAlikeThroughout(but *run) bool {
	runs := l.runs
	if l.last == but {
		runs--
	}
	return runs == 1 && l.held == len(l.states)
}

// runningSince returns the index of the first request by which the order's warning
// may be on the air in part of a reach. Without one, it returns the largest int.
func (a *Air) runningSince(o *Order, r *Reach) int {
	since := math.MaxInt
	take := func(l *Leg, area Area, s state) {
		if s.run != o.run && l.resolve(area, s).onAir(o.run.Time) != No {
			since = min(since, s.run.Index)
		}
	}
	for _, l := range a.namedBy(o.Name, o.peer) {
		for area, s := range l.candidates(r) {
			if a.geo.covers(r, area, s.from) != No {
				take(l, area, s)
			}
		}
		for _, area := range r.places() {
			if s, known := l.state(area); len(l.broad) == 0 || known && (s.run != o.run || s.isPart) {
				continue
			}
			if whole, s, inside := l.around(area, r.Via, o.run.Time); inside != No {
				take(l, whole, s)
			}
		}
	}
	return since
}
