package compat

import (
	"bytes"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Outcome is what became of a PDU in transcoding.
type Outcome uint8

// The outcomes, from best to worst.
const (
	Exact     Outcome = iota // the bytes are already right for the target
	Converted                // new bytes, same meaning
	Lossy                    // something was left out, or the target asks for something that the source lacks
	Refused                  // nothing is written
)

func (o Outcome) String() string { return nameOf(o, "exact", "converted", "lossy", "refused") }

// MarshalText returns the outcome's name.
func (o Outcome) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// Options steer transcoding. With the zero value nothing is added, and a loss is allowed.
type Options struct {
	// Strict refuses a PDU rather than lose part of it.
	Strict bool
	// RepetitionPeriod, in seconds, goes into a request that has none if the target needs one.
	RepetitionPeriod int
	// PLMN completes an area that is only a code in the source and a whole TAI in the target.
	PLMN *cbs.PLMN
	// Brief saves time where findings are only counted: they have no wording and
	// no list indexes, and a check has no reply.
	Brief bool
}

// Transcoded is the result of transcoding one PDU.
type Transcoded struct {
	Outcome  Outcome
	Data     []byte    // empty if refused
	Findings []Finding // at least one, unless the outcome is exact
}

// Transcode rewrites one PDU for another version. A refusal is an outcome; the
// error is for versions that cannot be paired, or is the [*core.Error] of a PDU
// that does not decode in from.
func Transcode(data []byte, from, to *schema.Version, o Options) (Transcoded, error) {
	result := Transcoded{Outcome: Refused}
	p, err := NewPair(from, to)
	if err == nil {
		err = p.Transcode(&result, data, o)
	}
	return result, err
}

// Transcode is like the function [Transcode], but reuses the memory of result.
func (p *Pair) Transcode(result *Transcoded, data []byte, o Options) error {
	w := borrow()
	defer w.release(len(data))
	*result = Transcoded{Refused, result.Data[:0], result.Findings[:0]}
	if err := w.sent.Decode(p.from, data); err != nil {
		return err
	}
	w.report.reset(result.Findings, o.Brief)
	c := converter{Pair: p, report: &w.report, options: o, b: &w.builder}
	outcome, out := c.run(w, data)
	// What would have been converted is of no interest if nothing is written, or nothing changed.
	least := [...]Effect{Exact: EffectLossy, Converted: EffectConverted, Lossy: EffectConverted, Refused: EffectRefused}
	*result = Transcoded{outcome, append(result.Data, out...), w.report.take(least[outcome])}
	return nil
}

// run converts w.sent, which was decoded from data. What it returns is data or lies in w.
func (c *converter) run(w *workspace, data []byte) (Outcome, []byte) {
	header := w.sent.Header()
	m := c.message(header)
	if m == nil {
		return Exact, data
	}
	if !c.admit(m, &w.sent) {
		return Refused, nil
	}
	if m.recriticized() {
		header.Criticality = c.criticality(&m.site, "the procedure", header.Criticality, m.procedures[target].Criticality)
	}
	if m.twin && !c.incomplete {
		if header == w.sent.Header() {
			return Exact, data
		}
		w.encoded = append(header.Append(w.encoded[:0]), data[core.HeaderSize:]...)
		return Converted, w.encoded
	}
	c.b.Start(&w.built, c.to, header)
	c.value(&m.site, w.sent.Body())
	if c.worst == EffectRefused {
		return Refused, nil
	}
	err := c.b.Finish()
	// Bytes that break for a reason that is repaired cannot come out the same, so they need no encoding.
	if w.encoded = w.encoded[:0]; err == nil && (!c.broken || c.passedOn.Breaking()) {
		w.encoded, err = w.built.AppendBinary(w.encoded)
	}
	switch {
	case err != nil:
		c.refuse(ruleNoConversion, &m.site, citation{}, func() string { return fmt.Sprintf("%s cannot hold the result: %v", c.to, err) })
		return Refused, nil
	case c.worst == EffectLossy:
		return Lossy, w.encoded
	case bytes.Equal(w.encoded, data):
		return Exact, data
	case len(c.findings) == 0:
		c.converted(ruleReencoded, &m.site, citation{}, func() string { return "lengths and padding are written in their canonical form" })
	}
	return Converted, w.encoded
}

// admit refuses a message that one version lacks, or that its own version would reject.
func (c *converter) admit(m *message, sent *core.PDU) bool {
	switch {
	case m.from == nil:
		c.refuseForeign(&m.site, m.name)
	case m.to == nil:
		c.refuse(ruleUnsupported, &m.site, m.presenceCR, func() string { return fmt.Sprintf("%s has no %s", c.to, m.name) })
	}
	for fault := range sent.Faults {
		c.incomplete = c.incomplete || fault.Kind == core.MissingIE
		if effect, _ := judgeFault(m, fault, source); !fault.Invalid() {
			c.passedOn = max(c.passedOn, effect)
		} else if effect == EffectRejected {
			if f := c.add(ruleInvalidSource, EffectRefused, &m.site, citation{}); f != nil {
				f.Path, f.Message = fault.Path(), fmt.Sprintf("%s, so %s itself rejects this PDU; is the source version right?", fault, c.from)
			}
		}
	}
	return c.worst != EffectRefused
}
