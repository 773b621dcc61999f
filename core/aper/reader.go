package aper

import (
	"encoding/binary"
	"math/bits"
	"strconv"
)

// Reader decodes one encoding. It works on its own copy of the input, in which
// it joins fragments, and allocates nothing once its buffer has grown.
type Reader struct {
	buf      []byte
	pos, end int // in bits
	gaps     []gap
	err      *Error
	quirks   Quirks
	cutNamed bool // err already gives the length that was not met
}

// Span locates a string in [Reader.Buffer]. It starts on an octet, and the
// unused bits of its last octet are zero.
type Span struct {
	Offset int // in octets
	Bits   int
}

// Reset starts on data.
func (r *Reader) Reset(data []byte) {
	// The spare octets let Bits load a whole word at any position.
	r.buf = binary.BigEndian.AppendUint64(append(r.buf[:0], data...), 0)
	r.pos, r.end, r.gaps, r.err, r.cutNamed = 0, len(data)*8, r.gaps[:0], nil, false
	r.quirks = 0
}

// Buffer returns the octets that spans refer to. They are valid until Reset.
func (r *Reader) Buffer() []byte { return r.buf }

// Err returns the first error, an [*Error], or nil.
func (r *Reader) Err() error {
	if r.err == nil {
		return nil
	}
	return r.err
}

// Failed reports whether there has been an error.
func (r *Reader) Failed() bool { return r.err != nil }

// Fail records an error of the caller's at the current position.
func (r *Reader) Fail(kind error, expected, found string) { r.failAt(r.pos, kind, expected, found) }

func (r *Reader) failAt(pos int, kind error, expected, found string) {
	if r.err == nil {
		r.err = &Error{Err: kind, Offset: pos / 8, Expected: expected, Found: found}
	}
	r.end = r.pos
}

func (r *Reader) short(n int) {
	if r.err == nil {
		r.Fail(ErrTruncated, octetCount((r.pos%8+n+7)/8), octetCount((r.end-r.pos&^7)/8))
	}
}

// Position returns how many bits have been read, not counting the lengths that [Reader.Joined] gives.
//
// Plumbing: as for Joined.
func (r *Reader) Position() int { return r.pos }

// Left returns the number of whole octets not yet read.
func (r *Reader) Left() int { return (r.end - r.pos) >> 3 }

// Bit reads one bit.
func (r *Reader) Bit() bool { return r.word(1) != 0 }

// Bits reads an unsigned number of n bits, from 0 to 64.
func (r *Reader) Bits(n int) uint64 {
	if n > 32 {
		return r.word(min(n, 64)-32)<<32 | r.word(32)
	}
	return r.word(max(n, 0))
}

func (r *Reader) word(n int) uint64 {
	pos := r.pos
	if pos+n > r.end || n == 0 {
		if n > 0 {
			r.short(n)
		}
		return 0
	}
	r.pos = pos + n
	return binary.BigEndian.Uint64(r.buf[pos>>3:]) << (pos & 7) >> ((64 - n) & 63)
}

func (r *Reader) align() {
	r.pad()
	r.pos = min((r.pos+7)&^7, r.end)
}

// Octets reads n aligned octets that have no length of their own, and returns
// their offset in Buffer. If there are fewer, it reads nothing and reports false.
func (r *Reader) Octets(n int) (offset int, ok bool) {
	offset = (r.pos + 7) >> 3
	if n < 0 || n > r.end>>3-offset {
		return 0, false
	}
	r.pad()
	r.pos = (offset + n) << 3
	return offset, true
}

// whole reads a constrained whole number (X.691 11.5.7), which may exceed span.
func (r *Reader) whole(span uint64) (v uint64, at int) {
	n := 16
	switch {
	case span < 255:
		at = r.pos
		return r.word(bits.Len64(span)), at
	case span == 255:
		n = 8
	case span > 65535:
		n = 8 * int(r.word(bits.Len(uint(octetsFor(span)-1)))+1)
	}
	r.align()
	at = r.pos
	if v = r.Bits(n); span > 65535 && n > 8*octetsFor(v) {
		r.quirks |= longNumber
	}
	return v, at
}

// Root reads the extension bit of c, if it has one, and returns the range in
// which the value that follows is encoded.
func (r *Reader) Root(c Range) Range {
	if c.Extensible && r.Bit() {
		return Range{Min: NoMin, Max: NoMax}
	}
	c.Extensible = false
	return c
}

// Integer reads an INTEGER.
func (r *Reader) Integer(c Range) int64 {
	declared := c
	if c = r.Root(c); c.Min == NoMin || c.lacksMax() {
		n := r.unbounded(c)
		r.CheckRoot(declared, c, n)
		return n
	}
	v, at := r.whole(c.span())
	if v > c.span() {
		r.failAt(at, ErrRange, "a value in "+c.String(), c.Format(c.Min+int64(v)))
		return c.Min
	}
	return c.Min + int64(v)
}

// unbounded reads a semi-constrained or unconstrained number (X.691 11.7, 11.8).
func (r *Reader) unbounded(c Range) int64 {
	n, _ := r.determinant()
	at := r.pos
	if n < 1 || n > 8 {
		r.Fail(ErrRange, "an integer of 1 to 8 octets", octetCount(n))
		return 0
	}
	v := r.Bits(8 * n)
	value := int64(v<<(64-8*n)) >> (64 - 8*n)
	needed := octetsFor(uint64(value^value>>63) << 1) // with its sign
	if c.Min != NoMin {
		needed = octetsFor(v)
		if v > uint64(NoMax-c.Min) {
			r.failAt(at, ErrRange, "an integer that fits 64 bits", "a larger one")
		}
		value = c.Min + int64(v)
	}
	if n > needed {
		r.quirks |= longNumber
	}
	if !c.InRoot(value) {
		r.failAt(at, ErrRange, "a value in "+c.String(), strconv.FormatInt(value, 10))
	}
	return value
}

// Index reads an ENUMERATED value or the alternative of a CHOICE, of which root
// stand before the extension marker. Extensions are numbered on from root.
func (r *Reader) Index(root int, extensible bool) int {
	switch {
	case !extensible || !r.Bit():
		return int(r.Integer(Range{Max: int64(root) - 1}))
	case !r.Bit():
		return root + int(r.word(6))
	}
	n := r.unbounded(Range{Max: NoMax})
	if n > int64(MaxIndex-root) {
		r.Fail(ErrRange, "an extension index up to "+strconv.Itoa(MaxIndex-root), strconv.FormatInt(n, 10))
		return 0
	}
	if n < 64 {
		r.quirks |= longNumber
	}
	return root + int(n)
}

// MaxIndex is the largest index that [Reader.Index] reads.
const MaxIndex = 65535

// Additions reads the length of the bitmap of a SEQUENCE's extension additions.
func (r *Reader) Additions() int {
	if !r.Bit() {
		return int(r.word(6)) + 1
	}
	n, more := r.determinant()
	if more || n == 0 {
		r.Fail(ErrRange, "1 to 16383 extension additions", strconv.Itoa(n))
		return 0
	}
	if n <= 64 {
		r.quirks |= longLength
	}
	return n
}

// Bitmap is a run of presence bits, read ahead of the values they announce.
type Bitmap struct{ pos, end int }

// Bitmap steps over n presence bits.
func (r *Reader) Bitmap(n int) Bitmap {
	if n < 0 || n > r.end-r.pos {
		r.short(n)
		return Bitmap{}
	}
	r.pos += n
	return Bitmap{r.pos - n, r.pos}
}

// Present takes the next bit of m.
func (r *Reader) Present(m *Bitmap) bool {
	pos := m.pos
	m.pos++
	return pos < m.end && r.buf[pos>>3]&(0x80>>(pos&7)) != 0
}

// Length reads the count of a SEQUENCE OF, in the range that [Reader.Root] gave.
// If more is set, another Length follows these n items. The caller passes the
// total to [Reader.CheckSize].
func (r *Reader) Length(c Range) (n int, more bool) {
	if !c.counted() {
		return r.determinant()
	}
	v, at := r.whole(c.span())
	if v > c.span() {
		r.badSize(c, at, c.Min+int64(v))
		return 0, false
	}
	return int(c.Min) + int(v), false
}

// CheckSize fails unless c allows a size of n.
func (r *Reader) CheckSize(c Range, n int) {
	if !c.InRoot(int64(n)) {
		r.badSize(c, r.pos, int64(n))
	}
}

func (r *Reader) badSize(c Range, at int, n int64) {
	r.failAt(at, ErrRange, "a size in "+c.String(), strconv.FormatInt(n, 10))
}

// determinant reads an unconstrained length (X.691 11.9.3.5 to 11.9.3.8).
func (r *Reader) determinant() (n int, more bool) {
	r.align()
	first := int(r.word(8))
	switch blocks := first & 0x3f; {
	case first < 0x80:
		return first, false
	case first < 0xc0:
		if n = blocks<<8 | int(r.word(8)); n < 0x80 {
			r.quirks |= longLength
		}
		return n, false
	case blocks >= 1 && blocks <= maxBlocks:
		return blocks * block, true
	default:
		r.failAt(r.pos-8, ErrMalformed, "a fragment of 1 to 4 blocks", strconv.Itoa(blocks))
		return 0, false
	}
}

// String reads a BIT STRING or an OCTET STRING.
func (r *Reader) String(c Range, u Unit) Span {
	// Most strings are a fixed number of octets that start on one.
	if n := int(c.Max) * int(u); c.Fixed() && c.counted() && (r.pos|n)&7 == 0 && n <= r.end-r.pos {
		r.pos += n
		return Span{(r.pos - n) >> 3, n}
	}
	declared := c
	c = r.Root(c)
	if !c.counted() {
		mark := len(r.gaps)
		start, n, announced := r.join(u)
		r.gaps = r.gaps[:mark]
		if n < announced {
			r.failAt(start, ErrTruncated, octetCount((announced+7)/8), octetCount(n/8))
		}
		r.CheckSize(c, n/int(u))
		r.CheckRoot(declared, c, int64(n/int(u)))
		return r.span(start, n)
	}
	n, _ := r.Length(c)
	n *= int(u)
	if n > 0 && !c.packed(u) {
		r.align()
	}
	if n > r.end-r.pos {
		r.short(n)
		return Span{}
	}
	r.pos += n
	return r.span(r.pos-n, n)
}

// span points at n bits, first copying them if they share an octet with others.
func (r *Reader) span(pos, n int) Span {
	if (pos|n)&7 == 0 {
		return Span{pos >> 3, n}
	}
	s := Span{len(r.buf), n}
	for ; n > 0; pos, n = pos+8, n-8 {
		octet := byte(binary.BigEndian.Uint16(r.buf[pos>>3:]) << (pos & 7) >> 8)
		r.buf = append(r.buf, octet&^(0xff>>min(n, 8)))
	}
	return s
}
