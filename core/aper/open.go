package aper

import "errors"

// gap records a length determinant that join has squeezed out, so that an error
// can give its offset in the input as it was.
type gap struct{ at, width int } // in octets

// join reads a value that has an unconstrained length and makes its fragments
// contiguous. The results are in bits; n is less than announced if the data is cut.
func (r *Reader) join(u Unit) (start, n, announced int) {
	for first, more := true, true; more && r.err == nil; first = false {
		before := r.pos
		var size int
		size, more = r.determinant()
		if more && announced/int(u)%(maxBlocks*block) != 0 {
			r.quirks |= shortFragment
		}
		announced += size * int(u)
		take := min(size*int(u), r.end-r.pos)
		if first {
			start = r.pos
		} else {
			r.gaps = append(r.gaps, gap{(start + n) / 8, (r.pos - before) / 8})
			copy(r.buf[(start+n)/8:], r.buf[r.pos/8:(r.pos+take+7)/8])
		}
		r.pos += take
		if n += take; n < announced {
			break
		}
	}
	return start, n, announced
}

// Frame is an open type that a Reader has entered.
type Frame struct {
	start, resume, end int // in bits
	damage
}

// damage is what a Frame needs only to report an error. As one field it keeps a Frame in registers.
type damage struct {
	missing int32 // octets announced but absent
	gaps    int32 // how many the Reader had on entry
}

// Enter confines the Reader to the open type that comes next. If that is cut
// short, what there is can still be read, and Leave reports the cut.
func (r *Reader) Enter() Frame {
	// Most values are short and all there.
	if at := (r.pos + 7) >> 3; at < r.end>>3 && r.buf[at] < 0x80 {
		if end := (at + 1 + int(r.buf[at])) << 3; end <= r.end {
			r.pad()
			f := Frame{(at + 1) << 3, end, r.end, damage{gaps: int32(len(r.gaps))}}
			r.pos, r.end = f.start, end
			return f
		}
	}
	gaps := len(r.gaps)
	start, n, announced := r.join(Octet)
	f := Frame{start, r.pos, r.end, damage{int32((announced - n) / 8), int32(gaps)}}
	if r.err != nil {
		r.gaps = r.gaps[:gaps]
		return f
	}
	r.pos, r.end = start, start+n
	return f
}

// Rest reads all that is left of an open type.
func (r *Reader) Rest() Span {
	r.align()
	s := Span{r.pos / 8, (r.end - r.pos) &^ 7}
	r.pos = r.end
	return s
}

// Leave ends an open type. Octets left unread in it are an error unless lenient is set.
func (r *Reader) Leave(f Frame, lenient bool) {
	r.pad()
	if r.err != nil || f.missing > 0 || r.end-r.pos >= 8 {
		r.leaveEarly(f, lenient)
	}
	r.gaps = r.gaps[:f.gaps]
	if r.err == nil {
		r.pos, r.end = f.resume, f.end
	}
}

// LeftOver returns the octets that follow the value in an open type.
func (r *Reader) LeftOver(f Frame) []byte {
	if r.err != nil || r.hasPlaceholder(f) {
		return nil
	}
	return r.buf[r.end/8-r.Left() : r.end/8]
}

// hasPlaceholder reports whether the value has no bits, and so is sent as one octet (X.691 11.1.3).
func (r *Reader) hasPlaceholder(f Frame) bool { return r.pos == f.start && r.Left() == 1 }

func (r *Reader) leaveEarly(f Frame, lenient bool) {
	placeholder := r.hasPlaceholder(f)
	if placeholder {
		r.Padding(r.buf[r.pos>>3])
	}
	switch {
	case f.missing > 0 && !r.cutNamed && (r.err == nil || errors.Is(r.err, ErrTruncated)):
		r.cutNamed = true
		r.Fail(ErrTruncated, "", "")
		r.err.Expected, r.err.Found = octetCount(int(f.missing))+" more, by the length given", "the end of the data"
	case r.err == nil && !lenient && !placeholder:
		r.align()
		r.Fail(ErrMalformed, "the end of the value", octetCount(r.Left())+" left over")
	}
	if r.err == nil {
		return
	}
	joined := r.err.Offset
	for _, g := range r.gaps[f.gaps:] {
		if g.at <= joined {
			r.err.Offset += g.width
		}
	}
}

// Joined returns the lengths of the later fragments of an open type, which the Reader has
// taken out. Each is a position in what is left and a width, in bits.
//
// Plumbing: with it, a value is traced back to the octets as they came.
func (r *Reader) Joined(f Frame) [][2]int {
	var lengths [][2]int
	for _, g := range r.gaps[f.gaps:] {
		lengths = append(lengths, [2]int{8 * g.at, 8 * g.width})
	}
	return lengths
}
