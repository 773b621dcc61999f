package warning

import (
	"iter"
	"slices"
	"time"
)

// This file serves a stand-in or a [Mast], which knows its own cells, and is its Air's only node.

// Broadcast is a warning that a node holds in one area.
type Broadcast struct {
	Name
	Schedule
	Done  int // broadcasts so far; the first is at once
	OnAir bool
}

func (l *Leg) broadcast(s state, now time.Time) Broadcast {
	b := Broadcast{Name: l.Warning.Name, Schedule: s.run.Schedule, OnAir: !s.isOver(now)}
	switch {
	case b.Bits == 0:
	case b.Period == 0:
		b.Done = 1
	default:
		b.Done = 1 + int(now.Sub(s.run.Time)/b.Period)
	}
	return b
}

// Held returns what a node has in an area that it takes a name to refer to.
func (a *Air) Held(peer Peer, name Name, area Area, now time.Time) (Broadcast, bool) {
	for _, w := range a.byCode[name.code()] {
		if l := w.leg(peer); l != nil && (w.Name == name || dialects[peer.Protocol].byCode) {
			if s, known := l.state(area); known && s.isHeld(now) {
				return l.broadcast(s, now), true
			}
		}
	}
	return Broadcast{}, false
}

// All yields all that a node holds.
func (a *Air) All(peer Peer, now time.Time) iter.Seq2[Area, Broadcast] {
	return func(yield func(Area, Broadcast) bool) {
		a.meet(peer)
		for _, l := range a.liveAt([]Peer{peer}, now) {
			for area, s := range l.states {
				if s.isHeld(now) && !yield(area, l.broadcast(s, now)) {
					return
				}
			}
		}
	}
}

// Do takes a request that has been carried out in just these cells or service areas.
func (a *Air) Do(peer Peer, at Mark, r Request, areas []Area) {
	if len(areas) == 0 {
		return
	}
	r.Reach = inCells(areas)
	r.WantsIndication = false
	a.Answer(a.Ask(peer, at, &r), at, new(Answer))
}

func inCells(areas []Area) (all []*Reach) {
	for _, nr := range []bool{false, true} {
		if own := slices.DeleteFunc(slices.Clone(areas), func(a Area) bool { return a.NR != nr }); len(own) > 0 {
			all = append(all, &Reach{NR: nr, Areas: own})
		}
	}
	return all
}

// Room returns in how many areas a further warning can start.
func (a *Air) Room() int {
	if a.legs >= MaxWarnings {
		return 0
	}
	return MaxAreas - a.areas
}

// Sweep forgets all that is no longer held, and so makes room.
func (a *Air) Sweep(now time.Time) {
	for _, w := range a.Warnings {
		for _, l := range w.Legs {
			for area, s := range l.states {
				if !s.isHeld(now) {
					l.remove(area)
				}
			}
		}
	}
	clear(a.byCode)
	a.legs = 0
	a.Warnings = slices.DeleteFunc(a.Warnings, func(w *Warning) bool {
		return !slices.ContainsFunc(w.Legs, func(l *Leg) bool { return len(l.states) > 0 })
	})
	for _, w := range a.Warnings {
		a.byCode[w.code()] = append(a.byCode[w.code()], w)
		a.legs += len(w.Legs)
	}
	for peer := range a.peers {
		a.liveAt([]Peer{peer}, now)
	}
}
