package cbs

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file tells words from what a wrong decoding makes of them. It knows no language.

// The lengths, in characters, below which a text shows nothing, and from which it shows much.
const (
	shortest = 4
	telling  = 8
)

// The oddness up to which a text is words, and from which it is garbage. Warnings stay
// below 0.1 unless they are mostly a link, and septets that are read at a wrong bit give about 0.5.
const (
	plain   = 0.15
	garbled = 0.25
)

// oddness returns the share of a text's characters that would hardly stand where they do in words.
func oddness(text string) float64 {
	odd := 0
	before := ' '
	for _, r := range text {
		if isOdd(before, r) {
			odd++
		}
		before = r
	}
	return float64(odd) / float64(max(utf8.RuneCountInString(text), 1))
}

func isOdd(before, r rune) bool {
	switch {
	case r == ' ' || r == '\n' || r == '\r':
		return false
	case unicode.IsLetter(r):
		changesCase := unicode.IsLower(before) && unicode.IsUpper(r)
		changesScript := unicode.IsLower(r) && unicode.IsLetter(before) && isGreek(before) != isGreek(r)
		return changesCase || changesScript || strings.ContainsRune(";?!", before)
	case unicode.IsDigit(r):
		return unicode.IsLetter(before)
	case r > unicode.MaxLatin1:
		return !unicode.IsGraphic(r)
	}
	return !strings.ContainsRune(`.,:;!?'"()-/%`, r)
}

func isGreek(r rune) bool { return r>>7 == 0x380>>7 }

func isWords(text string) bool {
	return strings.ContainsFunc(text, isLetterOrDigit) && oddness(text) <= plain && !strings.ContainsFunc(text, isStray)
}

func isLetterOrDigit(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// isStray reports whether r is a control character other than white space.
func isStray(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }

func isGarbled(text string) bool { return oddness(text) >= garbled }

// beats reports whether one reading gives words where another does not.
func beats(text, other string) bool { return isWords(text) && isGarbled(other) }

// isSentence reports whether a text is words, with a space at least as often as words have one.
func isSentence(text string) bool {
	const longWord = 16
	return len(text) >= telling && isWords(text) && strings.Count(text, " ")*longWord >= len(text)
}

// scriptSet holds the scripts of a text in UCS-2, apart from Latin. Other octets that
// are read as UCS-2 fall all over Unicode.
type scriptSet struct {
	blocks [2]rune
	n      int
}

// The blocks that span more than 256 code points.
const (
	blockHan    = 0x4e
	blockHangul = 0xac
)

// add reports false if r is no character of a warning, or is of a third script.
func (s *scriptSet) add(r rune) bool {
	block := r >> 8
	switch {
	case r < 0x300:
		return !isStray(r)
	case block == 0x1e, block == 0x20, block == 0x21, r>>6 == 0x3000>>6, block == 0xff && r < 0xfff0, r == byteOrderMark:
		return true // more Latin, and punctuation
	case block == 0x30, r >= 0x4e00 && r <= 0x9fff:
		block = blockHan
	case r >= 0xac00 && r <= 0xd7a3:
		block = blockHangul
	case r >= 0x2800 || !unicode.IsGraphic(r):
		return false
	}
	if slices.Contains(s.blocks[:s.n], block) {
		return true
	}
	if s.n == len(s.blocks) {
		return false
	}
	s.blocks[s.n] = block
	s.n++
	return true
}

// isWideWords reports whether a text that was read as UCS-2 keeps to one script, or to two if it is long.
func isWideWords(text string) bool {
	var scripts scriptSet
	length := 0
	for _, r := range text {
		if !scripts.add(r) {
			return false
		}
		length++
	}
	return length > 0 && (scripts.n < 2 || length >= 2*telling)
}

// isAlphabetic reports whether a text has nothing of East Asia, whose scripts fill most of UCS-2.
func isAlphabetic(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= 0x2800 })
}

// isSwappedWords reports whether a text that was read in the other byte order is words, and is not just another
// reading of its own text. An alphabet that is swapped may look like Chinese.
func isSwappedWords(text, own string) bool {
	if utf8.RuneCountInString(text) < telling || !isWideWords(text) {
		return false
	}
	return isAlphabetic(text) && isWords(text) || !isWideWords(own)
}
