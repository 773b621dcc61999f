package core

import (
	"fmt"
	"strconv"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// HeaderSize is the size of a [Header] in octets.
const HeaderSize = 3

const expectedCriticality = "a criticality of 0 to 2 (reject, ignore, notify)"

// Append appends the encoding of h to dst.
//
// Plumbing: the transcoder rewrites a header with it.
func (h Header) Append(dst []byte) []byte {
	return append(dst, byte(h.Kind)<<5, h.Code, byte(h.Criticality)<<6)
}

// ParseHeader reads the three octets that start a PDU.
func ParseHeader(data []byte) (Header, error) {
	switch {
	case len(data) > 0 && data[0]>>5 > byte(schema.Unsuccessful):
		return Header{}, &Error{ErrRange, "", 0, "a type of message of 0 to 2", strconv.Itoa(int(data[0] >> 5))}
	case len(data) < HeaderSize:
		return Header{}, &Error{ErrTruncated, "", len(data), "a header of 3 octets", strconv.Itoa(len(data))}
	case data[2]>>6 > byte(schema.Notify):
		return Header{}, &Error{ErrRange, "", 2, expectedCriticality, "3"}
	}
	return Header{schema.MessageKind(data[0] >> 5), data[1], schema.Criticality(data[2] >> 6)}, nil
}

// Size returns the size of the PDU that starts data, which needs no version. The
// PDU is all there if size <= len(data); otherwise size is how much to have before
// asking again. An error, an [*Error], means that data does not start with a PDU,
// or starts with one larger than [MaxPDUSize].
//
// The padding bits of the header must be zero here, as nothing else shows that a
// stream has lost its framing.
func Size(data []byte) (size int, err error) {
	if len(data) > 0 && !isMessageKind(data[0]) {
		return 0, errOctet(data, 0, "00, 20 or 40 at the start of a PDU")
	}
	if len(data) > 2 && !isCriticality(data[2]) {
		return 0, errOctet(data, 2, "a criticality of 00, 40 or 80")
	}
	for size = HeaderSize; size <= MaxPDUSize; {
		n, width, more := determinant(data, size)
		switch {
		case n < 0:
			return 0, errOctet(data, size, "a fragment of 1 to 4 blocks (c1 to c4)")
		case n == 0 && size == HeaderSize && size+width <= len(data):
			return 0, errOctet(data, size, "a length of at least 1")
		}
		if size += width + n; !more && size <= MaxPDUSize {
			return size, nil
		}
	}
	return 0, errTooLarge("a longer one")
}

func isMessageKind(octet byte) bool { return octet&0x9f == 0 && octet != 0x60 }
func isCriticality(octet byte) bool { return octet&0x3f == 0 && octet != 0xc0 }

func errOctet(data []byte, at int, expected string) error {
	return &Error{ErrMalformed, "", at, expected, fmt.Sprintf("%02x", data[at])}
}

// determinant reads the PER length at data[at:]. If that is cut short, n is 0 and
// width reaches past the end of data. If it is invalid, n is -1.
func determinant(data []byte, at int) (n, width int, more bool) {
	switch {
	case at >= len(data):
		return 0, 1, false
	case data[at] < 0x80:
		return int(data[at]), 1, false
	case data[at] > 0xc0 && data[at] <= 0xc4:
		return int(data[at]&7) << 14, 1, true
	case data[at] >= 0xc0:
		return -1, 1, false
	case at+1 >= len(data):
		return 0, 2, false
	}
	return int(data[at]&0x3f)<<8 | int(data[at+1]), 2, false
}
