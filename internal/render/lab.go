package render

import (
	"encoding/hex"
	"fmt"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

type composeRecord struct {
	Index    int    `json:"index"`
	Release  string `json:"release"`
	Message  string `json:"message"`
	Hex      string `json:"hex"`
	Pages    int    `json:"pages,omitempty"`
	Alphabet string `json:"alphabet,omitempty"`
}

// Composed says what a request asks for, so that its author can check that before it is sent.
func (o *Output) Composed(p *core.PDU, data []byte, areas int) error {
	record := composeRecord{Index: 1, Release: p.Version().String(), Message: p.Name(), Hex: hex.EncodeToString(data)}
	if alert, ok := p.Alert(); ok && !p.Find(schema.RoleContentValidity).Exists() {
		record.Pages = alert.Pages
		record.Alphabet = cbs.Scheme(p.Find(schema.RoleCodingScheme).Int()).Alphabet().String()
	}
	if o.Format == FormatJSON {
		return o.Records.Write(record)
	}
	where := phrase.Count(areas, "area")
	if areas == 0 {
		where = "every cell"
	}
	if record.Pages > 0 {
		where += ", " + phrase.Count(record.Pages, "page") + " of " + record.Alphabet
	}
	o.Notes.Linef("%s in %s: %s", p.Name(), phrase.Version(p.Version()), where)
	o.Notes.Linef("  identifier %s", cbs.MessageID(p.Find(schema.RoleMessageID).Int()))
	o.Notes.Linef("  serial number %s", cbs.SerialNumber(p.Find(schema.RoleSerialNumber).Int()))
	return nil
}

// answerKeys are what send adds to the record of a PDU.
type answerKeys struct {
	Request int            `json:"request,omitempty"`
	Result  traffic.Result `json:"result,omitempty"`
	Latency *float64       `json:"latency_ms,omitempty"`
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

// Arrived shows a PDU from a live node, or that a request has got none.
func (o *Output) Arrived(a traffic.Arrival) error {
	keys := &answerKeys{Result: a.Result}
	remarks := "sent by the node of its own accord"
	if a.Asked != nil {
		keys.Request = a.Asked.Index
		remarks = fmt.Sprintf("answers %s of the input after %.1f ms", a.Asked.Place, milliseconds(a.Latency))
	}
	switch {
	case a.Decoded == nil && o.Format == FormatJSON:
		return o.Records.Write(struct {
			Error string `json:"error"`
			*answerKeys
		}{a.Err.Error(), keys})
	case a.Decoded == nil:
		o.Notes.Problem("", true, fmt.Sprintf("%s, %s: %v", a.Asked.Place, a.Asked.Message, a.Err))
	case o.Format == FormatJSON:
		if a.Asked != nil {
			keys.Latency = new(milliseconds(a.Latency))
		}
		record := newDecodeRecord(a.Decoded)
		record.answerKeys = keys
		return o.Records.writeWithPDU(record, &a.Decoded.PDU)
	default:
		o.decodedText(a.Decoded, remarks)
	}
	return nil
}

// NotSent says why part of the input was not given to the node.
func (o *Output) NotSent(p traffic.PDU, err error) error {
	if o.Format == FormatJSON {
		return o.Arrived(traffic.Arrival{Asked: &traffic.Asked{Index: p.Index}, Err: err})
	}
	o.Unreadable(p, err)
	return nil
}
