package compat

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file decides what may be lost in transcoding, and what is refused instead.
// Like findingList.add, each method that returns a finding returns nil if it needs no words.

func (c *converter) converted(rule Rule, p *place, cr citation) *Finding {
	return c.add(rule, EffectConverted, p, cr)
}

func (c *converter) refuse(rule Rule, p *place, cr citation) *Finding {
	return c.add(rule, EffectRefused, p, cr)
}

// lose reports a loss, or refuses it if the options are strict. words gives the
// reason, and what the loss does; a refusal needs only the first.
func (c *converter) lose(rule Rule, p *place, cr citation, words func() (reason, result string)) {
	effect := EffectLossy
	if c.options.Strict {
		effect = EffectRefused
	}
	f := c.add(rule, effect, p, cr)
	if f == nil {
		return
	}
	reason, result := words()
	if c.options.Strict {
		f.Message = reason
		f.Hint = HintAllowLoss
	} else {
		f.Message = reason + "; " + result
	}
}

// refuseForeign refuses something that the source version should not have been able to send.
func (c *converter) refuseForeign(p *place, what string) {
	if f := c.refuse(RuleOnlyTarget, p, p.presenceCR); f != nil {
		f.Message = fmt.Sprintf("%s is defined in %s but not in %s, so the source version is probably misnamed",
			what, c.to, c.from)
		f.Hint = HintCheckVersion
	}
}

// leaveOut loses v, whose place is p or lies in p, unless that is forbidden.
func (c *converter) leaveOut(rule Rule, p *place, cr citation, v core.Value, reason func() string) {
	switch {
	case p.guarded():
		if f := c.refuse(RuleBroadcastWouldChange, p, cr); f != nil {
			f.Message = reason() + ", and leaving it out " + p.loss()
		}
	case mustBeUnderstood(p, v):
		if f := c.refuse(rule, p, cr); f != nil {
			f.Message = reason() + ", and its criticality is reject"
		}
	default:
		if p.stake == schema.StakePaging {
			// The text alone is better than no warning, so this is a loss and not a refusal.
			rule = RulePagingDropped
			c.lostPaging = true
		}
		c.lose(rule, p, cr, func() (string, string) {
			words := reason()
			if p.stake != schema.NoStake {
				words += ", and leaving it out " + p.loss()
			}
			return words, "left out: " + v.String()
		})
	}
}

// mustBeUnderstood reports whether v is an IE that was sent with criticality reject,
// or that its version defines so. A sender that marks it ignore does not make it less needed.
func mustBeUnderstood(p *place, v core.Value) bool {
	if !v.IsIE() {
		return false
	}
	definedAsReject := p.isIE() && p.members[source].Criticality == schema.Reject
	return v.Criticality() == schema.Reject || definedAsReject
}

// cannotHold deals with a value that is outside the target's type.
func (c *converter) cannotHold(p *place, v core.Value) {
	reason := func() string {
		return fmt.Sprintf("%s is %s in %s, which cannot hold %s", p.name, p.to, c.to, sizeOrValue(v))
	}
	if p.optionalInTarget() {
		c.leaveOut(RuleOutOfRange, p, p.nearestCR(), v, reason)
	} else if f := c.refuse(RuleOutOfRange, p, p.nearestCR()); f != nil {
		f.Message = reason()
	}
}

// sizeOrValue words the part of v that a type's constraint is about.
func sizeOrValue(v core.Value) string {
	switch v.Kind() {
	case schema.List:
		return fmt.Sprint(v.Len(), " entries")
	case schema.OctetString:
		return fmt.Sprint(v.BitLen()/8, " octets")
	case schema.BitString:
		return fmt.Sprint(v.BitLen(), " bits")
	case schema.Choice:
		return v.First().Name()
	default:
		return v.String()
	}
}

// dropUnknown deals with something that would pass through if the target had a place for it.
func (c *converter) dropUnknown(p *place, v core.Value) {
	reason := func() string { return fmt.Sprintf("%s has no place for %s", c.to, v.Name()) }
	isAlternative := v.Kind() == schema.Opaque && !v.IsIE() && p.from.Kind() == schema.Choice
	if !isAlternative {
		c.leaveOut(RuleUnsupported, p, p.nearestCR(), v, reason)
	} else if f := c.refuse(RuleUnsupported, p, p.nearestCR()); f != nil {
		f.Message = reason()
	}
}

// dropField deals with a field that the target lacks.
func (c *converter) dropField(p *place, v core.Value) {
	if p.mapping == mapIEs {
		for _, ie := range v.All() {
			if known := p.ie(ie.Key()); known == nil || known.carried == nil {
				c.dropUnknown(p, ie)
			}
		}
		return
	}
	reason := func() string { return fmt.Sprintf("%s has no field %s", c.to, p.name) }
	// An extension addition may be absent even where it is written as mandatory.
	isAddition := p.source >= p.parent.from.Root() && p.parent.from.Kind() != schema.Choice
	if isAddition || p.members[source].Presence != schema.Mandatory {
		c.leaveOut(RuleUnsupported, p, p.nearestCR(), v, reason)
	} else if f := c.refuse(RuleUnsupported, p, p.nearestCR()); f != nil {
		f.Message = reason()
	}
}
