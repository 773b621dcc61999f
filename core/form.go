package core

import (
	"crypto/x509"
	"fmt"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file has the types that PER sends as octets, but that are text or an OBJECT IDENTIFIER.

// maxIdentifier bounds an OBJECT IDENTIFIER, in octets. Its numbers take quadratic time to print.
const maxIdentifier = 1024

// misfit says what a form expects, if octets are not that. Otherwise it returns "".
func misfit(form schema.Form, octets []byte) string {
	// Real nodes put "_" and the like into a PrintableString, so any ASCII will do.
	isForeign := func(octet byte) bool { return octet >= utf8.RuneSelf }
	switch {
	case form == schema.UTF8String && !utf8.Valid(octets):
		return "text in UTF-8"
	case form.IsText() && form != schema.UTF8String && slices.ContainsFunc(octets, isForeign):
		return "a " + form.String() + ", in ASCII"
	case form == schema.ObjectIdentifier && identifierString(octets) == "":
		return "an OBJECT IDENTIFIER of up to " + strconv.Itoa(maxIdentifier) + " octets"
	}
	return ""
}

// identifierString returns an OBJECT IDENTIFIER with dots between its numbers, or "" if it is none.
func identifierString(octets []byte) string {
	var id x509.OID
	if len(octets) > maxIdentifier || id.UnmarshalBinary(octets) != nil {
		return ""
	}
	return id.String()
}

// parseIdentifier is the inverse of identifierString. It returns nil for any other text.
func parseIdentifier(text string) []byte {
	if len(text) > 4*maxIdentifier {
		return nil
	}
	id, err := x509.ParseOID(text)
	if err != nil {
		return nil
	}
	octets, _ := id.MarshalBinary() // it cannot fail
	return octets
}

// appendText appends text as a JSON string. What a terminal or a browser could act on is escaped.
func appendText(dst, text []byte) []byte {
	dst = append(dst, '"')
	for _, r := range string(text) {
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case unicode.IsGraphic(r) && r != '<' && r != '>' && r != '&':
			dst = utf8.AppendRune(dst, r)
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				dst = fmt.Appendf(dst, `\u%04x`, unit)
			}
		}
	}
	return append(dst, '"')
}
