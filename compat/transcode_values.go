package compat

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// value writes v, in the target's type, at the spot that the builder has been given.
func (c *converter) value(p *place, v core.Value) {
	if p.copyable && !c.incomplete {
		c.b.Copy(v)
		return
	}
	if p.meansOther(v) {
		if f := c.refuse(RuleNoConversion, p, p.nearestCR()); f != nil {
			f.Message = fmt.Sprintf("%s %s means something else in %s", p.name, v, c.to)
		}
		return
	}
	switch p.mapping {
	case mapNumber:
		c.number(p, v)
	case mapEnum:
		c.enumerated(p, v)
	case mapString:
		c.octets(p, v)
	case mapRecord:
		c.record(p, v)
	case mapList:
		c.list(p, v)
	case mapIEs:
		c.container(p, v)
	case mapAddPLMN:
		c.addPLMN(p, v)
	case mapDropPLMN:
		c.dropPLMN(p, v)
	case mapContents:
		c.b.Contents(v.Contents())
	case mapBits:
		c.b.Encoded(v.Encoding())
	case mapNone:
		c.refuseType(p)
	}
}

func (c *converter) refuseType(p *place) {
	f := c.refuse(RuleNoConversion, p, p.nearestCR())
	if f == nil {
		return
	}
	difference := fmt.Sprintf("%s is %s in %s and %s", p.name, p.from, c.from, p.to)
	if p.clash != "" {
		difference = p.clash
	}
	f.Message = fmt.Sprintf("%s in %s, and no rule turns one into the other", difference, c.to)
}

func (c *converter) number(p *place, v core.Value) {
	values, _ := p.to.Numbers()
	hasGap := p.to.Kind() == schema.Integer && !p.to.Permits(v.Int())
	if !values.Allows(v.Int()) || hasGap || changesSign(p, v.Int()) {
		c.cannotHold(p, v)
		return
	}
	c.b.Int(v.Int())
	c.noteReshaped(p)
}

// noteReshaped says why the bytes at p change although the value does not.
func (c *converter) noteReshaped(p *place) {
	if !p.reshaped {
		return
	}
	if f := c.addOnce(RuleReencoded, EffectConverted, p, p.nearestCR()); f != nil {
		f.Message = fmt.Sprintf("the same value is written as %s instead of %s", p.to, p.from)
	}
}

// targetKey returns the position in the target of the source's member key, or -1.
// It refuses an extension that the source does not know and the target does.
func (c *converter) targetKey(p *place, key int) int {
	if key < len(p.sources) {
		return p.sources[key].target
	}
	key, ok := p.extensionKey(key)
	if !ok {
		return -1
	}
	if key < len(p.targets) {
		c.refuseForeign(p.targets[key], "the extension "+p.targets[key].name)
	}
	return key
}

func (c *converter) enumerated(p *place, v core.Value) {
	key := c.targetKey(p, int(v.Int()))
	if key < 0 {
		c.cannotHold(p, v)
		return
	}
	c.b.Int(int64(key))
	c.noteReshaped(p)
}

func (c *converter) list(p *place, v core.Value) {
	if !p.to.Range().Allows(int64(v.Len())) {
		c.cannotHold(p, v)
		return
	}
	c.noteReshaped(p)
	c.b.Begin()
	c.enterList()
	for i, entry := range v.All() {
		c.atEntry(i)
		c.value(p.entry(), entry)
	}
	c.leaveList()
	c.b.End()
}

// record writes a sequence or choice.
func (c *converter) record(p *place, v core.Value) {
	if p.to.Kind() == schema.Choice && !c.fitsChoice(p, v) {
		return
	}
	c.noteReshaped(p)
	c.b.Begin()
	outer := c.around
	c.around = v
	defer func() { c.around = outer }()
	present := fieldsOf(v)
	for _, member := range p.targets {
		c.field(member, present.at(member.source))
	}
	for field := v.First(); field.Exists(); field = field.Next() {
		if key := field.Key(); key >= len(p.sources) {
			c.unknownExtension(p, field)
		} else if p.sources[key].target < 0 {
			c.dropField(p.sources[key], field)
		}
	}
	// A sender of a later version announces additions even where it leaves them out.
	if known := p.from.Len() - p.from.Root(); v.Additions() > known && p.to.Kind() == schema.Sequence {
		c.b.Additions(v.Additions())
	}
	c.b.End()
}

// field writes one of the target's fields from the source's value v, which may be absent.
func (c *converter) field(p *place, v core.Value) {
	owner := p.parent.to
	switch {
	case v.Exists():
		c.b.Field(p.target)
		c.value(p, v)
	case owner.Kind() == schema.Choice:
	case p.mapping == mapIEs:
		// The source has no container here, but the target may require IEs in it.
		c.b.Field(p.target)
		c.container(p, v)
	case p.target < owner.Root() && !p.optionalInTarget():
		if f := c.refuse(RuleRequired, p, p.nearestCR()); f != nil {
			f.Message = fmt.Sprintf("%s requires the field %s", c.to, p.name)
		}
	}
}

// fitsChoice reports whether v has exactly one thing for the target's CHOICE to hold.
func (c *converter) fitsChoice(p *place, v core.Value) bool {
	held := 0
	for _, field := range v.All() {
		_, fits := p.extensionKey(field.Key())
		if key := field.Key(); key < len(p.sources) {
			fits = p.sources[key].target >= 0
		}
		if fits {
			held++
		}
	}
	if held == 1 {
		return true
	}
	if v.Kind() == schema.Choice {
		c.cannotHold(p, v)
	} else if f := c.refuse(RuleOutOfRange, p, p.nearestCR()); f != nil {
		f.Message = fmt.Sprintf("%s is a CHOICE in %s and holds one list, not %d, so each needs its own request",
			p.name, c.to, held)
	}
	return false
}

// unknownExtension passes on an addition or alternative that the source does not know.
func (c *converter) unknownExtension(p *place, field core.Value) {
	if key := c.targetKey(p, field.Key()); key >= 0 {
		c.b.Field(key).Bytes(field.Bytes())
		return
	}
	c.dropUnknown(p, field)
}
