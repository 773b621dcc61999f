package input

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"
)

func pattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}

var (
	// lengthOfArray is the line that xxd -i ends with.
	lengthOfArray = pattern(`^\s*(\w+\s+)+\w*(_len|_LEN)\s*=\s*\d+;\s*$`)
	// declaration is what stands in front of an array or string in C, Go, Python or TTCN-3.
	declaration = pattern(`^\s*(?:([\w\s\[\]*:]*[g-wyzG-WYZ_\]][\w\s\[\]*:]*=)\s*(?:b?['"{\[(]|$)|([\w\s\[\]*:=]*[g-wyzG-WYZ_\]][\w\s\[\]]*)\{\s*(?:0x|/\*|$))`)
)

// decoration is what programs and tables put around octets: casts, type suffixes and line breaks.
var decoration = pattern(`\(\s*(?:byte|u?int8(?:_t)?|(?:unsigned )?char)\s*\)|\.to(?:U?Byte)\(\)|_?u8\b|\b16#|<br\s*/?>`)

// undecorate blanks the decoration in a line, so that each character keeps its column.
func undecorate(line []byte) {
	for _, clue := range []string{"byte)", "byte )", "int8", "char)", "Byte(", "u8", "16#", "<br"} {
		if bytes.Contains(line, []byte(clue)) {
			for _, found := range decoration().FindAllIndex(line, -1) {
				blank(line[found[0]:found[1]])
			}
			return
		}
	}
}

// The marks that may stand between octets: in any hex, and in source code.
const (
	hexSeparators    = " \t,:-"
	sourceSeparators = hexSeparators + "\f\v;{}[]()'\"&+\\`"
)

func isAlphanumeric(c byte) bool { return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' }

// syntaxError is a fault at one character of a line.
type syntaxError struct {
	at       int // an offset in the line
	oddDigit bool
}

func (e *syntaxError) in(number int, line []byte) error {
	place := fmt.Sprintf("line %d, column %d", number, utf8.RuneCount(line[:e.at])+1)
	if e.oddDigit {
		return fmt.Errorf("%s: odd number of hex digits: this one has no partner", place)
	}
	r, _ := utf8.DecodeRune(line[e.at:])
	return fmt.Errorf("%s: expected a hex digit, found %q (if this is not hex, name its form with --input)", place, r)
}

func hexDigit(c byte) (value byte, ok bool) {
	switch lower := c | 0x20; {
	case c >= '0' && c <= '9':
		return c - '0', true
	case lower >= 'a' && lower <= 'f':
		return lower - 'a' + 10, true
	}
	return 0, false
}

func hexDigits(text []byte) int {
	for i, c := range text {
		if _, ok := hexDigit(c); !ok {
			return i
		}
	}
	return len(text)
}

func appendOctets(dst, digits []byte) []byte {
	for ; len(digits) >= 2; digits = digits[2:] {
		high, _ := hexDigit(digits[0])
		low, _ := hexDigit(digits[1])
		dst = append(dst, high<<4|low)
	}
	return dst
}

// scanHex appends the octets of line[at:] until its end, a fault, or at least limit octets.
func scanHex(dst, line []byte, at int, separators string, limit int) ([]byte, *syntaxError) {
	for at < len(line) && len(dst) < limit {
		prefixed := at+2 < len(line) && (line[at] == '0' || line[at] == '\\') && line[at+1]|0x20 == 'x'
		if !prefixed && strings.IndexByte(separators, line[at]) >= 0 {
			at++
			continue
		}
		if prefixed {
			at += 2
		}
		n := hexDigits(line[at:min(len(line), at+2*limit)])
		if n > 1 && at+n < len(line) && line[at+n]|0x20 == 'x' && line[at+n-1] == '0' {
			n-- // the next 0x follows at once
		}
		dst = appendOctets(dst, line[at:at+n])
		end := at + n
		switch clean := end == len(line) || strings.IndexByte(separators, line[end]) >= 0; {
		case n == 1 && prefixed && clean && line[at-2] == '0':
			dst = appendOctets(dst, []byte{'0', line[at]}) // 0x7 is a number, and so not half an octet
		case n%2 == 1 && clean:
			return dst, &syntaxError{at: end - 1, oddDigit: true}
		case n%2 == 1 || n == 0:
			return dst, &syntaxError{at: end}
		}
		at = end
	}
	return dst, nil
}

// scanSource reads a line of hex that may be part of a program. It blanks what is not data.
func (t *textReader) scanSource(dst, line []byte) ([]byte, *syntaxError) {
	code := bytes.Clone(line)
	if m := declaration().FindSubmatchIndex(code[:min(len(code), 256)]); m != nil && t.comment == 0 {
		blank(code[:max(m[3], m[5])])
	}
	if literal := bytes.TrimLeft(code, " \t("); t.comment == 0 && (bytes.HasPrefix(literal, []byte("b'")) || bytes.HasPrefix(literal, []byte(`b"`))) {
		return scanBytesLiteral(dst, code, len(code)-len(literal)+1)
	}
	t.blankComments(code)
	for _, suffix := range []string{"'O", "'H"} {
		code = bytes.ReplaceAll(code, []byte(suffix), []byte("' "))
	}
	return scanHex(dst, code, 0, sourceSeparators, maxLine)
}

func blank(text []byte) {
	for i := range text {
		text[i] = ' '
	}
}

func (t *textReader) blankComments(line []byte) {
	for i := 0; i < len(line); i++ {
		switch pair := string(line[i:min(i+2, len(line))]); {
		case t.comment > 0 && pair == "*/":
			t.comment = 0
			blank(line[i : i+2])
		case t.comment > 0:
			line[i] = ' '
		case pair == "/*":
			t.comment = t.number
			blank(line[i : i+2])
		case startsComment(line[i:min(i+8, len(line))]):
			blank(line[i:])
			return
		}
	}
}

// scanBytesLiteral reads Python's b'...', in which printable octets stand for themselves.
func scanBytesLiteral(dst, line []byte, at int) ([]byte, *syntaxError) {
	quote, rest := line[at], string(line[at+1:])
	for rest != "" && rest[0] != quote {
		r, wide, tail, err := strconv.UnquoteChar(rest, quote)
		if err != nil || wide {
			return dst, &syntaxError{at: len(line) - len(rest)}
		}
		dst, rest = append(dst, byte(r)), tail
	}
	if rest == "" {
		return dst, &syntaxError{at: at}
	}
	if rest = strings.TrimLeft(rest[1:], sourceSeparators); rest != "" && rest[0] != '#' {
		return dst, &syntaxError{at: len(line) - len(rest)}
	}
	return dst, nil
}

// LooksLikeHex reports whether a command-line argument is meant as a PDU rather
// than as the name of a file. One with a typing error in it still is.
func LooksLikeHex(arg string) bool {
	const start = 4
	octets, fault := scanHex(nil, []byte(arg), 0, sourceSeparators, maxLine)
	if fault == nil || fault.oddDigit {
		return len(octets) > 0
	}
	return len(octets) >= start && couldStartPDU(octets[:start]) && !strings.ContainsAny(arg, "./")
}
