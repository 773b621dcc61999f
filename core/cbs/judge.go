package cbs

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/language"
)

// Fault is something about a warning that keeps phones from showing what its sender meant.
type Fault struct {
	Rule    string // a stable id, such as "content-no-page"; package compat describes each
	Message string
	// Guess is set if the octets only suggest the fault, or if phones differ in what they make of it.
	Guess bool
	// Likely is the text that the sender probably meant, where that can be had. Message has it too.
	Likely string
}

// The rules.
const (
	ruleNoPage          = "content-no-page"
	ruleNotPaged        = "content-not-paged"
	ruleCut             = "content-cut"
	rulePageLength      = "content-page-length"
	ruleAfterPages      = "content-after-pages"
	ruleBlank           = "content-blank"
	ruleNoScheme        = "coding-scheme-missing"
	ruleDisputed        = "coding-scheme-disputed"
	ruleNoPrefix        = "language-prefix-missing"
	ruleFirstPrefixOnly = "language-prefix-first-page-only"
	ruleStrayPrefix     = "language-prefix-unannounced"
	ruleNotPacked       = "text-not-packed"
	ruleUCS2As7Bit      = "text-ucs2-as-7-bit"
	rule7BitAsUCS2      = "text-7-bit-as-ucs2"
	ruleAcrossPages     = "text-packed-across-pages"
	ruleByteOrder       = "text-byte-order"
)

// Judge returns the faults that a phone meets in the content of a warning. scheme is
// nil if the request has none. What phones do is taken from Android.
func Judge(scheme *Scheme, content []byte) []Fault {
	var j judge
	var room [maxPages]page
	pages, isPaged := appendPages(room[:0], content)
	if scheme == nil {
		const message = "there is content but no coding scheme, so the text is not broadcast"
		j.add(Fault{Rule: ruleNoScheme, Message: message, Likely: likelyText(content)})
	}
	if !isPaged {
		j.notPages(scheme, content)
		return j.faults
	}
	j.layout(pages, content)
	if scheme != nil && scheme.Alphabet().isText() {
		j.text(*scheme, pages, content)
	}
	return j.faults
}

// Doubts returns the messages of the faults that [Judge] finds in CB Data. It has none for other content.
func Doubts(s Scheme, content []byte) []string {
	if _, ok := splitPages(content); !ok {
		return nil
	}
	var doubts []string
	for _, f := range Judge(&s, content) {
		doubts = append(doubts, f.Message)
	}
	return doubts
}

type judge struct{ faults []Fault }

func (j *judge) add(f Fault) {
	if f.Likely != "" {
		f.Message += "; the text is probably " + quote(f.Likely)
	}
	j.faults = append(j.faults, f)
}

func quote(text string) string { return strconv.QuoteToGraphic(text) }

// shows words what Android makes of some content.
func shows(s Scheme, content []byte) string {
	text, _ := Shown(s, content)
	return "Android shows " + quote(text)
}

// notPages says why content is not CB Data.
func (j *judge) notPages(scheme *Scheme, content []byte) {
	size, whole := Size(content)
	bare := bareText(content)
	switch {
	case bare != "":
		const message = "the content has no page count and no pages around the text, so phones show nothing"
		j.add(Fault{Rule: ruleNotPaged, Message: message, Likely: bare})
	case len(content) == 0 || content[0] == 0:
		j.add(Fault{Rule: ruleNoPage, Message: "the content has no page, so phones show nothing"})
	case size == 0:
		const message = "the content starts with %d, where a page count of 1 to 15 belongs, so phones show nothing"
		j.add(Fault{Rule: ruleNotPaged, Message: fmt.Sprintf(message, content[0])})
	case !whole:
		const message = "the page count of %d needs %d octets, and there are %d; a phone shows a part, or nothing"
		f := Fault{Rule: ruleCut, Message: fmt.Sprintf(message, content[0], size, len(content))}
		if scheme != nil {
			left, _ := DecodeCut(*scheme, content)
			f.Likely = left.Text
		}
		j.add(f)
	default:
		const message = "a page gives a length above its 82 octets, so phones show nothing"
		j.add(Fault{Rule: rulePageLength, Message: message})
	}
}

// layout finds data that no page's length covers.
func (j *judge) layout(pages []page, content []byte) {
	for i, p := range pages {
		if p.used == 0 && !p.isPadding() {
			const message = "page %d has data but a length of 0, so none of it is shown"
			j.add(Fault{Rule: rulePageLength, Message: fmt.Sprintf(message, i+1)})
		}
	}
	if size, _ := Size(content); len(Trim(content)) > size {
		const message = "%d octets after the last page are not shown, and are not all zero; they may be lost text"
		j.add(Fault{Rule: ruleAfterPages, Message: fmt.Sprintf(message, len(content)-size), Guess: true})
	}
}

func (j *judge) text(s Scheme, pages []page, content []byte) {
	if s.disputed() {
		j.disputed(s, pages, content)
		return
	}
	// In another coding the language would be unreadable too, which is no fault of its own.
	if f, found := otherCoding(s, pages); found {
		f.Message += ", and " + shows(s, content)
		j.add(f)
		return
	}
	if s.prefixed() {
		j.prefixes(s, pages, content)
	}
	if s.Alphabet() == UCS2 && !s.prefixed() && hasStrayPrefix(pages) {
		const message = "the text seems to start with a language, which its coding scheme does not announce; "
		likely := schemeUCS2Prefixed.read(pages, UCS2).Text
		j.add(Fault{Rule: ruleStrayPrefix, Message: message + shows(s, content), Guess: true, Likely: likely})
	}
	if s.Alphabet() == UCS2 && slices.ContainsFunc(pages, s.startsSwapped) {
		const message = "a page starts with U+FFFE, so phones may differ in the order in which they read its octets; "
		j.add(Fault{Rule: ruleByteOrder, Message: message + shows(s, content), Guess: true})
	}
	hasFill := func(p page) bool { return p.zeroFill() > 1 }
	if s.Alphabet() == GSM7 && slices.ContainsFunc(pages, hasFill) && slices.ContainsFunc(pages, s.showsSomething) {
		const message = "a page's length takes in zeros after its text, which are @ in GSM 7-bit; "
		j.add(Fault{Rule: rulePageLength, Message: message + shows(s, content), Guess: true})
	}
	if len(j.faults) == 0 && !slices.ContainsFunc(pages, s.showsSomething) {
		j.add(Fault{Rule: ruleBlank, Message: "the pages hold no text, so phones show an empty warning, or none"})
	}
}

// showsSomething reports whether a page has a character that can be seen.
func (s Scheme) showsSomething(p page) bool {
	// Nearly every 7-bit page starts with a letter, and need not be unpacked.
	if first := p.octets[0] & 0x7f; s < schemeGSM7Prefixed && p.used > 0 && first > ' ' {
		return true
	}
	text := s.shownOf(p)
	if s.Alphabet() == GSM7 {
		text = text[:len(text)-p.zeroFill()]
	}
	return strings.ContainsFunc(text, func(r rune) bool { return unicode.IsGraphic(r) && !unicode.IsSpace(r) })
}

func (j *judge) disputed(s Scheme, pages []page, content []byte) {
	message := "the text fits GSM 7-bit, which only older phones take this coding scheme for; " +
		"since TS 23.038 Rel-18 it means UCS-2, and " + shows(s, content)
	if s.alphabetOf(pages) == UCS2 {
		message = "the text fits UCS-2, which this coding scheme means since TS 23.038 Rel-18; " +
			"older phones may read it as GSM 7-bit, and show garbage"
	}
	j.add(Fault{Rule: ruleDisputed, Message: message, Guess: true})
}

// prefixes looks for the language at the start of each page.
func (j *judge) prefixes(s Scheme, pages []page, content []byte) {
	code, prefix := s.prefixOf(pages[0])
	if code == "" {
		const message = "the coding scheme announces a language in front of the text, but what stands there is none; "
		j.add(Fault{Rule: ruleNoPrefix, Message: message + shows(s, content), Likely: unprefixedText(s, content)})
		return
	}
	lacksIt := func(p page) bool {
		own, units := s.prefixOf(p)
		return p.used > 0 && !slices.Equal(units, prefix) && (s.Alphabet() == UCS2 || own == "")
	}
	switch at := slices.IndexFunc(pages, lacksIt); {
	case s.Alphabet() == UCS2 && !isLanguage(code) && unicode.IsLetter(rune(prefix[0])):
		// One Chinese character in ten has the bits of two letters.
		const message = "the language in front of the text is %q, which is none of ISO 639, " +
			"so it may be the text's first character; %s"
		f := Fault{Rule: ruleNoPrefix, Message: fmt.Sprintf(message, code, shows(s, content))}
		f.Guess = at < 0 // with more pages, one of them loses a character in any case
		f.Likely = unprefixedText(s, content)
		j.add(f)
	case at >= 0:
		const message = "page %d does not start with the language, but a phone takes that much off every page; %s"
		j.add(Fault{Rule: ruleFirstPrefixOnly, Message: fmt.Sprintf(message, at+1, shows(s, content))})
	}
}

// hasStrayPrefix reports whether an alphabetic text starts with one Chinese character, whose bits are a language.
func hasStrayPrefix(pages []page) bool {
	code, _ := schemeUCS2Prefixed.prefixOf(pages[0])
	if code == "" || code != strings.ToLower(code) || !isLanguage(code) {
		return false
	}
	rest := schemeUCS2Prefixed.read(pages, UCS2).Text
	return len(rest) >= telling && isAlphabetic(rest)
}

func isLanguage(code string) bool {
	_, err := language.ParseBase(code)
	return err == nil
}

// unprefixedText reads content as if its scheme announced no language.
func unprefixedText(s Scheme, content []byte) string {
	plain := schemeUnspecified
	if s.Alphabet() == UCS2 {
		plain = schemeUCS2
	}
	alert, _ := Decode(plain, content)
	return alert.Text
}

// usedOctets joins the octets of the pages that are in use.
func usedOctets(pages []page) []byte {
	var all []byte
	for _, p := range pages {
		all = append(all, p.octets[:p.used]...)
	}
	return all
}

// withoutFill cuts the zeros and CRs off the end of some octets.
func withoutFill(octets []byte) []byte { return bytes.TrimRight(octets, "\x00\r") }
