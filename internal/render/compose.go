package render

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// Composition is a request that has been written, and what was asked for.
type Composition struct {
	Asked    compose.Warning
	Data     []byte
	PDU      *core.PDU // read back from Data
	Warnings []string
}

type composeRecord struct {
	Index      int              `json:"index"`
	Release    string           `json:"release"`
	Message    string           `json:"message"`
	Hex        string           `json:"hex"`
	MessageID  cbs.MessageID    `json:"message_id"`
	Serial     cbs.SerialNumber `json:"serial_number"`
	Areas      int              `json:"areas"`
	FirstAreas []string         `json:"first_areas,omitempty"`
	Pages      int              `json:"pages,omitempty"`
	Alphabet   string           `json:"alphabet,omitempty"`
	Text       string           `json:"text,omitempty"`
	ForcedUCS2 string           `json:"forced_ucs2,omitempty"`
	Geofence   *cbs.Fence       `json:"geofence,omitempty"`
	Warnings   []string         `json:"warnings,omitempty"`
}

// How many areas, and characters outside GSM 7-bit, are named.
const (
	firstAreas      = 5
	firstCharacters = 8
)

func newComposeRecord(c Composition) composeRecord {
	p := c.PDU
	record := composeRecord{
		Index: 1, Release: p.Version().String(), Message: p.Name(), Hex: hex.EncodeToString(c.Data),
		MessageID: cbs.MessageID(p.Find(schema.RoleMessageID).Int()),
		Serial:    cbs.SerialNumber(p.Find(schema.RoleSerialNumber).Int()),
		Areas:     len(c.Asked.Areas), Geofence: fenceOf(p.Coordinates()), Warnings: c.Warnings,
	}
	for _, a := range c.Asked.Areas[:min(record.Areas, firstAreas)] {
		record.FirstAreas = append(record.FirstAreas, a.String())
	}
	shown := traffic.ShownBy(p)
	if alert, ok := p.Alert(); ok && shown.HasContent {
		record.Pages = alert.Pages
		record.Alphabet = cbs.Scheme(p.Find(schema.RoleCodingScheme).Int()).Alphabet().String()
		record.Text = shown.Text
		record.ForcedUCS2 = string(compose.OutsideGSM7(shown.Text))
	}
	for _, f := range shown.Findings {
		record.Warnings = append(record.Warnings, traffic.Worded(f))
	}
	return record
}

// Composed says what a request asks for, so that its author can check that before it is sent.
func (o *Output) Composed(c Composition) error {
	record := newComposeRecord(c)
	if o.Format == FormatJSON {
		return o.Records.Write(record)
	}
	t := o.Notes
	where := phrase.Count(record.Areas, "area")
	if record.Areas == 0 {
		where = "every cell"
	}
	if record.Pages > 0 {
		where += ", " + phrase.Count(record.Pages, "page") + " of " + record.Alphabet
	}
	t.Linef("%s in %s: %s", record.Message, phrase.Version(c.PDU.Version()), where)
	t.Linef("  identifier %s", record.MessageID)
	t.Linef("  serial number %s", record.Serial)
	if c.Asked.Replaces != nil {
		t.Linef("  in the place of %s", c.Asked.Replaces)
	}
	if paging := c.PDU.Find(schema.RoleWarningType); paging.Exists() {
		t.Linef("  phones are paged: %s", paging)
	}
	if record.Areas > 0 {
		t.Linef("  in %s", listed(record.FirstAreas, record.Areas, firstAreas))
	}
	if record.Geofence != nil {
		for _, shape := range record.Geofence.Shapes {
			t.Linef("  for phones within the %s", shape)
		}
	}
	if record.Pages > 0 {
		t.Linef("  %s", scheduleWords(c))
		t.styled(cyan, "  phones show "+strconv.QuoteToGraphic(record.Text))
	}
	if record.ForcedUCS2 != "" {
		t.Linef("  UCS-2, since GSM 7-bit lacks %s", characterWords([]rune(record.ForcedUCS2)))
	}
	for _, warning := range record.Warnings {
		t.Problem("", false, warning)
	}
	return nil
}

func scheduleWords(c Composition) string {
	words := fmt.Sprintf("%d broadcasts, every %d s", c.Asked.Count, c.Asked.Period)
	switch c.Asked.Count {
	case 0:
		words = fmt.Sprintf("every %d s, until it is stopped", c.Asked.Period)
	case 1:
		words = "one broadcast"
	}
	if c.PDU.Find(schema.RoleConcurrent).Exists() {
		words += ", beside other warnings"
	}
	return words
}

func characterWords(characters []rune) string {
	var all []string
	for _, r := range characters[:min(len(characters), firstCharacters)] {
		all = append(all, fmt.Sprintf("%s (%U)", strings.Trim(strconv.QuoteRuneToGraphic(r), "'"), r))
	}
	return listed(all, len(characters), firstCharacters)
}
