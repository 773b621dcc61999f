package asn1

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

type source struct {
	name, text string
	lineEnds   []int // the offset of each line feed
}

func newSource(name, text string) *source {
	s := &source{name: name, text: text}
	for at := range len(text) {
		if text[at] == '\n' {
			s.lineEnds = append(s.lineEnds, at)
		}
	}
	return s
}

// token is a word, a number or a mark. The last of a run has no text.
type token struct {
	text   string
	source *source
	offset int
}

func (t token) isWord() bool   { return t.text != "" && isLetter(t.text[0]) }
func (t token) isUpper() bool  { return t.isWord() && t.text[0] <= 'Z' }
func (t token) isLower() bool  { return t.isWord() && t.text[0] >= 'a' }
func (t token) isNumber() bool { return t.text != "" && isDigit(t.text[0]) }
func (t token) isField() bool  { return len(t.text) > 1 && t.text[0] == '&' }

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }

// line counts from 1.
func (t token) line() int {
	before, _ := slices.BinarySearch(t.source.lineEnds, t.offset)
	return before + 1
}

func (t token) errorf(format string, args ...any) *Error {
	before := t.source.text[:t.offset]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return &Error{
		File: t.source.name, Line: t.line(), Column: utf8.RuneCountInString(line) + 1,
		Message: fmt.Sprintf(format, args...),
	}
}

func (t token) expected(what string) *Error {
	if t.text == "" {
		return t.errorf("expected %s, found nothing more", what)
	}
	return t.errorf("expected %s, found %.60q", what, t.text)
}

func (t token) unsupported(what string) *Error {
	err := t.errorf("%s is not supported", what)
	err.Err = ErrUnsupported
	return err
}

// maxUnclosed bounds how often the text is searched to its end for a "*/".
const maxUnclosed = 32

// maxTokens bounds the memory. MaxSize of prose has about half as many.
const maxTokens = 3_000_000

// lex fails only for a text that is too long, since it may be prose: what is not
// ASN.1 becomes a mark that the parser will not expect.
func lex(s *source) []token {
	var tokens []token
	inModule, unclosed := false, 0
	for at := 0; at < len(s.text); {
		rest := s.text[at:]
		r, n := utf8.DecodeRuneInString(rest)
		switch {
		case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || r == utf8.RuneError: // the last was a no-break space
		case strings.HasPrefix(rest, "--"):
			n = lineComment(rest)
		case strings.HasPrefix(rest, "/*") && unclosed < maxUnclosed && (inModule || at == 0 || s.text[at-1] <= ' '):
			// In prose, the same marks within a word are a file pattern.
			if n = blockComment(rest); n == 0 {
				tokens, n = append(tokens, token{rest[:2], s, at}), 2
				unclosed++
			}
		default:
			n = max(n, tokenLength(rest))
			tokens = append(tokens, token{rest[:n], s, at})
			inModule = rest[:n] == "DEFINITIONS" || inModule && rest[:n] != "END"
		}
		if len(tokens) > maxTokens {
			panic(tokens[maxTokens].errorf("more than the limit of %d words and marks in one file", maxTokens))
		}
		at += n
	}
	return append(tokens, token{"", s, len(s.text)})
}

// lineComment returns the length of a comment that ends at the next "--" or with its line.
func lineComment(text string) int {
	// A rule of hyphens opens one comment, however many there are.
	i := len(text) - len(strings.TrimLeft(text, "-"))
	if i == 4 {
		return i
	}
	for ; i < len(text) && text[i] != '\n'; i++ {
		if strings.HasPrefix(text[i:], "--") {
			return len(text) - len(strings.TrimLeft(text[i:], "-"))
		}
	}
	return i
}

// blockComment returns the length of a comment, which may nest, or 0 if it is never closed.
func blockComment(text string) int {
	for i, depth := 2, 1; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "/*":
			i, depth = i+1, depth+1
		case "*/":
			if i, depth = i+1, depth-1; depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}

func tokenLength(text string) int {
	for _, mark := range []string{"::=", "...", "..", "[[", "/*"} {
		if strings.HasPrefix(text, mark) {
			return len(mark)
		}
	}
	n := 1
	switch {
	case isDigit(text[0]):
		for n < len(text) && isDigit(text[n]) {
			n++
		}
	case isLetter(text[0]) || text[0] == '&':
		inWord := func(i int) bool { return i < len(text) && (isLetter(text[i]) || isDigit(text[i])) }
		for inWord(n) || inWord(n+1) && text[n] == '-' {
			n++
		}
	}
	return n
}

// cursor reads a run of tokens.
type cursor struct {
	tokens []token
	depth  int // of nested types
}

func (c *cursor) peek() token { return c.ahead(0) }

func (c *cursor) ahead(n int) token { return c.tokens[min(n, len(c.tokens)-1)] }

func (c *cursor) done() bool { return len(c.tokens) == 1 }

func (c *cursor) next() token {
	t := c.peek()
	if !c.done() {
		c.tokens = c.tokens[1:]
	}
	return t
}

func (c *cursor) accept(text string) bool {
	found := !c.done() && c.peek().text == text
	if found {
		c.next()
	}
	return found
}

func (c *cursor) expect(text string) {
	if !c.accept(text) {
		panic(c.peek().expected(fmt.Sprintf("%q", text)))
	}
}

func (c *cursor) take(is func(token) bool, what string) token {
	if c.done() || !is(c.peek()) {
		panic(c.peek().expected(what))
	}
	return c.next()
}

// braces returns what stands between "{" and its "}", to be read once its meaning
// is known. The "}" stays as the last token.
func (c *cursor) braces() cursor {
	c.expect("{")
	inner := c.tokens
	for n, depth := 1, 1; ; n++ {
		switch t := c.next(); t.text {
		case "{":
			depth++
		case "}":
			if depth--; depth == 0 {
				return cursor{tokens: inner[:n]}
			}
		case "", "::=", "END":
			panic(t.expected(`"}"`))
		}
	}
}

// end checks that a run from braces has been read to its "}".
func (c *cursor) end(what string) {
	if !c.done() {
		panic(c.peek().expected(what))
	}
}
