package core

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/sabpcompat/sabpcompat/core/aper"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

var errNotWhole = errors.New("the PDU was not decoded or built to its end")

// Encode returns the encoding of p for a node of version v. It refuses a PDU that
// was decoded or built with another definition, since that needs transcoding.
func Encode(v *schema.Version, p *PDU) ([]byte, error) {
	switch {
	case v == nil:
		return nil, errNoVersion
	case p == nil || !p.whole:
		return nil, errNotWhole
	case !v.SameDefinition(p.version):
		return nil, fmt.Errorf("the PDU is of version %s, not %s: transcode it first", p.version, v)
	}
	return p.MarshalBinary()
}

// MarshalBinary returns the aligned PER encoding of p.
func (p *PDU) MarshalBinary() ([]byte, error) { return p.AppendBinary(nil) }

// AppendBinary appends the aligned PER encoding of p to dst. It allocates
// nothing if dst has room. On an error it returns dst as it was.
func (p *PDU) AppendBinary(dst []byte) ([]byte, error) {
	if !p.whole {
		return dst, errNotWhole
	}
	e := encoder{nodes: p.nodes, data: p.data}
	e.w.Reset(p.header.Append(dst))
	e.open(p.message, 0)
	if err := e.w.Err(); err != nil {
		return dst, err
	}
	if size := len(e.w.Bytes()) - len(dst); size > MaxPDUSize {
		return dst, errTooLarge(strconv.Itoa(size) + " octets")
	}
	return e.w.Bytes(), nil
}

// encoder trusts its nodes: the decoder and the Builder let in only what fits the types.
type encoder struct {
	w     aper.Writer
	nodes []node
	data  []byte
}

func (e *encoder) next(at int) int { return at + int(e.nodes[at].size) }

func (e *encoder) open(t *schema.Type, at int) {
	if t == nil {
		octets := e.nodes[at].octets(e.data)
		e.w.String(anySize, aper.Octet, octets, len(octets))
		return
	}
	mark := e.w.Enter()
	e.value(t, at)
	e.w.Leave(mark)
}

func (e *encoder) value(t *schema.Type, at int) {
	var mark aper.Mark
	if t.Contained() {
		mark = e.w.Enter()
	}
	switch n := &e.nodes[at]; n.kind {
	case schema.Opaque, schema.Null:
	case schema.Boolean:
		e.w.Bit(n.num != 0)
	case schema.Integer:
		e.w.Integer(t.Range(), n.num)
	case schema.Enumerated:
		e.w.Index(t.Root(), t.Extensible(), int(n.num))
	case schema.BitString:
		e.w.String(t.Range(), aper.Bit, n.octets(e.data), n.bits())
	case schema.OctetString:
		e.w.String(t.Range(), aper.Octet, n.octets(e.data), n.bits()>>3)
	case schema.Sequence:
		e.sequence(t, at)
	case schema.Choice:
		i := int(e.nodes[at+1].key)
		e.w.Index(t.Root(), t.Extensible(), i)
		if i < t.Root() {
			e.value(t.Child(i), at+1)
		} else {
			e.open(t.Child(i), at+1)
		}
	case schema.List, schema.Container:
		e.list(t, at)
	}
	if t.Contained() {
		e.w.Leave(mark)
	}
}

func (e *encoder) sequence(t *schema.Type, at int) {
	additions, child, end := int(e.nodes[at].num), at+1, e.next(at)
	if t.Extensible() {
		e.w.Bit(additions > 0)
	}
	if t.Optionals() > 0 {
		e.bitmap(t, child, end, 0, t.Root())
	}
	for ; child < end && int(e.nodes[child].key) < t.Root(); child = e.next(child) {
		e.value(t.Child(int(e.nodes[child].key)), child)
	}
	if additions == 0 {
		return
	}
	e.w.Additions(additions)
	e.bitmap(t, child, end, t.Root(), t.Root()+additions)
	for ; child < end; child = e.next(child) {
		e.open(t.Child(int(e.nodes[child].key)), child)
	}
}

// bitmap writes a presence bit for each field from first to last that needs one.
func (e *encoder) bitmap(t *schema.Type, child, end, first, last int) {
	for i := first; i < last; i++ {
		present := child < end && int(e.nodes[child].key) == i
		if present {
			child = e.next(child)
		}
		if i >= t.Root() || t.Optional(i) {
			e.w.Bit(present)
		}
	}
}

func (e *encoder) list(t *schema.Type, at int) {
	left, child := int(e.nodes[at].num), at+1
	size := e.w.Root(t.Range(), int64(left))
	for more := true; more; {
		var n int
		n, more = e.w.Length(size, left)
		left -= n
		if t.Kind() == schema.List && t.Child(0).Flat() > 0 && n > 0 {
			child = e.flatEntries(child, n*(t.Child(0).Len()+1))
			continue
		}
		for ; n > 0; n, child = n-1, e.next(child) {
			if t.Kind() == schema.List {
				e.value(t.Child(0), child)
				continue
			}
			ie := &e.nodes[child]
			e.w.Octets([]byte{byte(ie.key >> 8), byte(ie.key), ie.flags << 6})
			switch inner := t.Child(t.IndexOfIE(ie.key)); {
			case !t.Paired():
				e.open(inner, child)
			case inner != nil:
				e.value(inner, child)
			default:
				e.w.Octets(ie.octets(e.data))
			}
		}
	}
}

// flatEntries writes the strings among n nodes, those that lie side by side in one copy.
func (e *encoder) flatEntries(at, n int) (next int) {
	start, end := 0, 0
	for _, field := range e.nodes[at : at+n] {
		if field.kind != schema.OctetString {
			continue
		}
		if offset := int(field.num >> 32); offset != end {
			e.w.Octets(e.data[start:end])
			start, end = offset, offset
		}
		end += field.bits() >> 3
	}
	e.w.Octets(e.data[start:end])
	return at + n
}
