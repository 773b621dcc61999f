package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// container writes the IEs of v, which may be absent. The source has been checked
// for order, so each IE that the target adds goes in front of the first later one.
func (c *converter) container(p *place, v core.Value) {
	if v.Exists() {
		c.noteReshaped(p)
	}
	c.b.Begin()
	next := 0 // the first of the target's IEs that has not been passed
	write := func(ie core.Value) {
		known := p.ie(ie.Key())
		if known != nil && known.target >= next {
			c.supply(p.targets[next:known.target])
			next = known.target + 1
		}
		c.ie(known, ie)
	}
	if p.reordered {
		for _, ie := range c.inTargetOrder(p, v) {
			write(ie)
		}
	} else {
		for ie := v.First(); ie.Exists(); ie = ie.Next() {
			write(ie)
		}
	}
	c.supply(p.targets[next:])

	isAddition := p.parent != nil && p.parent.mapping == mapRecord && p.target >= p.parent.to.Root()
	if p.optionalInTarget() || isAddition {
		c.b.EndOrOmit()
	} else {
		c.b.End()
	}
}

// inTargetOrder sorts the IEs that the target knows, and leaves the others in their places.
func (c *converter) inTargetOrder(p *place, v core.Value) []core.Value {
	position := func(ie core.Value) int { return p.to.IndexOfIE(uint16(ie.Key())) }
	byPosition := func(a, b core.Value) int { return position(a) - position(b) }
	all := siblings(v.First())
	known := slices.DeleteFunc(slices.Clone(all), func(ie core.Value) bool { return position(ie) < 0 })
	if slices.IsSortedFunc(known, byPosition) {
		return all
	}
	if f := c.converted(RuleReencoded, p, noCR); f != nil {
		f.Message = fmt.Sprintf("the IEs are put in the order of %s", c.to)
	}
	slices.SortStableFunc(known, byPosition)
	for i, ie := range all {
		if position(ie) >= 0 {
			all[i] = known[0]
			known = known[1:]
		}
	}
	return all
}

// ie writes one IE, whose place is nil if neither version knows it.
func (c *converter) ie(p *place, v core.Value) {
	id := uint16(v.Key())
	criticality := v.Criticality()
	switch {
	case p == nil:
		c.b.IE(id, criticality).Bytes(v.Bytes())
	case p.source < 0:
		c.refuseForeign(p, fmt.Sprintf("IE %d (%s)", id, p.name))
	case p.target < 0 && p.isTypeOfError():
		c.dropTypeOfError(p, v)
	case p.target < 0:
		c.dropIE(p, v)
	default:
		if p.criticalityDiffers() {
			criticality = p.members[target].Criticality
			c.noteCriticality(p, p.name, v.Criticality(), criticality)
		}
		c.b.IE(id, criticality)
		c.value(p, v)
	}
}

func (c *converter) noteCriticality(p *place, what string, sent, assigned schema.Criticality) {
	if sent == assigned {
		return
	}
	if f := c.converted(RuleCriticalityRewritten, p, p.criticalityCR); f != nil {
		f.Message = fmt.Sprintf("the criticality of %s goes from %s to %s", what, sent, assigned)
	}
}

// dropIE deals with an IE whose id the target lacks.
func (c *converter) dropIE(p *place, v core.Value) {
	reason := func() string {
		if j := indexOf(p.parent.to, p.name); j >= 0 {
			return fmt.Sprintf("%s goes from IE %d to IE %d in %s", p.name, v.Key(), p.parent.to.Member(j).ID, c.to)
		}
		return fmt.Sprintf("%s has no IE %s", c.to, p.name)
	}
	if !p.parent.from.Single() {
		c.leaveOut(RuleUnsupported, p, p.presenceCR, v, reason)
	} else if f := c.refuse(RuleUnsupported, p, p.presenceCR); f != nil {
		f.Message = reason() + ", and nothing else can stand in its place"
	}
}

// supply deals with IEs of the target that the PDU does not have.
func (c *converter) supply(absent []*place) {
	for _, p := range absent {
		switch {
		case p.optionalInTarget():
		case p.source < 0 && p.isTypeOfError():
			c.addTypeOfError(p)
		case p.role == schema.RoleRepetitionPeriod && p.to.Kind() == schema.Integer:
			c.addPeriod(p)
		case p.members[target].Criticality == schema.Reject:
			if f := c.refuse(RuleRequired, p, p.presenceCR); f != nil {
				f.Message = c.lacks(p)
			}
		default:
			c.lose(RuleRequired, p, p.presenceCR, func() (string, string) { return c.lacks(p), "it stays missing" })
		}
	}
}

func (c *converter) lacks(p *place) string {
	return fmt.Sprintf("%s requires %s, which the PDU lacks", c.to, p.members[target].Name)
}

// addPeriod takes the repetition period from the options. It never makes one up.
func (c *converter) addPeriod(p *place) {
	ie := p.members[target]
	period := int64(c.options.RepetitionPeriod)
	if period == 0 || !p.to.Range().InRoot(period) {
		if f := c.refuse(RuleRequired, p, p.presenceCR); f != nil {
			f.Message = fmt.Sprintf("%s (%s seconds)", c.lacks(p), p.to.Range())
			f.Hint = HintRepetitionPeriod
		}
		return
	}
	c.b.IE(ie.ID, ie.Criticality).Int(period)
	if f := c.converted(RulePeriodAdded, p, p.presenceCR); f != nil {
		f.Message = fmt.Sprintf("%s; %d s is added", c.lacks(p), period)
	}
}
