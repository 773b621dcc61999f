package compat

import (
	"maps"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// fit is how well two types that are written differently agree on the wire.
type fit uint8

const (
	noFit    fit = iota // the bits differ, or a name has moved among them
	bitsFit             // the bits are the same, under other names
	wholeFit            // and the names too
)

// fitOf compares two types that start at the given offsets, as a SEQUENCE of one field and that field do.
func fitOf(a, b *schema.Type, at offsets) fit {
	// A value is taken from one to the other by its encoding alone, which starts on an octet.
	x := layout{at: at | onOctet, keep: true}
	y := x
	x.value(a, "")
	y.value(b, "")
	sameStep := func(s, t step) bool {
		isSame := s.whole == t.whole || identicalTypes(s.whole, t.whole)
		s.whole, t.whole = nil, nil
		return s == t && isSame
	}
	if !slices.EqualFunc(x.steps, y.steps, sameStep) || leafHasMoved(x.leaves, y.leaves) {
		return noFit
	}
	if len(x.leaves) != len(y.leaves) {
		return bitsFit
	}
	result := wholeFit
	for i := range x.leaves {
		result = min(result, leafFit(x.leaves[i], y.leaves[i]))
	}
	return result
}

// leafHasMoved reports whether a name that both sides have stands for other bits, or other values.
func leafHasMoved(a, b []leaf) bool {
	byName := map[string][]leaf{}
	for _, l := range b {
		byName[canonical(l.name)] = append(byName[canonical(l.name)], l)
	}
	return slices.ContainsFunc(a, func(l leaf) bool {
		namesakes := byName[canonical(l.name)]
		isSame := func(other leaf) bool {
			return other.start == l.start && other.end == l.end && leafFit(l, other) != noFit
		}
		return l.name != "" && len(namesakes) > 0 && !slices.ContainsFunc(namesakes, isSame)
	})
}

func leafFit(a, b leaf) fit {
	if a.start != b.start || a.end != b.end {
		return bitsFit
	}
	result := wholeFit
	if a.name != "" && b.name != "" && !sameName(a.name, b.name) {
		result = bitsFit
	}
	ours, theirs := valueNames(a.typ), valueNames(b.typ)
	if maps.EqualFunc(ours, theirs, sameName) {
		return result
	}
	if len(movedNames(ours, theirs)) > 0 {
		return noFit
	}
	for n, name := range ours {
		if contradict(name, theirs[n]) {
			return noFit
		}
	}
	return bitsFit
}

// valueNames returns what a type calls its values, or its bits.
func valueNames(t *schema.Type) map[int64]string {
	names := map[int64]string{}
	switch t.Kind() {
	case schema.Boolean:
		return map[int64]string{0: "false", 1: "true"}
	case schema.BitString:
		for bit, name := range t.NumberNames() {
			names[-1-bit] = name // the name of a bit is not that of a value
		}
	case schema.Enumerated, schema.Choice:
		for i := range t.Len() {
			names[int64(i)] = t.MemberName(i)
		}
	default:
		return t.NumberNames()
	}
	return names
}

// identicalTypes reports whether two types differ in nothing but their own names, and spelling.
func identicalTypes(a, b *schema.Type) bool {
	if a == b {
		return true
	}
	if !a.SameLayout(b) || !sameConstraint(a, b) || !maps.EqualFunc(a.NumberNames(), b.NumberNames(), sameName) {
		return false
	}
	if a.Kind() == schema.List {
		return identicalTypes(a.Child(0), b.Child(0))
	}
	for i := range a.Len() {
		x, y := a.Member(i), b.Member(i)
		if !sameName(x.Name, y.Name) || x.Presence != y.Presence || x.Criticality != y.Criticality || !identicalTypes(x.Type, y.Type) {
			return false
		}
	}
	return true
}

// mayFit reports whether the two types at p are so unlike that only their bits can relate them.
func mayFit(p *place) bool {
	if p.from == nil || p.to == nil || p.parent == nil {
		return false
	}
	switch p.mapping {
	case mapNone, mapAddPLMN, mapDropPLMN:
		return true
	case mapRecord:
		return p.from.Kind() != p.to.Kind() || p.from.Root() != p.to.Root() ||
			p.from.Extensible() != p.to.Extensible() || p.from.Optionals() != p.to.Optionals()
	default:
		return false
	}
}

// wrapsSibling reports whether one side has a SEQUENCE at p whose only field is named like a neighbour of p.
func wrapsSibling(p *place) bool {
	for side, t := range [2]*schema.Type{p.from, p.to} {
		if t.Kind() != schema.Sequence || t.Len() != 1 || sameName(t.MemberName(0), p.members[side].Name) {
			continue
		}
		if neighbours := (nameIndex{typ: p.parent.typeIn(side)}); neighbours.find(t.MemberName(0)) >= 0 {
			return true
		}
	}
	return false
}
