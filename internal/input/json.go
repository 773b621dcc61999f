package input

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// maxJSON holds the largest real PDU, indented.
const maxJSON = 128 << 20

const jerKeys = `"(initiatingMessage|successfulOutcome|unsuccessfulOutcome)"`

var (
	jsonStart   = pattern(`^\s*(\[\s*)?\{\s*("|\}|[g-zG-Z'])|^\s*\[\s*(\{|\]\s*$)`)
	recordStart = pattern(`^\{\s*("(index|release|hex|pdu)"|` + jerKeys + `)`)
	jerStart    = pattern(`^\{\s*` + jerKeys)
	// brokenRecord is the start of what was meant as a record or a bare PDU.
	brokenRecord = pattern(`^\{\s*("index"\s*:\s*\d|"release"|"pdu"\s*:\s*\{|['"]?(initiatingMessage|(un)?successfulOutcome))`)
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
	text    *textReader // takes whatever is not a record
	object  []byte
	start   int // line
	depth   int
	inner   [2]int   // where the last object within it starts and ends
	rest    []byte   // it, without that object
	pdu     core.PDU // of the record in hand

	records bool   // one has been read, so any other text is a mistake
	release string // of the last record, and its version
	named   *schema.Version
}

// isJSONMark has the characters that matter for finding the end of an object.
var isJSONMark = [256]bool{'"': true, '\\': true, '{': true, '}': true}

func (j *jsonReader) line(number int, line []byte) {
	if j.depth > 0 && j.startsAnother(line) {
		j.flush()
	}
	if j.depth == 0 && isBlankOrComment(line) {
		return
	}
	inString, from := false, 0
	for i := 0; i < len(line); i++ {
		if j.depth > 0 {
			for i < len(line)-1 && !isJSONMark[line[i]] {
				i++
			}
		}
		switch c := line[i]; {
		case j.depth == 0 && c == '{':
			j.depth = 1
			j.start = number
			from = i
		case j.depth == 0 && bytes.IndexByte([]byte(" \t,[]"), c) < 0:
			j.notJSON(number, line, i)
			return
		case j.depth == 0:
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString:
		case c == '{':
			j.depth++
			if j.depth == 2 {
				j.inner[0] = len(j.object) + i - from
			}
		case c == '}':
			j.depth--
			if j.depth == 1 {
				j.inner[1] = len(j.object) + i + 1 - from
			}
			if j.depth == 0 {
				j.extend(line[from : i+1])
				j.flush()
			}
		}
	}
	switch {
	case j.depth == 0:
	case len(j.object) > maxJSON:
		j.out.fail(j.start, errors.New("the JSON object is over the limit of 128 MiB; the rest of the input is not read"))
		j.object = nil
		j.inner = [2]int{}
		j.depth = 0
		j.out.stopped = true
	default:
		j.extend(line[from:])
		j.extend([]byte{'\n'})
	}
}

// extend adds to the object in hand. A large one gets all its room at once: growing
// by steps would leave several times its size behind.
func (j *jsonReader) extend(text []byte) {
	const large = 8 << 20
	if len(j.object)+len(text) > max(large, cap(j.object)) {
		j.object = slices.Grow(j.object, max(maxJSON+large-len(j.object), len(text)))
	}
	j.object = append(j.object, text...)
}

// startsAnother reports whether a line starts an object that cannot be part of the one in hand.
func (j *jsonReader) startsAnother(line []byte) bool {
	if len(line) == 0 || line[0] != '{' {
		return false
	}
	before := bytes.TrimSpace(j.object)
	if recordStart().Match(line[:min(len(line), 64)]) {
		return !bytes.HasSuffix(before, []byte(`"pdu":`))
	}
	return bytes.IndexByte([]byte("[,:"), before[len(before)-1]) < 0
}

// notJSON deals with text between objects, from line[at:] on. A log may have such lines.
func (j *jsonReader) notJSON(number int, line []byte, at int) {
	if j.records || j.options.PreferJER {
		j.out.fail(number, fmt.Errorf("line %d, column %d: expected a JSON object, found %.20q", number, at+1, line[at:]))
		return
	}
	j.text.amongWords = true
	j.text.read(number, line[at:])
}

// flush reads the object in hand, whole or not.
func (j *jsonReader) flush() {
	defer func() {
		j.object = j.object[:0]
		j.depth = 0
		j.inner = [2]int{}
	}()
	if len(j.object) == 0 || j.takeSoundRecord() {
		return
	}
	var r record
	err := json.Unmarshal(j.object, &r)
	if !j.holdsPDU(&r, err) {
		j.text.readJSONLog(j.start, j.object)
		return
	}
	j.text.flush()
	j.records = j.records || r.Index != nil || r.Hex == ""
	var event capture.Event
	var named *schema.Version
	if err != nil {
		event.Err = j.place(err)
	} else {
		event.Data, named, event.Err = j.parse(&r, &event.Origin)
	}
	j.out.send(j.start, &event, named)
}

// takeSoundRecord is the short way for a record of decode. Most of that is its "pdu", which
// core reads anyway, so package json gets only the rest. It reports false, having sent
// nothing, for any other object and for any fault.
func (j *jsonReader) takeSoundRecord() bool {
	const ordinary = 1 << 20
	start, end := j.inner[0], j.inner[1]
	if !j.records || !j.options.PreferJER || start >= end || len(j.object) > ordinary {
		return false
	}
	// No record has this for its PDU, so it shows where the object stood.
	const mark = "-0.0"
	j.rest = append(append(append(j.rest[:0], j.object[:start]...), mark...), j.object[end:]...)
	var r record
	if !bytes.HasSuffix(j.object[:start], []byte(`"pdu":`)) || json.Unmarshal(j.rest, &r) != nil || string(r.PDU) != mark {
		return false
	}
	r.PDU = j.object[start:end]
	var event capture.Event
	data, named, err := j.parse(&r, &event.Origin)
	if err != nil {
		return false
	}
	event.Data = data
	j.text.flush()
	j.out.send(j.start, &event, named)
	return true
}
