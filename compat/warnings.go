package compat

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// warn reports values that decode but that the specification forbids.
func (c *checker) warn(v core.Value) {
	for inner := v.First(); inner.Exists(); inner = inner.Next() {
		if k := inner.Kind(); k.IsComposite() {
			if k == schema.Container || inner.Type().Holds(schema.RolePLMN) || inner.Type().Holds(schema.RoleLAC) {
				c.warn(inner)
			}
		} else if k.IsString() {
			c.warnOf(inner)
		}
	}
}

func (c *checker) warnOf(v core.Value) {
	switch role, bits := v.Role(), v.BitLen(); {
	case role == schema.RolePLMN && bits == 24 && !cbs.PLMN(v.Bytes()).Valid():
		c.warning(ruleInvalidPLMN, v, "PLMN %s has a digit above 9")
	case role == schema.RoleLAC && bits == 16 && (v.Int() == 0 || v.Int() == 0xfffe):
		c.warning(ruleReservedLAC, v, "LAC %s is not allowed")
	case role == schema.RoleContent && bits%8 != 0:
		c.warning(ruleContentBits, v, "the content is not a whole number of octets: %s")
	}
}

func (c *checker) warning(rule Rule, v core.Value, format string) {
	if f := c.add(rule, EffectWarning, &c.message(c.workspace.sent.Header()).site, citation{}); f != nil {
		f.Path, f.Message = v.Path(), fmt.Sprintf(format, v)
	}
}
