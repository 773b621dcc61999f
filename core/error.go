package core

import (
	"errors"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/aper"
)

// The kinds of [Error], for [errors.Is].
var (
	ErrTruncated = aper.ErrTruncated
	ErrRange     = aper.ErrRange
	ErrMalformed = aper.ErrMalformed
	ErrTooLarge  = errors.New("limit exceeded")
)

// Error says where a PDU, its JSON or a value given to a [Builder] is wrong.
type Error struct {
	Err      error  // ErrTruncated, ErrRange, ErrMalformed or ErrTooLarge
	Path     string // of the field, from the message's name down; "" for the header
	Offset   int    // of the octet in the PDU, from 0; -1 if the input was not octets
	Expected string
	Found    string
}

func (e *Error) Error() string {
	var place []string
	if e.Path != "" {
		place = append(place, e.Path)
	}
	if e.Offset >= 0 {
		place = append(place, "at octet "+strconv.Itoa(e.Offset))
	}
	text := "expected " + e.Expected + ", found " + e.Found
	if len(place) == 0 {
		return text
	}
	return strings.Join(place, " ") + ": " + text
}

// Unwrap returns the kind of error.
func (e *Error) Unwrap() error { return e.Err }

func errTooLarge(found string) *Error {
	return &Error{Err: ErrTooLarge, Offset: -1, Expected: "a PDU within the limit of 16 MiB", Found: found}
}

const expectedFewerValues = "a PDU within the limit of 2,097,152 values"
