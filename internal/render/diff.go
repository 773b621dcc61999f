package render

import (
	"fmt"
	"strings"

	"github.com/fatih/color"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// DiffReport shows how two streams of PDUs differ.
type DiffReport struct {
	*Output
	noted map[[2]string]bool // the notes that have been shown, which are not repeated
}

// NewDiffReport starts a report.
func (o *Output) NewDiffReport() *DiffReport { return &DiffReport{o, map[[2]string]bool{}} }

type diffRecord struct {
	Index       int                 `json:"index"`
	From        string              `json:"from,omitempty"`
	To          string              `json:"to,omitempty"`
	Error       string              `json:"error,omitempty"`
	Equal       bool                `json:"equal"`
	OnlyIn      string              `json:"only_in,omitempty"`
	Differences []compat.Difference `json:"differences"`
	Notes       []findingRecord     `json:"notes"`
	TextDiff    string              `json:"text_diff,omitempty"`
}

func newDiffRecord(c *traffic.Compared) diffRecord {
	record := diffRecord{
		Index:       c.Index,
		Equal:       c.Equal(),
		Differences: append([]compat.Difference{}, c.Differences...),
		Notes:       findingRecords(c.Notes, nil),
	}
	switch {
	case c.Err != nil:
		record.Error = c.Err.Error()
	case c.B == nil:
		record.OnlyIn = "a"
	case c.A == nil:
		record.OnlyIn = "b"
	}
	if c.A != nil && c.B != nil && c.A.Err == nil && c.B.Err == nil {
		record.From, record.To = c.A.PDU.Version().String(), c.B.PDU.Version().String()
	}
	for _, difference := range c.Differences {
		record.TextDiff += Text{}.words(difference.Words)
	}
	return record
}

// Add reports two PDUs.
func (r *DiffReport) Add(c *traffic.Compared) error {
	if r.Format == FormatJSON {
		return r.Records.Write(newDiffRecord(c))
	}
	for _, side := range [...]*traffic.Decoded{c.A, c.B} {
		if side == nil || side.Err != nil {
			continue
		}
		if len(side.Warnings) > 0 {
			r.warn(sideTitle(side), side.Warnings)
		}
		if c.A == nil || c.B == nil {
			r.Results.Linef("only in %s: %s", sideTitle(side), side.PDU.Name())
		}
	}
	if c.Err != nil {
		r.Notes.Problem("", true, c.Err.Error())
	}
	if len(c.Hunks) > 0 {
		r.Results.unified(c)
	}
	for _, note := range c.Notes {
		if key := [2]string{note.Field(), note.Message}; !r.noted[key] {
			r.noted[key] = true
			r.Results.encodingNote(note)
		}
	}
	return nil
}

// Finish sums the run up.
func (r *DiffReport) Finish(c *traffic.Comparer) {
	if r.Format != FormatText || c.PDUs == 0 {
		return
	}
	pdus := phrase.Count(c.PDUs, "PDU")
	var summary string
	switch {
	case c.Unread > 0:
		summary = fmt.Sprintf("not compared: %d of %s; different in meaning: %d", c.Unread, pdus, c.Different)
	case c.Different > 0:
		summary = fmt.Sprintf("different in meaning: %d of %s", c.Different, pdus)
	default:
		summary = fmt.Sprintf("same meaning: %s, %s and %s", pdus, phrase.Version(c.Pair.From()), phrase.Number(c.Pair.To()))
	}
	r.Results.Linef("%s%s", summary, r.passedOverBriefly())
}

func sideTitle(d *traffic.Decoded) string {
	return fmt.Sprintf("%s, %s, %s", d.Input.Source, d.Input.Place(), phrase.Version(d.PDU.Version()))
}

var opStyles = map[compat.Op][]color.Attribute{compat.First: red, compat.Second: green}

// unified writes the differences as a unified diff, then any word diff of the text.
func (t Text) unified(c *traffic.Compared) {
	t.styled(bold, "--- "+sideTitle(c.A))
	t.styled(bold, "+++ "+sideTitle(c.B))
	for _, h := range c.Hunks {
		t.styled(cyan, fmt.Sprintf("@@ -%d,%d +%d,%d @@", h.StartA, h.CountA, h.StartB, h.CountB))
		for _, line := range h.Lines {
			op := string(line.Op)
			t.flow(t.paint(opStyles[line.Op], op+Escape(line.Text)), op+indentOf(line.Text)+"  ")
		}
	}
	for _, d := range c.Differences {
		if d.Words != nil {
			t.flow("text: "+t.words(d.Words), "  ")
		}
	}
}

var wordMarks = map[compat.Op][2]string{compat.First: {"[-", "-]"}, compat.Second: {"{+", "+}"}}

// words returns a word diff, with [-what went-] and {+what came+}.
func (t Text) words(runs []compat.Line) string {
	var out strings.Builder
	for _, run := range runs {
		marks := wordMarks[run.Op]
		out.WriteString(t.paint(opStyles[run.Op], marks[0]+Escape(run.Text)+marks[1]))
	}
	return out.String()
}

// encodingNote writes a difference that is only encoding.
func (t Text) encodingNote(f compat.Finding) {
	suffix := ""
	if cited := citation(f); cited != "" {
		suffix = " [" + cited + "]"
	}
	t.Linef("note: %s: %s%s", f.Field(), f.Message, suffix)
}
