package compat

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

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

// counterpart returns the position in the target of member i of p, or -1. IEs
// match by id, and the rest by name.
func counterpart(p *place, i int) int {
	member := p.from.Member(i)
	switch {
	case p.to == nil:
		return -1
	case p.from.Kind() == schema.Container:
		return p.to.IndexOfIE(member.ID)
	case p.to.Member(i).Name == member.Name:
		return i
	}
	if j := indexOf(p.to, member.Name); j >= 0 {
		if indexOf(p.from, p.to.Member(j).Name) != i {
			return -1 // a closer spelling has taken it
		}
		return j
	}
	isNewName := i < p.to.Len() && indexOf(p.from, p.to.Member(i).Name) < 0
	if isNewName && mayBeRenamed(p, i) {
		return i
	}
	return -1
}

// mayBeRenamed reports whether the two members at position i can be one thing.
func mayBeRenamed(p *place, i int) bool {
	roleA, roleB := p.from.FieldRole(i), p.to.FieldRole(i)
	if roleA != schema.NoRole && roleB != schema.NoRole {
		return roleA == roleB
	}
	a, b := p.from.Child(i), p.to.Child(i)
	if p.from.Kind() == schema.Enumerated {
		return !contradict(fold(p.from.Member(i).Name), fold(p.to.Member(i).Name))
	}
	if a.Kind() == schema.Container || b.Kind() == schema.Container {
		return a.Kind() == b.Kind()
	}
	switch {
	case p.guarded() && isOtherType(a, b):
		return false // an area that changes both its name and its type is another kind of area
	case related(p.from.Member(i).Name, p.to.Member(i).Name):
		return true
	case roleA != roleB && isOtherType(a, b):
		return false
	}
	return resemble(a, b)
}

var truths = map[string]bool{
	"yes": true, "true": true, "on": true, "enabled": true,
	"no": false, "false": false, "off": false, "disabled": false,
}

// contradict reports whether two values are opposites, or differ only in a number, as ms8 and ms25 do.
func contradict(a, b string) bool {
	truthA, okA := truths[a]
	truthB, okB := truths[b]
	if okA && okB {
		return truthA != truthB
	}
	for _, denial := range []string{"not", "non", "no", "un", "dis", "in", "de"} {
		if a == denial+b || b == denial+a {
			return true
		}
	}
	stemA, stemB := withoutDigits(a), withoutDigits(b)
	return stemA == stemB && stemA != a && stemB != b
}

func withoutDigits(name string) string {
	return strings.Join(strings.FieldsFunc(name, unicode.IsDigit), "")
}

// related reports whether one name is a longer form of the other.
func related(a, b string) bool {
	a, b = fold(a), fold(b)
	return a != "" && b != "" && (strings.Contains(a, b) || strings.Contains(b, a))
}

// resemble reports whether two types can be one type, at two stages of its history.
func resemble(a, b *schema.Type) bool {
	switch {
	case a.SameLayout(b) || related(a.Name(), b.Name()):
		return true
	case a.Kind() != b.Kind():
		return spellsNumber(a, b) || spellsNumber(b, a)
	case a.Kind() == schema.List:
		return resemble(a.Child(0), b.Child(0))
	case a.Len() == 0:
		return !isOtherType(a, b)
	}
	for i := range a.Len() {
		if a.Child(i).Kind() != schema.Container && indexOf(b, a.Member(i).Name) >= 0 {
			return true
		}
	}
	return false
}

// isOtherType reports whether two types have different names. For lists, the
// names of their entries must differ too.
func isOtherType(a, b *schema.Type) bool {
	sameName := func(a, b *schema.Type) bool { return fold(a.Name()) == fold(b.Name()) }
	if a.Kind() == schema.List && b.Kind() == schema.List {
		return (a.Name() == "" || !sameName(a, b)) && !sameName(a.Child(0), b.Child(0))
	}
	return a.Name() != "" && b.Name() != "" && !sameName(a, b)
}

// ieClash says why one id stands for two different IEs, or returns "".
func ieClash(p *place) string {
	a, b := p.members[source], p.members[target]
	if !p.inBoth() || fold(a.Name) == fold(b.Name) {
		return ""
	}
	nameHasMoved := indexOf(p.parent.to, a.Name) >= 0 || indexOf(p.parent.from, b.Name) >= 0
	isLongerName := related(a.Name, b.Name) && startAlike(a.Type, b.Type)
	if !nameHasMoved && (isLongerName || !shareNoValue(a.Type, b.Type)) {
		return ""
	}
	return fmt.Sprintf("IE %d goes from %s to %s", a.ID, a.Name, b.Name)
}

// startAlike reports whether two enumerations have the same values, under longer or shorter names.
// A word in front, as in "not-allowed", could turn a meaning round, so only the ends may differ.
func startAlike(a, b *schema.Type) bool {
	for i := range min(a.Len(), b.Len()) {
		x, y := fold(a.Member(i).Name), fold(b.Member(i).Name)
		if !strings.HasPrefix(x, y) && !strings.HasPrefix(y, x) {
			return false
		}
	}
	return true
}

// shareNoValue reports whether two types are enumerations that have no name in common.
func shareNoValue(a, b *schema.Type) bool {
	if a.Kind() != schema.Enumerated || b.Kind() != schema.Enumerated {
		return false
	}
	for i := range a.Len() {
		if indexOf(b, a.Member(i).Name) >= 0 {
			return false
		}
	}
	return true
}

// messageClash says why one procedure code stands for two different messages, or returns "".
func (p *Pair) messageClash(m *message) string {
	if m.from == nil || m.to == nil {
		return ""
	}
	procedureName := func(q schema.Procedure) string { return fold(q.Name) }
	messageName := func(q schema.Procedure) string { return fold(q.Messages[m.kind].Name()) }
	isOther := !related(m.from.Name(), m.to.Name()) && !related(m.procedures[source].Name, m.procedures[target].Name) &&
		needsMore(m.from, m.to) && needsMore(m.to, m.from)
	if !isOther && !p.nameHasMoved(m, procedureName) && !p.nameHasMoved(m, messageName) {
		return ""
	}
	return fmt.Sprintf("procedure code %d goes from %s to %s", m.code, m.from.Name(), m.to.Name())
}

// needsMore reports whether a message has a mandatory IE that another lacks, by id and by name.
func needsMore(message, other *schema.Type) bool {
	own, others := message.Child(0), other.Child(0)
	for i := range own.Len() {
		if ie := own.Member(i); !own.Optional(i) && others.IndexOfIE(ie.ID) < 0 && indexOf(others, ie.Name) < 0 {
			return true
		}
	}
	return false
}

// nameHasMoved reports whether either version has the other's name for m under another procedure code.
func (p *Pair) nameHasMoved(m *message, name func(schema.Procedure) string) bool {
	has := func(v *schema.Version, wanted string) bool {
		isWanted := func(q schema.Procedure) bool { return name(q) == wanted }
		return wanted != "" && slices.ContainsFunc(v.Procedures(), isWanted)
	}
	a, b := name(m.procedures[source]), name(m.procedures[target])
	return a != b && (has(p.to, a) || has(p.from, b))
}

// movedNumbers returns, in order, the values of an INTEGER that the target reads
// as something else, because a name has gone to another number.
func movedNumbers(p *place, protocol schema.Protocol) []int64 {
	if p.mapping != mapNumber || len(p.from.NumberNames())+len(p.to.NumberNames()) == 0 {
		return nil
	}
	var moved []int64
	after := numbersByName(p.to, p.role, protocol)
	for name, was := range numbersByName(p.from, p.role, protocol) {
		if is, ok := after[name]; ok && is != was {
			moved = append(moved, was, is)
		}
	}
	slices.Sort(moved)
	return slices.Compact(moved)
}

// numbersByName returns the named numbers of an INTEGER. A cause that has none takes its protocol's.
func numbersByName(t *schema.Type, role schema.Role, protocol schema.Protocol) map[string]int64 {
	byName := map[string]int64{}
	for n, name := range t.NumberNames() {
		byName[fold(name)] = n
	}
	if len(byName) == 0 && role == schema.RoleCause {
		for n, name := range protocol.Causes() {
			byName[fold(name)] = int64(n)
		}
	}
	return byName
}

// sameNames reports whether two types of one layout have the same names throughout.
func sameNames(a, b *schema.Type) bool {
	if a.Kind() == schema.List {
		return sameNames(a.Child(0), b.Child(0))
	}
	for i := range a.Len() {
		if fold(a.MemberName(i)) != fold(b.MemberName(i)) || !sameNames(a.Child(i), b.Child(i)) {
			return false
		}
	}
	return maps.Equal(a.NumberNames(), b.NumberNames())
}
