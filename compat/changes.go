package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Change is one difference between two versions. Its Effect is the worse of its two directions.
type Change struct {
	Finding
	// Forward is the effect when the first version sends to the second, and
	// Backward when the second sends to the first: harmless, ignored, misread or rejected.
	Forward  Effect `json:"forward"`
	Backward Effect `json:"backward"`
	Breaking bool   `json:"breaking"` // misread or rejected in either direction
	// Wire is false for a rename or a change of text, which no node can observe.
	Wire bool `json:"wire"`
	// AlsoAt lists the other places that have the same change.
	AlsoAt []string `json:"also_at,omitempty"`
	// Examples has a PDU for each direction that breaks, unless it would be too large to make.
	Examples []Example `json:"-"`
}

// Changes lists every difference between two versions, computed from their
// schemas, and then the change requests between them that changed only text.
func Changes(from, to *schema.Version) ([]Change, error) {
	// These pairs get a plan for every message, so they are not kept.
	forward, err := newPair(from, to)
	if err != nil {
		return nil, err
	}
	backward, err := newPair(to, from)
	if err != nil {
		return nil, err
	}
	l := lister{forward: forward, backward: backward, index: map[changeKey]int{}}
	for m := range forward.eachMessage {
		l.listMessage(m)
	}
	for _, c := range forward.crs {
		if len(c.cr.Edits) == 0 {
			f := newFinding(RuleTextOnly, EffectHarmless, "", c.citation)
			f.Message = c.cr.Title
			l.changes = append(l.changes, Change{Finding: f})
		}
	}
	return l.changes, nil
}

// lister finds the differences between two versions. changes_judge.go says what each does.
type lister struct {
	forward, backward *Pair
	message           *message // the one being listed
	changes           []Change
	index             map[changeKey]int // positions in changes
}

// changeKey is what the same change has in common wherever it occurs.
type changeKey struct {
	rule              Rule
	message           string
	forward, backward Effect
}

// difference is a change that has been found but not yet judged.
type difference struct {
	rule    Rule
	place   *place
	message string
}

func differenceAt(p *place, rule Rule, format string, args ...any) difference {
	return difference{rule, p, fmt.Sprintf(format, args...)}
}

// add lists a change, or adds its place to those of the same change.
func (l *lister) add(d difference, cr citation, effects bothWays) {
	path := d.place.path
	key := changeKey{d.rule, d.message, effects.forward.effect, effects.backward.effect}
	if i, ok := l.index[key]; ok {
		if first := &l.changes[i]; first.Path != path && !slices.Contains(first.AlsoAt, path) {
			first.AlsoAt = append(first.AlsoAt, path)
		}
		return
	}
	worse := max(key.forward, key.backward)
	c := Change{
		Finding:  newFinding(d.rule, worse, path, cr),
		Forward:  key.forward,
		Backward: key.backward,
		Breaking: worse.Breaking(),
		Wire:     d.rule != RuleRenamed,
	}
	c.Message = d.message
	for _, example := range []*Example{effects.forward.example, effects.backward.example} {
		if example != nil {
			c.Examples = append(c.Examples, *example)
		}
	}
	l.index[key] = len(l.changes)
	l.changes = append(l.changes, c)
}

func (l *lister) listMessage(m *message) {
	l.message = m
	p := &m.place
	a, b := m.procedures[source], m.procedures[target]
	switch {
	case m.from == nil:
		d := differenceAt(p, RuleProcedureAdded, "%s is added (procedure code %d, criticality %s)",
			m.name, m.code, b.Criticality)
		l.add(d, m.presenceCR, l.judge(p, judgeMessage))
	case m.to == nil:
		d := differenceAt(p, RuleProcedureRemoved, "%s is removed (procedure code %d, criticality %s)",
			m.name, m.code, a.Criticality)
		l.add(d, m.presenceCR, l.judge(p, judgeMessage))
	case m.clash != "":
		l.listType(p)
	default:
		if m.kind == schema.Initiating {
			l.listProcedure(m)
		}
		if m.from.Name() != m.to.Name() {
			l.add(differenceAt(p, RuleRenamed, "%s is renamed %s", m.from.Name(), m.to.Name()), noCR, harmless)
		}
		l.listType(p)
	}
}

// listProcedure lists what changes about a procedure as a whole, under its initiating message.
func (l *lister) listProcedure(m *message) {
	a, b := m.procedures[source], m.procedures[target]
	if a.Name != b.Name {
		d := differenceAt(&m.place, RuleRenamed, "procedure %s is renamed %s", a.Name, b.Name)
		l.add(d, l.forward.cite(schema.AspectName, a.Name, b.Name), harmless)
	}
	if m.criticalityDiffers() {
		d := differenceAt(&m.place, RuleCriticalityChanged, "the procedure's criticality goes from %s to %s",
			a.Criticality, b.Criticality)
		l.add(d, m.criticalityCR, harmless)
	}
}

// listType lists the changes of the type at p, and within it.
func (l *lister) listType(p *place) {
	if p.clash != "" {
		l.add(difference{RuleNumberReused, p, p.clash}, noCR, l.judge(p, judgeReuse))
	} else if layout := layoutDifferences(p); len(layout) > 0 {
		// All the changes at one level of a type shift the same bits, so they are tried together.
		effects := l.judge(p, judgeLayout)
		for _, d := range layout {
			l.add(d, p.nearestCR(), effects)
		}
	}
	if p.moved != nil {
		d := differenceAt(p, RuleNumberReused, "the values %d of %s change their meanings", p.moved, p.name)
		l.add(d, noCR, l.judge(p, judgeReuse))
	}
	if p.mapping == mapIEs && p.reordered {
		d := differenceAt(p, RuleOrderChanged, "the order of the IEs goes from %s to %s",
			sharedNames(p.sources), sharedNames(p.targets))
		l.add(d, noCR, l.judge(p, judgeOrder))
	}
	for _, child := range p.children() {
		a, b := child.members[source].Name, child.members[target].Name
		if a != b && child.inBoth() && child.clash == "" {
			l.add(differenceAt(child, RuleRenamed, "%s is renamed %s", a, b), child.nameCR, harmless)
		}
		if child.isIE() {
			l.listIE(child)
		}
		l.listType(child)
	}
}

// listIE lists what changes about an IE, its type and name aside.
func (l *lister) listIE(p *place) {
	a, b := p.members[source], p.members[target]
	describe := func(ie schema.Member) string {
		return fmt.Sprintf("%s (IE %d, %s, criticality %s)", ie.Name, ie.ID, ie.Presence, ie.Criticality)
	}
	switch {
	case p.source < 0:
		l.add(differenceAt(p, RuleIEAdded, "%s is added", describe(b)), p.presenceCR, l.judge(p, judgeIE))
	case p.target < 0:
		l.add(differenceAt(p, RuleIERemoved, "%s is removed", describe(a)), p.presenceCR, l.judge(p, judgeIE))
	case p.presenceDiffers():
		l.add(presenceDifference(p), p.presenceCR, l.judge(p, judgeIE))
	}
	if p.criticalityDiffers() {
		d := differenceAt(p, RuleCriticalityChanged, "the criticality of %s goes from %s to %s",
			p.name, a.Criticality, b.Criticality)
		l.add(d, p.criticalityCR, harmless)
	}
}
