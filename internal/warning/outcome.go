package warning

import (
	"maps"
	"slices"
	"time"
)

// This file sums a warning up for a report.

// OnAir says whether a warning is still to be broadcast anywhere.
func (w *Warning) OnAir(now time.Time) Truth {
	result := w.Stations.OnAir
	for _, l := range w.Legs {
		result = max(result, l.OnAir(now))
	}
	return result
}

// OnAir says whether a warning is still to be broadcast where one node has been asked to.
func (l *Leg) OnAir(now time.Time) Truth {
	result := No
	if l.isCut {
		result = Unknown
	}
	for a, s := range l.states {
		if result = max(result, l.resolve(a, s).onAir(now)); result == Yes {
			break
		}
	}
	return result
}

// Extent is how much of what was asked for has gone out.
type Extent string

// The extents.
const (
	All           Extent = "all"
	Part          Extent = "part"
	None          Extent = "none"
	Accepted      Extent = "accepted" // by an MME, with no word from the cells
	UnknownExtent Extent = "unknown"
)

// WentOut says how much of a warning the nodes and cells have shown to go out.
func (w *Warning) WentOut() Extent {
	var has [counted + 1]bool
	has[scheduled] = w.Stations.Confirmed
	has[failed] = w.Stations.Failed
	has[unconfirmed] = w.Stations.Unconfirmed
	pooled := map[Area]evidence{} // a cell needs it from only one node of a pool
	for _, l := range w.Legs {
		has[unconfirmed] = has[unconfirmed] || l.isCut
		for a, s := range l.states {
			shown := l.resolve(a, s).evidence()
			switch {
			case len(w.Legs) == 1, !Relays(l.Peer.Protocol), a.Kind == Everywhere:
				has[shown] = true
			case a.Kind == EmergencyArea:
				has[max(shown, l.shownInPool(a, s))] = true
			default:
				pooled[a] = max(pooled[a], shown)
			}
		}
	}
	for _, shown := range pooled {
		has[shown] = true
	}
	isSeen := has[scheduled] || has[counted]
	switch isMissed := has[failed] || has[never] || has[unconfirmed]; {
	case isMissed && (isSeen || has[accepted]):
		return Part
	case has[unconfirmed]:
		return UnknownExtent
	case has[accepted]:
		return Accepted
	case isSeen:
		return All
	}
	return None
}

// shownInPool returns the best that any node shows of the cells that an area means through one of them.
func (l *Leg) shownInPool(a Area, s state) (best evidence) {
	for _, other := range l.pool() {
		if its, known := other.resolved(a); known && its.speaksFor(a, s) {
			best = max(best, its.evidence())
		}
	}
	return best
}

// evidence returns what an area adds to the extent.
func (s state) evidence() evidence {
	switch {
	case s.isPart && s.shown <= accepted:
		return nothing // the area around it speaks for it
	case s.shown != nothing:
		return s.shown
	case s.run.isTest:
		return nothing
	case s.run.isSilent():
		return failed
	}
	return unconfirmed
}

// Share is the areas of a leg that have one fate.
type Share struct {
	Fate  Fate
	Cause string
	Mark  // of the PDU that brought it about, or when it ran out
	// InDoubt says of a running warning that the PDU may have ended it, and of an ended one that it may not have been there.
	InDoubt   bool
	Accepted  bool // by a node that passes it on
	Confirmed bool // by the node that broadcasts
	Cancelled bool // an indication has listed cells that have stopped
	Areas     []Area
}

func (s state) mark() Mark {
	if s.by != nil && (s.fate != Running || s.inDoubt) {
		return s.by.Mark
	}
	return s.run.Mark
}

// Shares returns the areas that the requests name, and those parts of them that fare otherwise.
func (l *Leg) Shares(now time.Time) []Share {
	areas := slices.SortedFunc(maps.Keys(l.states), Area.Compare)
	isCellOn := false
	wholeEnds := map[*change]bool{}
	for a, s := range l.states {
		isCellOn = isCellOn || a.Kind == Cell && s.fate == Running
		wholeEnds[s.by] = wholeEnds[s.by] || (s.isNamed && s.fate != Running)
	}
	var shares []Share
	for _, a := range areas {
		s, _ := l.resolved(a)
		isLikeWhole := !s.isNamed && !s.isEmpty && !s.inDoubt && (s.fate == Running || wholeEnds[s.by])
		if isLikeWhole || s.isDetailed && s.fate == Running && !isCellOn {
			continue
		}
		share := s.share(now)
		share.Cancelled = l.isCancelled
		at := slices.IndexFunc(shares, share.isLike)
		if at < 0 {
			at = len(shares)
			shares = append(shares, share)
		}
		shares[at].Areas = append(shares[at].Areas, a)
	}
	return shares
}

func (s Share) isLike(other Share) bool {
	return s.Fate == other.Fate && s.Cause == other.Cause && s.InDoubt == other.InDoubt &&
		s.Accepted == other.Accepted && s.Confirmed == other.Confirmed
}

func (s state) share(now time.Time) Share {
	share := Share{Fate: s.fate, Mark: s.mark(), InDoubt: s.inDoubt}
	share.Confirmed = s.shown >= byParts && s.shown != never
	share.Accepted = !share.Confirmed && (s.shown >= accepted || s.isPart)
	if s.fate == Failed || s.fate == Unconfirmed {
		share.Cause = s.by.cause
	}
	if s.fate == RanOut || s.fate == Running && s.isOver(now) {
		end, _ := s.end()
		share.Fate = RanOut
		share.Mark = s.run.Mark
		share.Time = end
		if s.isDone && s.by != nil && s.by.Time.Before(end) {
			share.Mark = s.by.Mark
		}
		share.InDoubt = false
	}
	return share
}
