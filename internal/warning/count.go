package warning

import (
	"math"
	"time"
)

// This file takes the numbers of broadcasts that a node tells.

// slot is how long a first broadcast may wait beyond its period: a cell broadcasts a page in 1.883 s.
const slot = 2 * time.Second

// takeCount takes one area of the answer to a stop, a query or a replacement. That shows that the node had the warning.
func (l *Leg) takeCount(o *Order, at Mark, c Count) {
	s, known := l.state(c.Area)
	if !known || s.run.Index >= o.run.Index {
		return
	}
	isOwn := o.referred() == l.Warning.Serial
	if c.IsUnknown {
		if isOwn && o.Action == Query && s.isRunning(at.Time) {
			l.note(NotConfirmed, Unknown, at, c.Area)
		}
		return
	}
	if !isOwn && c.Broadcasts == 0 {
		c.Broadcasts = NotCounted // it is the count of another update
	}
	s = l.count(c, s, at, o.Action != Query)
	if o.Action == Query && s.fate != OutOfService && s.latest() < o.run.Index {
		if s.isStalledAt(c.Broadcasts, at.Time) {
			l.note(Stalled, Unknown, at, c.Area)
		}
		s = s.queried(c.Broadcasts, at)
	}
	l.put(c.Area, s)
}

// isStalledAt reports whether an earlier query has had the same count, though further broadcasts were due since.
func (s state) isStalledAt(broadcasts int, now time.Time) bool {
	if s.fate != Running || s.isDone || s.run.Period == 0 || s.by == nil {
		return false
	}
	return broadcasts > 0 && broadcasts == s.by.broadcasts && now.Sub(s.by.Time) > 2*s.run.Period+slot
}

// queried returns the state of an area that has answered a query. Its count overrules the clock.
func (s state) queried(broadcasts int, at Mark) state {
	if end, ends := s.run.end(); ends && s.run.Period > 0 && broadcasts != NotCounted {
		left := max(s.run.Count-broadcasts, 0)
		late := at.Time.Add(time.Duration(left) * s.run.Period).Sub(end)
		s.isDone = left == 0
		if left > 0 {
			s.late = int32(min(max(late.Seconds(), 0), math.MaxInt32))
		}
	}
	if s.isDone && s.fate.mayBeHeld() || !s.isOver(at.Time) {
		s.fate = Running
		s.inDoubt = false
		s.by = &change{Mark: at, broadcasts: broadcasts}
	}
	return s
}

// count takes the number of broadcasts in an area. isLast says that no more will follow.
func (l *Leg) count(c Count, s state, at Mark, isLast bool) state {
	isDue := s.run.Period > 0 && at.Time.Sub(s.run.Time) > s.run.Period+slot
	switch {
	case s.run.isSilent():
	case c.Broadcasts > 0:
		s.shown = counted
	case c.Broadcasts == 0 && s.run.Bits > 0 && (isDue || isLast):
		sure := Yes
		shown := never
		if dialects[l.Peer.Protocol].zeroIsVague {
			sure = Unknown
			shown = unconfirmed
		}
		s.shown = max(s.shown, shown)
		if isDue {
			l.note(NeverBroadcast, sure, at, c.Area)
		}
	default:
		s.shown = max(s.shown, scheduled)
	}
	return s
}
