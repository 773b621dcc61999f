package compat

import (
	"math/bits"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

func isRecord(t *schema.Type) bool { return t.Kind() == schema.Sequence || t.Kind() == schema.Choice }

func mappingOf(from, to *schema.Type) mapping {
	switch a, b := from.Kind(), to.Kind(); {
	case a == schema.Container && (to == nil || b == a), b == schema.Container && from == nil:
		return mapIEs
	case from == nil || to == nil:
		return mapNone
	case a.IsString() && b.IsString():
		return mapString
	case isRecord(from) && isRecord(to):
		return mapRecord
	case a == schema.List && b == schema.List:
		return mapList
	case a == schema.Enumerated && b == schema.Enumerated:
		return mapEnum
	case a == b, spellsNumber(from, to), spellsNumber(to, from):
		return mapNumber
	case isWholeArea(to, from):
		return mapAddPLMN
	case isWholeArea(from, to):
		return mapDropPLMN
	}
	return mapNone
}

// spellsNumber reports whether a string has one value for each of an integer's,
// as BIT STRING (SIZE (16)) has for INTEGER (0..65535).
func spellsNumber(text, integer *schema.Type) bool {
	values, ok := text.Numbers()
	return ok && text.Kind().IsString() && integer.Kind() == schema.Integer && integer.Range() == values
}

// isWholeArea reports whether area is a PLMN and then a code, with nothing else required.
func isWholeArea(area, code *schema.Type) bool {
	return area.Kind() == schema.Sequence && code.Kind() == schema.OctetString &&
		area.Root()-area.Optionals() == 2 && !area.Optional(0) && !area.Optional(1) &&
		area.FieldRole(0) == schema.RolePLMN && area.Child(1).SameLayout(code)
}

// sameValues reports whether two types allow the same numbers, or the same sizes.
func sameValues(a, b *schema.Type) bool {
	if a.Kind() == b.Kind() {
		return a.Range() == b.Range()
	}
	x, okA := a.Numbers()
	y, okB := b.Numbers()
	return okA && okB && x == y
}

// reshaped reports whether the same value has other bits in the target, at this
// level and leaving aside what lies within.
func reshaped(s *site) bool {
	if s.how != mapEnum && s.how != mapRecord {
		a, b := shapeOf(s.from), shapeOf(s.to)
		if s.isIE() {
			a.aligned, b.aligned = true, true // an IE's value starts on an octet in any case
		}
		return s.how == mapNone || s.how == mapAddPLMN || s.how == mapDropPLMN || a != b
	}
	if s.from.Kind() != s.to.Kind() || s.from.Extensible() != s.to.Extensible() || s.from.Root() != s.to.Root() || s.from.Len() != s.to.Len() {
		return true
	}
	for i, m := range s.sources {
		if m.target != i || s.from.Optional(i) != s.to.Optional(i) {
			return true
		}
	}
	return false
}

// shape is how PER lays out a number, or the size of a string or list.
type shape struct {
	counts     int // bits in each unit counted; 0 for a number, -1 for entries
	offset     int64
	form       form
	width      int // in bits, of the number or of its count of octets
	aligned    bool
	extensible bool
}

// form is one of the ways in which X.691 clause 11 writes a number.
type form uint8

const (
	fixedWidth form = iota
	countedOctets
	semiConstrained
	unconstrained
	lengthDeterminant
)

func shapeOf(t *schema.Type) shape {
	r := t.Range()
	s := shape{offset: r.Min, extensible: r.Extensible}
	switch k := t.Kind(); {
	case k == schema.Boolean:
		return shape{width: 1}
	case k.IsString() && r.Fixed() && r.Max < 65536:
		n := int(r.Max) * int(t.Unit())
		return shape{width: n, aligned: n > 16}
	case k.IsString():
		s.counts = int(t.Unit())
	case k.IsComposite():
		s.counts = -1
	}
	switch span := uint64(r.Max - r.Min); {
	case s.counts != 0 && r.Max >= 65536:
		s.offset, s.form = 0, lengthDeterminant
	case r.Min == schema.NoMin:
		s.offset, s.form = 0, unconstrained
	case r.Max == schema.NoMax:
		s.form = semiConstrained
	case span < 255:
		s.width = bits.Len64(span)
	case span <= 65535:
		s.width, s.aligned = (bits.Len64(span)+7)&^7, true
	default:
		s.form, s.width = countedOctets, bits.Len(uint((bits.Len64(span)+7)/8-1))
	}
	return s
}
