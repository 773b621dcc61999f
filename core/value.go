package core

import (
	"bytes"
	"iter"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Value is a view of one value in a PDU, valid until that PDU is decoded or built
// again. The zero Value stands for one that is absent; its methods return zero
// values, so that calls can be chained.
type Value struct {
	pdu    *PDU
	parent *schema.Type
	typ    *schema.Type
	position
}

// position is one field of Value, which stays in registers only while it has four at most.
type position struct {
	at, limit uint32 // this node, and the end of its parent
}

var absent node

func (v Value) node() *node {
	if v.pdu == nil || int(v.at) >= len(v.pdu.nodes) {
		return &absent
	}
	return &v.pdu.nodes[v.at]
}

// Exists reports whether the value is present.
func (v Value) Exists() bool { return v.pdu != nil }

// Type returns the value's type, or nil if the version does not know it.
func (v Value) Type() *schema.Type { return v.typ }

// Kind returns the kind of the value's type.
func (v Value) Kind() schema.Kind { return v.typ.Kind() }

// Partial reports whether decoding failed within this value.
func (v Value) Partial() bool { return v.node().flags&flagPartial != 0 }

// IsIE reports whether the value is an IE, which has an id and a criticality.
func (v Value) IsIE() bool { return v.parent.Kind() == schema.Container }

// Key returns an IE's id, or the position of a field or alternative in its type.
func (v Value) Key() int { return int(v.node().key) }

// Criticality returns the criticality with which an IE was sent.
func (v Value) Criticality() schema.Criticality {
	return schema.Criticality(v.node().flags & criticalityMask)
}

// member returns the position of v among its parent's members, or -1.
func (v Value) member() int {
	switch v.parent.Kind() {
	case schema.Container:
		return v.parent.IndexOfIE(v.node().key)
	case schema.Sequence, schema.Choice:
		if v.Key() < v.parent.Len() {
			return v.Key()
		}
	default:
	}
	return -1
}

// Role returns what the value means in its protocol.
func (v Value) Role() schema.Role {
	if v.parent == nil {
		return schema.NoRole
	}
	return v.pdu.version.Protocol().Role(v.parent, v.member())
}

// Meaning returns what the protocol's profile says of the value.
//
// Plumbing: [Value.Role] serves most needs.
func (v Value) Meaning() schema.Meaning {
	if v.parent == nil {
		return schema.Meaning{}
	}
	return v.pdu.version.Protocol().Meaning(v.parent, v.member())
}

// Int returns an INTEGER, the index of an ENUMERATED, a BOOLEAN as 0 or 1, or a
// string of up to 63 bits as an unsigned number. For anything else it returns 0.
// An INTEGER whose range is Unsigned is to be taken as a uint64.
func (v Value) Int() int64 {
	n := v.node()
	switch {
	case n.kind.IsComposite() || n.hasOctets() && n.bits() > 63:
		return 0
	case !n.hasOctets():
		return n.num
	}
	var number uint64
	for _, octet := range v.Bytes() {
		number = number<<8 | uint64(octet)
	}
	return int64(number >> (-n.bits() & 7))
}

// Bytes returns the octets of a string or of an unknown value. Unused bits at the
// end are zero. The caller must not change them.
func (v Value) Bytes() []byte {
	if n := v.node(); n != &absent && n.hasOctets() {
		return n.octets(v.pdu.data)
	}
	return nil
}

// BitLen returns the length in bits of a string or of an unknown value.
func (v Value) BitLen() int {
	if n := v.node(); n.hasOctets() {
		return n.bits()
	}
	return 0
}

// Len returns the number of entries in a list, or of IEs in a container.
func (v Value) Len() int {
	if n := v.node(); n.kind == schema.List || n.kind == schema.Container {
		return int(n.num)
	}
	return 0
}

// Additions returns the number of extension additions, present or not, that the
// sender of a SEQUENCE announced.
func (v Value) Additions() int {
	if n := v.node(); n.kind == schema.Sequence {
		return int(n.num)
	}
	return 0
}

// First returns the first field, entry or IE within v.
func (v Value) First() Value {
	return v.pdu.valueAt(v.typ, v.at+1, v.at+v.node().size)
}

// Next returns the field, entry or IE that follows v.
func (v Value) Next() Value { return v.pdu.valueAt(v.parent, v.at+v.node().size, v.limit) }

func (p *PDU) valueAt(parent *schema.Type, at, limit uint32) Value {
	if at >= limit || parent == nil || int(at) >= len(p.nodes) {
		return Value{}
	}
	if p.nodes[at].flags&flagUndecoded != 0 {
		return Value{p, parent, nil, position{at, limit}}
	}
	return Value{p, parent, childType(parent, p.nodes[at].key), position{at, limit}}
}

func childType(parent *schema.Type, key uint16) *schema.Type {
	if parent.Kind() == schema.Container {
		return parent.Child(parent.IndexOfIE(key))
	}
	return parent.Child(int(key))
}

// All iterates over the fields, entries or IEs within v, counting from 0.
func (v Value) All() iter.Seq2[int, Value] {
	return func(yield func(int, Value) bool) {
		for i, child := 0, v.First(); child.Exists() && yield(i, child); i++ {
			child = child.Next()
		}
	}
}

// At returns the first field, alternative or IE within v that has the given [Value.Key].
func (v Value) At(key int) Value {
	child := v.First()
	for child.Exists() && child.Key() != key {
		child = child.Next()
	}
	return child
}

// Known reports whether the version knows this value: false for an unknown IE,
// extension addition, alternative or enumeration value, and for the value of a private IE.
func (v Value) Known() bool {
	if v.Kind() == schema.Enumerated {
		return v.node().num < int64(v.typ.Len())
	}
	return v.typ != nil && v.typ.Form() != schema.PrivateValue
}

// Equal reports whether two values, whose types have the same layout, are the same throughout.
//
// Plumbing: it spares a diff the walk over what has not changed.
func (v Value) Equal(other Value) bool {
	size := v.node().size
	if size != other.node().size || !v.typ.SameLayout(other.typ) {
		return false
	}
	for i := range size {
		a, b := &v.pdu.nodes[v.at+i], &other.pdu.nodes[other.at+i]
		switch {
		case a.size != b.size || a.kind != b.kind || i > 0 && a.tag != b.tag:
			return false
		case !a.hasOctets() && a.num != b.num:
			return false
		case a.hasOctets() && (a.bits() != b.bits() || !bytes.Equal(a.octets(v.pdu.data), b.octets(other.pdu.data))):
			return false
		}
	}
	return true
}
