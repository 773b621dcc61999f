package input

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/releases"
)

// maxJSON holds the largest real PDU, indented.
const maxJSON = 256 << 20

var (
	jsonStart   = pattern(`^\s*(\[\s*)?\{\s*("|\}|[g-zG-Z'])|^\s*\[\s*(\{|\]\s*$)`)
	recordStart = pattern(`^\{\s*"(index|release|hex|pdu|initiatingMessage|successfulOutcome|unsuccessfulOutcome)"`)
)

// startsJSON tells JSON from a C array, looking at the next line if the first is only a bracket.
func startsJSON(line []byte, lines *lineReader) bool {
	if text := bytes.TrimSpace(line); len(text) == 1 && (text[0] == '{' || text[0] == '[') {
		_, _ = lines.in.Peek(1) // waits for more; an error will be met again by the next read
		ahead, _ := lines.in.Peek(min(lines.in.Buffered(), 256))
		line = plainSpaces(bytes.Join([][]byte{text, lines.rest[:min(len(lines.rest), 256)], ahead}, nil))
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
		j.out.fail(j.start, errors.New("the JSON object is over the limit of 256 MiB; the rest of the input is not read"))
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

// record is what decode and transcode write.
type record struct {
	Release string          `json:"release"`
	Hex     string          `json:"hex"`
	PDU     json.RawMessage `json:"pdu"`
	Error   string          `json:"error"`
	Outcome string          `json:"outcome"`
	Frame   int             `json:"frame"`
	Time    time.Time       `json:"time"`
	Src     netip.AddrPort  `json:"src"`
	Dst     netip.AddrPort  `json:"dst"`
}

func (j *jsonReader) parse(origin *capture.Origin) (data []byte, named *schema.Version, err error) {
	var r record
	if err := json.Unmarshal(j.object, &r); err != nil {
		return nil, nil, j.place(err)
	}
	if r.Src.IsValid() && r.Dst.IsValid() {
		*origin = capture.Origin{Frame: r.Frame, Time: r.Time, Src: r.Src, Dst: r.Dst}
	}
	if named, _ = releases.Lookup(r.Release); named != nil && origin.Frame > 0 {
		origin.Protocol = named.Protocol()
	}
	switch {
	case r.PDU != nil && (r.Hex == "" || j.options.PreferJER):
		data, err = encodeJER(cmp.Or(j.options.Version, named), r.PDU)
	case r.Hex != "":
		if data, err = hex.DecodeString(r.Hex); err != nil {
			err = fmt.Errorf(`"hex": %w`, err)
		} else if r.PDU != nil && !agree(cmp.Or(named, j.options.Version), data, r.PDU) {
			data, err = nil, errors.New(`the record's "pdu" and "hex" disagree; remove one, or turn "pdu" into hex with encode`)
		}
	case r.Error != "" || r.Outcome != "":
		err = fmt.Errorf("the record holds no PDU: %s", cmp.Or(r.Error, r.Outcome))
	default:
		data, err = encodeJER(j.options.Version, j.object)
	}
	return data, named, err
}

// place gives a syntax error its line and column in the input.
func (j *jsonReader) place(err error) error {
	var syntax *json.SyntaxError
	if !errors.As(err, &syntax) {
		return fmt.Errorf("bad JSON record: %w", err)
	}
	before := j.object[:min(max(int(syntax.Offset)-1, 0), len(j.object))]
	return fmt.Errorf("line %d, column %d: bad JSON: %w",
		j.start+bytes.Count(before, []byte{'\n'}), len(before)-bytes.LastIndexByte(before, '\n'), err)
}

func encodeJER(v *schema.Version, jer []byte) ([]byte, error) {
	if v == nil {
		return nil, errors.New("a PDU given as JSON needs its version named")
	}
	p, err := core.DecodeJSON(v, jer)
	if err != nil {
		return nil, err
	}
	return p.MarshalBinary()
}

// agree reports whether a record's two forms of a PDU say the same, as far as can be told.
func agree(v *schema.Version, data, jer []byte) bool {
	p, err := core.Decode(v, data)
	if err != nil {
		return true // the caller meets this error itself
	}
	canonical, _ := p.MarshalBinary()
	fromJER, err := encodeJER(v, jer)
	return err == nil && bytes.Equal(canonical, fromJER)
}
