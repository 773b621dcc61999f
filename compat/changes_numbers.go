package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// An IE or procedure that keeps its name and changes its number is one change. It is
// breaking even where the receiver only ignores it: both sides have it, and it no longer gets across.

// move is a procedure that the second version has under another code.
type move struct{ before, after schema.Procedure }

func movesBetween(from, to *schema.Version) []move {
	byName := map[string]schema.Procedure{}
	for _, p := range to.Procedures() {
		byName[fold(p.Name)] = p
	}
	var moves []move
	for _, before := range from.Procedures() {
		after, ok := byName[fold(before.Name)]
		stays, _ := to.Procedure(before.Code)
		hasStart := before.Messages[schema.Initiating] != nil && after.Messages[schema.Initiating] != nil
		if ok && hasStart && fold(stays.Name) != fold(before.Name) {
			moves = append(moves, move{before, after})
			delete(byName, fold(before.Name))
		}
	}
	return moves
}

// hasMoved reports whether all that either version has at the place of m belongs to a moved procedure.
func hasMoved(m *message, moves []move) bool {
	left := slices.ContainsFunc(moves, func(mv move) bool { return mv.before.Code == m.code })
	came := slices.ContainsFunc(moves, func(mv move) bool { return mv.after.Code == m.code })
	return (m.from == nil || left) && (m.to == nil || came)
}

// listMove lists a procedure's change of code.
func (l *lister) listMove(mv move) {
	try := func(pair *Pair, code uint8) judged {
		m := pair.message(core.Header{Code: code})
		return judgeLost(trial{pair, m, &m.place})
	}
	old := l.forward.message(core.Header{Code: mv.before.Code})
	d := differenceAt(&old.place, RuleNumberChanged, "%s goes from procedure code %d to %d",
		old.from.Name(), mv.before.Code, mv.after.Code)
	if old.to != nil {
		d.rule = RuleNumberReused
		d.message += fmt.Sprintf(", and %d becomes %s", old.code, old.to.Name())
	}
	after := mv.after.Messages[schema.Initiating]
	d.site = site{after.Name(), after.Origin()}
	l.add(d, noCR, bothWays{try(l.forward, mv.before.Code), try(l.backward, mv.after.Code)})
}

// listWithinMoves lists what else changes about the moved procedures, as if they had kept their codes.
func (l *lister) listWithinMoves(moves []move) error {
	var before, after []schema.Procedure
	for _, mv := range moves {
		mv.after.Code = mv.before.Code
		before = append(before, mv.before)
		after = append(after, mv.after)
	}
	forward, backward := l.forward, l.backward
	from, err := schema.New(forward.protocol, forward.from.String(), schema.Supplied, before...)
	if err != nil {
		return err
	}
	to, err := schema.New(forward.protocol, forward.to.String(), schema.Supplied, after...)
	if err != nil {
		return err
	}
	if err := l.compare(from, to); err != nil {
		return err
	}
	first := len(l.changes)
	for m := range l.forward.eachMessage {
		l.listMessage(m)
	}
	l.finishExamples()
	// An example must be a PDU of the real sender, with what the real receiver makes of it.
	for _, c := range l.changes[first:] {
		for i := range c.Examples {
			e := &c.Examples[i]
			if e.From == from {
				e.retry(forward)
				continue
			}
			at := slices.IndexFunc(moves, func(mv move) bool { return mv.before.Code == e.Data[1] })
			e.Data[1] = moves[at].after.Code
			e.retry(backward)
		}
	}
	return nil
}

// retry sends the example's PDU between another pair of versions.
func (e *Example) retry(pair *Pair) {
	var result Checked
	_ = pair.Check(&result, e.Data, Options{}) // the sender has built it, so it decodes
	e.From, e.To, e.Verdict = pair.from, pair.to, result.Verdict
	worst := worstEffect(result.Findings)
	if i := slices.IndexFunc(result.Findings, func(f Finding) bool { return f.Effect == worst }); i >= 0 {
		e.Finding = result.Findings[i]
	}
}

// newPlaceOf returns the place that the target gives, under another id, to the source's IE at p. It may be nil.
func newPlaceOf(p *place) *place {
	if !p.isIE() || p.source < 0 || fold(p.members[source].Name) == fold(p.members[target].Name) {
		return nil
	}
	if j := indexOf(p.parent.to, p.name); j >= 0 && p.parent.targets[j].members[source].Name != p.name {
		return p.parent.targets[j]
	}
	return nil
}

// isNewPlace reports whether p is an id of the target alone, to which one of the source's IEs has moved.
func isNewPlace(p *place) bool {
	i := indexOf(p.parent.from, p.name)
	return p.source < 0 && i >= 0 && newPlaceOf(p.parent.sources[i]) == p
}

// listMovedIE lists an IE that goes from one place to another.
func (l *lister) listMovedIE(old, moved *place) {
	before, after := old.members[source], moved.members[target]
	d := memberDifference(moved, RuleNumberChanged, "%s goes from IE %d to IE %d", before.Name, before.ID, after.ID)
	d.place = old
	if old.target >= 0 {
		d.rule = RuleNumberReused
		d.message += fmt.Sprintf(", and IE %d becomes %s", before.ID, old.members[target].Name)
	}
	if !before.Type.SameLayout(after.Type) || !sameNames(before.Type, after.Type) {
		d.message += "; its type changes too, and is not compared"
	}
	back := l.backward.message(l.message.header())
	l.add(d, noCR, bothWays{
		forward:  judgeLost(trial{l.forward, l.message, old}),
		backward: judgeLost(trial{l.backward, back, mirror(moved, back)}),
	})
}

// judgeLost judges what both sides have, but the receiver does not find under the number that is sent.
func judgeLost(t trial) judged {
	got := t.prove(EffectMisread, probes(t.message, t.place))
	got.hitsAll = true
	return got
}
