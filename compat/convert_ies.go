package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// notUnderstood is the first value of TypeOfError, and the only error that a
// version without that IE reports.
const notUnderstood = 0

// container writes the IEs of v, which may be absent. The source has been checked
// for order, so each IE that the target adds goes in front of the first later one.
func (c *converter) container(s *site, v core.Value) {
	if v.Exists() {
		c.noteReshaped(s)
	}
	c.b.Begin()
	next := 0 // the first of the target's IEs that has not been passed
	write := func(ie core.Value) {
		m := s.ie(ie.Key())
		if m != nil && m.target >= next {
			c.supply(s.targets[next:m.target])
			next = m.target + 1
		}
		c.ie(m, ie)
	}
	if s.reordered {
		for _, ie := range c.inTargetOrder(s, v) {
			write(ie)
		}
	} else {
		for ie := v.First(); ie.Exists(); ie = ie.Next() {
			write(ie)
		}
	}
	c.supply(s.targets[next:])
	if s.optionalInTarget() || s.parent != nil && s.target >= s.parent.to.Root() && s.parent.how == mapRecord {
		c.b.EndOrOmit()
	} else {
		c.b.End()
	}
}

// inTargetOrder sorts the IEs that the target knows, and leaves the others in their places.
func (c *converter) inTargetOrder(s *site, v core.Value) []core.Value {
	position := func(ie core.Value) int { return s.to.IndexOfIE(uint16(ie.Key())) }
	var all, known []core.Value
	for _, ie := range v.All() {
		if all = append(all, ie); position(ie) >= 0 {
			known = append(known, ie)
		}
	}
	byPosition := func(a, b core.Value) int { return position(a) - position(b) }
	if !slices.IsSortedFunc(known, byPosition) {
		c.converted(ruleReencoded, s, citation{}, func() string { return fmt.Sprintf("the IEs are put in the order of %s", c.to) })
	}
	slices.SortStableFunc(known, byPosition)
	for i, ie := range all {
		if position(ie) >= 0 {
			all[i], known = known[0], known[1:]
		}
	}
	return all
}

// ie writes one IE, whose site is nil if neither version knows it.
func (c *converter) ie(s *site, v core.Value) {
	switch id := uint16(v.Key()); {
	case s == nil:
		c.b.IE(id, v.Criticality()).Bytes(v.Bytes())
	case s.source < 0:
		c.refuseForeign(s, fmt.Sprintf("IE %d (%s)", id, s.name))
	case s.target < 0:
		c.dropIE(s, v)
	case s.recriticized():
		c.b.IE(id, c.criticality(s, s.name, v.Criticality(), s.members[target].Criticality))
		c.value(s, v)
	default:
		c.b.IE(id, v.Criticality())
		c.value(s, v)
	}
}

func (c *converter) criticality(s *site, what string, sent, assigned schema.Criticality) schema.Criticality {
	if sent != assigned {
		c.converted(ruleCriticalityRewritten, s, s.criticalityCR, func() string {
			return fmt.Sprintf("the criticality of %s goes from %s to %s", what, sent, assigned)
		})
	}
	return assigned
}

func isTypeOfError(s *site) bool {
	return s.role == schema.RoleTypeOfError && (s.from.Kind() == schema.Enumerated || s.to.Kind() == schema.Enumerated)
}

func (c *converter) dropIE(s *site, v core.Value) {
	switch {
	case !isTypeOfError(s):
		c.leaveOut(ruleUnsupported, s, s.presenceCR, v, func() string {
			if j := indexOf(s.parent.to, s.name); j >= 0 {
				return fmt.Sprintf("%s goes from IE %d to IE %d in %s", s.name, v.Key(), s.parent.to.Member(j).ID, c.to)
			}
			return fmt.Sprintf("%s has no IE %s", c.to, s.name)
		})
	case v.Int() == notUnderstood:
		c.converted(ruleTypeOfErrorDropped, s, s.presenceCR, func() string {
			return fmt.Sprintf("%s is dropped: %s implies it", v, c.to)
		})
	default:
		c.lose(ruleTypeOfErrorDropped, s, s.presenceCR, func() string {
			return fmt.Sprintf("%s is dropped: %s will take the error for not-understood", v, c.to)
		})
	}
}

// supply deals with IEs of the target that the PDU does not have.
func (c *converter) supply(absent []*site) {
	for _, s := range absent {
		if s.optionalInTarget() {
			continue
		}
		ie, period := s.members[target], int64(c.options.RepetitionPeriod)
		lacks := func() string { return fmt.Sprintf("%s requires %s, which the PDU lacks", c.to, ie.Name) }
		isPeriod := s.role == schema.RoleRepetitionPeriod && s.to.Kind() == schema.Integer
		switch {
		case s.source < 0 && isTypeOfError(s):
			c.b.IE(ie.ID, ie.Criticality).Int(notUnderstood)
			c.converted(ruleTypeOfErrorAdded, s, s.presenceCR, func() string {
				return fmt.Sprintf("not-understood is added: the only error that %s reports", c.from)
			})
		case isPeriod && period != 0 && s.to.Range().InRoot(period):
			c.b.IE(ie.ID, ie.Criticality).Int(period)
			c.converted(rulePeriodAdded, s, s.presenceCR, func() string { return fmt.Sprintf("%s; %d s is added", lacks(), period) })
		case isPeriod:
			c.refuse(ruleRequired, s, s.presenceCR, func() string {
				return fmt.Sprintf("%s; give it with --repetition-period SECONDS (%s)", lacks(), s.to.Range())
			})
		case ie.Criticality == schema.Reject:
			c.refuse(ruleRequired, s, s.presenceCR, lacks)
		default:
			c.lose(ruleRequired, s, s.presenceCR, func() string { return lacks() + "; it stays missing" })
		}
	}
}
