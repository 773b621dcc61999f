package input

import (
	"bytes"
	"encoding/base64"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/sabpcompat/sabpcompat/core"
)

// notation is a way of writing octets in a line.
type notation uint8

const (
	hexWords   notation = iota // 0001, 00 01, 0x00,0x01 or \x00\x01
	numberList                 // 0, 1, -128, 0x80
	quotedText                 // "\x00\x01B0\n", where a printable octet stands for itself
	base64Word
)

// run is octets that follow each other in one notation, somewhere in a line.
type run struct {
	line     []byte
	start    int
	notation notation

	// These are set by read.
	at       int          // where the run has ended
	fault    *syntaxError // if it has ended in a word that starts like one of its own
	longWord bool         // its first word is more than a group of octets
}

// How much read takes, beside a count of octets.
const (
	wholeRun   = math.MaxInt32
	untilWhole = wholeRun - 1 // up to the first end of a word that is also the end of a PDU
)

// read appends the octets of the run, from its start, until dst has at least limit.
func (r *run) read(dst []byte, limit int) []byte {
	r.at = r.start
	r.fault = nil
	switch r.notation {
	case numberList:
		return r.numbers(dst, limit)
	case quotedText:
		return r.quoted(dst, limit)
	case base64Word:
		return r.base64(dst, limit)
	default:
		return r.hex(dst, limit)
	}
}

// pduEnds follows the framing of octets as they are read.
type pduEnds struct{ start, due int }

// reached reports whether octets end with a whole PDU. It asks again only when enough has been added.
func (e *pduEnds) reached(octets []byte) bool {
	for len(octets) >= e.due {
		size, err := core.Size(octets[e.start:])
		if err != nil {
			e.due = math.MaxInt
			break
		}
		if e.due = e.start + size; e.due > len(octets) {
			break
		}
		if e.start = e.due; e.start == len(octets) {
			return true
		}
	}
	return false
}

// hex reads words for as long as they are separated alike, so that a time, a row's
// number or a length beside the octets is not taken for more of them.
func (r *run) hex(dst []byte, limit int) []byte {
	const longestGroup = 16 // digits
	var ends pduEnds
	var firstGap byte
	firstSize := 0
	for at := r.start; len(dst) < limit; {
		digits, end, fault := hexWord(r.line, at, 2*(limit-len(dst)))
		// After a long word, only another long one goes on, or the rest of several.
		if r.longWord && firstSize > 0 && len(digits) <= longestGroup && len(dst) <= firstSize/2 {
			break
		}
		// A row's number may pass for the first octet of the PDU that stands next to it.
		isSecond := !r.longWord && firstSize > 0 && len(dst) == firstSize/2
		if isSecond && len(digits) > longestGroup && looksLikeMessage(appendOctets(nil, digits[:min(len(digits), 2*headSize)])) {
			break
		}
		if r.fault = fault; fault != nil || len(digits) == 0 {
			return appendOctets(dst, digits)
		}
		dst = appendOctets(dst, digits)
		r.at = end
		if limit == untilWhole && ends.reached(dst) {
			break
		}
		gap, next := gapAt(r.line, end)
		if firstSize == 0 {
			firstSize = len(digits)
			firstGap = gap
			r.longWord = firstSize > longestGroup
		}
		// Some dumps put a hyphen between the two halves of a line.
		isMiddle := gap == '-' && firstGap == ' ' && next == end+1 && len(dst)%8 == 0
		if gap != firstGap && !isMiddle || gap == noGap || r.longWord && gap != ' ' {
			break
		}
		at = next
	}
	return dst
}

// hexWord returns up to most digits of the word at line[at:], and where they end.
// There are none if it is some other word. One that only starts like hex is a fault.
func hexWord(line []byte, at, most int) (digits []byte, end int, fault *syntaxError) {
	prefixed := hasHexPrefix(line, at)
	if prefixed {
		at += 2
	}
	most = min(most, len(line)-at)
	end = at + hexDigits(line[at:at+most])
	if end > at+1 && hasHexPrefix(line, end-1) {
		end-- // the next 0x follows at once
	}
	digits = line[at:end]
	cutOff := len(digits) == most
	switch endsWord := end == len(line) || !isAlphanumeric(line[end]) || hasHexPrefix(line, end); {
	case len(digits) == 0:
	case !endsWord && !cutOff:
		fault = &syntaxError{at: end}
	case len(digits) == 1 && prefixed:
		digits = []byte{'0', digits[0]} // 0x7 is a number, and so not half an octet
	case len(digits)%2 == 1:
		fault = &syntaxError{at: end - 1, oddDigit: true}
	}
	return digits, end, fault
}

func hasHexPrefix(line []byte, at int) bool {
	return at+2 < len(line) && (line[at] == '0' || line[at] == '\\') && line[at+1]|0x20 == 'x'
}

// The kinds of gap, beside the mark that one has in it.
const (
	noGap    = 0   // what follows is not part of the run
	emptyGap = 'x' // a prefix starts the next word
)

// gapAt returns the mark that separates the word ending at line[at] from the next, and where that starts.
func gapAt(line []byte, at int) (gap byte, next int) {
	const widest = 12 // a blanked cast fits
	if hasHexPrefix(line, at) {
		return emptyGap, at
	}
	gap = noGap
	for next = at; next < len(line) && next-at <= widest; next++ {
		switch c := line[next]; {
		case c == ' ' && gap == noGap:
			gap = c
		case c == ' ':
		case bytes.IndexByte([]byte("\t,:-"), c) >= 0 && (gap == noGap || gap == ' '):
			gap = c
		default:
			return gap, next
		}
	}
	return noGap, next
}

// numbers reads a list as programs print arrays of bytes. Java's are signed.
func (r *run) numbers(dst []byte, limit int) []byte {
	var ends pduEnds
	for at := r.start; len(dst) < limit; {
		end := at + 1
		for end < len(r.line) && end-at < 6 && isAlphanumeric(r.line[end]) {
			end++
		}
		word := r.line[at:end]
		isPadded := len(word) > 1 && word[0] == '0' && word[1]|0x20 != 'x' // so it is hex without a prefix
		n, err := strconv.ParseInt(string(word), 0, 16)
		if isPadded || err != nil || n < math.MinInt8 || n > math.MaxUint8 {
			break
		}
		dst = append(dst, byte(n))
		r.at = end
		at = len(r.line) - len(bytes.TrimLeft(r.line[end:], ", "))
		if at == end || at == len(r.line) || limit == untilWhole && ends.reached(dst) {
			break
		}
	}
	return dst
}

// quoted reads a string or a Python bytes object, from its opening quote.
func (r *run) quoted(dst []byte, limit int) []byte {
	const longestEscape = len(`\U0010ffff`)
	quote := r.line[r.start]
	for r.at++; r.at < len(r.line) && len(dst) < limit; {
		rest := r.line[r.at:]
		if rest[0] == quote {
			r.at++
			break
		}
		if rest[0] != '\\' {
			dst = append(dst, rest[0])
			r.at++
			continue
		}
		if len(rest) > 1 && (rest[1] == '\'' || rest[1] == '"') {
			dst = append(dst, rest[1])
			r.at += 2
			continue
		}
		escape := string(rest[:min(len(rest), longestEscape)])
		value, isRune, tail, err := strconv.UnquoteChar(escape, quote)
		if err != nil {
			r.fault = &syntaxError{at: r.at}
			break
		}
		if isRune {
			dst = utf8.AppendRune(dst, value) // Go's %q writes octets that happen to be UTF-8 so
		} else {
			dst = append(dst, byte(value))
		}
		r.at += len(escape) - len(tail)
	}
	return dst
}

func (r *run) base64(dst []byte, limit int) []byte {
	word := r.line[r.start:]
	word = word[:min(len(word), (limit/3+1)*4)]
	if end := bytes.IndexFunc(word, func(c rune) bool { return c > 'z' || !isBase64([]byte{byte(c)}) || c == '=' }); end >= 0 {
		word = word[:end]
	}
	r.at += len(word)
	dst, _ = base64.RawStdEncoding.AppendDecode(dst, word) // a stray last character leaves the PDU cut short
	return dst
}
