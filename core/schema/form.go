package schema

import (
	"slices"
	"strings"
)

// Form says what the octets of a type of kind [OctetString] stand for. PER sends
// all of these as it sends an OCTET STRING.
type Form uint8

// The forms.
const (
	Octets Form = iota
	PrintableString
	VisibleString
	IA5String
	UTF8String
	ObjectIdentifier
	PrivateValue // of a private IE, which only its vendor can read
)

// String returns the form as ASN.1 writes it.
func (f Form) String() string {
	return nameOf(f, "OCTET STRING", "PrintableString", "VisibleString", "IA5String", "UTF8String",
		"OBJECT IDENTIFIER", "open type")
}

// IsText reports whether f is a character string.
func (f Form) IsText() bool { return f >= PrintableString && f <= UTF8String }

// Form returns what the octets of t stand for.
func (t *Type) Form() Form { return t.orOpaque().form }

// WithForm returns the OCTET STRING t as a character string or the like.
//
// Plumbing, like the other methods of this file that return a type: the ASN.1 reader needs it.
func (t *Type) WithForm(f Form) *Type {
	changed := *t
	changed.form = f
	return changed.seal()
}

// Contained reports whether a value of t is sent inside an OCTET STRING, as ASN.1's CONTAINING asks.
func (t *Type) Contained() bool { return t != nil && t.contained }

// InOctets returns OCTET STRING (CONTAINING t). Its kind, name and members are those of t.
func (t *Type) InOctets() *Type {
	changed := *t
	changed.contained = true
	return changed.seal()
}

// Paired reports whether each IE of a container is a pair of values. The type of such an IE is a
// SEQUENCE of the first value, the second criticality and the second value.
func (t *Type) Paired() bool { return t != nil && t.paired }

// WithPairs returns the container t, whose IEs are pairs.
func (t *Type) WithPairs() *Type {
	changed := *t
	changed.paired = true
	return changed.seal()
}

// WithRanges returns t with the parts of its constraint that [Type.Range] cannot hold.
// union lists what is allowed within that range, if it has gaps. unseen lists what
// PER does not see: the ranges behind an extension marker, or the sizes of a UTF8String.
func (t *Type) WithRanges(union, unseen []Range) *Type {
	changed := *t
	changed.union = slices.Clone(union)
	changed.unseen = slices.Clone(unseen)
	return changed.seal()
}

// Ranges returns what [Type.WithRanges] was given. The caller must not change them.
//
// Plumbing: versions are compared by it.
func (t *Type) Ranges() (union, unseen []Range) { return t.orOpaque().union, t.orOpaque().unseen }

// Permits reports whether t has the number, or the size, n.
func (t *Type) Permits(n int64) bool {
	if t = t.orOpaque(); !t.hasGaps() {
		return t.bounds.Allows(n)
	}
	return slices.ContainsFunc(t.union, func(r Range) bool { return r.InRoot(n) })
}

func (t *Type) hasGaps() bool { return len(t.union) > 0 && !t.bounds.Extensible }

// Plain returns t itself, if its kind and range are all that a decoder must know of it.
// Otherwise it returns the type that has just those.
//
// Plumbing: it lets the codec take a fast path.
func (t *Type) Plain() *Type {
	if t == nil || t.plain == nil {
		return t
	}
	return t.plain
}

// Constraint returns the values or sizes of t in ASN.1 notation, such as "1..30 | 40, ...".
func (t *Type) Constraint() string {
	t = t.orOpaque()
	if t.form == UTF8String && len(t.unseen) > 0 {
		return unionString(t.unseen)
	}
	text := t.bounds.String()
	if len(t.union) > 0 {
		text = unionString(t.union)
		if t.bounds.Extensible {
			text += ", ..."
		}
	}
	if len(t.unseen) > 0 {
		text += ", " + unionString(t.unseen)
	}
	return text
}

func unionString(ranges []Range) string {
	parts := make([]string, len(ranges))
	for i, r := range ranges {
		parts[i] = r.String()
	}
	return strings.Join(parts, " | ")
}
