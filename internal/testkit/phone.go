package testkit

import (
	"errors"
	"strings"
	"unicode/utf16"
)

// This file is a phone. It judges what package cbs writes, and so shares nothing with it.

// phoneAlphabet is the GSM 7-bit alphabet, a row of sixteen to a string.
var phoneAlphabet = [8]string{
	"@£$¥èéùìòÇ\nØø\rÅå", "Δ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ", " !\"#¤%&'()*+,-./", "0123456789:;<=>?",
	"¡ABCDEFGHIJKLMNO", "PQRSTUVWXYZÄÖÑÜ§", "¿abcdefghijklmno", "pqrstuvwxyzäöñüà",
}

var phoneEscapes = map[int]rune{10: '\f', 20: '^', 40: '{', 41: '}', 47: '\\', 60: '[', 61: '~', 62: ']', 64: '|', 101: '€'}

var phoneLanguages = map[byte]string{
	0: "de", 1: "en", 2: "it", 3: "fr", 4: "es", 5: "nl", 6: "sv", 7: "da", 8: "pt", 9: "fi", 10: "no", 11: "el",
	12: "tr", 13: "hu", 14: "pl", 0x20: "cs", 0x24: "is",
}

// PhoneShows returns the text and the language that Android gets out of CB Data. It reads
// each page by itself, and fails for what not all phones read alike.
func PhoneShows(scheme byte, content []byte) (text, language string, err error) {
	if scheme >= 0x21 && scheme <= 0x23 {
		return "", "", errors.New("old and new phones differ on this coding scheme")
	}
	if len(content) == 0 || content[0] == 0 || len(content) < 1+83*int(content[0]) {
		return "", "", errors.New("the pages are not all there")
	}
	language = phoneLanguages[scheme]
	for i := range int(content[0]) {
		page := content[1+83*i:][:83]
		used := page[:page[82]]
		var body, named string
		switch scheme {
		case 0x10:
			characters := []rune(phoneSeptets(used))
			named, body = string(characters[:2]), string(characters[3:])
		case 0x11:
			named, body = phoneSeptets(used[:2]), phoneUTF16(used[2:])
		case 0x48:
			named, body = language, phoneUTF16(used)
		default:
			named, body = language, phoneSeptets(used)
		}
		if i > 0 && named != language {
			return "", "", errors.New("the pages name different languages")
		}
		language = named
		text += strings.TrimRight(body, "\r")
	}
	return text, language, nil
}

func phoneSeptets(octets []byte) string {
	var text []rune
	escaped := false
	for start := 0; start+7 <= 8*len(octets); start += 7 {
		code := 0
		for bit := range 7 {
			code |= int(octets[(start+bit)/8]>>((start+bit)%8)&1) << bit
		}
		switch {
		case escaped:
			text = append(text, phoneEscapes[code])
			escaped = false
		case code == 27:
			escaped = true
		default:
			text = append(text, []rune(phoneAlphabet[code/16])[code%16])
		}
	}
	return string(text)
}

// phoneUTF16 obeys a byte-order mark, and drops it.
func phoneUTF16(octets []byte) string {
	high, low := 0, 1
	switch {
	case strings.HasPrefix(string(octets), "\xfe\xff"):
		octets = octets[2:]
	case strings.HasPrefix(string(octets), "\xff\xfe"):
		octets = octets[2:]
		high, low = 1, 0
	}
	var units []uint16
	for ; len(octets) >= 2; octets = octets[2:] {
		units = append(units, uint16(octets[high])<<8|uint16(octets[low]))
	}
	return string(utf16.Decode(units))
}
