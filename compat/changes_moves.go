package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// What keeps its name and changes its number or its place is one change. It is breaking
// even where the receiver only ignores it: both sides have it, and it no longer gets across.

// move is a procedure that the second version has under another code.
type move struct{ before, after schema.Procedure }

// movesBetween knows a procedure by its own name, or by that of its first message.
func movesBetween(from, to *schema.Version) []move {
	isSame := func(a, b schema.Procedure) bool {
		x, y := a.Messages[schema.Initiating], b.Messages[schema.Initiating]
		if x == nil || y == nil {
			return false
		}
		return a.Name != "" && sameName(a.Name, b.Name) || x.Name() != "" && sameName(x.Name(), y.Name())
	}
	var moves []move
	others := to.Procedures()
	for _, before := range from.Procedures() {
		if stays, _ := to.Procedure(before.Code); isSame(before, stays) {
			continue
		}
		at := slices.IndexFunc(others, func(after schema.Procedure) bool {
			was, _ := from.Procedure(after.Code)
			return isSame(before, after) && !isSame(was, after)
		})
		if at >= 0 {
			moves = append(moves, move{before, others[at]})
			others = slices.Delete(others, at, at+1)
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
		return judgeLost(trial{pair, m, &m.place, new(budget)})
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
	l.add(d, noCR, bothWays{forward: try(l.forward, mv.before.Code), backward: try(l.backward, mv.after.Code)})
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

// listMoved lists an IE, field, alternative or value that goes to another place of its message.
func (l *lister) listMoved(old *place) {
	moved := old.movedTo
	rule := RuleMemberMoved
	if old.parent == moved.parent {
		rule = RuleNumberChanged
	}
	d := memberDifference(moved, rule, "%s", movedWords(old))
	d.place = old
	if old.target >= 0 {
		d.rule = RuleNumberReused
		d.message += fmt.Sprintf(", and IE %d becomes %s", old.members[source].ID, old.members[target].Name)
	}
	if !identicalTypes(old.from, moved.to) {
		d.message += "; its type changes too, and is not compared"
	}
	l.add(d, noCR, l.judgeEach(old, moved, judgeLost))
}

func movedNumberWords(p *place) string {
	noun := "values"
	if p.from.Kind() == schema.BitString {
		noun = "bits"
	}
	return fmt.Sprintf("the %s %d of %s change their meanings", noun, p.moved, p.name)
}

// otherMessageWith returns the message of the same procedure that gains the IE which p's message loses, or nil.
func (l *lister) otherMessageWith(p *place) *schema.Type {
	m := l.message
	if p.target >= 0 || p.parent.parent != &m.place {
		return nil
	}
	has := func(message *schema.Type) bool {
		for i := range message.Len() {
			if ies := (nameIndex{typ: message.Child(i)}); ies.typ.Kind() == schema.Container && ies.find(p.name) >= 0 {
				return true
			}
		}
		return false
	}
	for kind, after := range m.procedures[target].Messages {
		before := m.procedures[source].Messages[kind]
		if before != nil && after != nil && schema.MessageKind(kind) != m.kind && has(after) && !has(before) {
			return after
		}
	}
	return nil
}
