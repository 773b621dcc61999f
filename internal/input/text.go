package input

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// textReader reads hex, dumps, logs and base64, telling them apart line by line.
type textReader struct {
	assembler
	form    Form
	number  int
	octets  []byte
	dump    dumpState
	base64  base64State
	comment int // the line on which an open /* stands

	isLog     bool
	logColumn int    // where the last logged hex began
	logPrefix []byte // and the words before it

	prose, commented passedOver // lines without a PDU, and comments with one
}

func readText(lines *lineReader, o Options, out *emitter) {
	t := textReader{assembler: assembler{out: out}, form: o.Form, isLog: o.Form == Log}
	if t.form == "" {
		t.form = Auto
	}
	records := jsonReader{options: o, out: out}
	for undecided := t.form == Auto; !out.stopped; {
		line, err := lines.next()
		if t.number = lines.number; err != nil {
			if !errors.Is(err, io.EOF) {
				t.fail(t.number, nil, err)
			}
			if errors.Is(err, errLongLine) {
				continue
			}
			break
		}
		line = plainSpaces(line)
		if undecided && !isBlankOrComment(line) {
			if undecided = false; startsJSON(line, lines.in) {
				t.form = JSON
			}
		}
		if t.form == JSON {
			records.line(t.number, line)
		} else {
			t.read(line)
		}
	}
	records.flush()
	t.endBase64()
	t.flush()
	if t.comment > 0 {
		out.fail(t.comment, fmt.Errorf("line %d: a comment is opened with /* and never closed, so the rest was not read", t.comment))
	}
	if t.prose.count > 0 && o.Notice != nil {
		o.Notice(Note{fmt.Sprintf("%s: passed over as words without a PDU: line %s", out.item.Source, &t.prose),
			phrase.Count(t.prose.count, "line") + " of words"})
	}
	if t.commented.count > 0 && o.Notice != nil {
		o.Notice(Note{fmt.Sprintf("%s: passed over as a comment, though it holds a PDU: line %s", out.item.Source, &t.commented),
			phrase.Count(t.commented.count, "comment") + " with a PDU"})
	}
}

func isBlankOrComment(line []byte) bool {
	line = bytes.TrimSpace(line)
	return len(line) == 0 || line[0] == ';' || startsComment(line) || bytes.HasPrefix(line, []byte("```"))
}

// startsComment reports whether the rest of a line is a comment. An arrow is none.
func startsComment(text []byte) bool {
	return text[0] == '#' || bytes.HasPrefix(text, []byte("//")) ||
		bytes.HasPrefix(text, []byte("--")) && !bytes.HasPrefix(bytes.TrimLeft(text, "-"), []byte(">"))
}

func (t *textReader) is(form Form) bool { return t.form == form || t.form == Auto }

func (t *textReader) read(line []byte) {
	switch {
	case t.comment > 0:
		t.hexLine(line)
	case t.isLog && t.loggedDumpLine(line), (t.is(Dump) || t.isLog) && t.dumpLine(line), t.is(Base64) && t.base64Line(line):
	case isBlankOrComment(line):
		if at := t.findPDU(line, startsPDU); at >= 0 && t.form == Log {
			t.logRun(line, at)
		} else if at >= 0 {
			t.commented.add(t.number)
		}
	case t.form == Dump || t.form == Base64:
		t.fail(t.number, nil, fmt.Errorf("line %d is not in the form %q", t.number, t.form))
	case t.bareHex(line):
		t.line(t.number, t.octets)
	case t.form == Log || t.form == Auto && hasTimestamp(line):
		if t.isLog = true; !t.loggedDumpLine(line) {
			t.logLine(line, nil)
		}
	case !lengthOfArray().Match(line[:min(len(line), 256)]):
		t.hexLine(line)
	}
}

// bareHex is the quick way for the usual line, which has digits and nothing else.
func (t *textReader) bareHex(line []byte) bool {
	var err error
	t.octets, err = hex.AppendDecode(t.octets[:0], line)
	return err == nil
}

func (t *textReader) hexLine(line []byte) {
	var fault *syntaxError
	comment := t.comment
	if t.octets, fault = t.scanSource(t.octets[:0], line); fault == nil {
		t.line(t.number, t.octets)
		return
	}
	if comment == 0 {
		t.comment = 0 // a /* among words, as in a file's name, opens nothing
	}
	// A line that starts like a PDU, or goes on with one, has a typing error in it.
	const start = 3
	fault.line = t.number
	if t.form == Hex || len(t.octets) >= start && (len(t.pending) > 0 || couldStartPDU(t.octets)) {
		t.fail(t.number, t.octets, fault.in(line))
		return
	}
	t.logLine(line, fault.in(line))
}

// syntaxError is a fault at one character of a line.
type syntaxError struct {
	line, at int // at is an offset in the line
	oddDigit bool
}

func (e *syntaxError) in(line []byte) error {
	place := fmt.Sprintf("line %d, column %d", e.line, utf8.RuneCount(line[:e.at])+1)
	if e.oddDigit {
		return fmt.Errorf("%s: odd number of hex digits: this one has no partner", place)
	}
	r, _ := utf8.DecodeRune(line[e.at:])
	return fmt.Errorf("%s: expected a hex digit, found %q (if this is not hex, name its form with --input)", place, r)
}

// plainSpaces undoes what web pages, word processors and coloured logs do to a
// line. Each character keeps its column.
func plainSpaces(line []byte) []byte {
	plain := true
	for _, c := range line {
		plain = plain && c < utf8.RuneSelf && c != escapeChar
	}
	if plain {
		return line
	}
	line = colourPattern().ReplaceAllFunc(line, func(code []byte) []byte { return bytes.Repeat([]byte{' '}, len(code)) })
	out := line[:0]
	for rest := line; len(rest) > 0; {
		r, n := utf8.DecodeRune(rest)
		switch {
		case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || n == 1 && rest[0] == 0xa0: // the last is Windows-1252
			out = append(out, ' ')
		case r == '‘' || r == '’':
			out = append(out, '\'')
		case r == '“' || r == '”':
			out = append(out, '"')
		default:
			out = append(out, rest[:n]...)
		}
		rest = rest[n:]
	}
	return out
}
