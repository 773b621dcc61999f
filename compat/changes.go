package compat

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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
	forward, err := NewPair(from, to)
	if err != nil {
		return nil, err
	}
	backward, err := NewPair(to, from)
	if err != nil {
		return nil, err
	}
	l := lister{pairs: [2]*Pair{forward, backward}, index: map[changeKey]int{}}
	for code := range forward.messages {
		for _, m := range forward.messages[code] {
			if l.message = m; m != nil {
				l.listMessage(m)
			}
		}
	}
	for _, c := range forward.crs {
		if len(c.cr.Edits) == 0 {
			l.changes = append(l.changes, Change{Finding: Finding{Rule: ruleTextOnly, Message: c.cr.Title, CR: c.label, Inferred: c.inferred}})
		}
	}
	return l.changes, nil
}

// lister finds the differences; judge.go says what each does.
type lister struct {
	pairs   [2]*Pair
	message *message
	changes []Change
	index   map[changeKey]int
}

type changeKey struct {
	rule              Rule
	message           string
	forward, backward Effect
}

// judged is what a change does in one direction.
type judged struct {
	effect  Effect
	example *Example
}

// add lists a change at s, or adds s to the places of the same change.
func (l *lister) add(rule Rule, s *site, cr citation, verdicts [2]judged, format string, args ...any) {
	c := Change{
		Finding: Finding{Rule: rule, Path: s.path, Message: fmt.Sprintf(format, args...), CR: cr.label, Inferred: cr.inferred},
		Forward: verdicts[0].effect, Backward: verdicts[1].effect, Wire: rule != ruleRenamed,
	}
	key := changeKey{rule, c.Message, c.Forward, c.Backward}
	if i, ok := l.index[key]; ok {
		if first := &l.changes[i]; first.Path != s.path && !slices.Contains(first.AlsoAt, s.path) {
			first.AlsoAt = append(first.AlsoAt, s.path)
		}
		return
	}
	c.Effect = max(c.Forward, c.Backward)
	c.Breaking = c.Effect.Breaking()
	for _, v := range verdicts {
		if v.example != nil {
			c.Examples = append(c.Examples, *v.example)
		}
	}
	l.index[key] = len(l.changes)
	l.changes = append(l.changes, c)
}

var harmless [2]judged

func (l *lister) listMessage(m *message) {
	a, b := m.procedures[source], m.procedures[target]
	switch {
	case m.from == nil:
		l.add(ruleProcedureAdded, &m.site, m.presenceCR, l.judge(&m.site, judgeMessage), "%s is added (procedure code %d, criticality %s)", m.name, m.code, b.Criticality)
		return
	case m.to == nil:
		l.add(ruleProcedureRemoved, &m.site, m.presenceCR, l.judge(&m.site, judgeMessage), "%s is removed (procedure code %d, criticality %s)", m.name, m.code, a.Criticality)
		return
	case m.clash != "":
		l.listType(&m.site)
		return
	}
	if m.kind == schema.Initiating && a.Name != b.Name {
		l.add(ruleRenamed, &m.site, l.pairs[0].cite(schema.AspectName, a.Name, b.Name), harmless, "procedure %s is renamed %s", a.Name, b.Name)
	}
	if m.kind == schema.Initiating && m.recriticized() {
		l.add(ruleCriticalityChanged, &m.site, m.criticalityCR, harmless, "the procedure's criticality goes from %s to %s", a.Criticality, b.Criticality)
	}
	if m.from.Name() != m.to.Name() {
		l.add(ruleRenamed, &m.site, citation{}, harmless, "%s is renamed %s", m.from.Name(), m.to.Name())
	}
	l.listType(&m.site)
}

// listType lists the changes of the type at s, and within it.
func (l *lister) listType(s *site) {
	var verdicts *[2]judged
	// All the changes at one level of a type are tried together, and once.
	add := func(rule Rule, at *site, format string, args ...any) {
		if verdicts == nil {
			v := l.judge(s, judgeLayout)
			verdicts = &v
		}
		l.add(rule, at, s.nearestCR(), *verdicts, format, args...)
	}
	switch {
	case s.from == nil || s.to == nil:
	case s.clash != "":
		l.add(ruleNumberReused, s, citation{}, l.judge(s, judgeReuse), "%s", s.clash)
	case s.from.Kind() != s.to.Kind():
		add(ruleTypeChanged, s, "%s goes from %s to %s", s.name, outlineOf(s.from), outlineOf(s.to))
	case s.from.Range() != s.to.Range() && s.from.Kind() == schema.Integer:
		add(ruleRangeChanged, s, "%s goes from %s to %s", s.name, s.from, s.to)
	case s.from.Range() != s.to.Range():
		add(ruleSizeChanged, s, "%s goes from %s to %s", s.name, s.from, s.to)
	case s.how == mapRecord || s.how == mapEnum:
		listLayout(s, add)
	}
	if s.moved != nil {
		l.add(ruleNumberReused, s, citation{}, l.judge(s, judgeReuse), "the values %d of %s change their meanings", s.moved, s.name)
	}
	if s.how == mapIEs && s.reordered {
		l.add(ruleOrderChanged, s, citation{}, l.judge(s, judgeOrder), "the order of the IEs goes from %s to %s", sharedNames(s.sources), sharedNames(s.targets))
	}
	for _, m := range s.all() {
		if a, b := m.members[source].Name, m.members[target].Name; a != b && m.source >= 0 && m.target >= 0 && m.clash == "" {
			l.add(ruleRenamed, m, m.nameCR, harmless, "%s is renamed %s", a, b)
		}
		if m.isIE() {
			l.listIE(m)
		}
		l.listType(m)
	}
}

func outlineOf(t *schema.Type) string {
	if isRecord(t) {
		return "a " + t.Kind().String()
	}
	return t.String()
}

func sharedNames(members []*site) string {
	var names []string
	for _, m := range members {
		if m.source >= 0 && m.target >= 0 {
			names = append(names, m.name)
		}
	}
	return "{" + strings.Join(names, ", ") + "}"
}

// listLayout lists what differs between two sequences, choices or enumerations.
func listLayout(s *site, add func(rule Rule, at *site, format string, args ...any)) {
	switch {
	case !s.from.Extensible() && s.to.Extensible():
		add(ruleMarkerAdded, s, "%s gains an extension marker", s.name)
	case s.from.Extensible() && !s.to.Extensible():
		add(ruleMarkerRemoved, s, "%s loses its extension marker", s.name)
	}
	if s.reordered {
		add(ruleOrderChanged, s, "the order in %s goes from %s to %s", s.name, sharedNames(s.sources), sharedNames(s.targets))
	}
	noun := map[schema.Kind]string{schema.Sequence: "field", schema.Choice: "alternative", schema.Enumerated: "value"}[s.from.Kind()]
	side := func(t *schema.Type, i int) string {
		if i >= t.Root() {
			return "after the extension marker"
		}
		return fmt.Sprint("at position ", i+1)
	}
	for _, m := range s.all() {
		switch {
		case m.source < 0:
			add(ruleMemberAdded, m, "%s gains the %s %s %s", s.name, noun, m.name, side(s.to, m.target))
		case m.target < 0:
			add(ruleMemberRemoved, m, "%s loses the %s %s %s", s.name, noun, m.name, side(s.from, m.source))
		case m.source < s.from.Root() != (m.target < s.to.Root()):
			add(ruleMarkerMoved, m, "%s was %s and is %s", m.name, side(s.from, m.source), side(s.to, m.target))
		case m.members[source].Presence != m.members[target].Presence:
			add(rulePresenceChanged, m, "%s goes from %s to %s", m.name, m.members[source].Presence, m.members[target].Presence)
		}
	}
}

func (l *lister) listIE(s *site) {
	a, b := s.members[source], s.members[target]
	switch {
	case s.source < 0 || s.target < 0:
		rule, verb, ie := ruleIEAdded, "added", cmp.Or(a, b)
		if s.target < 0 {
			rule, verb = ruleIERemoved, "removed"
		}
		l.add(rule, s, s.presenceCR, l.judge(s, judgeIE), "%s (IE %d, %s, criticality %s) is %s", ie.Name, ie.ID, ie.Presence, ie.Criticality, verb)
	case a.Presence != b.Presence:
		l.add(rulePresenceChanged, s, s.presenceCR, l.judge(s, judgeIE), "%s goes from %s to %s", s.name, a.Presence, b.Presence)
	}
	if s.recriticized() {
		l.add(ruleCriticalityChanged, s, s.criticalityCR, harmless, "the criticality of %s goes from %s to %s", s.name, a.Criticality, b.Criticality)
	}
}
