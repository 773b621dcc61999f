package core

import (
	"errors"

	"github.com/sabpcompat/sabpcompat/core/aper"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file turns a value into the octets that hold it, and back.

var anySize = aper.Range{Max: aper.NoMax}

// Contents returns the octets of the OCTET STRING that holds a value of a contained
// type (see [schema.Type.Contained]). For any other value it is [Value.Bytes].
func (v Value) Contents() []byte {
	if !v.typ.Contained() || v.Partial() {
		return v.Bytes()
	}
	var r aper.Reader
	r.Reset(v.Encoding())
	return readOctets(&r)
}

// Encoding returns the bits of a value as if it started on an octet. It is nil for one that was not read whole.
//
// Plumbing: it takes a value to a type that is written differently and has the same encodings.
func (v Value) Encoding() []byte {
	if v.typ == nil || v.Partial() {
		return nil
	}
	e := encoder{nodes: v.pdu.nodes, data: v.pdu.data}
	e.value(v.typ, int(v.at))
	return e.w.Bytes()
}

// readOctets reads an OCTET STRING of any size.
func readOctets(r *aper.Reader) []byte {
	s := r.String(anySize, aper.Octet)
	return r.Buffer()[s.Offset:][:s.Bits/8]
}

// Contents writes a value of a contained type, given the octets that hold it. For
// any other type it is [Builder.Bytes].
func (b *Builder) Contents(octets []byte) {
	t := b.Type()
	if !t.Contained() || len(octets) > MaxPDUSize {
		b.Bytes(octets)
		return
	}
	var w aper.Writer
	w.String(anySize, aper.Octet, octets, len(octets))
	b.Encoded(w.Bytes())
}

// Encoded writes a value, given what [Value.Encoding] returns.
//
// Plumbing, like that method.
func (b *Builder) Encoded(encoding []byte) {
	t := b.Type()
	var d decoder
	d.r.Reset(encoding)
	d.value(t, 0, 0)
	if cause, failed := errors.AsType[*aper.Error](d.r.Err()); failed {
		b.fail(cause.Err, "octets that hold a "+t.Name()+", with "+cause.Expected, cause.Found)
		return
	}
	inner := &PDU{nodes: d.nodes, data: d.r.Buffer()}
	b.Copy(Value{pdu: inner, typ: t})
}

// contentsKey is the key under which JSON has a contained value, as in pycrate.
func contentsKey(t *schema.Type) string {
	if t.Name() == "" {
		return standardContentsKey
	}
	return t.Name()
}

// standardContentsKey is the key that X.697 gives it.
const standardContentsKey = "containing"
