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
	Findings []Finding // at least one, unless the outcome is exact; an open rename is a warning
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
	return p.transcode(w, result, data, o)
}

// transcode leaves the decoded PDU in w.sent.
func (p *Pair) transcode(w *workspace, result *Transcoded, data []byte, o Options) error {
	*result = Transcoded{Refused, result.Data[:0], result.Findings[:0]}
	if err := w.sent.Decode(p.from, data); err != nil {
		return err
	}
	w.findings.reset(result.Findings, o.Brief)
	c := converter{Pair: p, findingList: &w.findings, options: o, b: &w.builder}
	outcome, out := c.run(w, data)

	// What would have been converted is of no interest if nothing is written, or nothing changed.
	least := EffectConverted
	if outcome == Exact || outcome == Refused {
		least = EffectRefused
	}
	w.findings.keep(least)
	if m := p.message(w.sent.Header()); m != nil && outcome != Refused {
		w.findings.noteOpen(&m.place, w.sent.Body())
	}
	*result = Transcoded{outcome, append(result.Data, out...), w.findings.take()}
	return nil
}

// converter builds a PDU of the target version from one of the source. After a
// refusal it walks on to report the others, and what it builds is thrown away.
type converter struct {
	*Pair
	*findingList
	options Options
	b       *core.Builder

	// knownBroken is set by a check that has seen the bytes fail as they are, and
	// wants only the outcome of a repair.
	knownBroken bool
	// incomplete is set if the source lacks a mandatory IE somewhere. The target may
	// lack it too, so then every container is walked and none is copied.
	incomplete bool
	// sorts is set if IEs that are out of order are to be put in order, and not refused.
	sorts bool
	// passedOn is the worst effect on the receiver of what neither version knows.
	passedOn Effect
	// lostPaging is set if ETWS paging has been left out.
	lostPaging bool

	// around is the innermost sequence or choice that is being converted.
	around  core.Value
	implier implier

	// The list whose PLMNs are being dropped, and the PLMN of its first entry.
	plmnPlace *place
	plmn      int64
}

// run converts w.sent, which was decoded from data. What it returns is data, or lies in w.
func (c *converter) run(w *workspace, data []byte) (Outcome, []byte) {
	header := w.sent.Header()
	m := c.message(header)
	if m == nil {
		return Exact, data // neither version knows the procedure, so it passes through
	}
	c.admit(m, &w.sent)
	if c.worst == EffectRefused {
		return Refused, nil
	}
	if m.criticalityDiffers() {
		assigned := m.procedures[target].Criticality
		c.noteCriticality(&m.place, "the procedure", header.Criticality, assigned)
		header.Criticality = assigned
	}
	if m.sameBytes && !c.incomplete {
		if header == w.sent.Header() {
			return Exact, data
		}
		w.encoded = append(header.Append(w.encoded[:0]), data[core.HeaderSize:]...)
		return Converted, w.encoded
	}
	c.implier = implier{pdu: &w.sent}
	c.b.Start(&w.built, c.to, header)
	c.value(&m.place, w.sent.Body())
	if c.worst == EffectRefused {
		return Refused, nil
	}
	return c.finish(w, m, data)
}

// finish encodes what has been built, and compares it with the original bytes.
func (c *converter) finish(w *workspace, m *message, original []byte) (Outcome, []byte) {
	// A check needs the encoding only to tell exact from converted. If the original
	// breaks the receiver and the result does not, they must differ.
	surelyDiffers := c.knownBroken && !c.passedOn.Breaking()

	w.encoded = w.encoded[:0]
	err := c.b.Finish()
	if err == nil && !surelyDiffers {
		w.encoded, err = w.built.AppendBinary(w.encoded)
	}
	switch {
	case err != nil:
		if f := c.refuse(RuleNoConversion, &m.place, noCR); f != nil {
			f.Message = fmt.Sprintf("%s cannot hold the result: %v", c.to, err)
		}
		return Refused, nil
	case c.worst == EffectLossy:
		return Lossy, w.encoded
	case bytes.Equal(w.encoded, original):
		return Exact, original
	case len(c.findings) == 0:
		if f := c.converted(RuleReencoded, &m.place, noCR); f != nil {
			f.Message = "lengths and padding are written in their canonical form"
		}
	}
	return Converted, w.encoded
}

// admit refuses a message that one version lacks, or that its own version would reject.
func (c *converter) admit(m *message, sent *core.PDU) {
	if m.from == nil {
		c.refuseForeign(&m.place, m.name)
	} else if m.to == nil {
		if f := c.refuse(RuleUnsupported, &m.place, m.presenceCR); f != nil {
			f.Message = fmt.Sprintf("%s has no %s", c.to, m.name)
		}
	}
	for fault := range sent.Faults {
		if fault.Kind == core.MissingIE {
			c.incomplete = true
		}
		if fault.Kind == core.MisorderedIE && c.sorts {
			c.incomplete = true // no container may be copied as it is
			continue
		}
		effect, _ := judgeFault(m, fault, source)
		if !fault.Invalid() {
			c.passedOn = max(c.passedOn, effect)
			continue
		}
		if effect != EffectRejected {
			continue
		}
		if f := c.refuse(RuleInvalidSource, &m.place, noCR); f != nil {
			f.Path = fault.Path()
			f.Message = fmt.Sprintf("%s, so %s itself rejects this PDU", fault, c.from)
			f.Hint = HintCheckVersion
		}
	}
}
