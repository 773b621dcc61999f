package traffic

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// This file tells the mistakes of a sender that no verdict shows.

// EnvelopeFindings returns the mistakes in the SCTP message that a PDU has come in.
func EnvelopeFindings(o *capture.Origin) (findings []compat.Finding) {
	if o.Surplus > 0 {
		findings = append(findings, warningOf(compat.RuleAfterPDU,
			"its SCTP message has a surplus of "+phrase.Count(o.Surplus, "octet")+" after the PDU"))
	}
	if o.HasOtherPPID() {
		findings = append(findings, warningOf(compat.RulePPID,
			fmt.Sprintf("its PPID is %d, and that of %s is %d", o.PPID.Number, o.Protocol, capture.PPIDOf(o.Protocol))))
	}
	return findings
}

func warningOf(rule compat.Rule, message string) compat.Finding {
	info, _ := rule.Info()
	return compat.Finding{Rule: rule, Effect: compat.EffectWarning, Message: message, Consequence: info.Consequence}
}

// IsMisbuilt reports whether a rule is about IEs that are missing, repeated or out of order.
func IsMisbuilt(rule compat.Rule) bool {
	return rule == compat.RuleIEMissing || rule == compat.RuleIERepeated || rule == compat.RuleIEMisordered
}

// IsMistake reports whether a finding is of a sender's mistake, and says nothing of any two versions.
func IsMistake(f compat.Finding) bool {
	rules := []compat.Rule{compat.RuleNotCanonical, compat.RuleLeftOver, compat.RuleIEUndecodable, compat.RuleAfterPDU, compat.RulePPID}
	return f.Effect == compat.EffectWarning && (IsMisbuilt(f.Rule) || slices.Contains(rules, f.Rule))
}

func isInDoubt(err error) bool {
	_, is := errors.AsType[*compat.AmbiguousError](err)
	return is
}

// ownMistakes returns those that a PDU has in each version of its sender that knows its
// message. They can be told although the receiver's version, and so the verdict, is in doubt.
func (r Route) ownMistakes(data []byte) (findings []compat.Finding) {
	var p core.PDU
	var tried []*schema.Version
	for _, pair := range r.Pairs {
		v := pair.From()
		if slices.Contains(tried, v) {
			continue
		}
		own, isKnown := MistakesIn(&p, v, data)
		if !isKnown {
			continue
		}
		if len(own) == 0 {
			return nil
		}
		if len(tried) == 0 {
			findings = own
		}
		tried = append(tried, v)
	}
	return findings
}

// MistakesIn decodes a PDU into room, and returns its mistakes. It reports false if v cannot read it.
func MistakesIn(room *core.PDU, v *schema.Version, data []byte) (findings []compat.Finding, isKnown bool) {
	if room.DecodeTolerant(v, data) != nil || !room.Body().Known() {
		return nil, false
	}
	findings = append(compat.MistakeFindings(room), misbuilt(room)...)
	for i := range findings {
		findings[i].Effect = compat.EffectWarning // there is no verdict for it to bear on
	}
	return findings, true
}

// misbuilt returns the first IE of a PDU that is missing, repeated or out of order.
func misbuilt(p *core.PDU) []compat.Finding {
	rules := map[core.FaultKind]compat.Rule{
		core.MissingIE: compat.RuleIEMissing, core.RepeatedIE: compat.RuleIERepeated, core.MisorderedIE: compat.RuleIEMisordered,
	}
	for f := range p.Faults {
		if rule, is := rules[f.Kind]; is {
			return []compat.Finding{{
				Rule: rule, Effect: compat.EffectWarning, Path: f.Path(), Message: f.String(),
				Consequence: "A receiver that knows the message, and follows the specification, may reject it.",
			}}
		}
	}
	return nil
}
