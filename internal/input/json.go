package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// maxJSON holds the largest real PDU, indented.
const maxJSON = 128 << 20

var (
	jsonStart   = pattern(`^\s*(\[\s*)?\{\s*("|\}|[g-zG-Z'])|^\s*\[\s*(\{|\]\s*$)`)
	recordStart = pattern(`^\{\s*"(index|release|hex|pdu|initiatingMessage|successfulOutcome|unsuccessfulOutcome)"`)
)

// startsJSON tells JSON from a C array, looking at the next line if the first is only a bracket.
func startsJSON(line []byte, in *bufio.Reader) bool {
	if text := bytes.TrimSpace(line); len(text) == 1 && (text[0] == '{' || text[0] == '[') {
		_, _ = in.Peek(1) // waits for more; an error will be met again by the next read
		ahead, _ := in.Peek(min(in.Buffered(), 256))
		line = plainSpaces(bytes.Join([][]byte{text, ahead}, nil))
	}
	return jsonStart().Match(line[:min(len(line), 512)])
}

// jsonReader cuts lines into JSON objects, which may be indented or in an array.
// It counts brackets itself, so that a broken object does not cost the next.
type jsonReader struct {
	options Options
	out     *emitter
	object  []byte
	start   int // line
	depth   int

	release string // of the last record, and its version
	named   *schema.Version
}

func (j *jsonReader) line(number int, line []byte) {
	if j.depth > 0 && (recordStart().Match(line[:min(len(line), 64)]) || string(line) == "{") && j.cannotGoOn(line) {
		j.flush()
	}
	if j.depth == 0 && isBlankOrComment(line) {
		return
	}
	inString, from := false, 0
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case j.depth == 0 && c == '{':
			j.depth, j.start, from = 1, number, i
		case j.depth == 0 && bytes.IndexByte([]byte(" \t,[]"), c) < 0:
			j.out.fail(number, fmt.Errorf("line %d, column %d: expected a JSON object, found %.20q", number, i+1, line[i:]))
			return
		case j.depth == 0:
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString:
		case c == '{':
			j.depth++
		case c == '}':
			if j.depth--; j.depth == 0 {
				j.object = append(j.object, line[from:i+1]...)
				j.flush()
			}
		}
	}
	switch {
	case j.depth == 0:
	case len(j.object) > maxJSON:
		j.out.fail(j.start, errors.New("the JSON object is over the limit of 128 MiB; the rest of the input is not read"))
		j.object, j.depth, j.out.stopped = nil, 0, true
	default:
		j.object = append(append(j.object, line[from:]...), '\n')
	}
}

// cannotGoOn reports whether a line that starts an object cannot be part of the one in hand.
func (j *jsonReader) cannotGoOn(line []byte) bool {
	before := bytes.TrimSpace(j.object)
	if len(line) > 1 {
		return !bytes.HasSuffix(before, []byte(`"pdu":`))
	}
	return bytes.IndexByte([]byte("[,:"), before[len(before)-1]) < 0
}

func (j *jsonReader) flush() {
	if len(j.object) > 0 {
		var event capture.Event
		var named *schema.Version
		event.Data, named, event.Err = j.parse(&event.Origin)
		j.out.send(j.start, &event, named)
	}
	j.object, j.depth = j.object[:0], 0
}
