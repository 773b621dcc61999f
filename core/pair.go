package core

import (
	"bytes"
	"strconv"

	"github.com/sabpcompat/sabpcompat/core/aper"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// An IE pair has two values, each with a criticality (see [schema.Type.Paired]). The
// first criticality counts as the IE's own. Of an unknown pair, all that follows it
// is kept as one run of octets.

// unknownPair is that run of octets, taken apart.
type unknownPair struct {
	first       []byte
	criticality schema.Criticality // of the second
	second      []byte
}

// splitPair reports false if octets are not exactly one pair.
func splitPair(octets []byte) (p unknownPair, ok bool) {
	var r aper.Reader
	r.Reset(octets)
	p.first = readOctets(&r)
	p.criticality = schema.Criticality(r.Index(int(schema.Notify)+1, false))
	p.second = readOctets(&r)
	return p, !r.Failed() && r.Left() == 0
}

func (p unknownPair) join() []byte {
	var w aper.Writer
	w.String(anySize, aper.Octet, p.first, len(p.first))
	w.Index(int(schema.Notify)+1, false, int(p.criticality))
	w.String(anySize, aper.Octet, p.second, len(p.second))
	return w.Bytes()
}

// pair reads what follows the id and first criticality of a pair, whose type is nil if it is unknown.
func (d *decoder) pair(t *schema.Type, id uint16, flags uint8) {
	if t != nil {
		d.value(t, id, flags)
		return
	}
	start := d.r.Position() / 8
	rest := d.r.Buffer()[start:][:d.r.Left()]
	size := min(endOfOctets(rest, endOfOctets(rest, 0)+1), len(rest))
	if d.trace != nil {
		d.trace.begin(len(d.nodes), 8*start, nil)
		d.trace.runs[len(d.nodes)].End = 8 * (start + size)
	}
	if _, ok := splitPair(rest[:size]); !ok {
		d.r.Fail(ErrMalformed, expectedPair, "something else")
		flags |= flagPartial
	}
	d.r.Octets(size)
	d.nodes = append(d.nodes, node{packString(start, 8*size), 1, tag{id, schema.Opaque, flags}})
}

const expectedPair = "the two values of an IE pair"

// endOfOctets steps over the OCTET STRING at data[at:], as far as its lengths say.
func endOfOctets(data []byte, at int) int {
	for more := true; more; {
		var n, width int
		n, width, more = determinant(data, at)
		at += width + max(n, 0)
	}
	return at
}

// worstCriticality returns the criticality by which an unknown IE is treated. A pair has two.
func (v Value) worstCriticality() schema.Criticality {
	first := v.Criticality()
	if !v.parent.Paired() {
		return first
	}
	p, _ := splitPair(v.Bytes())
	if first == schema.Ignore || p.criticality == schema.Reject {
		return p.criticality
	}
	return first
}

// pairKeys are the keys of a pair in JSON.
var pairKeys = []string{"id", "firstCriticality", "firstValue", "secondCriticality", "secondValue"}

func (v Value) appendPair(dst []byte) []byte {
	dst = strconv.AppendInt(appendKey(append(dst, '{'), pairKeys[0]), int64(v.Key()), 10)
	dst = appendName(appendKey(dst, pairKeys[1]), v.Criticality().String())
	if v.typ == nil {
		p, _ := splitPair(v.Bytes())
		dst = appendHex(appendKey(dst, pairKeys[2]), p.first)
		dst = appendName(appendKey(dst, pairKeys[3]), p.criticality.String())
		dst = appendHex(appendKey(dst, pairKeys[4]), p.second)
	}
	for i, part := range v.All() {
		dst = part.appendBare(appendKey(dst, pairKeys[2+i]))
	}
	return append(dst, '}')
}

func (r *jerReader) pair(j jsonValue) {
	parts := r.object(j, pairKeys...)
	r.IE(uint16(r.number(parts[0], 65535)), r.criticality(parts[1]))
	if r.Type() == nil {
		first := bytes.Clone(r.hex(parts[2]))
		r.Bytes(unknownPair{first, r.criticality(parts[3]), r.hex(parts[4])}.join())
		return
	}
	r.Begin()
	for i, part := range parts[2:] {
		r.Field(i)
		r.bare(part)
	}
	r.End()
}
