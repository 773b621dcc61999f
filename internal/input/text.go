package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// textReader finds the octets in the lines of a text, and gives them to its assembler.
type textReader struct {
	stream
	form    Form
	number  int    // of the line in hand
	octets  []byte // reused for those of each line
	base64  base64State
	comment int // the line on which an open /* stands

	tshark    tsharkState
	modem     *modemReader // nil if its lines are not wanted
	doubtful  doubtfulLine
	commented passedOver // comments that hold a PDU
	sample    sample
}

// stream is all that one run of octets needs over several lines.
type stream struct {
	assembler
	dump dumpState
	wrap wrapping
}

func readText(lines *lineReader, o Options, out *emitter) {
	t := &textReader{form: o.Form}
	if t.form == "" {
		t.form = Auto
	}
	t.sinks = &sinks{out: out, ports: o.Ports, amongWords: o.Form == Log}
	if o.Modem {
		t.modem = &modemReader{out: out}
	}
	objects := jsonReader{options: o, out: out, text: t}
	isJSON := t.form == JSON
	undecided := t.form == Auto
	if isJSON {
		t.form = Auto // for the strings of a log
	}
	for !out.stopped {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			t.fail(lines.number, nil, err)
			if errors.Is(err, errLongLine) {
				continue
			}
			break
		}
		line = plainSpaces(line)
		t.sample.add(line)
		if undecided && !isBlankOrComment(line) {
			undecided = false
			isJSON = startsJSON(line, lines.in)
		}
		if isJSON {
			objects.line(lines.number, line)
		} else {
			t.read(lines.number, line)
		}
	}
	objects.flush()
	t.finish()
}

// finish reports what is left over, and all that was not read.
func (t *textReader) finish() {
	t.modem.finish()
	t.settleDoubt(t.out.sent == 0 && len(t.pending) == 0)
	t.endBase64()
	t.flush()
	if other := &t.tshark.otherDirection; other.sinks != nil {
		other.flush()
	}
	if t.comment > 0 {
		const unclosed = "line %d: a comment is opened with /* and never closed, so the rest was not read"
		t.out.fail(t.comment, fmt.Errorf(unclosed, t.comment))
	}
	if t.packets != nil {
		tally := t.packets.Close()
		if t.out.sent == 0 {
			t.out.fail(0, tally.NothingFound())
		}
		t.out.notOpened(tally, "line")
	}
	if t.commented.count > 0 {
		t.out.note(phrase.Count(t.commented.count, "comment")+" with a PDU",
			"passed over as a comment, though it holds a PDU: line "+t.commented.String())
	}
	switch {
	case t.out.sent == 0 && (t.prose.count > 0 || t.tshark.tree):
		t.out.fail(0, t.sample.noPDU())
	case t.prose.count > 0:
		t.out.note(phrase.Count(t.prose.count, "line")+" of words",
			"passed over as words without a PDU: line "+t.prose.String())
	}
}

func (t *textReader) is(form Form) bool { return t.form == form || t.form == Auto }

// read takes one line, which it may change.
func (t *textReader) read(number int, line []byte) {
	t.number = number
	if len(bytes.TrimSpace(line)) == 0 {
		t.tshark.blankLine()
		return
	}
	t.row++
	if t.comment > 0 {
		t.plainLine(line)
		return
	}
	if t.modem.takes(number, line) {
		t.amongWords = true // the other lines are the modem's too
		t.settleDoubt(true)
		return
	}
	if t.doubtful.err != nil {
		t.settleDoubt(isMostlyWords(line))
	}
	mayDump := t.is(Dump) || t.form == Log
	switch {
	case t.amongWords && t.tsharkLine(line):
	case t.endsWrappedLine(line):
	case mayDump && (t.prefixedDumpLine(line) || t.dumpLine(line)):
	case (t.is(Base64) || t.form == Log) && t.base64Line(line):
	case isBlankOrComment(line) && t.form != Log:
		if t.findRun(line, 0) != nil {
			t.commented.add(t.number)
		}
	case t.form == Dump || t.form == Base64:
		t.fail(t.number, nil, fmt.Errorf("line %d is not in the form %q", t.number, t.form))
	case t.amongWords:
		t.wordsLine(line)
	default:
		t.plainLine(line)
	}
}

func isBlankOrComment(line []byte) bool {
	line = bytes.TrimSpace(line)
	return len(line) == 0 || line[0] == ';' || startsComment(line) || bytes.HasPrefix(line, []byte("```"))
}

var errorCell = pattern(`^#[A-Z/0]+[!?]?[\t,;]`)

// startsComment reports whether the rest of a line is a comment. Neither an arrow nor a spreadsheet's #N/A is.
func startsComment(text []byte) bool {
	return text[0] == '#' && !errorCell().Match(text[:min(len(text), 16)]) || bytes.HasPrefix(text, []byte("//")) ||
		bytes.HasPrefix(text, []byte("--")) && !bytes.HasPrefix(bytes.TrimLeft(text, "-"), []byte(">"))
}

// passedOver counts lines that were not read, and keeps the numbers of the first few.
type passedOver struct {
	count int
	first []string
	last  int
}

// add counts a line once, however many strings of JSON it holds.
func (p *passedOver) add(line int) {
	const shown = 5
	if line == p.last {
		return
	}
	p.last = line
	p.count++
	if p.count <= shown {
		p.first = append(p.first, strconv.Itoa(line))
	}
}

func (p *passedOver) String() string {
	text := strings.Join(p.first, ", ")
	if more := p.count - len(p.first); more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text
}
