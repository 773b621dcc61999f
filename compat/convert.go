package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// converter builds a PDU of the target version from one of the source. After a
// refusal it walks on, to report the others, and its builder's error is moot.
type converter struct {
	*Pair
	*report
	options Options
	b       *core.Builder

	broken     bool   // the bytes are known not to work as they are, and only the outcome is wanted
	incomplete bool   // the source lacks a mandatory IE somewhere, so nothing is copied unseen
	passedOn   Effect // the worst that what neither version knows does to the receiver

	plmnSite *site // where a PLMN was last dropped, and which
	plmn     int64
}

func (c *converter) converted(rule Rule, s *site, cr citation, message func() string) {
	c.say(rule, EffectConverted, s, cr, message)
}

func (c *converter) refuse(rule Rule, s *site, cr citation, message func() string) {
	c.say(rule, EffectRefused, s, cr, message)
}

func (c *converter) lose(rule Rule, s *site, cr citation, message func() string) {
	if c.options.Strict {
		c.refuse(rule, s, cr, func() string { return message() + "; --strict refuses this loss" })
		return
	}
	c.say(rule, EffectLossy, s, cr, message)
}

func (c *converter) refuseForeign(s *site, what string) {
	c.refuse(ruleOnlyTarget, s, s.presenceCR, func() string {
		return fmt.Sprintf("%s is defined in %s but not in %s; the source version is probably misnamed (try detect)", what, c.to, c.from)
	})
}

// leaveOut loses v, whose place is s or lies in s, unless that is forbidden.
func (c *converter) leaveOut(rule Rule, s *site, cr citation, v core.Value, why func() string) {
	switch {
	case s.vital:
		c.refuse(ruleVital, s, cr, func() string { return why() + ", and leaving it out would change what is broadcast, or where" })
	case v.IsIE() && (v.Criticality() == schema.Reject || s.isIE() && s.members[source].Criticality == schema.Reject):
		c.refuse(rule, s, cr, func() string { return why() + ", and its criticality is reject" })
	default:
		c.lose(rule, s, cr, func() string { return fmt.Sprintf("%s; left out: %s", why(), v) })
	}
}

// cannotHold deals with a value that is outside the target's type.
func (c *converter) cannotHold(s *site, v core.Value) {
	why := func() string {
		return fmt.Sprintf("%s is %s in %s, which cannot hold %s", s.name, s.to, c.to, sizeOrValue(v))
	}
	if s.optionalInTarget() {
		c.leaveOut(ruleOutOfRange, s, s.nearestCR(), v, why)
	} else {
		c.refuse(ruleOutOfRange, s, s.nearestCR(), why)
	}
}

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

// value writes v at the place that the builder has been given.
func (c *converter) value(s *site, v core.Value) {
	if s.same && !c.incomplete {
		c.b.Copy(v)
		return
	}
	switch s.how {
	case mapNumber:
		c.number(s, v)
	case mapEnum:
		c.enumerated(s, v)
	case mapString:
		c.octets(s, v)
	case mapRecord:
		c.record(s, v)
	case mapList:
		c.list(s, v)
	case mapIEs:
		c.container(s, v)
	case mapAddPLMN:
		c.addPLMN(s, v)
	case mapDropPLMN:
		c.dropPLMN(s, v)
	case mapNone:
		c.refuse(ruleNoConversion, s, s.nearestCR(), func() string {
			if s.clash != "" {
				return fmt.Sprintf("%s in %s, and no rule turns one into the other", s.clash, c.to)
			}
			return fmt.Sprintf("%s is %s in %s and %s in %s, and no rule turns one into the other", s.name, s.from, c.from, s.to, c.to)
		})
	}
}

func (c *converter) number(s *site, v core.Value) {
	switch values, _ := s.to.Numbers(); {
	case slices.Contains(s.moved, v.Int()):
		c.refuse(ruleNoConversion, s, s.nearestCR(), func() string { return fmt.Sprintf("%s %s means something else in %s", s.name, v, c.to) })
	case !values.Allows(v.Int()):
		c.cannotHold(s, v)
	default:
		c.b.Int(v.Int())
		c.noteReshaped(s)
	}
}

func (c *converter) noteReshaped(s *site) {
	if !s.reshaped {
		return
	}
	if f := c.addUpTo(1, ruleReencoded, EffectConverted, s, s.nearestCR()); f != nil {
		f.Message = fmt.Sprintf("the same value is written as %s instead of %s", s.to, s.from)
	}
}

// extensionKey returns the position in the target of an extension that the source
// does not know. It reports false if the target has no such place.
func extensionKey(s *site, key int) (int, bool) {
	return key - s.from.Root() + s.to.Root(), s.to.Extensible() && s.from.Kind() == s.to.Kind()
}

// targetKey returns the position in the target of the source's member key, or -1.
func (c *converter) targetKey(s *site, key int) int {
	if key < len(s.sources) {
		return s.sources[key].target
	}
	key, ok := extensionKey(s, key)
	if !ok {
		return -1
	}
	if key < len(s.targets) {
		c.refuseForeign(s.targets[key], "the extension "+s.targets[key].name)
	}
	return key
}

func (c *converter) enumerated(s *site, v core.Value) {
	key := c.targetKey(s, int(v.Int()))
	if key < 0 {
		c.cannotHold(s, v)
		return
	}
	c.b.Int(int64(key))
	c.noteReshaped(s)
}

func (c *converter) list(s *site, v core.Value) {
	if !s.to.Range().Allows(int64(v.Len())) {
		c.cannotHold(s, v)
		return
	}
	c.noteReshaped(s)
	c.b.Begin()
	c.enterList()
	for i, entry := range v.All() {
		c.atEntry(i)
		c.value(s.sources[0], entry)
	}
	c.leaveList()
	c.b.End()
}

func (c *converter) record(s *site, v core.Value) {
	if s.to.Kind() == schema.Choice && !c.fitsChoice(s, v) {
		return
	}
	c.noteReshaped(s)
	c.b.Begin()
	for j, m := range s.targets {
		switch field := v.At(m.source); {
		case field.Exists():
			c.b.Field(j)
			c.value(m, field)
		case s.to.Kind() == schema.Choice:
		case m.how == mapIEs:
			c.b.Field(j)
			c.container(m, field) // the target may want IEs in it
		case j < s.to.Root() && !m.optionalInTarget():
			c.refuse(ruleRequired, m, m.nearestCR(), func() string { return fmt.Sprintf("%s requires the field %s", c.to, m.name) })
		}
	}
	for field := v.First(); field.Exists(); field = field.Next() {
		if key := field.Key(); key >= len(s.sources) {
			c.unknownExtension(s, field)
		} else if m := s.sources[key]; m.target < 0 {
			c.dropField(m, field)
		}
	}
	if v.Additions() > s.from.Len()-s.from.Root() && s.to.Kind() == schema.Sequence {
		c.b.Additions(v.Additions())
	}
	c.b.End()
}

// fitsChoice reports whether v has exactly one thing for the target's CHOICE to hold.
func (c *converter) fitsChoice(s *site, v core.Value) bool {
	n := 0
	for _, field := range v.All() {
		if key := field.Key(); key < len(s.sources) && s.sources[key].target >= 0 {
			n++
		} else if _, ok := extensionKey(s, key); ok && key >= len(s.sources) {
			n++
		}
	}
	switch {
	case n == 1:
	case v.Kind() == schema.Choice:
		c.cannotHold(s, v)
	default:
		c.refuse(ruleOutOfRange, s, s.nearestCR(), func() string {
			return fmt.Sprintf("%s is a CHOICE in %s and holds one list, not %d; send a request for each", s.name, c.to, n)
		})
	}
	return n == 1
}

func (c *converter) unknownExtension(s *site, field core.Value) {
	if key := c.targetKey(s, field.Key()); key >= 0 {
		c.b.Field(key).Bytes(field.Bytes())
		return
	}
	c.dropUnknown(s, field)
}

// dropUnknown deals with something that would pass through if the target had a place for it.
func (c *converter) dropUnknown(s *site, v core.Value) {
	why := func() string { return fmt.Sprintf("%s has no place for %s", c.to, v.Name()) }
	if v.Kind() == schema.Opaque && !v.IsIE() && s.from.Kind() == schema.Choice {
		c.refuse(ruleUnsupported, s, s.nearestCR(), why)
		return
	}
	c.leaveOut(ruleUnsupported, s, s.nearestCR(), v, why)
}

func (c *converter) dropField(s *site, v core.Value) {
	why := func() string { return fmt.Sprintf("%s has no field %s", c.to, s.name) }
	switch {
	case s.how == mapIEs:
		for _, ie := range v.All() {
			c.dropUnknown(s, ie)
		}
	case s.members[source].Presence == schema.Mandatory && (s.source < s.parent.from.Root() || s.parent.from.Kind() == schema.Choice):
		c.refuse(ruleUnsupported, s, s.nearestCR(), why)
	default:
		c.leaveOut(ruleUnsupported, s, s.nearestCR(), v, why)
	}
}
