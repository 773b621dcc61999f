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
// case, or "". Where the scheme cannot name it, it stands at the start of every page.
// A text that a phone would not show as it is given is refused.
func Encode(text, language string) (Scheme, []byte, error) {
	switch {
	case text == "":
		return 0, nil, errors.New("the text is empty")
	case !utf8.ValidString(text):
		return 0, nil, errors.New("the text is not valid UTF-8")
	case language != "" && (len(language) != 2 || strings.Trim(language, "abcdefghijklmnopqrstuvwxyz") != ""):
		return 0, nil, fmt.Errorf("language %q is not two lower-case letters", language)
	}
	w, units, err := newPageWriter(text, language)
	if err != nil {
		return 0, nil, err
	}
	if isByteOrderMark(units[0]) {
		return 0, nil, fmt.Errorf("the text starts with %U, which a phone takes for a byte-order mark", units[0])
	}
	content := []byte{0}
	pages := 0
	for ; len(units) > 0; pages++ {
		n := w.fit(units)
		if n == 0 {
			return 0, nil, errLooksLikePadding
		}
		content = w.appendPage(content, units[:n])
		units = units[n:]
	}
	if pages > maxPages {
		const tooLong = "the text takes %d pages of %s, and a message holds %d"
		return 0, nil, fmt.Errorf(tooLong, pages, w.scheme.Alphabet(), maxPages)
	}
	content[0] = byte(pages)
	if back, _ := Decode(w.scheme, content); back.Text != text {
		return 0, nil, errLooksLikePadding
	}
	return w.scheme, content, nil
}

var errLooksLikePadding = errors.New("part of the text, such as a CR at its end, would be taken for padding")

// pageWriter lays a text out in pages, each of which a phone reads by itself.
type pageWriter struct {
	scheme Scheme
	prefix []uint16 // the language, where it starts each page
}

// newPageWriter chooses the scheme for a text, and returns its septets or code units.
func newPageWriter(text, language string) (pageWriter, []uint16, error) {
	letters, _ := textSeptets(language)
	if septets, ok := textSeptets(text); ok {
		if language == "" {
			return pageWriter{scheme: schemeUnspecified}, septets, nil
		}
		if i := slices.Index(languages[:], language); i >= 0 && !Scheme(i).disputed() {
			return pageWriter{scheme: Scheme(i)}, septets, nil
		}
		return pageWriter{schemeGSM7Prefixed, append(letters, '\r')}, septets, nil
	}
	runes := []rune(text)
	if r := slices.Max(runes); utf16.RuneLen(r) > 1 {
		return pageWriter{}, nil, fmt.Errorf("%#U is in neither GSM 7-bit nor UCS-2", r)
	}
	if language == "" {
		return pageWriter{scheme: schemeUCS2}, utf16.Encode(runes), nil
	}
	prefix := binary.BigEndian.Uint16(packSeptets(letters))
	return pageWriter{schemeUCS2Prefixed, []uint16{prefix}}, utf16.Encode(runes), nil
}

// room returns how many septets or code units of text a page holds.
func (w pageWriter) room() int {
	if w.scheme.Alphabet() == GSM7 {
		return septetsPerPage - len(w.prefix)
	}
	return pageSize/2 - len(w.prefix)
}

// fit returns how many units go on the next page. It is 0 if no page can end among them.
func (w pageWriter) fit(units []uint16) int {
	for n := min(len(units), w.room()); n > 0; n-- {
		last := units[n-1]
		switch {
		case last == '\r':
			// A phone drops it with the padding.
		case last == escape && w.scheme.Alphabet() == GSM7:
			// It is the first half of a character.
		case last == 0 && n == w.room():
			// With no CR after it, an "@" looks like zero fill.
		case n < len(units) && isByteOrderMark(units[n]):
			// It would start the next page.
		default:
			return n
		}
	}
	return 0
}

func (w pageWriter) appendPage(content []byte, text []uint16) []byte {
	padded := slices.Concat(w.prefix, text, slices.Repeat([]uint16{'\r'}, w.room()-len(text)))
	used := len(w.prefix) + len(text)
	if w.scheme.Alphabet() == GSM7 {
		content = append(content, packSeptets(padded)...)
		return append(content, byte((used*7+7)/8))
	}
	for _, unit := range padded {
		content = binary.BigEndian.AppendUint16(content, unit)
	}
	return append(content, byte(2*used))
}
