package warning

import (
	"cmp"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core/cbs"
)

// This file takes a request from its sending to its answer, or to the lack of one.

// Order is a request that a node has been given.
type Order struct {
	*Request
	// Leg is that of a start. It is nil for any other request, and beyond [MaxWarnings].
	Leg *Leg

	peer  Peer
	run   *run   // only its Mark is set, unless it is a start
	heard *heard // takes its indications, if it asks for any
	// widened has what each earlier reach becomes with this one's base stations. Its areas share that.
	widened map[*Reach]*Reach
}

// Ask takes a request. The caller then gives the order to [Air.Answer] or to [Air.GiveUp].
func (a *Air) Ask(peer Peer, at Mark, r *Request) *Order {
	a.meet(peer)
	o := &Order{Request: r, peer: peer, run: &run{Mark: at}}
	if r.Action == Stop {
		a.expectStop(o)
	}
	a.expect(o)
	if r.Action != Start {
		return o
	}
	o.run.Schedule = r.Schedule
	o.run.asks = r.WantsIndication
	o.run.isTest = r.Test
	for _, reach := range r.Reach {
		o.run.places += len(reach.places())
	}
	o.run.isKept = r.Schedule.Period == 0 && dialects[peer.Protocol].keepsOnce
	if o.Leg = a.legFor(r.Name, peer, at); o.Leg == nil {
		return o
	}
	o.Leg.Sent++
	if fault := r.Defect(); fault != "" {
		o.Leg.note(fault, Yes, at)
	}
	o.await(false)
	return o
}

// expectStop takes a stop that has just been sent. Its indication may come though its answer does not.
func (a *Air) expectStop(o *Order) {
	for _, l := range a.namedBy(o.Name, o.peer) {
		l.lastStop = max(l.lastStop, o.run.Index)
		if o.WantsIndication {
			l.Warning.heard = cmp.Or(l.Warning.heard, new(heard))
			o.heard = l.Warning.heard
		}
	}
}

// Defect says why a start cannot be broadcast as it stands, or returns "".
func (r *Request) Defect() ProblemKind {
	if r.Action == Start && len(r.Reach) == 0 {
		return NoCell
	}
	return r.Fault
}

// await marks the areas of a start that do not have it yet. A loss stays one until the reload is given up.
func (o *Order) await(isGivenUp bool) {
	for _, r := range o.Reach {
		for _, area := range r.places() {
			s, known := o.Leg.state(area)
			isNewer := known && s.latest() > o.run.Index
			if isNewer || known && s.isHeld(o.run.Time) || s.fate == Lost && !isGivenUp {
				continue
			}
			s = o.Leg.renewed(s, o.run, r)
			s.fate = NoAnswer
			s.isNamed = true
			o.Leg.put(area, s)
		}
	}
}

// GiveUp takes the lack of an answer. It may come long after later events.
func (a *Air) GiveUp(o *Order) {
	if o.Leg != nil {
		o.await(true)
		o.Leg.note(Unanswered, Yes, o.run.Mark)
	}
	for _, r := range o.Reach {
		a.endFor(o, r, Unknown)
		r.forget()
	}
	if o.Action == Stop {
		a.noteOnOwn(o, StopUnanswered, Yes, o.run.Mark, nil)
	}
}

// Answer takes what a node has answered to an order. It reports whether that should list its areas, and leaves some out.
func (a *Air) Answer(o *Order, at Mark, answer *Answer) (omits bool) {
	if answer.Refused != "" {
		var failures []Failure
		for _, r := range o.Reach {
			for _, area := range r.places() {
				failures = append(failures, Failure{area, answer.Refused, Unknown})
			}
		}
		a.fail(o, at, failures)
		return false
	}
	failures := answer.failuresIn(o.Reach)
	a.fail(o, at, failures)
	failed := newSet(each(failures, Failure.area))
	for _, asked := range o.Reach {
		switch r := asked.without(failed.has); {
		case r == nil:
			a.fail(o, at, asked.cutOffBy(failed, failures))
		case answer.Lists:
			omits = a.takeList(o, at, r, answer.Done) || omits
		default:
			a.carryOut(o, r, accepted)
		}
	}
	return omits
}

// failuresIn returns the failures as those of the radio technology that was asked.
func (answer *Answer) failuresIn(asked []*Reach) []Failure {
	failures := slices.Clone(answer.Failed)
	isNR := slices.ContainsFunc(asked, func(r *Reach) bool { return r.NR })
	for i := range failures {
		if failures[i].Area.Kind == TrackingArea5GS {
			failures[i].Area.NR = isNR
		}
	}
	return failures
}

// cutOffBy returns a failure for each area that is not reached, since all that leads to it has failed.
func (r *Reach) cutOffBy(failed *set, failures []Failure) []Failure {
	var more []Failure
	for _, area := range r.places() {
		if !failed.has(area) {
			more = append(more, Failure{area, failures[0].Cause, Unknown})
		}
	}
	return more
}

// takeList takes an answer that lists each area in which the request has been carried out, and reports whether any is left out.
func (a *Air) takeList(o *Order, at Mark, asked *Reach, done []Count) bool {
	listed := newSet(each(done, Count.area))
	if legs := a.countedBy(o); len(legs) > 0 {
		for _, c := range done {
			if l := holder(legs, o, c.Area, at.Time); l != nil {
				l.takeCount(o, at, c)
			}
		}
	}
	if r := asked.without(func(area Area) bool { return !listed.has(area) }); r != nil {
		a.carryOut(o, r, scheduled)
	}
	left := asked.without(listed.has)
	if left == nil || o.Action == Query {
		return left != nil
	}
	a.endFor(o, left, Unknown)
	if o.Leg != nil {
		o.leaveUnconfirmed(at, left)
	}
	return true
}

// holder returns the update that a node holds in an area or, failing that, the one that an order names. It may be nil.
func holder(legs []*Leg, o *Order, area Area, now time.Time) (named *Leg) {
	for _, l := range legs {
		if s, known := l.state(area); known && s.isHeld(now) && s.run != o.run {
			return l
		}
		if l.Warning.Serial == o.referred() {
			named = l
		}
	}
	return named
}

// referred returns the serial number of the warning that a node is taken to have.
func (r *Request) referred() cbs.SerialNumber {
	if r.Replaces != nil {
		return *r.Replaces
	}
	return r.Serial
}

// countedBy returns the legs whose broadcasts the answer to an order counts.
func (a *Air) countedBy(o *Order) []*Leg {
	if o.Action == Stop || o.Action == Query || o.Replaces != nil {
		return a.namedBy(Name{o.ID, o.referred()}, o.peer)
	}
	return nil
}

// carryOut gives an order its effect within a reach.
func (a *Air) carryOut(o *Order, r *Reach, shown evidence) {
	a.endFor(o, r, Yes)
	if o.Leg != nil {
		a.start(o, r, shown)
	}
	r.forget()
}

// fail takes the areas in which an order has failed. That changes nothing, but a cause may show what the node has.
func (a *Air) fail(o *Order, at Mark, failures []Failure) {
	if len(failures) == 0 {
		return
	}
	referred := a.countedBy(o)
	if o.Action == Query {
		// A query goes by the whole serial number (TS 25.419 8.5.2).
		referred = slices.DeleteFunc(referred, func(l *Leg) bool { return l.Warning.Name != o.Name })
	}
	causes := map[string]*change{}
	for _, f := range failures {
		if causes[f.Cause] == nil {
			causes[f.Cause] = &change{Mark: at, cause: f.Cause}
		}
		if f.Has == No {
			for _, l := range referred {
				l.takeAbsence(o, f.Area, causes[f.Cause])
			}
		}
		if o.Leg != nil {
			a.failStart(o, f, causes[f.Cause])
		}
		if o.Action == Stop {
			a.noteOnOwn(o, StopFailed, Yes, at, &f.Area)
		}
	}
}

// noteOnOwn notes a problem of the warnings that an order names at its own node.
func (a *Air) noteOnOwn(o *Order, kind ProblemKind, sure Truth, at Mark, area *Area) {
	for _, l := range a.namedBy(o.Name, o.peer) {
		switch {
		case l.Peer != o.peer:
		case area == nil:
			l.note(kind, sure, at)
		default:
			l.note(kind, sure, at, *area)
		}
	}
}
