package cbs

import (
	"encoding/binary"
	"math/bits"
	"strings"
	"unicode/utf16"
)

// The byte-order mark, and what it looks like in the other order.
const (
	byteOrderMark = 0xfeff
	swappedMark   = 0xfffe
)

func isByteOrderMark(unit uint16) bool { return unit == byteOrderMark || unit == swappedMark }

// Shown returns what Android shows of CB Data. That is the text that [Decode] gives,
// unless [Judge] finds a fault. It reports false where Decode does.
func Shown(s Scheme, content []byte) (string, bool) {
	pages, ok := splitPages(content)
	if !ok || !s.Alphabet().isText() {
		return "", false
	}
	var shown strings.Builder
	for _, p := range pages {
		shown.WriteString(s.shownOf(p))
	}
	return shown.String(), true
}

// shownOf reads one page by itself. It takes the language off without a look at what stands there.
func (s Scheme) shownOf(p page) string {
	if s.Alphabet() == GSM7 {
		text := []rune(septetText(p.septets(s.headerOf(p))))
		if s.prefixed() && len(text) >= prefixSeptets {
			text = text[prefixSeptets:]
		} else if s.prefixed() && p.used*8/7 >= prefixSeptets {
			text = nil // the CR of the prefix has gone with the padding
		}
		return string(text) + strings.Repeat("@", p.zeroFill())
	}
	units := p.codeUnits(s.textStart(p))
	if len(units) == 0 || !isByteOrderMark(units[0]) {
		return string(utf16.Decode(units))
	}
	if units[0] == swappedMark {
		return string(utf16.Decode(swapped(units[1:])))
	}
	return string(utf16.Decode(units[1:]))
}

// zeroFill returns how many zeros at the end of a 7-bit page its length counts as text.
func (p page) zeroFill() int {
	const least = 2 // octets; fewer may be an "@", or spare bits
	if p.used < least || p.octets[p.used-1]|p.octets[p.used-least] != 0 {
		return 0
	}
	return max(len(trimEnd(unpackSeptets(p.octets[:p.used]), '\r'))-len(p.septets(0)), 0)
}

// textStart returns the octet at which the text of a UCS-2 page starts.
func (s Scheme) textStart(p page) int {
	if s.prefixed() {
		return 2
	}
	return s.headerOf(p)
}

// startsSwapped reports whether a UCS-2 page tells a phone that its octets are in the other order.
func (s Scheme) startsSwapped(p page) bool {
	start := s.textStart(p)
	return start+2 <= p.used && binary.BigEndian.Uint16(p.octets[start:]) == swappedMark
}

// swapped returns code units in the other byte order, without padding.
func swapped(units []uint16) []uint16 {
	other := make([]uint16, len(units))
	for i, unit := range units {
		other[i] = bits.ReverseBytes16(unit)
	}
	return trimEnd(other, '\r')
}
