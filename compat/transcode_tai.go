package compat

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// The first two fields of a whole area, as isWholeArea requires them.
const (
	plmnField = 0
	codeField = 1
)

// addPLMN turns a bare area code into a whole TAI, with the PLMN of the options.
func (c *converter) addPLMN(p *place, code core.Value) {
	plmn := c.options.PLMN
	if plmn == nil {
		if f := c.addOnce(RulePLMNRequired, EffectRefused, p, p.nearestCR()); f != nil {
			f.Message = fmt.Sprintf("%s is only an area code in %s, and %s needs its PLMN", p.name, c.from, c.to)
			f.Hint = HintPLMN
		}
		return
	}
	c.b.Begin()
	c.b.Field(plmnField).Bytes(plmn[:])
	c.b.Field(codeField).Bytes(code.Bytes())
	c.b.End()
	if f := c.addOnce(RulePLMNAdded, EffectConverted, p, p.nearestCR()); f != nil {
		f.Message = fmt.Sprintf("the area code becomes a TAI in PLMN %s", plmn)
	}
}

// dropPLMN turns a whole TAI into a bare area code. That keeps the areas of a list
// apart only if they are all in one PLMN.
func (c *converter) dropPLMN(p *place, area core.Value) {
	plmn := area.At(plmnField)
	switch {
	case c.plmnPlace != p:
		c.plmnPlace = p
		c.plmn = plmn.Int()
		c.lose(RulePLMNDropped, p, p.nearestCR(), func() (string, string) {
			return fmt.Sprintf("%s has only the area code", c.to), fmt.Sprintf("PLMN %s is left out", plmn)
		})
	case c.plmn != plmn.Int():
		if f := c.refuse(RulePLMNDropped, p, p.nearestCR()); f != nil {
			f.Message = fmt.Sprintf("%s has only the area code, and could not tell PLMN %s from the list's first",
				c.to, plmn)
		}
	}
	code := area.At(codeField)
	c.b.Bytes(code.Bytes())
	for extra := code.Next(); extra.Exists(); extra = extra.Next() {
		if extra.Kind() != schema.Container {
			c.dropUnknown(p, extra)
			continue
		}
		for _, ie := range extra.All() {
			c.dropUnknown(p, ie)
		}
	}
}
