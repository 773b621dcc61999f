package render

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// JSONLines writes one record to a line. It holds the last one back until
// [JSONLines.Release], so that the end of the input can still add to it.
type JSONLines struct {
	out     io.Writer
	buffer  bytes.Buffer
	encoder *json.Encoder
	held    []byte
}

// NewJSONLines returns a writer of records to out.
func NewJSONLines(out io.Writer) *JSONLines {
	j := &JSONLines{out: out}
	j.encoder = json.NewEncoder(&j.buffer)
	j.encoder.SetEscapeHTML(false)
	return j
}

// Write adds a record.
func (j *JSONLines) Write(record any) error {
	line, err := j.encode(record)
	if err != nil {
		return err
	}
	err = j.Release()
	j.held = append(j.held, line...)
	return err
}

// pduPlaceholder stands for a PDU in a record until writeWithPDU puts it in. That
// saves package json from reading all of it again.
var pduPlaceholder = json.RawMessage("0")

// writeWithPDU adds a record whose key "pdu", if it has one, holds the placeholder.
func (j *JSONLines) writeWithPDU(record any, p *core.PDU) error {
	line, err := j.encode(record)
	if err != nil {
		return err
	}
	// Within a string, the quotes would be escaped.
	before, after, found := bytes.Cut(line, []byte(`,"pdu":0`))
	released := j.Release()
	j.held = append(j.held, before...)
	if found {
		j.held, err = p.AppendJSON(append(j.held, `,"pdu":`...))
		j.held = append(j.held, after...)
	}
	return cmp.Or(released, err)
}

// Release writes out the record that is held back.
func (j *JSONLines) Release() error {
	if len(j.held) == 0 {
		return nil
	}
	_, err := j.out.Write(j.held)
	j.held = j.held[:0]
	return err
}

// extend adds a key to the record that is held back, if there is one.
func (j *JSONLines) extend(key string, values []string) error {
	open, held := bytes.CutSuffix(j.held, []byte("}\n"))
	if !held {
		return nil
	}
	list, err := j.encode(values)
	j.held = fmt.Appendf(open, ",%q:%s}\n", key, bytes.TrimSpace(list))
	return err
}

// encode returns a line that is valid until the next call.
func (j *JSONLines) encode(value any) ([]byte, error) {
	j.buffer.Reset()
	if err := j.encoder.Encode(value); err != nil {
		return nil, err
	}
	return phrase.EscapeJSON(j.buffer.Bytes()), nil
}
