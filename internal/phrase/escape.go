package phrase

import (
	"fmt"
	"slices"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// EscapeJSON escapes the control and direction characters that JSON allows, and a terminal obeys.
func EscapeJSON(line []byte) []byte {
	const del = 0x7f
	plain := slices.IndexFunc(line, func(c byte) bool { return c >= del })
	if plain < 0 {
		return line
	}
	safe := slices.Clone(line[:plain])
	for _, r := range string(line[plain:]) {
		if r < del || unicode.IsGraphic(r) {
			safe = utf8.AppendRune(safe, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			safe = fmt.Appendf(safe, `\u%04x`, unit)
		}
	}
	return safe
}
