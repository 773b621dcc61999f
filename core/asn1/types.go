package asn1

import (
	"cmp"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

var (
	anySize   = schema.Between(0, schema.NoMax)
	anyOctets = schema.OctetStringType(anySize)
)

func (r *resolver) resolve(e *typeExpr, s scope) resolved {
	r.step(e.token)
	var result resolved
	switch e.kind {
	case schema.Null:
		result.typ = schema.NullType()
	case schema.Boolean:
		result.typ = schema.BooleanType()
	case schema.Integer:
		result.typ = schema.IntegerType(schema.Between(schema.NoMin, schema.NoMax))
	case schema.BitString:
		result.typ = schema.BitStringType(anySize)
	case schema.OctetString:
		result.typ = anyOctets.WithForm(e.form)
	case schema.Enumerated:
		result.typ = r.enumerated(e, s)
	case schema.Sequence, schema.Choice:
		result = r.record(e, s)
	case schema.List:
		result.typ = r.list(e, s)
	default:
		result = r.reference(e, s)
	}
	for _, k := range e.constraints {
		result = resolved{typ: r.constrain(result.need(e.token), k, e, s)}
	}
	if (e.kind == schema.Integer || e.kind == schema.BitString) && e.members != nil {
		names := map[int64]string{}
		for _, m := range e.members {
			names[r.number(*m.number, s)] = m.name.text
		}
		result.typ = result.typ.WithNumbers(names)
	}
	if result.typ != nil && result.typ.Err() != nil {
		panic(e.token.errorf("%v", result.typ.Err()))
	}
	// A bare reference leaves a type where it was written, and so does CONTAINING.
	if result.typ != nil && result.typ.Origin().Line == 0 {
		result.typ = result.typ.At(s.origin(e.token))
	}
	return result
}

// need returns the type, where a part of the envelope will not do.
func (result resolved) need(at token) *schema.Type {
	if result.typ == nil {
		panic(at.unsupported("a PDU or procedure within a message"))
	}
	return result.typ
}

// list makes a list of IE fields a container. A list of some alias of the field
// (ProtocolIE-SingleContainer) repeats one IE on purpose, and stays a list.
func (r *resolver) list(e *typeExpr, s scope) *schema.Type {
	entry := r.resolve(e.elem, s)
	t := entry.need(e.elem.token)
	if entry.keyed != nil && entry.aliases <= 1 {
		return containerOf(anySize, t, entry.keyed.ies)
	}
	return schema.ListType(anySize, t)
}

// containerOf returns a list of IEs that are sent like those of another container.
func containerOf(size schema.Range, like *schema.Type, ies []schema.Member) *schema.Type {
	t := schema.ContainerType(size, like.ValueKey(), ies...)
	if like.Paired() {
		return t.WithPairs()
	}
	return t
}

func membersOf(t *schema.Type) []schema.Member {
	members := make([]schema.Member, t.Len())
	for i := range members {
		members[i] = t.Member(i)
	}
	return members
}

func (e *typeExpr) rootLen() int {
	if e.root < 0 {
		return len(e.members)
	}
	return e.root
}

// enumerated puts the values before the marker in the order of their numbers,
// which is the order that PER counts in (X.691 14.1).
func (r *resolver) enumerated(e *typeExpr, s scope) *schema.Type {
	numbers, used := map[string]int64{}, map[int64]bool{}
	var names []string
	for _, m := range e.members[:e.rootLen()] {
		r.step(m.name)
		names = append(names, m.name.text)
		if m.number != nil {
			n := r.number(*m.number, s)
			if used[n] {
				panic(m.name.errorf("the number %d is used twice", n))
			}
			numbers[m.name.text], used[n] = n, true
		}
	}
	var free int64
	for _, name := range names {
		if _, numbered := numbers[name]; !numbered {
			for used[free] {
				free++
			}
			numbers[name], used[free] = free, true
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(numbers[a], numbers[b]) })
	t := schema.EnumeratedType(names...)
	if e.root < 0 {
		return t
	}
	var additions []schema.Member
	for _, m := range e.members[e.root:] {
		r.step(m.name)
		additions = append(additions, schema.Member{Name: m.name.text}.At(s.origin(m.name)))
	}
	return t.Extended(additions...)
}

// record resolves a SEQUENCE or a CHOICE.
func (r *resolver) record(e *typeExpr, s scope) resolved {
	if isKeyed(e) {
		return r.keyedSequence(e, s)
	}
	if e.kind == schema.Choice && !s.module.automatic {
		panic(e.token.unsupported("CHOICE in a module without AUTOMATIC TAGS"))
	}
	parts := make([]resolved, len(e.members))
	for i, m := range e.members {
		parts[i] = r.resolve(m.typ, s)
	}
	if e.kind == schema.Choice && len(parts) > 0 && parts[0].typ == nil {
		return resolved{pdu: r.envelope(e, parts)}
	}
	members := make([]schema.Member, len(parts))
	for i, m := range e.members {
		t := parts[i].need(m.name)
		if e.kind == schema.Choice && t.Kind() == schema.Container && !t.Single() {
			t = t.AsAlternatives() // choice-Extensions, as the first versions of NGAP write it
		}
		members[i] = schema.Field(m.name.text, t).At(s.origin(m.name))
		if m.optional {
			members[i].Presence = schema.Optional
		}
	}
	t := schema.SequenceType(members[:e.rootLen()]...)
	if e.kind == schema.Choice {
		t = schema.ChoiceType(members[:e.rootLen()]...)
	}
	if e.root >= 0 {
		t = t.Extended(members[e.root:]...)
	}
	return resolved{typ: t}
}
