package render

import (
	"encoding/hex"
	"strconv"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// contentRecord has "content" in the place of "hex", which the readers of records take for a PDU.
type contentRecord struct {
	recordHead
	Message     string            `json:"message"`
	Content     string            `json:"content,omitempty"`
	MessageID   *cbs.MessageID    `json:"message_id,omitempty"`
	Serial      *cbs.SerialNumber `json:"serial_number,omitempty"`
	WarningType *cbs.WarningType  `json:"warning_type,omitempty"`
	Scheme      *cbs.Scheme       `json:"coding_scheme,omitempty"`
	Guessed     bool              `json:"coding_scheme_guessed,omitempty"`
	Pages       int               `json:"pages,omitempty"`
	Text        *string           `json:"text,omitempty"`
	Language    string            `json:"language,omitempty"`
	Warnings    []string          `json:"warnings,omitempty"`
	Findings    []compat.Finding  `json:"findings,omitempty"`
}

// Content shows a warning's content that has no PDU around it.
func (o *Output) Content(c *traffic.Content) error {
	record := contentRecord{
		recordHead: headOf(c.Input, c.Err), Message: "CB Data", Content: hex.EncodeToString(c.Input.Data),
		Scheme: c.Scheme, Guessed: c.Guessed, Findings: c.Findings,
	}
	if h := c.Input.Heard; h != nil {
		record.Message = "+CBM"
		record.MessageID = &h.ID
		record.Serial = &h.Serial
		record.WarningType = h.Type
	}
	if c.Alert != nil {
		record.Pages = c.Alert.Pages
		record.Text = &c.Alert.Text
		record.Language = c.Alert.Language
	}
	for _, f := range c.Findings {
		record.Warnings = append(record.Warnings, traffic.Worded(f))
	}
	if o.Format == FormatJSON {
		return o.Records.Write(record)
	}
	o.writeBatches()
	o.Results.content(c.Input, record)
	if c.Err != nil {
		o.Unreadable(c.Input, c.Err)
	}
	o.warn(c.Input.Place(), record.Warnings)
	return nil
}

func (t Text) content(p traffic.PDU, r contentRecord) {
	if p.Index > 1 {
		t.Linef("")
	}
	t.styled(bold, p.Place()+": "+r.Message+", with no PDU around it")
	if r.MessageID != nil {
		t.Linef("  identifier: %s", r.MessageID)
		t.Linef("  serial number: %s", r.Serial)
	}
	if r.WarningType != nil {
		t.Linef("  ETWS primary notification: %s", r.WarningType)
	}
	switch {
	case r.Guessed:
		t.Linef("  coding scheme: probably %s; --dcs names it", r.Scheme)
	case r.Scheme != nil:
		t.Linef("  coding scheme: %s", r.Scheme)
	}
	if r.Text == nil {
		if r.Content != "" {
			t.Linef("  content: %s", r.Content)
		}
		return
	}
	words := phrase.Count(r.Pages, "page")
	if r.Language != "" {
		words += ", language " + r.Language
	}
	t.Linef("  content: %s", words)
	t.styled(cyan, "    "+strconv.QuoteToGraphic(*r.Text))
}
