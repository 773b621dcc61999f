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

// Decode reads the text of CB Data. It reports false for content that is not CB
// Data, and for 8-bit or compressed data.
func Decode(s Scheme, content []byte) (Alert, bool) {
	pages, ok := splitPages(content)
	alphabet := s.Alphabet()
	if !ok || alphabet != GSM7 && alphabet != UCS2 {
		return Alert{}, false
	}
	var units, prefix []uint16
	for i, p := range pages {
		header := 0
		if s>>4 == groupWithHeader {
			header = min(int(p.octets[0])+1, p.used)
		}
		read := p.septets
		if alphabet == UCS2 {
			read = p.codeUnits
		}
		text := read(header)
		if i == 0 && s.prefixed() {
			prefix = s.prefixOf(p)
		}
		// Some senders repeat the language on every page.
		if n := min(len(prefix), len(text)); slices.Equal(text[:n], prefix[:n]) {
			text = text[n:]
		}
		units = append(units, text...)
	}
	alert := Alert{Language: s.Language(), Pages: len(pages)}
	if len(prefix) > 0 {
		alert.Language = septetText(unpackSeptets(pages[0].octets[:2]))
	}
	if alphabet == UCS2 {
		alert.Text = string(utf16.Decode(units))
	} else {
		alert.Text = septetText(units)
	}
	return alert, true
}

// prefixOf returns the language indication that starts p: two letters and a CR
// in GSM 7-bit, or two letters packed into the place of one UCS-2 character.
func (s Scheme) prefixOf(p page) []uint16 {
	if s == schemeUCS2Prefixed {
		return []uint16{binary.BigEndian.Uint16(p.octets)}
	}
	return unpackSeptets(p.octets[:3])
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
