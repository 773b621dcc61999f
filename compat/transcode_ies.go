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
	write := func(known *place, ie core.Value) {
		if known != nil && known.target >= next {
			c.supply(p.targets[next:known.target])
			next = known.target + 1
		}
		c.ie(known, ie)
	}
	if p.reordered || p.hasMoves || c.sorts {
		for _, ie := range c.inTargetOrder(p, c.gather(p, v)) {
			write(ie.place, ie.a)
		}
	} else {
		for ie := v.First(); ie.Exists(); ie = ie.Next() {
			write(p.ie(ie.Key()), ie)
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

// gather returns the IEs that go into the target's container at p: those of v that stay, and those that move in.
func (c *converter) gather(p *place, v core.Value) []part {
	var all []part
	add := func(from *place, container core.Value) {
		for _, ie := range container.All() {
			known := from.ie(ie.Key())
			switch {
			case known == nil || known.carried == nil:
				if from == p {
					all = append(all, part{place: known, a: ie})
				}
			case known.carried.parent == p:
				all = append(all, part{place: known.carried, a: ie})
				if f := c.addOnce(RuleIEMoved, EffectConverted, known, noCR); f != nil {
					f.Message = movedWords(known) + " in " + c.to.String()
				}
			}
		}
	}
	add(p, v)
	if p.parent == nil || !p.parent.isSequence() {
		return all
	}
	for _, beside := range p.parent.sources {
		if beside != p && beside.hasMoves {
			add(beside, c.around.At(beside.source))
		}
	}
	return all
}

// inTargetOrder sorts the IEs that the target knows, and leaves the others in their places.
func (c *converter) inTargetOrder(p *place, all []part) []part {
	isUnknown := func(ie part) bool { return ie.place == nil || ie.place.target < 0 }
	byPosition := func(a, b part) int { return a.place.target - b.place.target }
	known := slices.DeleteFunc(slices.Clone(all), isUnknown)
	if slices.IsSortedFunc(known, byPosition) {
		return all
	}
	if f := c.converted(RuleReencoded, p, noCR); f != nil {
		f.Message = fmt.Sprintf("the IEs are put in the order of %s", c.to)
	}
	slices.SortStableFunc(known, byPosition)
	for i, ie := range all {
		if !isUnknown(ie) {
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
		c.b.IE(p.members[target].ID, criticality)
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
	if p.movedTo != nil {
		if f := c.refuse(RuleNoConversion, p, noCR); f != nil {
			f.Message = fmt.Sprintf("%s in %s, and no rule carries it that far", movedWords(p), c.to)
		}
		return
	}
	reason := func() string { return fmt.Sprintf("%s has no IE %s", c.to, p.name) }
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
