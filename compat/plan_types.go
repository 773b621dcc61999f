package compat

import (
	"math/bits"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

func isRecord(t *schema.Type) bool { return t.Kind() == schema.Sequence || t.Kind() == schema.Choice }

func isPlainOctets(t *schema.Type) bool {
	return t.Kind() == schema.OctetString && t.Form() == schema.Octets && !t.Contained()
}

// sameKind reports whether two types differ at most in their constraints and members.
func sameKind(a, b *schema.Type) bool {
	return a.Kind() == b.Kind() && a.Form() == b.Form() && a.Contained() == b.Contained() && a.Paired() == b.Paired()
}

// mappingOf says how the values of one type become those of another. Either may be nil.
func mappingOf(from, to *schema.Type) mapping {
	a, b := from.Kind(), to.Kind()
	switch {
	case from.Contained() && isPlainOctets(to), to.Contained() && isPlainOctets(from):
		return mapContents
	case a == b && from.Paired() != to.Paired():
		return mapNone
	case a == schema.Container && (b == a || to == nil), b == schema.Container && from == nil:
		// A container that one side lacks counts as an empty one, so that its IEs have places.
		return mapIEs
	case from == nil || to == nil:
		return mapNone
	case a.IsString() && b.IsString():
		if (from.Form() == schema.ObjectIdentifier) != (to.Form() == schema.ObjectIdentifier) {
			return mapNone
		}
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
	if area.Kind() != schema.Sequence || code.Kind() != schema.OctetString {
		return false
	}
	twoRequired := area.Root()-area.Optionals() == 2 && !area.Optional(0) && !area.Optional(1)
	return twoRequired && area.FieldRole(0) == schema.RolePLMN && area.Child(1).SameLayout(code)
}

// sameValues reports whether two types allow the same numbers, or the same sizes.
func sameValues(a, b *schema.Type) bool {
	if a.Kind() == b.Kind() {
		unionA, _ := a.Ranges()
		unionB, _ := b.Ranges()
		return sameKind(a, b) && a.Range() == b.Range() && slices.Equal(unionA, unionB)
	}
	x, okA := a.Numbers()
	y, okB := b.Numbers()
	return okA && okB && x == y
}

// isReshaped reports whether the same value has other bits in the target. It looks
// at this level only, not at what lies within.
func isReshaped(p *place) bool {
	if p.mapping == mapBits {
		return false
	}
	if p.mapping != mapContents && p.from.Contained() != p.to.Contained() {
		return true
	}
	switch p.mapping {
	case mapContents:
		plain := p.from
		if plain.Contained() {
			plain = p.to
		}
		return shapeOf(plain).form != lengthDeterminant || plain.Range().Extensible
	case mapNone, mapAddPLMN, mapDropPLMN:
		return true
	case mapEnum, mapRecord:
		return !sameMembers(p)
	default:
		return !p.sameShape(shapeOf(p.from), shapeOf(p.to))
	}
}

// sameShape reports whether two shapes give the same bits, wherever a value at p can start.
func (p *place) sameShape(a, b shape) bool {
	at := p.starts
	if a.extensible {
		at = at.plus(1)
	}
	if at == onOctet {
		a.aligned = b.aligned // there is nothing to pad
	}
	return a == b
}

// sameMembers reports whether two sequences, choices or enumerations have the same
// members at the same positions, and so the same indexes and presence bits.
func sameMembers(p *place) bool {
	if p.from.Kind() != p.to.Kind() || p.from.Extensible() != p.to.Extensible() {
		return false
	}
	if p.from.Root() != p.to.Root() || p.from.Len() != p.to.Len() {
		return false
	}
	for i, member := range p.sources {
		if member.target != i || p.from.Optional(i) != p.to.Optional(i) {
			return false
		}
	}
	return true
}

// shape is how PER lays out a number, or the size of a string or list.
type shape struct {
	counts     int   // bits in each unit that is counted; 0 for a number, -1 for entries
	offset     int64 // what is subtracted before it is written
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

// largeSize is the size from which X.691 writes a length as if it had no bounds.
const largeSize = 1 << 16

func shapeOf(t *schema.Type) shape {
	switch kind, r := t.Kind(), t.Range(); {
	case kind == schema.Boolean:
		return shape{width: 1}
	case kind.IsString() && r.Fixed() && r.Max < largeSize:
		// A string of fixed size has no length, and is laid out like a number of its width.
		width := int(r.Max) * int(t.Unit())
		return shape{width: width, aligned: width > 16}
	case kind.IsString():
		return shapeOfRange(r, int(t.Unit()))
	case kind.IsComposite():
		return shapeOfRange(r, -1)
	default:
		return shapeOfRange(r, 0)
	}
}

func shapeOfRange(r schema.Range, counts int) shape {
	s := shape{counts: counts, offset: r.Min, extensible: r.Extensible}
	span := uint64(r.Max - r.Min)
	octets := (bits.Len64(span) + 7) / 8
	switch {
	case s.counts != 0 && r.Max >= largeSize:
		s.form = lengthDeterminant
		s.offset = 0
	case r.Min == schema.NoMin:
		s.form = unconstrained
		s.offset = 0
	case r.Max == schema.NoMax && !r.Unsigned:
		s.form = semiConstrained
	case span < 255:
		s.width = bits.Len64(span)
	case octets <= 2:
		s.width = 8 * octets
		s.aligned = true
	default:
		s.form = countedOctets
		s.width = bits.Len(uint(octets - 1))
	}
	return s
}
