// Package render words results for people and for pipelines: text, Markdown, JUnit
// and JSON. Whatever comes from a PDU stays text in each of them.
package render

import (
	"io"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/batch"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// Format is a form of output.
type Format string

// The formats.
const (
	FormatText     Format = "text"
	FormatJSON     Format = "json"
	FormatMarkdown Format = "markdown"
	FormatJUnit    Format = "junit"
	FormatHTML     Format = "html"
)

// Output is where a command's results go, and in which format.
type Output struct {
	Format  Format
	Results Text       // standard output
	Records *JSONLines // standard output too
	Notes   Text       // standard error: findings and warnings that are not the result

	// ShowOctets adds to each decoded PDU where its fields are in its encoding.
	ShowOctets bool

	// Batched lets the text of decoded PDUs wait, up to Close. It is for files, where nobody watches them come.
	Batched bool

	waiting    batch.Queue[waitingPDU]
	passedOver []input.Note
	flood      phrase.Flood // of PDUs that do not decode; package input cuts its own errors short
}

// NewOutput returns an Output of plain text.
func NewOutput(results, notes io.Writer) *Output {
	return &Output{
		Format:  FormatText,
		Results: Text{Writer: results},
		Records: NewJSONLines(results),
		Notes:   Text{Writer: notes},
	}
}

// Notef tells the user something that is not a result.
func (o *Output) Notef(format string, args ...any) { o.Notes.Linef("note: "+format, args...) }

// Unreadable says on standard error what is wrong with a PDU.
func (o *Output) Unreadable(p traffic.PDU, err error) {
	const likeErrors = 20
	if message := p.Place() + ": " + err.Error(); p.Err != nil || o.flood.Admit(message, likeErrors) {
		o.Notes.Problem("", true, message)
	}
}

func (o *Output) warn(place string, warnings []string) {
	for _, warning := range warnings {
		o.Notes.Problem("", false, place+": "+warning)
	}
}

// recordHead is the keys that start every JSON record of a PDU.
type recordHead struct {
	Index  int     `json:"index"`
	Source string  `json:"source,omitempty"`
	Line   int     `json:"line,omitempty"`
	Frame  int     `json:"frame,omitempty"`
	Time   string  `json:"time,omitempty"`
	Src    string  `json:"src,omitempty"`
	Dst    string  `json:"dst,omitempty"`
	PPID   *uint32 `json:"ppid,omitempty"`
	Error  string  `json:"error,omitempty"`
}

// headOf returns the first keys of a record. err, which may be nil, is why the PDU could not be handled.
func headOf(p traffic.PDU, err error) recordHead {
	h := recordHead{Index: p.Index, Frame: p.Frame}
	if p.Named {
		h.Source = p.Source
	}
	if p.Err != nil {
		h.Line = p.Line
	}
	if err != nil {
		h.Error = err.Error()
	}
	if !p.Time.IsZero() {
		h.Time = p.Time.UTC().Format(time.RFC3339Nano)
	}
	if p.Src.IsValid() {
		h.Src, h.Dst = p.Src.String(), p.Dst.String()
	}
	if p.PPID.IsKnown {
		h.PPID = new(p.PPID.Number)
	}
	return h
}
