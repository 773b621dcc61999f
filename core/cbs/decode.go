package cbs

import (
	"encoding/binary"
	"slices"
	"unicode/utf16"
)

// Alert is a broadcast message as a person reads it.
type Alert struct {
	Text     string // pages joined, with no padding or language prefix; may hold control characters
	Language string // ISO 639 code, or "" if none is given
	Pages    int
}

// Decode reads the text of CB Data as its sender meant it; [Shown] has what a phone makes
// of it. It reports false for content that is not CB Data, and for 8-bit or compressed data.
// Under the schemes 0x21 to 0x23, which have changed their alphabet, it takes the one that fits.
func Decode(s Scheme, content []byte) (Alert, bool) {
	pages, ok := splitPages(content)
	if !ok || !s.Alphabet().isText() {
		return Alert{}, false
	}
	return s.read(pages, s.alphabetOf(pages)), true
}

// read joins pages as their sender meant them.
func (s Scheme) read(pages []page, alphabet Alphabet) Alert {
	alert := Alert{Language: s.Language(), Pages: len(pages)}
	var units, prefix []uint16
	for i, p := range pages {
		read := p.septets
		if alphabet == UCS2 {
			read = p.codeUnits
		}
		text := read(s.headerOf(p))
		switch {
		case i == 0 && s.prefixed():
			alert.Language, prefix = s.prefixOf(p)
			text = text[min(len(prefix), len(text)):]
		case alert.Language != "" && slices.Equal(text[:min(len(prefix), len(text))], prefix):
			text = text[len(prefix):] // it belongs on every page, but some senders leave it out
		}
		units = append(units, text...)
	}
	if alphabet == UCS2 {
		alert.Text = string(utf16.Decode(units))
	} else {
		alert.Text = septetText(units)
	}
	return alert
}

// headerOf returns the octets of a page's user data header, if the scheme has one.
func (s Scheme) headerOf(p page) int {
	if s>>4 != groupWithHeader {
		return 0
	}
	return min(int(p.octets[0])+1, p.used)
}

// prefixSeptets is the length of the language in GSM 7-bit: two letters and a CR.
const prefixSeptets = 3

// prefixOf returns the language indication that starts p: two letters and a CR in GSM
// 7-bit, or two letters packed into the place of one UCS-2 character. A phone shows none
// of it, whatever it holds. The language is "" if it does not hold two letters.
func (s Scheme) prefixOf(p page) (language string, prefix []uint16) {
	septets := unpackSeptets(p.octets[:prefixSeptets])
	prefix = septets
	wellFormed := septets[2] == '\r'
	if s == schemeUCS2Prefixed {
		prefix = []uint16{binary.BigEndian.Uint16(p.octets)}
		wellFormed = p.octets[1]>>6 == 0 // two bits of padding follow the letters
	}
	isLetter := func(septet uint16) bool { return septet|0x20 >= 'a' && septet|0x20 <= 'z' }
	if !wellFormed || !isLetter(septets[0]) || !isLetter(septets[1]) {
		return "", prefix
	}
	return septetText(septets[:2]), prefix
}

// isPadding reports whether a page holds nothing but zeros or CRs, in either alphabet.
func (p page) isPadding() bool {
	full := page{p.octets, pageSize}
	return len(full.codeUnits(0)) == 0 || len(trimEnd(unpackSeptets(p.octets), 0, '\r')) == 0
}

// septets returns the characters of a 7-bit page that follow a header of so many octets.
func (p page) septets(header int) []uint16 {
	all := unpackSeptets(p.octets)
	n := p.used * 8 / 7
	text := all[min((header*8+6)/7, n):n]
	// A zero septet is both "@" and fill. It is text if CR padding follows, or
	// if it stands alone and is not just the seven spare bits of the last octet.
	if n == len(all) || all[len(all)-1] != '\r' {
		if bare := trimEnd(text, 0); len(text)-len(bare) > 1 || p.used%7 == 0 {
			text = bare
		}
	}
	return trimEnd(text, '\r')
}

// codeUnits returns the characters of a UCS-2 page that follow a header of so many octets.
func (p page) codeUnits(header int) []uint16 {
	var units []uint16
	for i := header; i+1 < p.used; i += 2 {
		units = append(units, binary.BigEndian.Uint16(p.octets[i:]))
	}
	return trimEnd(units, 0, '\r', '\r'<<8|'\r')
}

func trimEnd(units []uint16, padding ...uint16) []uint16 {
	for len(units) > 0 && slices.Contains(padding, units[len(units)-1]) {
		units = units[:len(units)-1]
	}
	return units
}
