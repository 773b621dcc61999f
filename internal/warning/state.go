package warning

import "time"

// Fate is what has become of a warning in an area.
type Fate uint8

// The fates. A node may hold the warning in the first four.
const (
	NoAnswer Fate = iota + 1
	Unconfirmed
	Running
	OutOfService

	Failed
	NotBroadcast
	RanOut
	Gone
	Lost
	Stopped
	Replaced
	EndedByReset
)

var fateWords = [...]string{
	NoAnswer: "unanswered", Unconfirmed: "not confirmed", Running: "left running", OutOfService: "out of service",
	Failed: "failed", NotBroadcast: "not broadcast", RanOut: "ran its course", Gone: "unknown to the node",
	Lost: "lost in a restart", Stopped: "stopped", Replaced: "replaced", EndedByReset: "ended by a reset",
}

func (f Fate) String() string { return fateWords[f] }

func (f Fate) mayBeHeld() bool { return f >= NoAnswer && f <= OutOfService }

// isAsked reports whether a request brings the fate about.
func (f Fate) isAsked() bool { return f >= Stopped }

// evidence is what shows that a warning has gone out in an area. A later one overrules those before it.
type evidence uint8

const (
	nothing evidence = iota
	failed
	unconfirmed
	accepted  // by a node that only passes it on
	byParts   // its cells are listed, and speak for it
	scheduled // by the node that broadcasts
	never     // that node has counted no broadcast
	counted
)

// run is one request to broadcast. Its areas share it.
type run struct {
	Mark
	Schedule
	asks   bool // for an indication
	isTest bool
	isKept bool // the node holds it after its one broadcast

	places   int // that it names
	detailed int // of those, how many have had their cells listed
	loose    int // cells that were listed without saying which of those they are in
}

// isListedLoosely reports whether there are such cells, and enough of them for each area that has none yet.
func (r *run) isListedLoosely() bool { return r.loose > 0 && r.loose+r.detailed >= r.places }

func (r *run) isSilent() bool { return r.isTest || r.Schedule.isSilent() }

// end returns when the period of its last broadcast is over. It reports false if it has no end.
func (r *run) end() (time.Time, bool) {
	// More than a century does not fit a Duration, and is as good as no end.
	const longest = 100 * 365 * 24 * time.Hour
	if r.Period > 0 && (r.Count == 0 || time.Duration(r.Count) > longest/r.Period) {
		return time.Time{}, false
	}
	return r.Time.Add(r.Period * time.Duration(r.Count)), true
}

// hasMoreAfter reports whether a broadcast is due after some time.
func (r *run) hasMoreAfter(t time.Time) bool {
	end, ends := r.end()
	return !ends || t.Before(end.Add(-r.Period))
}

func (r *run) outlasts(other *run) bool {
	own, ends := r.end()
	theirs, otherEnds := other.end()
	return otherEnds && (!ends || own.After(theirs))
}

// change is the PDU that has brought a fate about. The areas of one PDU share it.
type change struct {
	Mark
	cause      string
	heard      *heard // if it is a request that has asked for an indication
	broadcasts int    // if it is the answer to a query

	// sentAgain has those areas of a restart for which the warning has been reloaded.
	sentAgain map[Area]bool
	// isReloaded is set once a cell that has lost the warning by this restart has it again.
	isReloaded bool
}

// state is what is known of a warning in one area.
type state struct {
	run   *run
	from  *Reach  // of the request that brought it there
	by    *change // nil if nothing has happened since the request
	fate  Fate
	shown evidence
	late  int32 // by how many seconds its count shows it to end after its request says

	// inDoubt says of a warning that is held that by may have ended it, and of any other that it may not have been there.
	inDoubt      bool
	awaits       bool // an indication is to list it
	isAskedAgain bool // a repetition has asked for an indication of all of it
	isNamed      bool // by a start, and not only as a part of one of its areas
	isPart       bool // it is kept only since it differs from the area around it
	isDetailed   bool // its cells are listed
	isDone       bool // its count shows that no broadcast is left
	isOneOfMany  bool // it has restarted with other cells, of which only some need be in the warning's area
	isEmpty      bool // it is a base station from a list of those that do not have it
}

// latest returns the index of the last PDU that has changed it.
func (s state) latest() int {
	if s.by != nil {
		return max(s.by.Index, s.run.Index)
	}
	return s.run.Index
}

func (s state) isEndedByRequestAfter(index int) bool { return s.fate.isAsked() && s.by.Index > index }

// end is like that of its run.
func (s state) end() (time.Time, bool) {
	end, ends := s.run.end()
	return end.Add(time.Duration(s.late) * time.Second), ends
}

func (s state) isPastItsEnd(now time.Time) bool {
	end, ends := s.end()
	return ends && !now.Before(end)
}

func (s state) isOver(now time.Time) bool { return s.isDone || s.isPastItsEnd(now) }

// isHeld reports whether the node may still have it.
func (s state) isHeld(now time.Time) bool {
	return s.fate.mayBeHeld() && (s.run.isKept || !s.isPastItsEnd(now))
}

func (s state) isRunning(now time.Time) bool {
	return s.fate == Running && !s.inDoubt && !s.isOver(now)
}

// isOutdatedBy reports whether an area around this one has been given the warning since it ended here.
func (s state) isOutdatedBy(outer state, now time.Time) bool {
	return !s.isHeld(outer.run.Time) && outer.isHeld(now) && s.latest() < outer.run.Index
}

// under returns the state of an area that has what the area around it has.
func (s state) under(outer state) state {
	return state{run: outer.run, from: outer.from, by: outer.by, fate: outer.fate, inDoubt: outer.inDoubt, shown: s.shown, isNamed: s.isNamed}
}

// confirmed returns the state once a cell has said that it has the warning.
func (s state) confirmed() state {
	if s.fate == NoAnswer || s.fate == Unconfirmed || s.fate == Failed || s.fate == OutOfService {
		s.fate = Running
		s.by = nil
	}
	return s
}

// onAir says whether it is still to be broadcast.
func (s state) onAir(now time.Time) Truth {
	switch {
	case s.isDetailed, !s.fate.mayBeHeld(), s.fate == OutOfService, s.run.isSilent(), s.isOver(now):
		return No
	case s.fate != Running, s.inDoubt:
		return Unknown
	}
	return Yes
}
