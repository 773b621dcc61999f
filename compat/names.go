package compat

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Names are not on the wire, but they are all that a schema says of meaning.
// Another name in the same place is taken for a rename unless the schemas speak
// against it, in the ways that this file lists.

// fold removes the differences of spelling between one module and the next.
func fold(name string) string { return strings.ToLower(strings.ReplaceAll(name, "-", "")) }

// indexOf finds a member by its name, in any spelling. It returns -1 if there is none.
func indexOf(t *schema.Type, name string) int {
	if i := t.Index(name); i >= 0 {
		return i
	}
	name = fold(name)
	for i := range t.Len() {
		if fold(t.Member(i).Name) == name {
			return i
		}
	}
	return -1
}

// counterpart returns the position in the target of member i of s, or -1. IEs
// match by id and the rest by name.
func counterpart(s *site, i int) int {
	from, to, m := s.from, s.to, s.from.Member(i)
	switch {
	case to == nil:
		return -1
	case from.Kind() == schema.Container:
		return to.IndexOfIE(m.ID)
	case to.Member(i).Name == m.Name:
		return i
	}
	if j := indexOf(to, m.Name); j >= 0 {
		if indexOf(from, to.Member(j).Name) != i {
			return -1 // a closer spelling has taken it
		}
		return j
	}
	if i < to.Len() && indexOf(from, to.Member(i).Name) < 0 && mayBeRenamed(s, i) {
		return i
	}
	return -1
}

// mayBeRenamed reports whether the two members at position i can be one thing.
func mayBeRenamed(s *site, i int) bool {
	a, b := s.from.Child(i), s.to.Child(i)
	if roleA, roleB := s.from.FieldRole(i), s.to.FieldRole(i); roleA != schema.NoRole && roleB != schema.NoRole {
		return roleA == roleB
	}
	if (a.Kind() == schema.Container) != (b.Kind() == schema.Container) {
		return false
	}
	// An area that changes both its name and its type is another kind of area.
	return !s.vital || a.Kind() == schema.Container || !isOtherType(a, b)
}

// isOtherType reports whether two types, and the entries of two lists, have different names.
func isOtherType(a, b *schema.Type) bool {
	same := func(a, b *schema.Type) bool { return fold(a.Name()) == fold(b.Name()) }
	if a.Kind() == schema.List && b.Kind() == schema.List {
		return (a.Name() == "" || !same(a, b)) && !same(a.Child(0), b.Child(0))
	}
	return a.Name() != "" && b.Name() != "" && !same(a, b)
}

// ieClash says why one id stands for two different IEs, or returns "".
func ieClash(s *site) string {
	a, b := s.members[source], s.members[target]
	if s.source < 0 || s.target < 0 || fold(a.Name) == fold(b.Name) {
		return ""
	}
	if indexOf(s.parent.to, a.Name) < 0 && indexOf(s.parent.from, b.Name) < 0 && !shareNoValue(a.Type, b.Type) {
		return ""
	}
	return fmt.Sprintf("IE %d goes from %s to %s", a.ID, a.Name, b.Name)
}

func shareNoValue(a, b *schema.Type) bool {
	for i := range a.Len() {
		if indexOf(b, a.Member(i).Name) >= 0 {
			return false
		}
	}
	return a.Kind() == schema.Enumerated && b.Kind() == schema.Enumerated
}

// messageClash says why one procedure code stands for two different messages, or returns "".
func (p *Pair) messageClash(m *message) string {
	if m.from == nil || m.to == nil {
		return ""
	}
	for _, name := range []func(schema.Procedure) string{
		func(q schema.Procedure) string { return fold(q.Name) },
		func(q schema.Procedure) string { return fold(q.Messages[m.kind].Name()) },
	} {
		a, b := name(m.procedures[source]), name(m.procedures[target])
		has := func(v *schema.Version, wanted string) bool {
			return wanted != "" && slices.ContainsFunc(v.Procedures(), func(q schema.Procedure) bool { return name(q) == wanted })
		}
		if a != b && (has(p.to, a) || has(p.from, b)) {
			return fmt.Sprintf("procedure code %d goes from %s to %s", m.code, m.from.Name(), m.to.Name())
		}
	}
	return ""
}

// movedNumbers returns, in order, the values of an INTEGER that the target reads
// as something else, because a name has gone to another number.
func movedNumbers(s *site, p schema.Protocol) []int64 {
	numbers := func(t *schema.Type) map[string]int64 {
		byName := map[string]int64{}
		for n, name := range t.NumberNames() {
			byName[fold(name)] = n
		}
		if len(byName) == 0 && s.role == schema.RoleCause {
			for n, name := range p.Causes() {
				byName[fold(name)] = int64(n)
			}
		}
		return byName
	}
	if s.how != mapNumber || len(s.from.NumberNames())+len(s.to.NumberNames()) == 0 {
		return nil
	}
	var moved []int64
	after := numbers(s.to)
	for name, was := range numbers(s.from) {
		if is, ok := after[name]; ok && is != was {
			moved = append(moved, was, is)
		}
	}
	slices.Sort(moved)
	return slices.Compact(moved)
}
