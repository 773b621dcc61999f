package render

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"unicode/utf16"
)

// JSONLines writes one record to a line.
type JSONLines struct {
	out     io.Writer
	buffer  bytes.Buffer
	encoder *json.Encoder
}

// NewJSONLines returns a writer of records to out.
func NewJSONLines(out io.Writer) *JSONLines {
	j := &JSONLines{out: out}
	j.encoder = json.NewEncoder(&j.buffer)
	j.encoder.SetEscapeHTML(false)
	return j
}

// Write adds a record. It escapes the controls that JSON allows but a terminal would obey.
func (j *JSONLines) Write(record any) error {
	j.buffer.Reset()
	if err := j.encoder.Encode(record); err != nil {
		return err
	}
	line := j.buffer.Bytes()
	risky := func(r rune) bool { return r >= 0x7f && unsafeRune(r) }
	if bytes.ContainsFunc(line, risky) {
		var safe []byte
		for _, r := range string(line) {
			if !risky(r) {
				safe = append(safe, string(r)...)
				continue
			}
			for _, unit := range utf16.AppendRune(nil, r) {
				safe = fmt.Appendf(safe, `\u%04x`, unit)
			}
		}
		line = safe
	}
	_, err := j.out.Write(line)
	return err
}
