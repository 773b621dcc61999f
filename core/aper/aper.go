// Package aper reads and writes the aligned variant of the Packed Encoding
// Rules (ITU-T X.691). It knows no schema: the caller names the constraint of
// each value.
//
// A [Reader] and a [Writer] keep their first error and go on harmlessly, so a
// run of calls needs one check at its end.
//
// Plumbing: all of this package serves package core, which is the one to use.
package aper

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strconv"
)

// Lengths from 16K up are sent as fragments of one to four blocks (X.691 11.9.3.8).
const (
	block     = 16384
	maxBlocks = 4
)

// The kinds of [Error], for [errors.Is].
var (
	ErrTruncated = errors.New("data ends too soon")
	ErrRange     = errors.New("value out of range")
	ErrMalformed = errors.New("malformed encoding")
)

// Error says where an encoding and its constraint disagree.
type Error struct {
	Err      error // ErrTruncated, ErrRange or ErrMalformed
	Offset   int   // in octets, from 0
	Expected string
	Found    string
}

func (e *Error) Error() string {
	return fmt.Sprintf("octet %d: expected %s, found %s", e.Offset, e.Expected, e.Found)
}

// Unwrap returns the kind of error.
func (e *Error) Unwrap() error { return e.Err }

// Range is the constraint on an integer or a size.
type Range struct {
	Min, Max   int64
	Extensible bool // values outside the bounds may follow a set extension bit
	// Unsigned is for a Max of 2^63-1 or more. Max and the values are then uint64s, held bit for bit.
	Unsigned bool
}

// NoMin and NoMax stand for a bound that is absent: ASN.1's MIN and MAX.
const (
	NoMin = math.MinInt64
	NoMax = math.MaxInt64
)

// InRoot reports whether n lies within the bounds.
func (c Range) InRoot(n int64) bool {
	if c.Unsigned {
		return uint64(n-c.Min) <= c.span()
	}
	return n >= c.Min && n <= c.Max
}

// Format returns a value of the range in decimal.
func (c Range) Format(n int64) string {
	if c.Unsigned {
		return strconv.FormatUint(uint64(n), 10)
	}
	return strconv.FormatInt(n, 10)
}

func (c Range) lacksMax() bool { return c.Max == NoMax && !c.Unsigned }

// Allows reports whether n can be encoded.
func (c Range) Allows(n int64) bool { return c.Extensible || c.InRoot(n) }

// Fixed reports whether the range allows one value only.
func (c Range) Fixed() bool { return c.Min == c.Max && !c.Extensible }

// String returns the range in ASN.1 notation, such as "1..4096".
func (c Range) String() string {
	lo, hi := c.Format(c.Min), c.Format(c.Max)
	if c.Min == NoMin {
		lo = "MIN"
	}
	if c.lacksMax() {
		hi = "MAX"
	}
	if lo != hi {
		lo += ".." + hi
	}
	if c.Extensible {
		lo += ", ..."
	}
	return lo
}

func (c Range) span() uint64 { return uint64(c.Max - c.Min) }

// counted reports whether a size is sent as a constrained number (X.691 11.9.3.3).
func (c Range) counted() bool { return c.Max < maxBlocks*block }

// packed reports whether a string goes unaligned: fixed, and of 16 bits at most (X.691 16.9, 17.6).
func (c Range) packed(u Unit) bool { return c.counted() && c.Min == c.Max && c.Max*int64(u) <= 16 }

// AlignsNumber reports whether an INTEGER starts on an octet.
//
// Plumbing, like the two below: it tells a value from the padding in front of it.
func (c Range) AlignsNumber() bool {
	unbounded := c.Min == NoMin || c.lacksMax()
	return !c.Extensible && (unbounded || c.span() >= 255 && c.span() <= 65535)
}

// AlignsSize reports whether a list starts on an octet, with its count.
func (c Range) AlignsSize() bool { return !c.Extensible && (!c.counted() || c.span() >= 255) }

// AlignsString reports whether a string starts on an octet.
func (c Range) AlignsString(u Unit) bool { return c.AlignsSize() || c.Fixed() && !c.packed(u) }

// Unit is what the size of a string counts.
type Unit int

// The units of BIT STRING and OCTET STRING, in bits.
const (
	Bit   Unit = 1
	Octet Unit = 8
)

func octetsFor(v uint64) int { return max(1, (bits.Len64(v)+7)/8) }

func octetCount(n int) string {
	if n == 1 {
		return "1 octet"
	}
	return strconv.Itoa(n) + " octets"
}
