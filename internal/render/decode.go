package render

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// timeLayout has a fixed width, so that the times of a capture line up.
const timeLayout = "2006-01-02T15:04:05.000000Z"

// Decoded shows a PDU, as far as it could be read. If the output is batched, d.PDU is not valid afterwards.
func (o *Output) Decoded(d *traffic.Decoded) error {
	if o.Format == FormatJSON {
		record := newDecodeRecord(d)
		if o.ShowOctets {
			record.Octets = placeRecords(d)
		}
		return o.Records.writeWithPDU(record, &d.PDU)
	}
	if o.canWait(d) {
		o.wait(d)
		return nil
	}
	o.writeBatches()
	o.decodedText(d, journey(d.Input))
	return nil
}

// pduHeading starts the text of a PDU, after an empty line unless it is the first.
func (t Text) pduHeading(p traffic.PDU, remarks string, pdu *core.PDU) {
	if p.Index > 1 {
		t.styled(nil, "")
	}
	t.heading(p.Place(), remarks, pdu)
}

// decodedText shows a PDU under a line of remarks.
func (o *Output) decodedText(d *traffic.Decoded, remarks string) {
	p := d.Input
	if d.PDU.Body().Exists() {
		o.Results.pduHeading(p, remarks, &d.PDU)
		if o.ShowOctets {
			o.Results.octets(d)
		} else {
			o.Results.Fields("  ", &d.PDU)
		}
	}
	if d.Err != nil {
		o.Unreadable(p, d.Err)
	}
	o.warn(p.Place(), d.Warnings)
}

// journey says when a PDU was seen and between whom, as far as its input says.
func journey(p traffic.PDU) string {
	words := make([]byte, 0, 2*DefaultWidth)
	if !p.Time.IsZero() {
		words = append(p.Time.UTC().AppendFormat(words, timeLayout), ' ')
	}
	if p.Src.IsValid() {
		words = p.Dst.AppendTo(append(p.Src.AppendTo(words), " > "...))
	}
	return string(bytes.TrimSpace(words))
}

type decodeRecord struct {
	recordHead
	Release  string           `json:"release,omitempty"`
	Inferred bool             `json:"inferred,omitempty"`
	Message  string           `json:"message,omitempty"`
	Hex      string           `json:"hex,omitempty"`
	PDU      json.RawMessage  `json:"pdu,omitempty"`
	Text     *string          `json:"text,omitempty"`
	Language string           `json:"language,omitempty"`
	Geofence *cbs.Fence       `json:"geofence,omitempty"`
	Warnings []string         `json:"warnings,omitempty"`
	Findings []compat.Finding `json:"findings,omitempty"`
	Octets   []placeRecord    `json:"octets,omitempty"`
	*answerKeys

	// After an error:
	Path      string   `json:"path,omitempty"`
	Offset    *int     `json:"offset,omitempty"`
	Read      []string `json:"read,omitempty"`
	DecodesIn []string `json:"decodes_in,omitempty"`
}

func newDecodeRecord(d *traffic.Decoded) decodeRecord {
	record := decodeRecord{
		recordHead: headOf(d.Input, d.Err),
		Message:    d.PDU.Name(),
		Hex:        hex.EncodeToString(d.Input.Data),
		Warnings:   d.Warnings,
		Findings:   d.Findings,
	}
	if v := d.PDU.Version(); v != nil {
		record.Release = v.String()
		record.Inferred = v.Evidence() == schema.Inferred
	}
	if d.Err != nil {
		record.addFailure(d)
		return record
	}
	record.PDU = pduPlaceholder
	if alert, ok := d.PDU.Alert(); ok {
		record.Text = &alert.Text
		record.Language = alert.Language
	}
	record.Geofence = fenceOf(d.PDU.Coordinates())
	return record
}

// fenceOf returns nil for coordinates that are absent, or cannot be read to their end.
func fenceOf(coordinates core.Value) *cbs.Fence {
	if !coordinates.Exists() {
		return nil
	}
	fence, err := cbs.ParseFence(coordinates.Bytes())
	if err != nil {
		return nil
	}
	return &fence
}

// addFailure says where decoding stopped, and what had been read by then.
func (r *decodeRecord) addFailure(d *traffic.Decoded) {
	if failed, ok := errors.AsType[*traffic.DecodeError](d.Err); ok {
		r.DecodesIn = phrase.Names(failed.DecodesIn)
	}
	if cause, ok := errors.AsType[*core.Error](d.Err); ok && cause.Offset >= 0 {
		r.Path = cause.Path
		r.Offset = &cause.Offset
	}
	var tree strings.Builder
	Text{Writer: &tree}.Fields("", &d.PDU)
	r.Read = strings.FieldsFunc(tree.String(), func(c rune) bool { return c == '\n' })
}

type encodeRecord struct {
	recordHead
	Release  string   `json:"release"`
	Message  string   `json:"message,omitempty"`
	Hex      string   `json:"hex,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// Encoded reports a PDU that is written in version v or, if it has an error, is not.
func (o *Output) Encoded(d *traffic.Decoded, v *schema.Version) error {
	if o.Format == FormatJSON {
		record := encodeRecord{recordHead: headOf(d.Input, d.Err), Message: d.PDU.Name()}
		if v != nil {
			record.Release = v.String()
		}
		if d.Err == nil {
			record.Hex = hex.EncodeToString(d.Input.Data)
			record.Warnings = d.Warnings
		}
		return o.Records.Write(record)
	}
	if d.Err != nil {
		o.Unreadable(d.Input, d.Err)
	} else if len(d.Warnings) > 0 {
		o.warn(d.Input.Place(), d.Warnings)
	}
	return nil
}

// EncodeSummary says how many PDUs were written. v is nil if each has its own.
func (o *Output) EncodeSummary(written int, v *schema.Version) {
	in := "the versions that the records name"
	if v != nil {
		in = phrase.Version(v)
	}
	if o.Format == FormatText {
		o.Notes.Linef("%s encoded in %s", phrase.Count(written, "PDU"), in)
	}
}
