package core

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/sabpcompat/sabpcompat/core/aper"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Builder makes a PDU value by value, in wire order. Within a sequence or choice
// each value is first placed with [Builder.Field], and within a container with
// [Builder.IE]; list entries and the message itself need no placing.
//
// Each value is checked against its type. The first error stops the work, and
// [Builder.Finish] returns it. The zero value is ready for [Builder.Start].
type Builder struct {
	pdu    *PDU
	stack  []level
	key    int // of the value that comes next; -1 until it is placed
	flags  uint8
	source *PDU // whose data was last copied whole, to base
	base   int
	err    error
}

// level is a composite value that has been begun.
type level struct {
	typ       *schema.Type
	at        int
	count     int
	nextField int
	additions int
}

// Start begins a message in p, whose memory it reuses.
func (b *Builder) Start(p *PDU, v *schema.Version, h Header) {
	if *b = (Builder{pdu: p, stack: b.stack[:0]}); p == nil {
		b.err = errors.New("no PDU to build in")
		return
	}
	p.header, p.version, p.message, p.nodes, p.data = h, v, nil, p.nodes[:0], p.data[:0]
	p.whole, p.regular, p.salvaged = false, false, false
	p.decoder.mistakes = p.decoder.mistakes[:0]
	switch {
	case v == nil:
		b.err = errNoVersion
	case h.Kind > schema.Unsuccessful || h.Criticality > schema.Notify:
		b.fail(ErrRange, "a kind of message and a criticality", fmt.Sprint(h.Kind, " and ", h.Criticality))
	default:
		p.message = v.Message(h.Code, h.Kind)
	}
}

// Finish ends the PDU and returns the first error, an [*Error].
func (b *Builder) Finish() error {
	if b.working() && (len(b.stack) > 0 || len(b.pdu.nodes) == 0) {
		b.fail(ErrMalformed, "a whole message", "one that was not ended")
	}
	if b.err == nil {
		b.pdu.whole = true
	} else if b.pdu != nil {
		b.pdu.nodes = b.pdu.nodes[:0]
	}
	return b.err
}

func (b *Builder) working() bool {
	if b.pdu == nil && b.err == nil {
		b.err = errNotWhole
	}
	return b.err == nil
}

func (b *Builder) top() *level {
	if len(b.stack) == 0 {
		return nil
	}
	return &b.stack[len(b.stack)-1]
}

// Refuse fails the PDU at the place of the next value, with an [ErrRange].
//
// Plumbing: the typed messages report their own ranges with it.
func (b *Builder) Refuse(expected, found string) {
	if b.working() {
		b.fail(ErrRange, expected, found)
	}
}

func (b *Builder) fail(kind error, expected, found string) {
	if b.err != nil {
		return
	}
	var path []byte
	if b.pdu.message != nil {
		path = []byte(b.pdu.message.Name())
	}
	for i, l := range b.stack {
		if i+1 < len(b.stack) {
			inner := b.stack[i+1]
			path = appendStep(path, l.typ, inner.typ, int(b.pdu.nodes[inner.at].key), l.count)
		} else if b.key >= 0 {
			path = appendStep(path, l.typ, b.Type(), b.key, l.count)
		}
	}
	b.err = &Error{kind, string(path), -1, expected, found}
}

// Field places the next value at position i of the open sequence or choice.
// Positions beyond those of the type are unknown extensions, written with Bytes.
func (b *Builder) Field(i int) *Builder {
	if !b.working() {
		return b
	}
	b.key = -1
	switch l := b.top(); {
	case l == nil || l.typ.Kind() != schema.Sequence && l.typ.Kind() != schema.Choice:
		b.fail(ErrMalformed, "no field here", "one")
	case i < l.nextField || l.typ.Kind() == schema.Choice && l.count > 0:
		b.fail(ErrMalformed, "fields once each and in order, or one alternative", "position "+strconv.Itoa(i))
	case i >= l.typ.Len() && !l.typ.Extensible() || i-l.typ.Root() >= aper.MaxAdditions:
		b.fail(ErrRange, "a member of "+l.typ.String(), "position "+strconv.Itoa(i))
	default:
		b.requireFields(l, i)
		b.key, b.flags = i, 0
	}
	return b
}

// requireFields fails if a mandatory field before position end has been passed over.
func (b *Builder) requireFields(l *level, end int) {
	for i := l.nextField; l.typ.Kind() == schema.Sequence && i < min(end, l.typ.Root()); i++ {
		if !l.typ.Optional(i) {
			b.fail(ErrMalformed, "the field "+l.typ.Member(i).Name, "none")
		}
	}
}

// IE places the next value in the open container. The value of an IE that the
// version does not know is written with Bytes.
func (b *Builder) IE(id uint16, c schema.Criticality) *Builder {
	if !b.working() {
		return b
	}
	if l := b.top(); l == nil || l.typ.Kind() != schema.Container {
		b.fail(ErrMalformed, "no IE here", "one")
	} else if c > schema.Notify {
		b.fail(ErrRange, expectedCriticality, c.String())
	}
	b.key, b.flags = int(id), uint8(c)
	return b
}

// Type returns the type of the value that comes next. It is nil if that is
// unknown or has not been placed.
func (b *Builder) Type() *schema.Type {
	switch l := b.top(); {
	case b.pdu == nil || b.key < 0:
		return nil
	case l == nil:
		return b.pdu.message
	default:
		return childType(l.typ, uint16(b.key))
	}
}

// placed returns the type of the next value, and whether it may be written.
func (b *Builder) placed(nodes int) (*schema.Type, bool) {
	switch {
	case !b.working():
	case b.key < 0:
		b.fail(ErrMalformed, "a field or IE to hold the value", "none")
	case len(b.pdu.nodes)+nodes > MaxValues:
		b.fail(ErrTooLarge, expectedFewerValues, "more")
	default:
		return b.Type(), true
	}
	return nil, false
}

func (b *Builder) add(kind schema.Kind, num int64) {
	b.pdu.nodes = append(b.pdu.nodes, node{num, 1, tag{uint16(b.key), kind, b.flags}})
}

// done counts the value with the given key, and clears the place for the next.
func (b *Builder) done(key int) {
	if l := b.top(); l != nil {
		l.count, l.nextField = l.count+1, key+1
	}
	b.clearPlace()
}

func (b *Builder) clearPlace() {
	b.key, b.flags = -1, 0
	if l := b.top(); l != nil && l.typ.Kind() == schema.List {
		b.key = 0
	}
}

// Int writes an INTEGER, the index of an ENUMERATED, a BOOLEAN as 0 or 1, NULL as
// 0, or a string of fixed size up to 63 bits as an unsigned number.
func (b *Builder) Int(n int64) {
	t, ok := b.placed(1)
	if !ok {
		return
	}
	values, ok := t.Numbers()
	switch {
	case !ok:
		b.fail(ErrMalformed, t.String(), "a number")
	case !values.Allows(n):
		b.fail(ErrRange, "a value in "+values.String(), values.Format(n))
	case t.Kind() == schema.Integer && !t.Permits(n):
		b.fail(ErrRange, "a value in "+t.Constraint(), values.Format(n))
	case t.Kind().IsString():
		bits := int(t.Range().Max) * int(t.Unit())
		offset := len(b.pdu.data)
		for shift := (bits+7)&^7 - 8; shift >= 0; shift -= 8 {
			b.pdu.data = append(b.pdu.data, byte(uint64(n)<<(-bits&7)>>shift))
		}
		b.add(t.Kind(), packString(offset, bits))
		b.done(b.key)
	default:
		b.add(t.Kind(), n)
		b.done(b.key)
	}
}

// Bytes writes a string, or the encoding of an unknown value.
func (b *Builder) Bytes(data []byte) { b.Bits(data, 8*len(data)) }

// Bits writes a string of n bits, which fill data but for the end of its last octet.
func (b *Builder) Bits(data []byte, n int) {
	t, ok := b.placed(1)
	if !ok {
		return
	}
	switch unit := int(t.Unit()); {
	case t != nil && !t.Kind().IsString():
		b.fail(ErrMalformed, t.String(), "a string")
	case len(data) > MaxPDUSize || len(b.pdu.data) > maxBuilderData:
		b.err = errTooLarge("a larger one")
	case t == nil && len(data) == 0 && len(b.stack) == 0:
		b.fail(ErrRange, "a message of at least one octet", "none")
	case n < 0 || (n+7)>>3 != len(data) || n%unit != 0:
		b.fail(ErrMalformed, strconv.Itoa(n)+" bits", strconv.Itoa(len(data))+" octets")
	case t != nil && !t.Permits(int64(n/unit)):
		b.fail(ErrRange, t.String(), "a size of "+strconv.Itoa(n/unit))
	case n&7 != 0 && data[n>>3]<<(n&7) != 0:
		b.fail(ErrMalformed, "zero in the bits after the first "+strconv.Itoa(n), "a set bit")
	case misfit(t.Form(), data) != "":
		b.fail(ErrRange, misfit(t.Form(), data), "other octets")
	case t == nil && !b.fitsPair(data):
		b.fail(ErrMalformed, expectedPair, "something else")
	default:
		b.add(t.Kind(), packString(len(b.pdu.data), n))
		b.pdu.data = append(b.pdu.data, data...)
		b.done(b.key)
	}
}

// fitsPair reports false if an unknown pair comes next, and data is none.
func (b *Builder) fitsPair(data []byte) bool {
	if l := b.top(); l == nil || !l.typ.Paired() {
		return true
	}
	_, ok := splitPair(data)
	return ok
}

// maxBuilderData keeps the offsets of strings within 31 bits.
const maxBuilderData = 1 << 30

// Copy writes a value of another PDU, whose type must have the same layout.
// That PDU must not change before Finish.
func (b *Builder) Copy(v Value) {
	size := int(v.node().size)
	t, ok := b.placed(size)
	if !ok {
		return
	}
	if size == 0 || v.Partial() || v.pdu == b.pdu || !t.SameLayout(v.typ) || len(b.pdu.data) > maxBuilderData {
		b.fail(ErrMalformed, "a whole "+t.String()+" from another PDU", v.typ.String())
		return
	}
	if v.pdu != b.source {
		b.source, b.base = v.pdu, len(b.pdu.data)
		b.pdu.data = append(b.pdu.data, v.pdu.data...)
	}
	start := len(b.pdu.nodes)
	b.pdu.nodes = append(b.pdu.nodes, v.pdu.nodes[v.at:int(v.at)+size]...)
	copied := b.pdu.nodes[start:]
	copied[0].key, copied[0].flags = uint16(b.key), b.flags
	for i := 0; b.base > 0 && i < len(copied); i++ {
		if copied[i].hasOctets() {
			copied[i].num += packString(b.base, 0)
		}
	}
	b.done(b.key)
}

// Begin opens a sequence, choice, list or container.
func (b *Builder) Begin() {
	t, ok := b.placed(1)
	if !ok {
		return
	}
	if !t.Kind().IsComposite() {
		b.fail(ErrMalformed, t.String(), "a value with parts")
		return
	}
	b.stack = append(slices.Grow(b.stack, 8), level{typ: t, at: len(b.pdu.nodes)})
	b.add(t.Kind(), 0)
	b.clearPlace()
}

// Additions announces at least n extension additions in the open sequence, as a
// sender of a later version does even for those that it leaves out.
//
// Plumbing: the transcoder keeps unknown additions with it.
func (b *Builder) Additions(n int) {
	if l := b.top(); l != nil && l.typ.Extensible() {
		l.additions = max(l.additions, min(n, aper.MaxAdditions))
	}
}

// End closes the value that Begin opened.
func (b *Builder) End() {
	l := b.top()
	if !b.working() {
		return
	}
	b.key = -1
	if l == nil {
		b.fail(ErrMalformed, "a value to end", "none")
		return
	}
	n := &b.pdu.nodes[l.at]
	n.size = uint32(len(b.pdu.nodes) - l.at)
	switch t := l.typ; {
	case t.Kind() == schema.Sequence:
		b.requireFields(l, t.Root())
		if l.nextField > t.Root() {
			l.additions = max(l.additions, max(l.nextField, t.Len())-t.Root())
		}
		n.num = int64(l.additions)
	case t.Kind() == schema.Choice:
		if l.count == 0 {
			b.fail(ErrMalformed, "an alternative of "+t.String(), "none")
		}
	case !t.Permits(int64(l.count)):
		b.fail(ErrRange, t.Constraint()+" entries", strconv.Itoa(l.count))
	default:
		n.num = int64(l.count)
	}
	b.stack = b.stack[:len(b.stack)-1]
	b.done(int(n.key))
}

// EndOrOmit is like End, but takes back an optional list or container that has stayed empty.
//
// Plumbing: it serves writers that cannot tell beforehand.
func (b *Builder) EndOrOmit() {
	if l := b.top(); l != nil && l.count == 0 && b.err == nil {
		b.pdu.nodes, b.stack = b.pdu.nodes[:l.at], b.stack[:len(b.stack)-1]
		b.clearPlace()
		return
	}
	b.End()
}
