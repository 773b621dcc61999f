package warning

import (
	"slices"
	"time"
)

// ProblemKind is something that is wrong with a warning, or may be. Its value is stable.
type ProblemKind string

// The kinds, the worst first.
const (
	NoContent      ProblemKind = "no-content"
	NoPeriod       ProblemKind = "no-period"
	NoCount        ProblemKind = "no-count"
	NoCell         ProblemKind = "no-cell"
	NeverBroadcast ProblemKind = "never-broadcast"
	NotTaken       ProblemKind = "not-taken"
	NotReloaded    ProblemKind = "not-reloaded"
	WipedOut       ProblemKind = "wiped-out"
	CellFailed     ProblemKind = "out-of-service"
	Refused        ProblemKind = "failed"
	Unanswered     ProblemKind = "unanswered"
	StopFailed     ProblemKind = "stop-failed"
	StopUnanswered ProblemKind = "stop-unanswered"
	OutsideArea    ProblemKind = "outside-area"
	Overtaken      ProblemKind = "overtaken"
	NotAsked       ProblemKind = "not-asked"
	StopNotPassed  ProblemKind = "stop-not-passed-on"

	// These are never sure.
	NotConfirmed  ProblemKind = "not-confirmed"
	NoIndication  ProblemKind = "no-indication"
	FateUnknown   ProblemKind = "fate-unknown"
	Stalled       ProblemKind = "stalled"
	StopMissed    ProblemKind = "stop-missed"
	NothingToStop ProblemKind = "nothing-to-stop"
)

var problemWords = map[ProblemKind]string{
	NoContent:      "there is nothing to broadcast: no text with a coding scheme, and no paging",
	NoPeriod:       "the text is not broadcast, as the period is 0 and the count is not 1",
	NoCount:        "the text is not broadcast, as the count is 0 and there is no concurrent indicator",
	NoCell:         "the request reaches no cell: its areas are of another radio technology or base station than it goes to",
	NeverBroadcast: "the node counted 0 broadcasts after the first was due",
	NotTaken:       "cells or base stations did not schedule it",
	NotReloaded:    "cells lost it in a restart, and it was not reloaded",
	WipedOut:       "a request without the concurrent indicator took it off the air",
	CellFailed:     "cells that have it cannot broadcast",
	Refused:        "a request to start it failed",
	Unanswered:     "a request to start it got no answer",
	StopFailed:     "a request to stop it failed",
	StopUnanswered: "a request to stop it got no answer, so it may still be on the air",
	OutsideArea:    "cells outside the areas of a request have carried that out",
	Overtaken:      "base stations got its requests in another order than the CBC made them, which left it on or took it off the air",
	NotAsked:       "it was not passed on to base stations in its areas",
	StopNotPassed:  "its stop was not passed on to base stations that have it",
	NotConfirmed:   "nothing confirms that it reached some of its areas",
	NoIndication:   "the indication that was asked for did not come",
	FateUnknown:    "it cannot be told whether it was taken off the air",
	Stalled:        "the node's count of broadcasts has stood still for two periods",
	StopMissed:     "a request to stop it reached none of its areas",
	NothingToStop:  "base stations that should have had it had nothing to stop",
}

// Words says what is wrong with a warning, as part of a sentence.
func (k ProblemKind) Words() string { return problemWords[k] }

// CanBeSure reports whether a PDU can show the problem. Otherwise it is a doubt by its nature.
func (k ProblemKind) CanBeSure() bool {
	return !slices.Contains([]ProblemKind{NotConfirmed, NoIndication, FateUnknown, Stalled, StopMissed, NothingToStop}, k)
}

// examples is how many of its areas a problem names.
const examples = 6

// Problem is all that is wrong with a leg in one way.
type Problem struct {
	Kind  ProblemKind
	Sure  bool // a PDU shows it; otherwise it is open
	Mark       // of the first PDU
	Count int  // of its areas, if those are known
	Areas []Area
}

func (l *Leg) note(kind ProblemKind, sure Truth, at Mark, areas ...Area) {
	l.problems = WithProblem(l.problems, kind, sure, at, areas...)
}

// hasNoted reports whether a PDU is the first with a problem, which then needs no other words.
func (l *Leg) hasNoted(kind ProblemKind, at Mark) bool {
	return slices.ContainsFunc(l.problems, func(p Problem) bool { return p.Kind == kind && p.Index == at.Index })
}

// WithProblem adds a problem to some, which have each kind once. One that is sure overrules those that are not.
func WithProblem(all []Problem, kind ProblemKind, sure Truth, at Mark, areas ...Area) []Problem {
	i := slices.IndexFunc(all, func(p Problem) bool { return p.Kind == kind })
	if i < 0 {
		i = len(all)
		all = append(all, Problem{Kind: kind, Mark: at})
	}
	p := &all[i]
	if sure == Yes && !p.Sure {
		*p = Problem{Kind: kind, Sure: true, Mark: at}
	}
	if p.Sure && sure != Yes {
		return all
	}
	for _, a := range areas {
		if slices.Contains(p.Areas, a) {
			continue
		}
		if p.Count++; len(p.Areas) < examples {
			p.Areas = append(slices.Clip(p.Areas), a)
		}
	}
	return all
}

// JoinProblems adds the problems of a further leg to those of a warning.
func JoinProblems(all, more []Problem) []Problem {
	for _, p := range more {
		all = WithProblem(all, p.Kind, max(truthOf(p.Sure), Unknown), p.Mark, p.Areas...)
		if own := &all[slices.IndexFunc(all, func(q Problem) bool { return q.Kind == p.Kind })]; own.Sure == p.Sure {
			own.Count += p.Count - len(p.Areas)
		}
	}
	return all
}

// Problems returns what has gone wrong, and what is still unsettled at a time.
func (l *Leg) Problems(now time.Time) []Problem {
	all := slices.Clone(l.problems)
	var unsettled []Area
	for a := range l.states {
		if kind, _ := l.problemIn(a, now); kind != "" {
			unsettled = append(unsettled, a)
		}
	}
	slices.SortFunc(unsettled, Area.Compare)
	for _, a := range unsettled {
		kind, sure := l.problemIn(a, now)
		s, _ := l.resolved(a)
		all = WithProblem(all, kind, sure, s.mark(), a)
	}
	return all
}

// problemIn returns "" if the state of an area leaves nothing to say.
func (l *Leg) problemIn(a Area, now time.Time) (ProblemKind, Truth) {
	switch s, _ := l.resolved(a); {
	case s.fate == Lost && s.inDoubt, s.fate == Lost && s.isOneOfMany && s.by.isReloaded:
		return NotReloaded, Unknown
	case s.fate == Lost:
		return NotReloaded, Yes
	case s.fate == Failed && s.awaits:
		return NotTaken, Yes
	case s.fate == Unconfirmed, s.awaits && s.shown == unconfirmed:
		return NotConfirmed, Unknown
	case s.fate == Running && s.onAir(now) == Unknown && !l.hasNoted(StopUnanswered, s.mark()):
		return FateUnknown, Unknown
	case s.awaits && (s.shown == accepted || s.fate == Running):
		return NoIndication, Unknown
	case s.fate == Stopped && !s.isDetailed && s.isUntold(a):
		return NoIndication, Unknown
	}
	return "", No
}
