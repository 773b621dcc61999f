// Package asn1 reads the ASN.1 of a 3GPP application protocol into the
// procedures of a [schema.Version].
//
// It takes several modules with IMPORTS, constants, named numbers, the types of
// package schema, information object classes and sets, and parameterised types.
// Text outside the modules is passed over, so a whole specification can be given.
// Procedures and IEs are found by their structure, whatever they are called.
// Any other construct is an error that names it, if a message uses it.
package asn1

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// MaxSize is the limit on all the files of one version together, in octets.
const MaxSize = 8 << 20

// File is a text that holds ASN.1 modules, in UTF-8, UTF-16 or Windows-1252.
type File struct {
	Name string // for error messages
	Data []byte
}

// ErrUnsupported is the kind of an [Error] about valid ASN.1 that this package does not read.
var ErrUnsupported = errors.New("unsupported construct")

// Error is a fault at one place in a file.
type Error struct {
	File         string
	Line, Column int // from 1
	Message      string
	Err          error // ErrUnsupported or nil
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
}

// Unwrap returns the kind of error.
func (e *Error) Unwrap() error { return e.Err }

// Parse returns the procedures that the modules in files define. A fault at a
// known place is an [*Error].
func Parse(files ...File) (procedures []schema.Procedure, err error) {
	procedures, _, err = ParseAll(files...)
	return procedures, err
}

// ParseAll is like [Parse]. It also returns the text of each definition that no message uses, by its name.
//
// Plumbing: a comparison says which of them it has passed over.
func ParseAll(files ...File) (procedures []schema.Procedure, unused map[string]string, err error) {
	// The parser and resolver unwind with an *Error, as go/parser does.
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Error:
			err = r
		default:
			panic(r)
		}
	}()
	var modules []*module
	var names []string
	size := 0
	for _, f := range files {
		if size += len(f.Data); size > MaxSize {
			return nil, nil, fmt.Errorf("%s: more than the limit of 8 MiB of ASN.1 text", f.Name)
		}
		modules = append(modules, findModules(lex(newSource(f.Name, decodeText(f.Data))))...)
		names = append(names, f.Name)
	}
	if len(modules) == 0 {
		return nil, nil, fmt.Errorf("%s: no ASN.1 module found: expected NAME DEFINITIONS AUTOMATIC TAGS ::= BEGIN",
			strings.Join(names, ", "))
	}
	procedures, unused = newResolver(modules).procedures()
	return procedures, unused, nil
}

func decodeText(data []byte) string {
	var fallback encoding.Encoding = charmap.Windows1252
	switch zero := bytes.IndexByte(data[:min(len(data), 64)], 0); {
	case zero >= 0 && zero%2 == 0:
		fallback = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case zero >= 0:
		fallback = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case utf8.Valid(data):
		fallback = encoding.Nop
	}
	// These decoders replace what they cannot read, and so never fail.
	text, _, _ := transform.Bytes(unicode.BOMOverride(fallback.NewDecoder()), data)
	return lookalikes.Replace(string(text))
}

// lookalikes undoes what word processors do to line ends, hyphens and dots.
var lookalikes = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2011", "-", "\u2026", "...")
