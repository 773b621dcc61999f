package aper

// Quirks are the ways in which an encoding can be read, and yet is not the one that X.691 prescribes.
// The low eight bits are those of any padding.
type Quirks uint16

const (
	longNumber Quirks = 1 << (8 + iota)
	longLength
	falseExtension
	shortFragment
)

func (q Quirks) String() string {
	switch {
	case q&falseExtension != 0:
		return "the extension bit is set for a value or size that is in the root"
	case q&longNumber != 0:
		return "a number has more octets than it needs"
	case q&longLength != 0:
		return "a length has a longer form than it needs"
	case q&shortFragment != 0:
		return "a fragment is shorter than it can be"
	}
	return "padding bits are not zero"
}

// Quirks returns those since the last call.
func (r *Reader) Quirks() Quirks {
	q := r.quirks
	r.quirks = 0
	return q
}

// Padding takes padding bits that the caller has read itself.
func (r *Reader) Padding(bits byte) { r.quirks |= Quirks(bits) }

// paddingMasks has the bits from each position in an octet to its end. At the start of one there is no padding.
var paddingMasks = [8]byte{0, 0x7f, 0x3f, 0x1f, 0xf, 7, 3, 1}

// pad looks at the bits up to the next octet.
func (r *Reader) pad() { r.quirks |= Quirks(r.buf[r.pos>>3] & paddingMasks[r.pos&7]) }

// CheckRoot takes a value or size for which [Reader.Root] has turned the range c into root.
func (r *Reader) CheckRoot(c, root Range, n int64) {
	if c.Extensible && root.Min == NoMin && c.Min != NoMin && c.InRoot(n) {
		r.quirks |= falseExtension
	}
}
