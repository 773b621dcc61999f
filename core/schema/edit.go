package schema

import (
	"slices"
	"strings"
)

// CR is a change request: a named edit to a version.
type CR struct {
	Number     string // in Rel-4 and later; empty if it is not known
	R99Number  string // of the same change in R99, if it was made there too
	Span       string // the versions between which it was made, cited when there is no number
	Title      string
	Evidence   Evidence
	Compatible bool   // backward compatible
	Edits      []Edit // none if only the text changed
}

// Aspect is the side of a definition that an edit changes.
//
// Plumbing: findings cite their change requests by it.
type Aspect uint8

// The aspects. Each edit is filed under one, and under the name of its subject.
const (
	AspectType        Aspect = iota // a type, by its new name
	AspectName                      // a field, IE or procedure, by its new name
	AspectPresence                  // whether an IE or procedure exists, or must be sent
	AspectCriticality               // of an IE or procedure
)

// Touches reports whether cr changes an aspect of the thing with the given name. The
// name of an IE or field may have that of its message or type in front: "Kill.Category".
//
// Plumbing: findings cite their change requests by it.
func (cr CR) Touches(a Aspect, name string) bool {
	owner, member, qualified := strings.Cut(name, ".")
	return slices.ContainsFunc(cr.Edits, func(e Edit) bool {
		return e.aspect == a && (e.subject == name || qualified && e.owner == owner && e.subject == member)
	})
}

// Renames calls yield with the old and the new name of each thing that cr renames. It can be ranged over.
//
// Plumbing: those names are known to mean the same.
func (cr CR) Renames(yield func(before, after string) bool) {
	for _, e := range cr.Edits {
		if e.aspect == AspectName && !yield(e.before, e.subject) {
			return
		}
	}
}

// Edit is one step of a change request.
type Edit struct {
	aspect  Aspect
	subject string
	before  string // its name, if the edit renames it
	owner   string // the type that has the subject, if the edit is for that one only
	apply   func(*Version) (matched bool)
}

func (e Edit) within(owner string) Edit {
	e.owner = owner
	return e
}

// ReplaceType puts t in the place of the type that has its name.
func ReplaceType(t *Type) Edit {
	return typeEdit(AspectType, t.name, func(old *Type) *Type {
		if old.name == t.name {
			return t
		}
		return old
	})
}

// RetypeField gives a field of the type named owner the named type t.
func RetypeField(owner, field string, t *Type) Edit {
	return memberEdit(AspectType, t.name, owner, field, func(m *Member) { m.Type = t })
}

// Rename renames a field or IE wherever it occurs.
func Rename(from, to string) Edit {
	e := memberEdit(AspectName, to, "", from, func(m *Member) { m.Name = to })
	e.before = from
	return e
}

// SetPresence changes the presence of an IE in a message.
func SetPresence(message, ie string, p Presence) Edit {
	return memberEdit(AspectPresence, ie, message, ie, func(m *Member) { m.Presence = p })
}

// SetCriticality changes the criticality of an IE in a message.
func SetCriticality(message, ie string, c Criticality) Edit {
	return memberEdit(AspectCriticality, ie, message, ie, func(m *Member) { m.Criticality = c })
}

// AddIE adds an IE at the end of a message's first container, its protocolIEs.
func AddIE(message string, ie Member) Edit { return InsertIE(message, ie, "") }

// InsertIE adds an IE to a message's protocolIEs, in front of the IE named before.
func InsertIE(message string, ie Member, before string) Edit {
	return addTo(message, ie, before, func(*Type) int { return 0 })
}

// AddExtension adds an IE at the end of the extension container of a message or
// other SEQUENCE, which is its last field.
func AddExtension(owner string, ie Member) Edit {
	return addTo(owner, ie, "", func(t *Type) int { return t.root - 1 })
}

func addTo(owner string, ie Member, before string, field func(*Type) int) Edit {
	return typeEdit(AspectPresence, ie.Name, func(t *Type) *Type {
		if t.name != owner || t.kind != Sequence || t.Child(field(t)).Kind() != Container {
			return t
		}
		set := *t.Child(field(t))
		at := len(set.members)
		if before != "" {
			if at = set.Index(before); at < 0 {
				return t
			}
		}
		set.members = slices.Insert(slices.Clone(set.members), at, ie)
		set.root++
		return t.WithChild(field(t), set.seal())
	}).within(owner)
}

// AddProcedure adds a procedure.
func AddProcedure(p Procedure) Edit {
	return Edit{aspect: AspectPresence, subject: p.Name, apply: func(v *Version) bool {
		v.procedures = append(v.procedures, p)
		return true
	}}
}

// SetProcedureCriticality changes the criticality of a procedure.
func SetProcedureCriticality(name string, c Criticality) Edit {
	return procedureEdit(AspectCriticality, name, name, func(p *Procedure) { p.Criticality = c })
}

// RenameProcedure renames a procedure.
func RenameProcedure(from, to string) Edit {
	e := procedureEdit(AspectName, to, from, func(p *Procedure) { p.Name = to })
	e.before = from
	return e
}

func procedureEdit(a Aspect, subject, name string, change func(*Procedure)) Edit {
	return Edit{aspect: a, subject: subject, apply: func(v *Version) bool {
		i := slices.IndexFunc(v.procedures, func(p Procedure) bool { return p.Name == name })
		if i >= 0 {
			change(&v.procedures[i])
		}
		return i >= 0
	}}
}

// memberEdit changes a member of the type named owner, or of its containers.
// With no owner, it changes the member in every type.
func memberEdit(a Aspect, subject, owner, name string, change func(*Member)) Edit {
	var edit func(t *Type) *Type
	edit = func(t *Type) *Type {
		if i := t.Index(name); i >= 0 {
			changed := *t
			changed.members = slices.Clone(t.members)
			change(&changed.members[i])
			return changed.seal()
		}
		for i, m := range t.members {
			if m.Type.Kind() == Container && m.Type.Index(name) >= 0 {
				return t.WithChild(i, edit(m.Type))
			}
		}
		return t
	}
	return typeEdit(a, subject, func(t *Type) *Type {
		if owner != "" && t.name != owner {
			return t
		}
		return edit(t)
	}).within(owner)
}

// typeEdit offers every type to change, innermost first, and rebuilds what holds a changed one.
func typeEdit(a Aspect, subject string, change func(*Type) *Type) Edit {
	return Edit{aspect: a, subject: subject, apply: func(v *Version) bool {
		done := map[*Type]*Type{nil: nil}
		var rewrite func(*Type) *Type
		rewrite = func(old *Type) *Type {
			t, ok := done[old]
			if ok {
				return t
			}
			t = old
			for i := range max(len(old.members), 1) {
				if child := rewrite(old.Child(i)); child != old.Child(i) {
					t = t.WithChild(i, child)
				}
			}
			done[old] = change(t)
			return done[old]
		}
		before := slices.Clone(v.procedures)
		for i := range v.procedures {
			for kind, m := range v.procedures[i].Messages {
				v.procedures[i].Messages[kind] = rewrite(m)
			}
		}
		return !slices.Equal(before, v.procedures)
	}}
}
