// Package accept matches findings against those that a user has chosen to live with.
package accept

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
)

// Entry accepts the findings of one rule, everywhere or within one field.
type Entry struct {
	Rule  compat.RuleInfo
	field string // one or more names of a path, in lower case; empty for any
}

// List is what a user accepts. The empty list accepts nothing.
type List []Entry

// newFeature stands in place of a rule, for the changes that break only what one side lacks.
var newFeature = compat.RuleInfo{ID: "new-feature", Commands: []string{"changes"}}

// unused stands in place of a rule, for the changed definitions that no message uses.
var unused = compat.RuleInfo{ID: "unused", Commands: []string{"changes"}}

// Parse reads entries of the form RULE or RULE:FIELD.
func Parse(values []string) (List, error) {
	var list List
	for _, value := range values {
		id, field, _ := strings.Cut(value, ":")
		rule, ok := compat.Rule(id).Info()
		for _, other := range []compat.RuleInfo{newFeature, unused} {
			if compat.Rule(id) == other.ID {
				rule, ok = other, true
			}
		}
		if !ok {
			return nil, fmt.Errorf("%s: no such rule; use the id that a finding shows in brackets", id)
		}
		list = append(list, Entry{rule, strings.ToLower(field)})
	}
	return list, nil
}

// Foreign returns the entries that can match nothing in a job, since it does not report their rules.
func (l List) Foreign(job string) List {
	return slices.DeleteFunc(slices.Clone(l), func(e Entry) bool { return slices.Contains(e.Rule.Commands, job) })
}

// NeedsPaths reports whether an entry names a field, which a brief finding may not show.
func (l List) NeedsPaths() bool {
	return slices.ContainsFunc(l, func(e Entry) bool { return e.field != "" })
}

// Finding reports whether the list covers f.
func (l List) Finding(f compat.Finding) bool {
	return slices.ContainsFunc(l, func(e Entry) bool { return e.Rule.ID == f.Rule && e.covers(f) })
}

// covers matches whole names only, so that "Kill" does not cover "Kill-Failure".
func (e Entry) covers(f compat.Finding) bool {
	if e.field == "" {
		return true
	}
	path := strings.ToLower(strings.ReplaceAll(f.Field(), "[]", ""))
	return strings.Contains("."+path+".", "."+e.field+".")
}

// Change reports whether the list covers a change in every place that has it.
func (l List) Change(c compat.Change) bool {
	isLeft := func(path string) bool {
		waived := c.NewFeature && l.Finding(compat.Finding{Rule: newFeature.ID, Path: path})
		return !waived && !l.Finding(compat.Finding{Rule: c.Rule, Path: path})
	}
	return !isLeft(c.Path) && !slices.ContainsFunc(c.AlsoAt, isLeft)
}

// Unused reports whether the list covers the change of a definition that no message uses.
func (l List) Unused(name string) bool { return l.Finding(compat.Finding{Rule: unused.ID, Path: name}) }

// Failing returns how many of the changes are breaking and not accepted.
func (l List) Failing(changes []compat.Change) int {
	return l.count(changes, func(c compat.Change) bool { return c.Breaking })
}

// Unconfirmed returns how many of the changes are open and not accepted.
func (l List) Unconfirmed(changes []compat.Change) int {
	return l.count(changes, func(c compat.Change) bool { return c.Open })
}

func (l List) count(changes []compat.Change, is func(compat.Change) bool) int {
	n := 0
	for _, c := range changes {
		if is(c) && !l.Change(c) {
			n++
		}
	}
	return n
}

// IsOpen reports whether f is about an open rename that the list does not confirm.
func (l List) IsOpen(f compat.Finding) bool { return f.Rule == compat.RuleRenamed && !l.Finding(f) }

// OnlyRenames returns an error for an entry of any other rule.
func (l List) OnlyRenames() error {
	for _, e := range l {
		if e.Rule.ID != compat.RuleRenamed {
			return fmt.Errorf("%s: here only %s can be accepted; what cannot be converted stays refused", e.Rule.ID, compat.RuleRenamed)
		}
	}
	return nil
}
