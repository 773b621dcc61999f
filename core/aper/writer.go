package aper

import (
	"math/bits"
	"slices"
)

// Writer appends an encoding to a buffer. The zero value is ready for use.
type Writer struct {
	buf  []byte
	free int // unused bits in the last octet
	err  *Error
}

// Reset starts a new encoding at the end of dst.
func (w *Writer) Reset(dst []byte) { *w = Writer{buf: dst} }

// Bytes returns the buffer, padded to a whole octet.
func (w *Writer) Bytes() []byte { return w.buf }

// Err returns the first error, an [*Error], or nil.
func (w *Writer) Err() error {
	if w.err == nil {
		return nil
	}
	return w.err
}

func (w *Writer) fail(what string, c Range, n int64) {
	if w.err == nil {
		w.err = &Error{ErrRange, len(w.buf), what + " in " + c.String(), c.Format(n)}
	}
}

// Bit writes one bit.
func (w *Writer) Bit(set bool) {
	if w.free == 0 {
		w.buf, w.free = append(w.buf, 0), 8
	}
	w.free--
	if set {
		w.buf[len(w.buf)-1] |= 1 << (w.free & 7)
	}
}

// Bits writes the low n bits of v.
func (w *Writer) Bits(v uint64, n int) {
	for n > 0 {
		if w.free == 0 {
			w.buf, w.free = append(w.buf, 0), 8
		}
		take := min(n, w.free)
		n -= take
		w.free -= take
		w.buf[len(w.buf)-1] |= byte(v>>(n&63)&(1<<(take&63)-1)) << (w.free & 7)
	}
}

// Octets writes aligned octets that have no length of their own.
func (w *Writer) Octets(data []byte) { w.buf, w.free = append(w.buf, data...), 0 }

func (w *Writer) whole(v, span uint64) {
	switch {
	case span < 255:
		w.Bits(v, bits.Len64(span))
	case span == 255:
		w.buf, w.free = append(w.buf, byte(v)), 0
	case span <= 65535:
		w.buf, w.free = append(w.buf, byte(v>>8), byte(v)), 0
	default:
		n := octetsFor(v)
		w.Bits(uint64(n-1), bits.Len(uint(octetsFor(span)-1)))
		w.free = 0
		w.Bits(v, 8*n)
	}
}

// Root writes the extension bit of c, if it has one, for the value or size n,
// and returns the range in which n is to be encoded.
func (w *Writer) Root(c Range, n int64) Range {
	inRoot := c.InRoot(n)
	if c.Extensible {
		w.Bit(!inRoot)
	} else if !inRoot {
		w.fail("a value or size", c, n)
	}
	if !inRoot {
		return Range{Min: NoMin, Max: NoMax}
	}
	c.Extensible = false
	return c
}

// Integer writes an INTEGER.
func (w *Writer) Integer(c Range, n int64) {
	switch c = w.Root(c, n); {
	case c.Min == NoMin:
		size := bits.Len64(uint64(n^n>>63))/8 + 1
		w.determinant(size)
		w.Bits(uint64(n), 8*size)
	case c.lacksMax():
		v := uint64(n - c.Min)
		w.determinant(octetsFor(v))
		w.Bits(v, 8*octetsFor(v))
	default:
		w.whole(uint64(n-c.Min), c.span())
	}
}

// Index writes an ENUMERATED value or the alternative of a CHOICE, numbered as
// by [Reader.Index].
func (w *Writer) Index(root int, extensible bool, index int) {
	if extensible {
		w.Bit(index >= root)
	}
	switch {
	case index < root || !extensible:
		w.Integer(Range{Max: int64(root) - 1}, int64(index))
	case index-root < 64:
		w.Bits(uint64(index-root), 7)
	default:
		w.Bit(true)
		w.Integer(Range{Max: NoMax}, int64(index-root))
	}
}

// MaxAdditions is the longest bitmap of extension additions.
const MaxAdditions = block - 1

// Additions writes the length of the bitmap of a SEQUENCE's extension additions.
func (w *Writer) Additions(n int) {
	switch {
	case n < 1 || n > MaxAdditions:
		w.fail("a number of extension additions", Range{Min: 1, Max: MaxAdditions}, int64(n))
	case n <= 64:
		w.Bits(uint64(n-1), 7)
	default:
		w.Bit(true)
		w.determinant(n)
	}
}

// Length writes the count of a SEQUENCE OF with n items to go, in the range that
// [Writer.Root] gave. The caller writes take items and, if more is set, calls again.
func (w *Writer) Length(c Range, n int) (take int, more bool) {
	if !c.counted() {
		return w.determinant(n)
	}
	w.whole(uint64(int64(n)-c.Min), c.span())
	return n, false
}

func (w *Writer) determinant(n int) (take int, more bool) {
	w.free = 0
	switch {
	case n < 128:
		w.buf = append(w.buf, byte(n))
	case n < block:
		w.buf = append(w.buf, byte(0x80|n>>8), byte(n))
	default:
		blocks := min(n/block, maxBlocks)
		w.buf = append(w.buf, byte(0xc0|blocks))
		return blocks * block, true
	}
	return n, false
}

// String writes the first n units of data as a BIT STRING or an OCTET STRING.
func (w *Writer) String(c Range, u Unit, data []byte, n int) {
	if n < 0 || n*int(u) > 8*len(data) {
		w.fail("a size", Range{Max: int64(8 * len(data) / int(u))}, int64(n))
		return
	}
	c = w.Root(c, int64(n))
	for more := true; more; {
		var take int
		take, more = w.Length(c, n)
		if take > 0 && !c.packed(u) {
			w.free = 0
		}
		whole, rest := take*int(u)>>3, take*int(u)&7
		if w.free == 0 {
			w.buf = append(w.buf, data[:whole]...)
		} else {
			for _, octet := range data[:whole] {
				w.Bits(uint64(octet), 8)
			}
		}
		if rest > 0 {
			w.Bits(uint64(data[whole]>>(8-rest)), rest)
		}
		data, n = data[whole:], n-take
	}
}

// Mark is the start of an open type that a Writer has entered.
type Mark struct{ start int }

// Enter starts an open type.
func (w *Writer) Enter() Mark {
	w.buf, w.free = append(w.buf, 0), 0
	return Mark{len(w.buf)}
}

// Leave ends an open type and puts its length in front of it.
func (w *Writer) Leave(m Mark) {
	w.free = 0
	switch n := len(w.buf) - m.start; {
	case n == 0:
		w.buf = append(w.buf[:m.start-1], 1, 0) // X.691 11.1.3
	case n < 128:
		w.buf[m.start-1] = byte(n)
	case n < block:
		w.buf = append(w.buf, 0)
		copy(w.buf[m.start+1:], w.buf[m.start:])
		w.buf[m.start-1], w.buf[m.start] = byte(0x80|n>>8), byte(n)
	default:
		// Move the value up by more than its length octets can take, then write it back down.
		room := n/block + 2
		w.buf = slices.Grow(w.buf, room)
		value := w.buf[m.start+room : m.start+room+n]
		copy(value, w.buf[m.start:])
		w.buf = w.buf[:m.start-1]
		w.String(Range{Max: NoMax}, Octet, value, n)
	}
}
