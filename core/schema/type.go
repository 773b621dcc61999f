// Package schema describes a protocol version as data: its procedures, messages,
// information elements (IEs) and ASN.1 types. Everything is immutable once built
// and safe for concurrent use.
//
// A [Version] is written out with [New], or derived from another by applying
// change requests with [Version.Derive].
package schema

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/aper"
)

// Kind is the kind of an ASN.1 type.
type Kind uint8

// The kinds of type.
const (
	Opaque Kind = iota // octets whose type the version does not know
	Null
	Boolean
	Integer
	Enumerated
	BitString
	OctetString
	Sequence
	Choice
	List      // SEQUENCE OF
	Container // IEs, each with an id and a criticality
)

// String returns the kind as ASN.1 writes it.
func (k Kind) String() string {
	return nameOf(k, "open type", "NULL", "BOOLEAN", "INTEGER", "ENUMERATED", "BIT STRING",
		"OCTET STRING", "SEQUENCE", "CHOICE", "SEQUENCE OF", "IE container")
}

// IsString reports whether k is BIT STRING or OCTET STRING.
func (k Kind) IsString() bool { return k == BitString || k == OctetString }

// IsComposite reports whether values of kind k hold other values.
func (k Kind) IsComposite() bool { return k >= Sequence }

// Range is the constraint on an integer or a size.
type Range = aper.Range

// NoMin and NoMax stand for a bound that is absent: ASN.1's MIN and MAX.
const (
	NoMin = aper.NoMin
	NoMax = aper.NoMax
)

// Between returns the range lo..hi.
func Between(lo, hi int64) Range { return Range{Min: lo, Max: hi} }

// Exactly returns the range that holds n alone.
func Exactly(n int64) Range { return Between(n, n) }

// Type is an ASN.1 type. Methods that seem to change one return a copy. A nil
// Type stands for a value of unknown type: its Kind is [Opaque] and its Len is 0.
type Type struct {
	plain      *Type // derived by seal; nil if it is this type itself
	kind       Kind
	extensible bool
	single     bool
	paired     bool
	contained  bool
	form       Form
	bounds     Range
	root       int
	members    []Member
	elem       *Type
	name       string
	valueKey   string
	numbers    map[int64]string
	union      []Range
	unseen     []Range
	origin     *Origin

	// Derived by seal.
	meanings  [][protocolCount]*Meaning // of each member, in each protocol
	optionals int
	byID      []uint16 // one more than the position of each IE
	flat      int
	open      bool
	identity  bool
	depth     int
	weight    int
	layout    uint64
	err       error
}

// NullType returns NULL.
func NullType() *Type { return Type{kind: Null}.seal() }

// BooleanType returns BOOLEAN.
func BooleanType() *Type { return Type{kind: Boolean}.seal() }

// IntegerType returns an INTEGER with the given values.
func IntegerType(values Range) *Type { return Type{kind: Integer, bounds: values}.seal() }

// BitStringType returns a BIT STRING with the given size in bits.
func BitStringType(size Range) *Type { return Type{kind: BitString, bounds: size}.seal() }

// OctetStringType returns an OCTET STRING with the given size in octets.
func OctetStringType(size Range) *Type { return Type{kind: OctetString, bounds: size}.seal() }

// ListType returns a SEQUENCE OF elem.
func ListType(size Range, elem *Type) *Type { return Type{kind: List, bounds: size, elem: elem}.seal() }

// EnumeratedType returns an ENUMERATED with the given values, in wire order.
func EnumeratedType(names ...string) *Type {
	members := make([]Member, len(names))
	for i, name := range names {
		members[i].Name = name
	}
	return withMembers(Enumerated, members)
}

// SequenceType returns a SEQUENCE.
func SequenceType(fields ...Member) *Type { return withMembers(Sequence, fields) }

// ChoiceType returns a CHOICE.
func ChoiceType(alternatives ...Member) *Type { return withMembers(Choice, alternatives) }

func withMembers(k Kind, members []Member) *Type {
	return Type{kind: k, members: members, root: len(members)}.seal()
}

// ContainerType returns a list of IEs. valueKey is the name of the field that
// holds an IE's value, such as "value" or "extensionValue".
func ContainerType(size Range, valueKey string, ies ...Member) *Type {
	return Type{kind: Container, bounds: size, valueKey: valueKey, members: ies, root: len(ies)}.seal()
}

// SingleContainerType returns one IE that stands outside any list. The IEs are
// alternatives, so each counts as optional.
func SingleContainerType(valueKey string, ies ...Member) *Type {
	t := ContainerType(Exactly(1), valueKey, ies...).AsAlternatives()
	t.single = true
	return t
}

// AsAlternatives returns the container t with all of its IEs optional.
//
// Plumbing: the ASN.1 reader needs it for a container within a CHOICE.
func (t *Type) AsAlternatives() *Type {
	changed := *t
	changed.members = slices.Clone(t.members)
	for i := range changed.members {
		changed.members[i].Presence = Optional
	}
	return changed.seal()
}

// Named returns t under a name.
func (t *Type) Named(name string) *Type {
	named := *t
	named.name = name
	return &named
}

// WithNumbers returns the INTEGER t with names for some of its values, or the BIT STRING t with names for some of its bits.
func (t *Type) WithNumbers(names map[int64]string) *Type {
	named := *t
	named.numbers = maps.Clone(names)
	return &named
}

// Extended returns a SEQUENCE, CHOICE or ENUMERATED with an extension marker,
// and the given additions after it.
func (t *Type) Extended(additions ...Member) *Type {
	extended := *t
	extended.extensible = true
	extended.members = slices.Concat(t.members, additions)
	return extended.seal()
}

// WithChild returns t with another type for member i or, in a list, for the items.
//
// Plumbing: edits are made with it; use [Version.Derive].
func (t *Type) WithChild(i int, child *Type) *Type {
	changed := *t
	if t.kind == List {
		changed.elem = child
	} else {
		changed.members = slices.Clone(t.members)
		changed.members[i].Type = child
	}
	return changed.seal()
}

var opaque Type

// orOpaque lets a nil Type answer as one that has nothing.
func (t *Type) orOpaque() *Type {
	if t == nil {
		return &opaque
	}
	return t
}

// Kind returns the kind of t.
func (t *Type) Kind() Kind {
	if t == nil {
		return Opaque
	}
	return t.kind
}

// Name returns the name of t, which may be empty.
func (t *Type) Name() string { return t.orOpaque().name }

// Range returns the values of an INTEGER, or the sizes of a string, list or container.
func (t *Type) Range() Range { return t.orOpaque().bounds }

// Numbers returns the range of a type whose values are numbers: an INTEGER, the
// indexes of an ENUMERATED, BOOLEAN, NULL, or a string of fixed size up to 63 bits.
//
// Plumbing: the builder and the transcoder need it.
func (t *Type) Numbers() (values Range, ok bool) {
	switch t.Kind() {
	case Integer:
		return t.bounds, true
	case Null:
		return Exactly(0), true
	case Boolean:
		return Between(0, 1), true
	case Enumerated:
		if t.extensible {
			return Between(0, aper.MaxIndex), true
		}
		return Between(0, int64(t.root)-1), true
	case BitString, OctetString:
		if bits := t.bounds.Max * int64(t.Unit()); t.form == Octets && t.bounds.Fixed() && bits >= 0 && bits < 64 {
			return Between(0, int64(uint64(1)<<bits-1)), true
		}
	default:
	}
	return Range{}, false
}

// Unit returns what the size of a string counts.
//
// Plumbing: the codec needs it.
func (t *Type) Unit() aper.Unit {
	if t.Kind() == BitString {
		return aper.Bit
	}
	return aper.Octet
}

// Extensible reports whether a SEQUENCE, CHOICE or ENUMERATED has an extension marker.
func (t *Type) Extensible() bool { return t.orOpaque().extensible }

// Len returns the number of members: fields, alternatives, enumerated values or IEs.
func (t *Type) Len() int {
	if t == nil {
		return 0
	}
	return len(t.members)
}

// Root returns the number of members that stand before the extension marker.
func (t *Type) Root() int { return t.orOpaque().root }

// Optionals returns the number of optional IEs, or of optional fields before the extension marker.
//
// Plumbing: the codec sizes its presence bits by it.
func (t *Type) Optionals() int { return t.orOpaque().optionals }

// Member returns member i, or the zero Member if there is none.
func (t *Type) Member(i int) Member {
	if uint(i) >= uint(t.Len()) {
		return Member{}
	}
	return t.members[i]
}

// MemberName returns the name of member i, or "".
//
// Plumbing: it is faster than [Type.Member].
func (t *Type) MemberName(i int) string {
	if uint(i) >= uint(t.Len()) {
		return ""
	}
	return t.members[i].Name
}

// Child returns the type of member i or, in a list, of the items. It is nil if there is none.
func (t *Type) Child(i int) *Type {
	if t = t.orOpaque(); uint(i) < uint(len(t.members)) {
		return t.members[i].Type
	}
	return t.elem
}

// Optional reports whether member i may be absent.
func (t *Type) Optional(i int) bool {
	return uint(i) < uint(t.Len()) && t.members[i].Presence != Mandatory
}

// Index returns the position of the member with the given name, or -1.
func (t *Type) Index(name string) int {
	for i := range t.Len() {
		if t.members[i].Name == name {
			return i
		}
	}
	return -1
}

// IndexOfIE returns the position of an IE in a container, or -1.
func (t *Type) IndexOfIE(id uint16) int {
	if t == nil {
		return -1
	}
	if int(id) < len(t.byID) {
		return int(t.byID[id]) - 1
	}
	for i := 0; id >= indexedIDs && i < len(t.members); i++ {
		if t.members[i].ID == id {
			return i
		}
	}
	return -1
}

// indexedIDs is above the ids that 3GPP assigns. A vendor's are searched for.
const indexedIDs = 512

// ValueKey returns the name of the field that holds each IE's value in a container.
//
// Plumbing: the JSON codec needs it.
func (t *Type) ValueKey() string { return t.orOpaque().valueKey }

// Single reports whether a container is one IE rather than a list of them.
func (t *Type) Single() bool { return t.orOpaque().single }

// NumberName returns the name of an INTEGER value or of a bit, if the type gives it one.
func (t *Type) NumberName(n int64) string { return t.orOpaque().numbers[n] }

// NumberNames returns the names that an INTEGER gives to its values, or a BIT STRING to its bits.
func (t *Type) NumberNames() map[int64]string { return maps.Clone(t.orOpaque().numbers) }

// Flat returns the size in octets of a SEQUENCE that is a plain run of aligned
// octets, as a service area is, and 0 for any other type.
//
// Plumbing: it lets the codec take a fast path.
func (t *Type) Flat() int { return t.orOpaque().flat }

// Open reports whether a value of t can hold something unknown: whether t is, or
// has within it, an IE container or a type with an extension marker.
//
// Plumbing: it lets a walk skip what can hold nothing unknown.
func (t *Type) Open() bool { return t != nil && t.open }

// FieldRole returns the role of a field or alternative, which is the same in any protocol.
//
// Plumbing: use [Protocol.Role].
func (t *Type) FieldRole(i int) Role { return OtherProtocol.Role(t, i) }

// HoldsIdentity reports whether a field whose role [Role.IsIdentity] lies within t.
//
// Plumbing: it lets a search skip what holds no identity.
func (t *Type) HoldsIdentity() bool { return t != nil && t.identity }

// SameLayout reports whether t and u differ only in names, and in the presence
// and criticality of IEs, so that each decodes the other's bytes alike.
//
// Plumbing: it tells the transcoder what it may copy.
func (t *Type) SameLayout(u *Type) bool {
	return t == u || t != nil && u != nil && t.layout == u.layout
}

// String describes t in one line, such as "INTEGER (1..4096)".
func (t *Type) String() string {
	switch k := t.Kind(); k {
	case Integer:
		return fmt.Sprintf("INTEGER (%s)", t.Constraint())
	case OctetString:
		if t.form != Octets && !t.form.IsText() {
			return t.form.String()
		}
		return fmt.Sprintf("%s (SIZE (%s))", t.form, t.Constraint())
	case BitString, Container:
		return fmt.Sprintf("%s (SIZE (%s))", k, t.Constraint())
	case List:
		return fmt.Sprintf("SEQUENCE (SIZE (%s)) OF", t.Constraint())
	case Enumerated, Sequence, Choice:
		var names []string
		for _, m := range t.members {
			names = append(names, m.Name)
		}
		if t.extensible {
			names = slices.Insert(names, t.root, "...")
		}
		return fmt.Sprintf("%s {%s}", k, strings.Join(names, ", "))
	default:
		return k.String()
	}
}

func nameOf[T ~uint8](v T, names ...string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return fmt.Sprint(uint8(v))
}
