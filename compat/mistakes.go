package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file tells a sender's small mistakes from the signs of a wrong version, and words them.

var mistakeRules = [...]Rule{core.NotCanonical: RuleNotCanonical, core.LeftOver: RuleLeftOver, core.Undecoded: RuleIEUndecodable}

// MistakeFindings returns a finding for each of [core.PDU.Mistakes]. It is a warning, unless
// a receiver would skip something that may be part of what is broadcast, or where.
func MistakeFindings(p *core.PDU) []Finding {
	var findings []Finding
	for _, m := range p.Mistakes() {
		rule := mistakeRules[m.Kind]
		f := Finding{Rule: rule, Effect: EffectWarning, Path: m.Value.Path(), Message: m.Words, Consequence: consequenceOf(rule, EffectWarning)}
		if m.Kind == core.LeftOver && !m.IsZero && (m.Value.Meaning().Stake != schema.NoStake || !m.Value.IsIE()) {
			f.Effect = EffectMisread
			f.Consequence = "The receiver skips octets that may be part of what was meant, and reports no error."
		}
		findings = append(findings, f)
	}
	return findings
}

// Salvage reads a PDU that does not decode in v, as [core.PDU.DecodeTolerant] does. It reports
// false if that fails too, or if another built-in version reads all of it and so is probably the sender's.
//
// Plumbing: decode and report read on with it.
func Salvage(p *core.PDU, v *schema.Version, data []byte) bool {
	if p.DecodeTolerant(v, data) != nil || !p.Body().Known() {
		return false
	}
	return !fitsAnother(v, data, unknownIEs(p))
}

// fitsAnother reports whether a built-in version decodes a PDU, with no more than so many IEs that it does not know.
func fitsAnother(v *schema.Version, data []byte, unknown int) bool {
	var other core.PDU
	return slices.ContainsFunc(builtInFormats(v.Protocol()), func(format []*schema.Version) bool {
		return other.Decode(format[0], data) == nil && other.Body().Known() && unknownIEs(&other) <= unknown
	})
}

func unknownIEs(p *core.PDU) (n int) {
	for f := range p.Faults {
		if f.Kind == core.UnknownIE {
			n++
		}
	}
	return n
}

// salvage reads w.sent past its sender's mistakes, or leaves it as it was and reports false.
func (p *Pair) salvage(w *workspace, data []byte) bool {
	if Salvage(&w.sent, p.from, data) && !p.readsUndecoded(w, data) {
		return true
	}
	_ = w.sent.Decode(p.from, data) // the caller has the error
	return false
}

// readsUndecoded reports whether the receiver makes something of an IE that the sender's own version cannot read.
func (p *Pair) readsUndecoded(w *workspace, data []byte) bool {
	isUndecoded := func(m core.Mistake) bool { return m.Kind == core.Undecoded }
	if !slices.ContainsFunc(w.sent.Mistakes(), isUndecoded) || w.read.DecodeLenient(p.to, data) != nil {
		return false
	}
	return unknownIEs(&w.read) <= unknownIEs(&w.sent) || !p.message(w.sent.Header()).skipsUndecoded(&w.sent)
}

// skipsUndecoded reports whether each undecoded IE is one of the message's own, which the target lacks.
func (m *message) skipsUndecoded(sent *core.PDU) bool {
	for _, mistake := range sent.Mistakes() {
		isLacking := func(field *place) bool {
			ie := field.ie(mistake.Value.Key())
			return field.mapping == mapIEs && ie != nil && ie.target < 0 && ie.movedTo == nil
		}
		if mistake.Kind == core.Undecoded && !slices.ContainsFunc(m.sources, isLacking) {
			return false
		}
	}
	return true
}

func (c *checker) noteMistakes(m *message) {
	for _, found := range MistakeFindings(&c.workspace.sent) {
		if f := c.add(found.Rule, found.Effect, &m.place, noCR); f != nil {
			*f = found
		}
	}
}
