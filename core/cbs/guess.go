package cbs

import (
	"encoding/binary"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// This file reads content in other ways than its coding scheme says. Another reading
// counts only if it gives words and the scheme's own does not; words.go tells the two apart.

// GuessScheme returns a coding scheme under which CB Data reads as words. It reports
// false if there is none, or if more than one alphabet does.
func GuessScheme(content []byte) (Scheme, bool) {
	pages, ok := splitPages(content)
	if !ok {
		return 0, false
	}
	if code, _ := schemeGSM7Prefixed.prefixOf(pages[0]); isLanguage(code) {
		return schemeGSM7Prefixed, true
	}
	wide := schemeUCS2
	if code, _ := schemeUCS2Prefixed.prefixOf(pages[0]); isLanguage(code) {
		wide = schemeUCS2Prefixed
	}
	asSeptets, _ := Decode(schemeUnspecified, content)
	asUnits, _ := Decode(wide, content)
	fitsSeptets := isWords(asSeptets.Text)
	fitsUnits := isWideWords(asUnits.Text)
	switch last := pages[len(pages)-1]; {
	case last.endsIn(wideFill):
		return wide, asUnits.Text != ""
	case last.endsIn(septetFill):
		return schemeUnspecified, asSeptets.Text != ""
	case fitsUnits:
		return wide, !fitsSeptets
	}
	return schemeUnspecified, fitsSeptets
}

// What a page ends in if CRs pad it: four of UCS-2, or eight septets without the spare bits.
const (
	wideFill   = "\x00\r\x00\r\x00\r\x00\r"
	septetFill = "\x34\x1a\x8d\x46\xa3\xd1"
)

// endsIn reports whether the padding of a page has the given octets.
func (p page) endsIn(fill string) bool {
	end := pageSize
	if fill == septetFill {
		end-- // senders differ in the spare bits
	}
	return string(p.octets[end-len(fill):end]) == fill
}

// likelyText returns the text of CB Data that has no coding scheme, or "".
func likelyText(content []byte) string {
	s, ok := GuessScheme(content)
	if !ok {
		return ""
	}
	alert, _ := Decode(s, content)
	return alert.Text
}

// bareText returns the words of content that has no pages, or "".
func bareText(content []byte) string {
	if text := plainText(content); isWords(text) {
		return text
	}
	if _, whole := Size(content); len(content) > 0 && content[0] > 0 && content[0] <= maxPages && !whole {
		// A page count and a cut page are more likely, unless all of it is one script.
		if text := wideText(content); len(content)%2 == 0 && len(text) >= telling && isWideWords(text) {
			return text
		}
		return ""
	}
	if text := septetText(trimEnd(unpackSeptets(content), 0, '\r')); len(text) >= telling && isWords(text) {
		return text
	}
	if text := wideText(content); utf8.RuneCountInString(text) >= shortest && isWideWords(text) {
		return text
	}
	return ""
}

// plainText reads octets as UTF-8 or, if few are beyond ASCII, as Latin-1. It returns "" for anything else, and for very little.
func plainText(octets []byte) string {
	octets = withoutFill(octets)
	switch {
	case len(octets) < shortest:
		return ""
	case utf8.Valid(octets):
		return string(octets)
	case !mayBeLatin1(octets) || len(octets) < telling:
		return ""
	}
	text := make([]rune, len(octets))
	for i, octet := range octets {
		text[i] = rune(octet)
	}
	return string(text)
}

// mayBeLatin1 reports whether at most a quarter of some octets are beyond ASCII, and those are letters.
// Among packed septets, half are.
func mayBeLatin1(octets []byte) bool {
	beyond := 0
	for _, octet := range octets {
		if octet >= utf8.RuneSelf {
			beyond++
			if !unicode.IsLetter(rune(octet)) {
				return false
			}
		}
	}
	return 4*beyond <= len(octets)
}

// wideText reads octets as UCS-2, without padding.
func wideText(octets []byte) string {
	return string(utf16.Decode(page{octets, len(octets)}.codeUnits(0)))
}

// otherCoding returns the guess that pages are not coded as their scheme says.
func otherCoding(s Scheme, pages []page) (Fault, bool) {
	f := Fault{Guess: true}
	switch {
	case s>>4 == groupWithHeader:
		return f, false
	case s.Alphabet() == UCS2:
		f.Rule, f.Likely = otherThanUCS2(s, pages)
	default:
		f.Rule, f.Likely = otherThanSeptets(pages)
	}
	f.Message = guessWords[f.Rule]
	return f, f.Likely != ""
}

var guessWords = map[string]string{
	ruleNotPacked:   "the text looks like plain ASCII, Latin-1 or UTF-8, which is not what its coding scheme says",
	ruleUCS2As7Bit:  "the text looks like UCS-2, but its coding scheme says GSM 7-bit",
	rule7BitAsUCS2:  "the text looks like GSM 7-bit, but its coding scheme says UCS-2",
	ruleAcrossPages: "the septets seem to run on from one page to the next, but a phone reads each page from its start",
	ruleByteOrder:   "the text looks like UTF-16 with its low octets first, but UCS-2 has the high ones first",
}

// otherThanSeptets tries the other readings of pages that are said to be GSM 7-bit.
// The first test of each is cheap, since nearly all content is sound.
func otherThanSeptets(pages []page) (rule, likely string) {
	first := pages[0]
	if start := first.octets[:first.used]; startsAsUTF8(start) || mayBeLatin1(start) {
		// Packed septets hardly ever make words with spaces between them.
		text := plainText(usedOctets(pages))
		if beats(text, septetsOf(pages)) || isSentence(text) {
			return ruleNotPacked, text
		}
	}
	if first.mayBeWide() {
		text := wideTextOf(pages)
		padded := pages[len(pages)-1].endsIn(wideFill)
		isLong := utf8.RuneCountInString(text) >= shortest
		if isWideWords(text) && (padded || isLong && isGarbled(septetsOf(pages))) {
			return ruleUCS2As7Bit, text
		}
	}
	return ruleAcrossPages, acrossPages(pages)
}

// startsAsUTF8 reports whether octets are UTF-8, but for a character that the end of their page cuts.
func startsAsUTF8(octets []byte) bool {
	for len(octets) >= utf8.UTFMax {
		r, size := utf8.DecodeRune(octets)
		if r == utf8.RuneError {
			return false
		}
		octets = octets[size:]
	}
	return true
}

// mayBeWide reports whether the start of a page could be UCS-2. It skips what may be a language.
func (p page) mayBeWide() bool {
	const looked = 16
	var scripts scriptSet
	for i := 2; i+1 < min(p.used, looked); i += 2 {
		if r := rune(binary.BigEndian.Uint16(p.octets[i:])); r != 0 && !scripts.add(r) {
			return false
		}
	}
	return !p.endsIn(septetFill)
}

func septetsOf(pages []page) string {
	var all []uint16
	for _, p := range pages {
		all = append(all, p.septets(0)...)
	}
	return septetText(all)
}

// wideTextOf reads pages as UCS-2, without the language if they start with one.
func wideTextOf(pages []page) string {
	s := schemeUCS2
	if code, _ := schemeUCS2Prefixed.prefixOf(pages[0]); isLanguage(code) {
		s = schemeUCS2Prefixed
	}
	return s.read(pages, UCS2).Text
}

// acrossPages returns the text of pages whose septets were packed before they were cut, or "".
func acrossPages(pages []page) string {
	if len(pages) < 2 || pages[0].used < pageSize {
		return ""
	}
	// The five bits after a page's last septet are spare. Here they start the next one.
	spare := pages[0].octets[pageSize-1] >> 3
	isInUse := spare != 0 && spare != '\r'
	own := septetsOf(pages[1:2])
	if !isInUse && !isGarbled(own) {
		return ""
	}
	joined := trimEnd(unpackSeptets(usedOctets(pages)), 0, '\r')
	rest := septetText(joined[min(septetsPerPage, len(joined)):])
	fitsBetter := isInUse && oddness(rest) <= min(oddness(own), garbled)
	if fitsBetter || len(rest) >= telling && beats(rest, own) {
		return septetText(joined)
	}
	return ""
}

// otherThanUCS2 tries the other readings of pages that are said to be UCS-2.
func otherThanUCS2(s Scheme, pages []page) (rule, likely string) {
	if slices.ContainsFunc(pages, s.startsSwapped) {
		return "", ""
	}
	own := s.read(pages, UCS2).Text
	// Two letters of ASCII make a Chinese character, so this goes before the test of the own reading.
	if text := plainText(usedOctets(pages)); isSentence(text) || isWideUTF8(text) {
		return ruleNotPacked, text
	}
	if text := s.read(swappedPages(pages), UCS2).Text; isSwappedWords(text, own) {
		return ruleByteOrder, text
	}
	padded := pages[len(pages)-1].endsIn(septetFill)
	if isWideWords(own) && !padded {
		return "", ""
	}
	if text := septetsOf(pages); isWords(text) && (padded || len(text) >= telling) {
		return rule7BitAsUCS2, text
	}
	return "", ""
}

// swappedPages returns pages with the two octets of each character in the other order.
func swappedPages(pages []page) []page {
	other := make([]page, len(pages))
	for i, p := range pages {
		other[i] = page{slices.Clone(p.octets), p.used}
		for pair := range slices.Chunk(other[i].octets, 2) {
			slices.Reverse(pair)
		}
	}
	return other
}

// isWideUTF8 reports whether a text that was read as UTF-8 has so many characters beyond Latin-1 that this is no chance.
func isWideUTF8(text string) bool {
	beyond := utf8.RuneCountInString(strings.Map(func(r rune) rune {
		if r <= unicode.MaxLatin1 {
			return -1
		}
		return r
	}, text))
	return beyond >= shortest && isWideWords(text)
}

// alphabetOf returns the alphabet of some pages. For a disputed scheme it is the one that fits them.
func (s Scheme) alphabetOf(pages []page) Alphabet {
	if !s.disputed() {
		return s.Alphabet()
	}
	last := pages[len(pages)-1]
	text := schemeUCS2.read(pages, UCS2).Text
	switch {
	case last.endsIn(wideFill):
		return UCS2
	case last.endsIn(septetFill) || !isWideWords(text):
		return GSM7
	case isAlphabetic(text) || isGarbled(septetsOf(pages)):
		return UCS2
	}
	return GSM7
}
