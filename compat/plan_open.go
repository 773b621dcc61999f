package compat

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// doubt is a new name in an old place. The bytes fit, and only a person can say whether the meaning has stayed.
type doubt struct {
	words    string
	ofMember bool   // it is about the name of the place itself, and not about its type
	number   *int64 // the value or bit that it is about; nil for every value
}

// noteOpen reports each doubt that the source's value v touches.
func (l *findingList) noteOpen(p *place, v core.Value) {
	if p == nil || !p.unsure {
		return
	}
	for _, d := range p.doubts {
		// A bit that is clear says something too.
		if d.number != nil && v.Kind() != schema.BitString && !uses(v, *d.number) {
			continue
		}
		if f := l.add(RuleRenamed, EffectWarning, p, noCR); f != nil {
			f.Message = d.words
			f.Hint = HintConfirmRename
		}
	}
	switch {
	case p.carried != nil:
		l.noteOpen(p.carried, v)
	case p.mapping == mapEnum && v.Known():
		l.noteOpen(p.sources[v.Int()], v)
	case p.mapping == mapList:
		l.enterList()
		for i, entry := range v.All() {
			l.atEntry(i)
			l.noteOpen(p.entry(), entry)
		}
		l.leaveList()
	case p.mapping == mapIEs:
		for _, ie := range v.All() {
			l.noteOpen(p.ie(ie.Key()), ie)
		}
	case p.mapping == mapRecord:
		for _, field := range v.All() {
			if field.Key() < len(p.sources) {
				l.noteOpen(p.sources[field.Key()], field)
			}
		}
	}
}

// messageDoubts returns those about the names of a message and of its procedure.
func (p *Pair) messageDoubts(m *message) []doubt {
	var doubts []doubt
	add := func(format string, args ...any) {
		doubts = append(doubts, doubt{words: fmt.Sprintf(format, args...), ofMember: true})
	}
	a, b := m.procedures[source], m.procedures[target]
	switch {
	case m.from == nil || m.clash != "":
	case m.to == nil:
		if other, found := p.replacementOf(a); found && m.kind == schema.Initiating {
			const words = "%s (procedure code %d) is removed and %s (procedure code %d) is added, which may be the same"
			add(words, m.name, a.Code, other.Messages[schema.Initiating].Name(), other.Code)
		}
	default:
		if m.kind == schema.Initiating && !sameName(a.Name, b.Name) {
			add("procedure %s is renamed %s", a.Name, b.Name)
		}
		if !sameName(m.from.Name(), m.to.Name()) {
			add("%s is renamed %s", m.from.Name(), m.to.Name())
		}
	}
	return doubts
}

// replacementOf returns a procedure of the target alone that is like one of the source, under other names.
func (p *Pair) replacementOf(gone schema.Procedure) (schema.Procedure, bool) {
	request := gone.Messages[schema.Initiating]
	if request == nil || hasMessage(p.to, request.Name()) {
		return schema.Procedure{}, false
	}
	for _, other := range p.to.Procedures() {
		theirs := other.Messages[schema.Initiating]
		if _, isOld := p.from.Procedure(other.Code); isOld || theirs == nil || hasMessage(p.from, theirs.Name()) {
			continue
		}
		sameNeeds := !needsMore(request, theirs) && !needsMore(theirs, request) && shareMember(request.Child(0), theirs.Child(0))
		if sameNeeds || related(request.Name(), theirs.Name()) {
			return other, true
		}
	}
	return schema.Procedure{}, false
}
