package traffic

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// How much of a long run is kept.
const (
	placesKept = 3
	maxGroups  = 200 // beyond this, findings that break nothing are grouped by rule alone
)

// Kind is what equal findings of different PDUs share.
type Kind struct {
	Rule   compat.Rule
	Effect compat.Effect
	Field  string
}

// KindOf returns the kind of a finding.
func KindOf(f *compat.Finding) Kind { return Kind{f.Rule, f.Effect, f.Field()} }

// Group is one kind of finding or error, and the PDUs that have it.
type Group struct {
	First   Checked        // its Input is not kept
	Finding compat.Finding // of the first; empty for an error
	PDUs    int
	Places  []string // of the first few
	last    int      // the last PDU that was counted, as [Groups] numbers them
}

// groupKey holds all that a group says of its PDUs, so it has what transcoding does with them too.
type groupKey struct {
	Kind
	pair        *compat.Pair
	transcoding compat.Outcome
	repairable  bool
}

// Groups checks PDUs, and keeps each kind of finding once.
type Groups struct {
	checker *Checker
	byKey   map[groupKey]*Group
	all     []*Group
	taken   int // PDUs

	lastError, lastLikeness string // an error mostly repeats the one before
}

// NewGroups returns empty groups for the findings of a checker.
func NewGroups(c *Checker) *Groups { return &Groups{checker: c, byKey: map[groupKey]*Group{}} }

// Checker returns the one whose findings these are.
func (g *Groups) Checker() *Checker { return g.checker }

// Add checks one PDU and counts its findings. The result has no words, and is valid until the next call.
func (g *Groups) Add(p PDU) *Checked {
	g.taken++
	result := g.checker.Check(p, true)
	if result.Err != nil {
		if message := result.Err.Error(); message != g.lastError {
			g.lastError, g.lastLikeness = message, phrase.Likeness(message)
		}
		g.count(result, Kind{Field: g.lastLikeness}, -1)
	}
	for i := range result.Findings {
		if result.Err != nil && result.Findings[i].Effect != compat.EffectWarning {
			continue // it only repeats the error
		}
		kind := KindOf(&result.Findings[i])
		if kind.Rule == compat.RuleContradicted && result.Contradiction.objects {
			kind.Field = "objects" // so that neither way hides the other
		}
		g.count(result, kind, i)
	}
	return result
}

// AddMistakes counts those of a PDU that is not checked.
func (g *Groups) AddMistakes(p PDU, findings []compat.Finding) {
	g.taken++
	for i := range findings {
		g.count(&Checked{Input: p, Checked: compat.Checked{Findings: findings}}, KindOf(&findings[i]), i)
	}
}

// count adds a PDU to the group of one of its findings, or of its error if finding is -1.
func (g *Groups) count(result *Checked, kind Kind, finding int) {
	key := groupKey{kind, result.Pair, result.Transcoding, result.Repairable}
	group := g.byKey[key]
	if group == nil && len(g.all) >= maxGroups && kind.Effect.Verdict() < compat.Misread {
		key.Field = ""
		key.pair = nil
		group = g.byKey[key]
	}
	if group == nil {
		group = g.newGroup(result, finding)
		g.byKey[key] = group
	}
	if group.last == g.taken {
		return
	}
	group.last = g.taken
	group.PDUs++
	if group.PDUs <= placesKept {
		group.Places = append(group.Places, result.Input.Place())
	}
}

// newGroup checks the group's first PDU again, this time for its words.
func (g *Groups) newGroup(result *Checked, finding int) *Group {
	group := &Group{First: *result}
	if result == &g.checker.result {
		group.First = Checked{}
		g.checker.again(&group.First, result.Input)
	}
	group.First.Input = PDU{}
	if finding >= 0 {
		group.Finding = group.First.Findings[finding]
		group.Finding.More = 0 // the group counts PDUs instead
		group.First.Err = nil  // any has its own group
	}
	g.all = append(g.all, group)
	return group
}

// WorstFirst returns the groups, from those that are rejected down to the errors.
func (g *Groups) WorstFirst() []*Group {
	worse := func(a, b *Group) int { return int(b.Finding.Effect) - int(a.Finding.Effect) }
	return slices.SortedStableFunc(slices.Values(g.all), worse)
}
