package input

import (
	"bytes"

	"github.com/sabpcompat/sabpcompat/core"
)

var timestampPattern = pattern(`^\s*[\[<]?(\d{4}[-/]\d\d[-/]\d\d[ T_]\d\d:|\d\d:\d\d:\d\d[ .,\]]|[A-Z][a-z]{2} [ \d]\d \d\d:|[A-Z][a-z]{2} [A-Z][a-z]{2} )`)

func hasTimestamp(line []byte) bool { return timestampPattern().Match(line[:min(len(line), 64)]) }

func isAlphanumeric(c byte) bool { return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' }

// logLine looks for PDUs among words. A line with none is passed over in a log,
// and is the error asHex anywhere else.
func (t *textReader) logLine(line []byte, asHex error) {
	at := t.findPDU(line)
	switch {
	case at >= 0:
		t.isLog = true
		t.logRun(line, at)
	case t.isLog:
		t.logWithoutStart(line)
	default:
		t.fail(t.number, nil, asHex)
	}
}

// findPDU returns the offset of the first word at which a PDU starts, or -1.
func (t *textReader) findPDU(line []byte) int {
	const enough = 64
	for at := range line {
		if c := line[at]; c != '0' && c != '2' && c != '4' && c != '\\' || at > 0 && isAlphanumeric(line[at-1]) {
			continue
		}
		t.octets, _ = scanHex(t.octets[:0], line[:min(len(line), at+8*enough)], at, hexSeparators, enough)
		if startsPDU(t.octets) {
			return at
		}
	}
	return -1
}

// logRun takes the hex from line[at:], and any PDU after the words that end it.
func (t *textReader) logRun(line []byte, at int) {
	for {
		var fault *syntaxError
		if t.octets, fault = scanHex(t.octets[:0], line, at, hexSeparators, maxLine); fault == nil {
			t.line(t.number, t.octets)
			return
		}
		// Words may follow whole PDUs, and a word may start like hex.
		const wordLike = 4
		whole := wholePDUs(t.octets)
		if fault.line = t.number; whole == 0 && (fault.oddDigit || isAlphanumeric(line[fault.at])) || whole > 0 && len(t.octets)-whole > wordLike {
			t.fail(t.number, t.octets, fault.in(line))
			return
		} else if whole == 0 {
			whole = len(t.octets)
		}
		t.line(t.number, t.octets[:whole])
		next := t.findPDU(line[fault.at:])
		if next <= 0 {
			return
		}
		at = fault.at + next
	}
}

// wholePDUs returns how many octets at the start of data are whole PDUs.
func wholePDUs(data []byte) int {
	for n := 0; ; {
		size, err := core.Size(data[n:])
		if err != nil || size > len(data)-n {
			return n
		}
		n += size
	}
}

// logWithoutStart takes the hex that ends a line, if it goes on with a PDU or has
// the header of one, so that a damaged PDU is reported rather than passed over.
func (t *textReader) logWithoutStart(line []byte) {
	const least = 8
	at := bytes.LastIndexFunc(line, func(r rune) bool { return r != ' ' && hexDigits([]byte{byte(min(r, 0x7f))}) == 0 }) + 1
	for at > 0 && at < len(line) && isAlphanumeric(line[at-1]) && isAlphanumeric(line[at]) {
		at++
	}
	octets, fault := scanHex(t.octets[:0], line, at, " ", maxLine)
	switch wrapped := len(t.pending) > 0 && len(octets) > 0 && (len(octets) == t.width || len(octets) == t.needs()); {
	case fault == nil && wrapped:
		t.more(t.number, octets)
	case len(octets) < least || !couldStartPDU(octets):
		t.proseSeen++
	case fault != nil:
		fault.line = t.number
		t.fail(t.number, octets, fault.in(line))
	default:
		t.flush()
		t.more(t.number, octets)
	}
}
