package input

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
)

var (
	timestampPattern = pattern(`^\s*[\[<]?(\d{4}[-/]\d\d[-/]\d\d[ T_]\d\d:|\d\d:\d\d:\d\d[ .,\]]|[A-Z][a-z]{2} [ \d]\d \d\d:|[A-Z][a-z]{2} [A-Z][a-z]{2} )`)
	// loggedDump is a line of a dump, or its end, after the words that a logger puts in front.
	loggedDump = pattern(`\s((?:0x)?[[:xdigit:]]{4,8}(?::\s|\s\s)\s*[[:xdigit:]]{2,4}(?:\s|$)|[[:xdigit:]]{8}$|\*$)`)
)

func hasTimestamp(line []byte) bool { return timestampPattern().Match(line[:min(len(line), 64)]) }

func isAlphanumeric(c byte) bool { return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' }

func isSeparator(c byte) bool { return strings.IndexByte(hexSeparators, c) >= 0 }

// passedOver counts lines that were not read, and keeps the numbers of the first few.
type passedOver struct {
	count int
	first []int
}

func (p *passedOver) add(line int) {
	const shown = 5
	if p.count++; p.count <= shown {
		p.first = append(p.first, line)
	}
}

func (p *passedOver) String() string {
	text := strings.ReplaceAll(strings.Trim(fmt.Sprint(p.first), "[]"), " ", ", ")
	if more := p.count - len(p.first); more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text
}

// logLine looks for PDUs among words. A line with none is passed over in a log,
// and is the error asHex anywhere else.
func (t *textReader) logLine(line []byte, asHex error) {
	switch at := t.findPDU(line, startsPDU); {
	case at >= 0:
		t.isLog = true
		t.logRun(line, at)
	case t.continuesLoggedPDU(line):
		t.more(t.number, t.octets)
	case !t.isLog && !bytes.HasSuffix(bytes.TrimSpace(line), []byte{':'}): // a title ends with a colon
		t.fail(t.number, nil, asHex)
	default:
		// A damaged or unusual PDU must be reported, not passed over.
		if at = t.findPDU(line, couldStartPDU); at >= 0 {
			t.flush()
			t.logRun(line, at)
		} else {
			t.prose.add(t.number)
		}
	}
}

// loggedDumpLine takes a line of a dump that has a logger's prefix.
func (t *textReader) loggedDumpLine(line []byte) bool {
	const longest = 300
	m := loggedDump().FindSubmatchIndex(line[:min(len(line), longest)])
	if m == nil || len(line) > longest || t.dump.active && m[2] != t.logColumn && line[m[2]] != '0' {
		return false
	}
	if offset, _, _ := splitOffset(line[m[2]:]); !t.dump.active && (offset == nil || len(bytes.Trim(offset, "0")) > 0) {
		return false
	}
	bare := bytes.Clone(line)
	blank(bare[:m[2]])
	t.logColumn = m[2]
	return t.dumpLine(bare)
}

// findPDU returns the offset of the first word at which there is hex that passes a test, or -1.
func (t *textReader) findPDU(line []byte, test func([]byte) bool) int {
	const least, enough = 3, 64
	for at := range line {
		if c := line[at]; c != '0' && c != '2' && c != '4' && c != '\\' || at > 0 && isAlphanumeric(line[at-1]) {
			continue
		}
		window := line[:min(len(line), at+8*enough)]
		t.octets, _ = scanHex(t.octets[:0], window[:runEnd(window, at)], at, hexSeparators, enough)
		if len(t.octets) >= least && test(t.octets) && mostlyHex(window[at:]) {
			return at
		}
	}
	return -1
}

// mostlyHex reports whether text starts with as much hex as a small PDU has, a typing error aside.
func mostlyHex(text []byte) bool {
	const smallest = 14
	digits, others := 0, 0
	for _, c := range text {
		if _, ok := hexDigit(c); ok {
			digits++
		} else if !isSeparator(c) && c != 'x' && c != '\\' {
			others++
		}
		if digits == smallest || others > 1 {
			break
		}
	}
	return digits == smallest
}

// runEnd returns where the hex at line[at:] ends at the latest, so that a number in
// the words after it is not taken for octets. A long word stands alone, and short
// ones go on for as long as they are separated alike.
func runEnd(line []byte, at int) int {
	const longWord = 18
	var first []byte
	for end := at; ; {
		word := end
		for end < len(line) && !isSeparator(line[end]) {
			end++
		}
		next := end
		for next < len(line) && isSeparator(line[next]) {
			next++
		}
		gap := bytes.Trim(line[end:next], " \t")
		if word == at {
			first = gap
		}
		if next == len(line) || end-word > longWord || !bytes.Equal(gap, first) {
			return end
		}
		end = next
	}
}

// logRun takes the hex from line[at:], and any PDU after it.
func (t *textReader) logRun(line []byte, at int) {
	for {
		end := runEnd(line, at)
		var fault *syntaxError
		t.octets, fault = scanHex(t.octets[:0], line[:end], at, hexSeparators, maxLine)
		n := len(t.octets)
		if fault != nil {
			// Words may follow whole PDUs, and a word may start like hex.
			const wordLike = 4
			whole := wholePDUs(t.octets)
			if whole == 0 && (fault.oddDigit || isAlphanumeric(line[fault.at])) || whole > 0 && n-whole > wordLike {
				fault.line = t.number
				t.fail(t.number, t.octets, fault.in(line))
				return
			}
			if end = fault.at; whole > 0 {
				n = whole
			}
		}
		t.logColumn, t.logPrefix = at, withoutDigits(t.logPrefix[:0], line[:min(at, maxPrefix)])
		t.line(t.number, t.octets[:n])
		next := t.findPDU(line[end:], startsPDU)
		if next <= 0 {
			return
		}
		at = end + next
	}
}

const maxPrefix = 256

func withoutDigits(dst, text []byte) []byte {
	for _, c := range text {
		if c < '0' || c > '9' {
			dst = append(dst, c)
		}
	}
	return dst
}

// continuesLoggedPDU reports whether a line has the same words as the one that began
// the pending PDU, and then only hex, which it leaves in t.octets.
func (t *textReader) continuesLoggedPDU(line []byte) bool {
	at := t.logColumn
	if len(t.pending) == 0 || at == 0 || at >= min(len(line), maxPrefix) || !bytes.Equal(withoutDigits(nil, line[:at]), t.logPrefix) {
		return false
	}
	var fault *syntaxError
	t.octets, fault = scanHex(t.octets[:0], line, at, hexSeparators, maxLine)
	return fault == nil && (len(t.octets) == t.width || len(t.octets) == t.needs())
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
