package compat

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// Change is one difference between two versions. Its Effect is the worse of its two directions.
type Change struct {
	Finding
	// Forward is the effect when the first version sends to the second, and
	// Backward when the second sends to the first: harmless, ignored, misread or rejected.
	Forward  Effect `json:"forward"`
	Backward Effect `json:"backward"`
	// Breaking is set unless an argument over the two definitions shows, for each direction, that every
	// value is read as it was meant, or is ignored as the protocol allows.
	Breaking bool `json:"breaking"`
	// NewFeature is set if it breaks only where a procedure, IE or value that the other side lacks is used.
	NewFeature bool `json:"new_feature"`
	// Type names the nearest ASN.1 type that has a name.
	Type string `json:"type,omitempty"`
	// File and Line say where a user's ASN.1 has it: the second version or, if that lacks it, the first.
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
	// Wire is false for a rename or a change of text, which no node can observe.
	Wire bool `json:"wire"`
	// Open is set for a new name in an old place: the bytes fit, and only a person can say whether the meaning has stayed.
	Open bool `json:"open"`
	// AlsoAt lists the other places that have the same change.
	AlsoAt []string `json:"also_at,omitempty"`
	// Examples has a PDU for each direction that breaks, if one was found.
	Examples []Example `json:"-"`
}

// Changes lists every difference between two versions, computed from their
// schemas, and then the change requests between them that changed only text.
func Changes(from, to *schema.Version) ([]Change, error) {
	return ChangesWith(from, to, nil)
}

func (l *lister) listAll(from, to *schema.Version) ([]Change, error) {
	if err := l.compare(from, to); err != nil {
		return nil, err
	}
	forward := l.forward
	moves := movesBetween(from, to)
	for _, mv := range moves {
		l.listMove(mv)
	}
	for m := range forward.eachMessage {
		if !hasMoved(m, moves) {
			l.listMessage(m)
		}
	}
	l.finishExamples()
	if err := l.listWithinMoves(moves); err != nil {
		return nil, err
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
	behaviour         *policy.Behaviour
	message           *message // the one being listed
	changes           []Change
	index             map[changeKey]int // positions in changes
	listed            map[listing]bool
	budget            budget // of the message in hand
	examples          int    // that have been finished
}

// compare sets the versions in hand. Their pairs get a plan for every message, so they are not shared.
func (l *lister) compare(from, to *schema.Version) (err error) {
	if l.forward, err = newPair(from, to); err != nil {
		return err
	}
	if l.backward, err = newPair(to, from); err != nil {
		return err
	}
	l.forward.behaviour = l.behaviour
	l.backward.behaviour = l.behaviour
	return nil
}

// changeKey is what the same change has in common wherever it occurs.
type changeKey struct {
	rule                     Rule
	message                  string
	site                     site
	forward, backward        Effect
	breaks, open, newFeature bool
}

// listing is one place of one change.
type listing struct {
	change int
	path   string
}

// difference is a change that has been found but not yet judged.
type difference struct {
	rule    Rule
	place   *place
	message string
	site    site
	member  string // the name of the one that it is about, if any
}

// differenceAt returns a difference in the type at p.
func differenceAt(p *place, rule Rule, format string, args ...any) difference {
	return difference{rule, p, fmt.Sprintf(format, args...), siteOfType(p), ""}
}

// memberDifference returns a difference in how the type around p has that member.
func memberDifference(p *place, rule Rule, format string, args ...any) difference {
	return difference{rule, p, fmt.Sprintf(format, args...), siteOfMember(p), p.name}
}

// key tells one change from another. In a user's ASN.1 that goes by the line, whatever
// the fields of that type are called. A built-in version has no lines, so the words decide.
func (d difference) key(effects bothWays) changeKey {
	key := changeKey{
		d.rule, d.message, site{}, effects.forward.effect, effects.backward.effect,
		effects.breaks(), effects.open, effects.isNewFeature(),
	}
	if d.site.origin.Line == 0 || d.rule == RuleRenamed && d.place.isIE() {
		return key // an IE has its name from one constant, wherever it is used
	}
	key.site = d.site
	// What stands around a type decides whether its break is silent, which does not make it another change.
	key.forward, key.backward = min(key.forward, EffectMisread), min(key.backward, EffectMisread)
	for _, p := range []*place{d.place.parent, d.place} {
		if p != nil {
			key.message = strings.Replace(key.message, p.name+" ", "", 1)
		}
	}
	key.message += d.member
	return key
}

// add lists a change, or adds its place to those of the same change.
func (l *lister) add(d difference, cr citation, effects bothWays) {
	key := d.key(effects)
	i, known := l.index[key]
	if !known {
		i = len(l.changes)
		l.index[key] = i
		l.changes = append(l.changes, newChange(d, cr, effects))
	}
	if known {
		l.changes[i].takeMisreads(effects)
	}
	here := listing{i, d.place.path}
	if known && !l.listed[here] {
		l.changes[i].AlsoAt = append(l.changes[i].AlsoAt, here.path)
	}
	l.listed[here] = true
}

// takeMisreads lets a further place of c speak for a direction if it is misread there, since nobody notices that.
func (c *Change) takeMisreads(effects bothWays) {
	take := func(effect *Effect, other judged) {
		if *effect != EffectRejected || other.effect != EffectMisread || other.example == nil {
			return
		}
		sameWay := func(e Example) bool { return e.From == other.example.From }
		if i := slices.IndexFunc(c.Examples, sameWay); i >= 0 {
			*effect, c.Examples[i] = EffectMisread, *other.example
		}
	}
	take(&c.Forward, effects.forward)
	take(&c.Backward, effects.backward)
	c.Effect = max(c.Forward, c.Backward)
}

func newChange(d difference, cr citation, effects bothWays) Change {
	forward, backward := effects.forward, effects.backward
	c := Change{
		Finding:    newFinding(d.rule, max(forward.effect, backward.effect), d.place.path, cr),
		Forward:    forward.effect,
		Backward:   backward.effect,
		Breaking:   effects.breaks(),
		Open:       effects.open,
		NewFeature: effects.isNewFeature(),
		Type:       d.site.typeName,
		File:       d.site.origin.File,
		Line:       d.site.origin.Line,
		Wire:       d.rule != RuleRenamed,
	}
	c.Message = d.message
	for _, direction := range []judged{forward, backward} {
		if direction.example != nil && direction.breaks() {
			c.Examples = append(c.Examples, *direction.example)
		}
	}
	return c
}

func (l *lister) listMessage(m *message) {
	l.message = m
	l.budget = budget{}
	p := &m.place
	a, b := m.procedures[source], m.procedures[target]
	switch {
	case m.from == nil:
		d := differenceAt(p, RuleProcedureAdded, "%s is added (procedure code %d, criticality %s)%s",
			m.name, m.code, b.Criticality, answerWords(m, a))
		l.add(d, m.presenceCR, l.judge(p, judgeMessage))
	case m.to == nil:
		d := differenceAt(p, RuleProcedureRemoved, "%s is removed (procedure code %d, criticality %s)%s",
			m.name, m.code, a.Criticality, answerWords(m, b))
		l.add(d, m.presenceCR, l.judge(p, judgeMessage))
	case m.clash == "":
		l.listProcedure(m)
	}
	l.listType(p)
}

// answerWords says what it means that a procedure lacks an answer, or returns "".
func answerWords(m *message, lacking schema.Procedure) string {
	if m.kind == schema.Initiating || lacking.Messages[schema.Initiating] == nil {
		return ""
	}
	return "; it is an answer, so a node may wait in vain"
}

// listProcedure lists what changes about a message's names, and under its initiating message about a procedure.
func (l *lister) listProcedure(m *message) {
	a, b := m.procedures[source], m.procedures[target]
	if m.kind == schema.Initiating && a.Name != b.Name && sameName(a.Name, b.Name) {
		d := differenceAt(&m.place, RuleRenamed, "procedure %s is renamed %s", a.Name, b.Name)
		l.add(d, l.forward.cite(schema.AspectName, a.Name, b.Name), harmless)
	}
	if m.kind == schema.Initiating && m.criticalityDiffers() {
		d := differenceAt(&m.place, RuleCriticalityChanged, "the procedure's criticality goes from %s to %s",
			a.Criticality, b.Criticality)
		l.add(d, m.criticalityCR, l.judgeCriticality(&m.place, policy.ProcedureCriticality))
	}
	if m.from.Name() != m.to.Name() && sameName(m.from.Name(), m.to.Name()) {
		l.add(differenceAt(&m.place, RuleRenamed, "%s is renamed %s", m.from.Name(), m.to.Name()), noCR, harmless)
	}
}

// listType lists the changes of the type at p, and within it.
func (l *lister) listType(p *place) {
	for _, doubt := range p.doubts {
		d := differenceAt(p, RuleRenamed, "%s", doubt.words)
		if doubt.ofMember && p.parent != nil {
			d = memberDifference(p, RuleRenamed, "%s", doubt.words)
		}
		l.add(d, noCR, inDoubt)
	}
	if p.clash != "" {
		l.add(differenceAt(p, RuleNumberReused, "%s", p.clash), noCR, l.judge(p, judgeReuse))
	} else {
		l.listLayout(p)
	}
	if p.moved != nil {
		l.add(differenceAt(p, RuleNumberReused, "%s", movedNumberWords(p)), noCR, l.judge(p, judgeReuse))
	}
	if p.mapping == mapIEs && p.reordered {
		d := differenceAt(p, RuleOrderChanged, "the order of the IEs goes from %s to %s",
			sharedNames(p.sources), sharedNames(p.targets))
		l.add(d, noCR, l.judge(p, judgeOrder))
	}
	for _, child := range p.children() {
		l.listMember(child)
	}
}

// listLayout lists how the two types at p differ at this level. All those changes shift the same bits, so they are judged together.
func (l *lister) listLayout(p *place) {
	differences := layoutDifferences(p)
	if len(differences) == 0 {
		return
	}
	effects := l.judge(p, judgeLayout)
	for _, d := range differences {
		isListedAsMove := d.place != p && (d.place.movedTo != nil || d.place.isArrival)
		if effects.breaks() || !isListedAsMove {
			l.add(d, p.nearestCR(), effects)
		}
	}
}

// listMember lists the changes of a field, alternative, value, IE or list entry.
func (l *lister) listMember(p *place) {
	if p.movedTo != nil {
		l.listMoved(p)
		return
	}
	if p.isArrival && p.source < 0 {
		return
	}
	a, b := p.members[source].Name, p.members[target].Name
	if a != b && p.inBoth() && sameName(a, b) {
		l.add(memberDifference(p, RuleRenamed, "%s is renamed %s", a, b), p.nameCR, harmless)
	}
	if p.isIE() {
		l.listIE(p)
	}
	if p.criticalityDiffers() {
		d := memberDifference(p, RuleCriticalityChanged, "the criticality of %s goes from %s to %s",
			p.name, p.members[source].Criticality, p.members[target].Criticality)
		l.add(d, p.criticalityCR, l.judgeCriticality(p, policy.IECriticality))
	}
	l.listType(p)
}

// listIE lists whether an IE comes or goes, or changes its presence.
func (l *lister) listIE(p *place) {
	a, b := p.members[source], p.members[target]
	describe := func(ie schema.Member) string {
		presence := ie.Presence.String()
		if cmp.Or(p.parent.to, p.parent.from).Single() {
			presence = "an alternative"
		}
		return fmt.Sprintf("%s (IE %d, %s, criticality %s)", ie.Name, ie.ID, presence, ie.Criticality)
	}
	switch other := l.otherMessageWith(p); {
	case other != nil:
		d := memberDifference(p, RuleMemberMoved, "%s goes from %s to %s", p.name, l.message.name, other.Name())
		l.add(d, noCR, l.judge(p, judgeLost))
	case p.source < 0:
		l.add(memberDifference(p, RuleIEAdded, "%s is added", describe(b)), p.presenceCR, l.judge(p, judgeIE))
	case p.target < 0:
		l.add(memberDifference(p, RuleIERemoved, "%s is removed", describe(a)), p.presenceCR, l.judge(p, judgeIE))
	case p.presenceDiffers():
		l.add(presenceDifference(p), p.presenceCR, l.judge(p, judgeIE))
	}
}
