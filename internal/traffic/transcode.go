package traffic

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/accept"
)

// Transcoder converts traffic for its receivers, and counts what became of it.
type Transcoder struct {
	Router   Router
	To       *schema.Version // for a PDU that has no route
	Options  compat.Options
	Accepted accept.List // confirms renames

	Outcomes [compat.Refused + 1]int
	Unread   int
	Open     int // written, and touching a rename that nobody has confirmed
	result   Transcoded
}

// Transcoded is what became of one PDU.
type Transcoded struct {
	compat.Transcoded
	Input PDU
	From  *schema.Version // nil if no version fits its sender
	To    *schema.Version
	Err   error // why it could not be read
}

// Written reports whether there is a PDU for the target.
func (t *Transcoded) Written() bool { return t.Err == nil && t.Outcome != compat.Refused }

// Transcode converts and counts one PDU. The result is valid until the next call.
// With brief set, its findings have no words.
func (t *Transcoder) Transcode(p PDU, brief bool) *Transcoded {
	result := &t.result
	t.convert(result, p, brief)
	if result.Err != nil {
		t.Unread++
	} else {
		t.Outcomes[result.Outcome]++
	}
	if result.Written() && slices.ContainsFunc(result.Findings, t.Accepted.IsOpen) {
		t.Open++
	}
	return result
}

// Explain converts a PDU again, for the words that a brief result lacks.
func (t *Transcoder) Explain(p PDU) *Transcoded {
	result := new(Transcoded)
	t.convert(result, p, false)
	return result
}

func (t *Transcoder) convert(result *Transcoded, p PDU, brief bool) {
	result.Input = p
	result.From = nil
	result.To = t.To
	result.Err = p.Err
	if p.Err != nil {
		return
	}
	pairs := t.Router.Route(p).Pairs
	if len(pairs) > 0 {
		result.From = pairs[0].From()
		result.To = pairs[0].To()
	}
	options := t.Options
	options.Brief = brief
	result.Err = Explain(pairs.Transcode(&result.Transcoded, p.Data, options), result.From, p.Data)
	if result.Written() && p.Surplus > 0 {
		result.Findings = append(result.Findings, EnvelopeFindings(&p.Origin)[0]) // the surplus is left behind
	}
	if result.Err == nil && options.Strict {
		t.refuseOpen(&result.Transcoded)
	}
}

// refuseOpen holds back a PDU that touches a rename which nobody has confirmed.
func (t *Transcoder) refuseOpen(result *compat.Transcoded) {
	if !slices.ContainsFunc(result.Findings, t.Accepted.IsOpen) {
		return
	}
	result.Outcome = compat.Refused
	result.Data = result.Data[:0]
	result.Findings = slices.DeleteFunc(result.Findings, func(f compat.Finding) bool { return !t.Accepted.IsOpen(f) })
	for i := range result.Findings {
		result.Findings[i].Effect = compat.EffectRefused
	}
}

// Failed reports whether any PDU was refused or could not be read.
func (t *Transcoder) Failed() bool { return t.Unread+t.Outcomes[compat.Refused] > 0 }
