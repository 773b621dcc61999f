package compat

import (
	"errors"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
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
	if e < EffectIgnored || e > EffectRejected {
		return OK
	}
	return Verdict(e-EffectIgnored) + Ignored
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
// If the PDU does not decode in from, the error is a [*core.Error]. The verdict is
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
	return p.check(w, result, data, o)
}

func (p *Pair) check(w *workspace, result *Checked, data []byte, o Options) error {
	w.report.reset(result.Findings, o.Brief)
	c := checker{Pair: p, report: &w.report, workspace: w}
	w.faults = w.faults[:0]
	sendErr := w.sent.Decode(p.from, data)
	m := p.message(w.sent.Header())
	var readErr error
	// Between twins, only a PDU with a fault needs to be read as the receiver reads it.
	if sendErr != nil || m == nil || !m.twin || hasFault(&w.sent) {
		if readErr = w.read.DecodeLenient(p.to, data); readErr != nil {
			c.transferSyntax(&w.read, readErr)
		} else if sendErr == nil {
			c.judge(&w.read)
		}
	}
	if sendErr == nil && m != nil {
		c.warn(m, &w.sent)
	}
	*result = Checked{Verdict: c.worst.Verdict(), Findings: c.take(EffectHarmless)}
	if result.Verdict == OK {
		return sendErr
	}
	if !o.Brief {
		result.Reply = replier{p.to, p.protocol, w, &w.read, data}.toErrors(readErr != nil)
	}
	result.Transcoding = Refused
	if sendErr == nil {
		result.Transcoding, result.Repairable = p.repair(w, data, result.Verdict, o)
	}
	return sendErr
}

func hasFault(p *core.PDU) bool {
	for range p.Faults {
		return true
	}
	return false
}

func (p *Pair) repair(w *workspace, data []byte, verdict Verdict, o Options) (Outcome, bool) {
	w.repair.reset(w.repair.findings, true)
	c := converter{Pair: p, report: &w.repair, options: o, b: &w.builder, broken: verdict >= Misread}
	outcome, _ := c.run(w, data)
	if verdict == Ignored {
		return outcome, outcome == Converted && c.passedOn == EffectHarmless
	}
	return outcome, (outcome == Converted || outcome == Lossy) && !c.passedOn.Breaking()
}

type checker struct {
	*Pair
	*report
	workspace *workspace
}

func (c *checker) transferSyntax(read *core.PDU, err error) {
	var s *site
	if m := c.message(read.Header()); m != nil && read.Body().Exists() {
		s = failedSite(&m.site, read.Body())
	}
	if f := c.add(ruleTransferSyntax, EffectRejected, s, s.nearestCR()); f != nil {
		f.Message = fmt.Sprintf("%s cannot decode it: %v", c.to, err)
		if cause, ok := errors.AsType[*core.Error](err); ok && cause.Offset >= 0 {
			f.Path = cause.Path
			f.Message = fmt.Sprintf("%s cannot decode it: at octet %d it expects %s, and finds %s", c.to, cause.Offset, cause.Expected, cause.Found)
		}
	}
}

// failedSite follows the receiver's partly read values down to where it failed.
func failedSite(s *site, v core.Value) *site {
	for _, inner := range v.All() {
		var next *site
		switch {
		case !inner.Partial():
		case s.how == mapIEs:
			next = s.ie(inner.Key())
		case inner.Key() < len(s.targets):
			next = s.targets[inner.Key()]
		}
		if next != nil {
			return failedSite(next, inner)
		}
	}
	return s
}

// judge compares what was sent with what the receiver has decoded.
func (c *checker) judge(read *core.PDU) {
	sent, header := &c.workspace.sent, read.Header()
	m := c.message(header)
	switch {
	case m == nil:
		c.unknownProcedure(&site{name: sent.Name(), path: sent.Name()}, header)
		return
	case m.to == nil:
		c.unknownProcedure(&m.site, header)
		return
	case m.from == nil:
		c.foreign(&m.site, sent.Body(), read.Body())
	default:
		c.compare(&m.site, sent.Body(), read.Body())
	}
	for fault := range read.Faults {
		c.fault(m, fault)
	}
}

func (c *checker) unknownProcedure(s *site, h core.Header) {
	c.say(ruleProcedureUnknown, effectOf(h.Criticality), s, s.presenceCR, func() string {
		return fmt.Sprintf("%s does not know %s (procedure code %d, criticality %s)", c.to, s.name, h.Code, h.Criticality)
	})
}

func effectOf(c schema.Criticality) Effect {
	if c == schema.Reject {
		return EffectRejected
	}
	return EffectIgnored
}

// faultEffect applies TS 25.419 10.3.4 to 10.3.6.
func faultEffect(f core.Fault) Effect {
	switch f.Kind {
	case core.RepeatedIE, core.MisorderedIE:
		return EffectRejected
	case core.UnknownAddition:
		return EffectIgnored
	default:
		return effectOf(f.Criticality)
	}
}

// judgeFault returns the effect of a fault in a PDU of one side's version, and the nearest site to it.
func judgeFault(m *message, f core.Fault, side int) (Effect, *site) {
	effect, s := faultEffect(f), m.containers[side][f.Container]
	if s == nil || f.Container == nil {
		return effect, &m.site
	}
	ie := s.ie(int(f.ID))
	if ie == nil {
		return effect, s
	}
	lost := f.Kind == core.UnknownValue || f.Kind == core.UnknownIE
	if effect == EffectIgnored && lost && ie.vital {
		return EffectMisread, ie
	}
	return effect, ie
}

var faultRules = [...]Rule{
	core.MissingIE: ruleIEMissing, core.RepeatedIE: ruleIERepeated, core.MisorderedIE: ruleIEMisordered,
	core.UnknownIE: ruleIEUnknown, core.UnknownValue: ruleValueUnknown, core.UnknownAddition: ruleAdditionUnknown,
}

func (c *checker) fault(m *message, fault core.Fault) {
	effect, s := judgeFault(m, fault, target)
	if effect == EffectRejected || fault.Criticality == schema.Notify && fault.Kind != core.UnknownAddition {
		c.workspace.faults = append(c.workspace.faults, fault)
	}
	if fault.Kind == core.UnknownIE && effect == EffectIgnored && s.isIE() && c.has(s, EffectMisread) {
		return // said already, and more exactly
	}
	rule := faultRules[fault.Kind]
	if effect == EffectMisread {
		rule = ruleVitalIgnored
	}
	f := c.add(rule, effect, s, s.presenceCR)
	if f == nil {
		return
	}
	f.Path, f.Message = fault.Path(), fmt.Sprintf("for %s, %s", c.to, fault)
	if fault.Kind == core.UnknownIE && s.isIE() {
		f.Path = f.Path[:len(f.Path)-len(fault.Name())] + s.name
		f.Message = fmt.Sprintf("%s does not know %s (IE %d, criticality %s)", c.to, s.name, fault.ID, fault.Criticality)
	}
	if effect == EffectMisread {
		f.Sent, f.Read = fault.Value.String(), "absent"
		if sent := c.workspace.sent.Get(s.name); sent.Exists() {
			f.Sent = sent.String()
		}
		f.Message += ", and ignoring it changes what is broadcast, or where"
	}
}
