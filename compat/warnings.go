package compat

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// warn reports values that decode but that the specification forbids.
func (c *checker) warn(m *message, sent *core.PDU) {
	warning := func(rule Rule, v core.Value, format string) {
		if f := c.add(rule, EffectWarning, &m.site, citation{}); f != nil {
			f.Path, f.Message = v.Path(), fmt.Sprintf(format, v)
		}
	}
	for _, v := range sent.Search(isForbidden) {
		if v.Role() == schema.RolePLMN {
			warning(ruleInvalidPLMN, v, "PLMN %s has a digit above 9")
		} else {
			warning(ruleReservedLAC, v, "LAC %s is not allowed")
		}
	}
	if !m.bitContent {
		return
	}
	if content := sent.Find(schema.RoleContent); content.BitLen()%8 != 0 {
		warning(ruleContentBits, content, "the content is not a whole number of octets: %s")
	}
}

// isForbidden applies TS 25.419 9.2.11.
func isForbidden(role schema.Role, octets []byte) bool {
	return role == schema.RolePLMN && len(octets) == len(cbs.PLMN{}) && !cbs.PLMN(octets).Valid() ||
		role == schema.RoleLAC && (string(octets) == "\x00\x00" || string(octets) == "\xff\xfe")
}
