package compat

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

func (c *converter) addPLMN(s *site, code core.Value) {
	plmn := c.options.PLMN
	if plmn == nil {
		if f := c.addUpTo(1, rulePLMNRequired, EffectRefused, s, s.nearestCR()); f != nil {
			f.Message = fmt.Sprintf("%s is only an area code in %s, and %s needs its PLMN; give it with --plmn MCC-MNC", s.name, c.from, c.to)
		}
		return
	}
	c.b.Begin()
	c.b.Field(0).Bytes(plmn[:])
	c.b.Field(1).Bytes(code.Bytes())
	c.b.End()
	if f := c.addUpTo(1, rulePLMNAdded, EffectConverted, s, s.nearestCR()); f != nil {
		f.Message = fmt.Sprintf("the area code becomes a TAI in PLMN %s", plmn)
	}
}

func (c *converter) dropPLMN(s *site, area core.Value) {
	plmn := area.At(0)
	switch {
	case c.plmnSite != s:
		c.plmnSite, c.plmn = s, plmn.Int()
		c.lose(rulePLMNDropped, s, s.nearestCR(), func() string { return fmt.Sprintf("%s has only the area code; PLMN %s is left out", c.to, plmn) })
	case c.plmn != plmn.Int():
		c.refuse(rulePLMNDropped, s, s.nearestCR(), func() string {
			return fmt.Sprintf("%s has only the area code, and could not tell PLMN %s from the list's first", c.to, plmn)
		})
	}
	c.b.Bytes(area.At(1).Bytes())
	for extra := area.At(1).Next(); extra.Exists(); extra = extra.Next() {
		if extra.Kind() != schema.Container {
			c.dropUnknown(s, extra)
			continue
		}
		for _, ie := range extra.All() {
			c.dropUnknown(s, ie)
		}
	}
}
