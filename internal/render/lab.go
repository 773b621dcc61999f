package render

import (
	"fmt"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// answerKeys are what send adds to the record of a PDU.
type answerKeys struct {
	Request   int            `json:"request,omitempty"`
	ReportsOn int            `json:"reports_on,omitempty"`
	Result    traffic.Result `json:"result,omitempty"`
	Latency   *float64       `json:"latency_ms,omitempty"`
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
	if a.ReportsOn != nil {
		keys.ReportsOn = a.ReportsOn.Index
		remarks = fmt.Sprintf("reports on %s of the input, as that asked, after %.1f ms", a.ReportsOn.Place, milliseconds(a.Latency))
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
