package core

import (
	"errors"
	"io"
	"slices"
	"strconv"
)

const readSize = 4096

// Reader splits a byte stream, such as an SABP connection, into PDUs. It needs no version.
type Reader struct {
	// Limit, if positive, lowers the size of the largest PDU from [MaxPDUSize].
	Limit int

	source io.Reader
	buf    []byte
	start  int // of the octets not yet returned
}

// NewReader returns a Reader of the PDUs in r.
func NewReader(r io.Reader) *Reader { return &Reader{source: r} }

// Next returns the next PDU, which is valid until the next call. At the end of the
// stream it returns [io.EOF]. An [*Error] means that the stream ends inside a PDU
// or has lost its framing; [Reader.Buffered] then has the octets in question.
// After an error of the underlying reader, such as a timeout, Next may be called again.
func (r *Reader) Next() ([]byte, error) {
	for {
		held := r.Buffered()
		size, err := Size(held)
		if err != nil {
			return nil, err
		}
		if r.Limit > 0 && size > r.Limit {
			return nil, &Error{ErrTooLarge, "", -1, "a PDU within the limit of " + strconv.Itoa(r.Limit) + " octets", "a longer one"}
		}
		if size <= len(held) {
			r.start += size
			return held[:size:size], nil
		}
		if err := r.fill(); errors.Is(err, io.EOF) && len(held) > 0 {
			return nil, &Error{ErrTruncated, "", len(held), "a PDU of at least " + strconv.Itoa(size) + " octets", "the end of the data"}
		} else if err != nil {
			return nil, err
		}
	}
}

// Wait blocks until the first octet of the next PDU has arrived, so that a caller
// can let a link idle and still put a deadline on a PDU that has started.
func (r *Reader) Wait() error {
	if len(r.Buffered()) > 0 {
		return nil
	}
	return r.fill()
}

// Buffered returns the octets that have been read but not returned by Next.
func (r *Reader) Buffered() []byte { return r.buf[r.start:] }

// fill reads at least one octet. The buffer grows with what arrives, never with
// what a length announces, and shrinks again after a large PDU.
func (r *Reader) fill() error {
	held := r.Buffered()
	switch {
	case len(held) < readSize && cap(r.buf) > 16*readSize:
		r.buf = slices.Clone(held)
	case r.start > 0:
		r.buf = append(r.buf[:0], held...)
	}
	r.buf, r.start = slices.Grow(r.buf, readSize), 0
	n, err := io.ReadAtLeast(r.source, r.buf[len(r.buf):cap(r.buf)], 1)
	r.buf = r.buf[:len(r.buf)+n]
	return err
}
