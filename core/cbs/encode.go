package cbs

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Encode turns a text into CB Data. It uses GSM 7-bit if that has every character
// of the text, and UCS-2 if not. language is a two-letter ISO 639 code in lower
// case, or "". A text that would not read back the same is refused.
func Encode(text, language string) (Scheme, []byte, error) {
	switch {
	case text == "":
		return 0, nil, errors.New("the text is empty")
	case !utf8.ValidString(text):
		return 0, nil, errors.New("the text is not valid UTF-8")
	case language != "" && (len(language) != 2 || strings.Trim(language, "abcdefghijklmnopqrstuvwxyz") != ""):
		return 0, nil, fmt.Errorf("language %q is not two lower-case letters", language)
	}
	s, units, err := chooseScheme(text, language)
	if err != nil {
		return 0, nil, err
	}
	content := []byte{0}
	pages := 0
	for ; len(units) > 0; pages++ {
		content, units = appendPage(content, s.Alphabet(), units)
	}
	if pages > maxPages {
		return 0, nil, fmt.Errorf("the text takes %d pages of %s, and a message holds %d", pages, s.Alphabet(), maxPages)
	}
	content[0] = byte(pages)
	if back, _ := Decode(s, content); back.Text != text {
		return 0, nil, errors.New("part of the text, such as a CR at its end, would be taken for padding")
	}
	return s, content, nil
}

// chooseScheme returns the scheme for a text, and its characters after any language prefix.
func chooseScheme(text, language string) (Scheme, []uint16, error) {
	letters, _ := textSeptets(language)
	if septets, ok := textSeptets(text); ok {
		if language == "" {
			return schemeUnspecified, septets, nil
		}
		if i := slices.Index(languages[:], language); i >= 0 {
			return Scheme(i), septets, nil
		}
		return schemeGSM7Prefixed, slices.Concat(letters, []uint16{'\r'}, septets), nil
	}
	runes := []rune(text)
	if r := slices.Max(runes); utf16.RuneLen(r) > 1 {
		return 0, nil, fmt.Errorf("%#U is in neither GSM 7-bit nor UCS-2", r)
	}
	if language == "" {
		return schemeUCS2, utf16.Encode(runes), nil
	}
	prefix := binary.BigEndian.Uint16(packSeptets(letters))
	return schemeUCS2Prefixed, append([]uint16{prefix}, utf16.Encode(runes)...), nil
}

func appendPage(content []byte, a Alphabet, units []uint16) (longer []byte, rest []uint16) {
	capacity := pageSize / 2
	if a == GSM7 {
		capacity = septetsPerPage
	}
	n := min(len(units), capacity)
	// A full page must not end in the middle of a character, or in what looks like padding.
	if n == capacity {
		if keep := len(trimEnd(units[:n], '\r', 0, escape)); keep > 0 {
			n = keep
		} else {
			n--
		}
	}
	padded := slices.Concat(units[:n], slices.Repeat([]uint16{'\r'}, capacity-n))
	if a == GSM7 {
		return append(append(content, packSeptets(padded)...), byte((n*7+7)/8)), units[n:]
	}
	for _, u := range padded {
		content = binary.BigEndian.AppendUint16(content, u)
	}
	return append(content, byte(2*n)), units[n:]
}
