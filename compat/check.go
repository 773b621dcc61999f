package compat

import (
	"errors"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// Verdict is what a receiver does with a PDU.
type Verdict uint8

// The verdicts, from best to worst.
const (
	OK       Verdict = iota // it understands all of it as it was meant
	Ignored                 // it goes on without something
	Misread                 // it acts, without an error, on something that the sender did not say
	Rejected                // it does not act on it
)

func (v Verdict) String() string { return nameOf(v, "ok", "ignored", "misread", "rejected") }

// MarshalText returns the verdict's name.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// Verdict returns the verdict that a finding of a check leads to.
func (e Effect) Verdict() Verdict {
	switch e {
	case EffectIgnored:
		return Ignored
	case EffectMisread:
		return Misread
	case EffectRejected:
		return Rejected
	default:
		return OK
	}
}

// Checked is the result of checking one PDU.
type Checked struct {
	Verdict  Verdict
	Findings []Finding // at least one unless the verdict is OK, which may come with warnings
	Reply    *Reply    // what the receiver sends instead of, or beside, its normal answer; may be nil

	// Unless the verdict is OK, Transcoding is what [Transcode] makes of the PDU,
	// and Repairable says whether that would mend it: end a misreading or rejection,
	// or leave nothing to be ignored.
	Transcoding Outcome
	Repairable  bool
}

// Check says what a receiver of version to does with the bytes of a sender of
// version from. It follows clause 10 of TS 25.419 and assumes the usual decoder,
// which skips octets left over inside an IE. The options are those with which a
// repair would be transcoded.
//
// A small mistake of the sender's encoder is a finding: see [MistakeFindings]. If the PDU does not
// otherwise decode in from, the error is a [*core.Error]. The verdict is
// then [Rejected] if the receiver cannot decode it either, and has no meaning otherwise.
func Check(data []byte, from, to *schema.Version, o Options) (Checked, error) {
	result := Checked{Verdict: Rejected}
	p, err := NewPair(from, to)
	if err == nil {
		err = p.Check(&result, data, o)
	}
	return result, err
}

// Check is like the function [Check], but reuses the memory of result.
func (p *Pair) Check(result *Checked, data []byte, o Options) error {
	if p.to == nil {
		*result = Checked{Verdict: Rejected}
		return errNoVersion
	}
	w := borrow()
	defer w.release(len(data))
	return p.check(w, result, data, o, w.sent.Decode(p.from, data))
}

// check judges w.sent. sendErr is the error of decoding it from data, and is returned.
func (p *Pair) check(w *workspace, result *Checked, data []byte, o Options, sendErr error) error {
	w.findings.reset(result.Findings, o.Brief)
	w.faults = w.faults[:0]
	w.met = w.met[:0]
	c := checker{Pair: p, findingList: &w.findings, workspace: w}
	if p.behaviour != nil {
		h, _ := core.ParseHeader(data) // a damaged one counts as a request's
		c.node = p.behaviourFor(h)
	}

	isSalvaged := sendErr != nil && p.salvage(w, data)
	if isSalvaged {
		sendErr = nil
	}
	m := p.message(w.sent.Header())
	var readErr error
	if sendErr != nil || isSalvaged || c.node != nil || !p.Alike(&w.sent) {
		readErr = c.read(data)
		if readErr != nil {
			c.transferSyntaxError(readErr)
		} else if sendErr == nil {
			c.judge()
		}
	}
	if sendErr == nil && m != nil {
		c.noteMistakes(m)
		c.warn(m)
	}

	*result = Checked{Verdict: c.worst.Verdict(), Findings: c.take()}
	if !o.Brief {
		fitConsequences(result.Findings, m.errand(p.protocol))
	}
	if !o.Brief && (result.Verdict != OK || len(w.met) > 0) {
		result.Reply = c.reply(data, readErr)
	}
	if result.Verdict == OK {
		return sendErr
	}
	result.Transcoding = Refused
	if sendErr == nil && !isSalvaged {
		result.Transcoding, result.Repairable = p.tryRepair(w, data, result.Verdict, o)
	}
	return sendErr
}

func hasFault(p *core.PDU) bool {
	for range p.Faults {
		return true
	}
	return false
}

// tryRepair transcodes w.sent, and reports whether that would do away with its verdict.
func (p *Pair) tryRepair(w *workspace, data []byte, verdict Verdict, o Options) (Outcome, bool) {
	w.repair.reset(w.repair.findings, true)
	c := converter{Pair: p, findingList: &w.repair, options: o, b: &w.builder, knownBroken: verdict >= Misread}
	outcome, _ := c.run(w, data)
	if verdict == Ignored {
		// Dropping what would be ignored mends nothing.
		return outcome, outcome == Converted && c.passedOn == EffectHarmless
	}
	if verdict == Misread && c.lostPaging {
		return outcome, false // no phone is paged either way
	}
	return outcome, (outcome == Converted || outcome == Lossy) && !c.passedOn.Breaking()
}

// checker compares the sent and the read PDU of its workspace.
type checker struct {
	*Pair
	*findingList
	workspace *workspace
	node      *policy.Behaviour // nil if the receiver takes this PDU as the specification says
}

// transferSyntaxError reports that the receiver cannot decode the PDU.
func (c *checker) transferSyntaxError(err error) {
	read := &c.workspace.read
	var p *place
	if m := c.message(read.Header()); m != nil && read.Body().Exists() {
		p = failedPlace(&m.place, read.Body())
	}
	f := c.add(RuleTransferSyntax, EffectRejected, p, p.nearestCR())
	if f == nil {
		return
	}
	f.Message = fmt.Sprintf("%s cannot decode it: %v", c.to, err)
	if cause, ok := errors.AsType[*core.Error](err); ok && cause.Offset >= 0 {
		f.Path = cause.Path
		f.Message = fmt.Sprintf("%s cannot decode it: at octet %d it expects %s, and finds %s",
			c.to, cause.Offset, cause.Expected, cause.Found)
	}
}

// failedPlace follows the receiver's partly read values down to where it failed.
func failedPlace(p *place, v core.Value) *place {
	for _, inner := range v.All() {
		var next *place
		switch {
		case !inner.Partial():
		case p.mapping == mapIEs:
			next = p.ie(inner.Key())
		case inner.Key() < len(p.targets):
			next = p.targets[inner.Key()]
		}
		if next != nil {
			return failedPlace(next, inner)
		}
	}
	return p
}

// judge compares what was sent with what the receiver has decoded.
func (c *checker) judge() {
	sent, read := &c.workspace.sent, &c.workspace.read
	m := c.message(read.Header())
	switch {
	case m == nil:
		c.unknownProcedure(&place{name: sent.Name(), path: sent.Name()}, read.Header())
		return
	case m.to == nil:
		c.unknownProcedure(&m.place, read.Header())
		return
	case m.from == nil:
		c.foreign(&m.place, sent.Body(), read.Body())
	default:
		c.compare(&m.place, sent.Body(), read.Body())
	}
	for fault := range read.Faults {
		c.fault(m, fault)
	}
	if c.node != nil {
		c.compareCriticalities(m)
	}
}

func (c *checker) unknownProcedure(p *place, h core.Header) {
	situation := policy.UnknownProcedure(h.Criticality)
	if f := c.add(RuleProcedureUnknown, c.meet(situation, effectOf(h.Criticality), EffectIgnored), p, p.presenceCR); f != nil {
		f.Message = fmt.Sprintf("%s does not know %s (procedure code %d, criticality %s)%s",
			c.to, p.name, h.Code, h.Criticality, c.remark(situation))
	}
}
