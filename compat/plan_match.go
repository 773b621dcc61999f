package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// matcher says which members of the two types at a place are the same thing.
type matcher struct {
	*place
	names [2]nameIndex
	// elsewhere has the canonical names that are known to have moved within the message.
	elsewhere map[string]bool
}

// counterpart returns the position in the target of the source's member i, or -1. IEs
// match by id, and the rest by name, or else by position if both names are new.
func (m *matcher) counterpart(i int) int {
	member := m.from.Member(i)
	switch {
	case m.to == nil:
		return -1
	case m.from.Kind() == schema.Container:
		return m.to.IndexOfIE(member.ID)
	case m.to.MemberName(i) == member.Name:
		return i
	}
	if j := m.names[target].find(member.Name); j >= 0 {
		if m.names[source].find(m.to.MemberName(j)) != i {
			return -1 // a closer spelling has taken it
		}
		return j
	}
	j := m.samePosition(i)
	if j >= 0 && !m.hasMoved(member.Name, m.to.MemberName(j)) && m.mayBeRenamed(i, j) {
		return j
	}
	return -1
}

// samePosition returns the target's member that is sent as the source's member i is, or -1.
func (p *place) samePosition(i int) int {
	j, end := i, p.to.Root()
	if i >= p.from.Root() {
		j, end = i-p.from.Root()+p.to.Root(), p.to.Len()
	}
	if j >= end {
		return -1
	}
	return j
}

// hasMoved reports whether the other version has either of two names in another place.
func (m *matcher) hasMoved(ours, theirs string) bool {
	isInType := m.names[target].find(ours) >= 0 || m.names[source].find(theirs) >= 0
	return isInType || m.elsewhere[canonical(ours)] || m.elsewhere[canonical(theirs)]
}

// mayBeRenamed reports whether two members in one position can be one thing. If they
// can, the rename is open. If not, one is removed and the other added, which is a break.
func (m *matcher) mayBeRenamed(i, j int) bool {
	a, b := m.from.Member(i), m.to.Member(j)
	roleA, roleB := m.from.FieldRole(i), m.to.FieldRole(j)
	switch {
	case m.from.Kind() == schema.Enumerated:
		return !contradict(a.Name, b.Name)
	case roleA != schema.NoRole && roleB != schema.NoRole:
		return roleA == roleB
	case a.Type.Kind() == schema.Container || b.Type.Kind() == schema.Container:
		return a.Type.Kind() == b.Type.Kind()
	case m.guarded() && m.from.Kind() == schema.Choice && m.to.Kind() == schema.Choice && isOtherType(a.Type, b.Type):
		return false // an alternative that changes both its name and its type is another kind of area
	}
	return related(a.Name, b.Name) || resemble(a.Type, b.Type)
}

// resemble reports whether two types can be one type, at two stages of its history.
func resemble(a, b *schema.Type) bool {
	switch {
	case a.SameLayout(b) || related(a.Name(), b.Name()) || fitOf(a, b, onOctet) != noFit:
		return true
	case a.Kind() != b.Kind():
		return spellsNumber(a, b) || spellsNumber(b, a)
	case a.Kind() == schema.List:
		return resemble(a.Child(0), b.Child(0))
	case a.Len() == 0:
		return !isOtherType(a, b)
	}
	return shareMember(a, b)
}

// shareMember reports whether two types have a member of one name, other than a container.
func shareMember(a, b *schema.Type) bool {
	others := nameIndex{typ: b}
	for i := range a.Len() {
		if j := others.find(a.MemberName(i)); j >= 0 && (a.Child(i).Kind() != schema.Container || b.Child(j).Kind() != schema.Container) {
			return true
		}
	}
	return false
}

// isOtherType reports whether two types have different names. For lists, the
// names of their entries must differ too.
func isOtherType(a, b *schema.Type) bool {
	alike := func(a, b *schema.Type) bool { return fold(a.Name()) == fold(b.Name()) }
	if a.Kind() == schema.List && b.Kind() == schema.List {
		return (a.Name() == "" || b.Name() == "" || !alike(a, b)) && !alike(a.Child(0), b.Child(0))
	}
	return a.Name() != "" && b.Name() != "" && !alike(a, b)
}

// ieClash says why one id stands for two different IEs, or returns "".
func (m *matcher) ieClash(ie *place) string {
	a, b := ie.members[source], ie.members[target]
	if !ie.inBoth() || sameName(a.Name, b.Name) {
		return ""
	}
	// A flag that decides what is broadcast is not taken for one whose name and value are both unlike its own.
	isOtherFlag := ie.missed() && a.Type.Kind() == schema.Enumerated && b.Type.Kind() == schema.Enumerated &&
		!related(a.Name, b.Name) && !shareMember(a.Type, b.Type)
	if !isOtherFlag && !m.hasMoved(a.Name, b.Name) {
		return ""
	}
	return fmt.Sprintf("IE %d goes from %s to %s", a.ID, a.Name, b.Name)
}

// messageClash says why one procedure code and kind stand for two different messages, or returns "".
func (p *Pair) messageClash(m *message) string {
	if m.from == nil || m.to == nil {
		return ""
	}
	a, b := m.procedures[source], m.procedures[target]
	hasProcedure := func(v *schema.Version, name string) bool {
		return name != "" && slices.ContainsFunc(v.Procedures(), func(q schema.Procedure) bool { return sameName(q.Name, name) })
	}
	procedureMoved := !sameName(a.Name, b.Name) && (hasProcedure(p.to, a.Name) || hasProcedure(p.from, b.Name))
	messageMoved := !sameName(m.from.Name(), m.to.Name()) && (hasMessage(p.to, m.from.Name()) || hasMessage(p.from, m.to.Name()))
	isOther := !related(m.from.Name(), m.to.Name()) && !related(a.Name, b.Name) &&
		needsMore(m.from, m.to) && needsMore(m.to, m.from)
	switch {
	case !procedureMoved && !messageMoved && !isOther:
		return ""
	case sameName(a.Name, b.Name):
		return fmt.Sprintf("the %s of procedure code %d goes from %s to %s", m.kind, m.code, m.from.Name(), m.to.Name())
	}
	return fmt.Sprintf("procedure code %d goes from %s to %s", m.code, m.from.Name(), m.to.Name())
}

func hasMessage(v *schema.Version, name string) bool {
	isIt := func(t *schema.Type) bool { return t != nil && sameName(t.Name(), name) }
	return name != "" && slices.ContainsFunc(v.Procedures(), func(q schema.Procedure) bool {
		return slices.ContainsFunc(q.Messages[:], isIt)
	})
}

// needsMore reports whether a message has a mandatory IE that another lacks, by id and by name.
func needsMore(message, other *schema.Type) bool {
	own, others := message.Child(0), nameIndex{typ: other.Child(0)}
	for i := range own.Len() {
		if ie := own.Member(i); !own.Optional(i) && others.typ.IndexOfIE(ie.ID) < 0 && others.find(ie.Name) < 0 {
			return true
		}
	}
	return false
}
