package compat

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// warn reports values of the sent PDU that decode, but that the specification forbids or phones cannot show.
func (c *checker) warn(m *message) {
	warning := func(rule Rule, v core.Value, format string) {
		if f := c.add(rule, EffectWarning, &m.place, noCR); f != nil {
			f.Path = v.Path()
			f.Message = fmt.Sprintf(format, v)
		}
	}
	sent := &c.workspace.sent
	c.noteOpen(&m.place, sent.Body())
	for _, v := range sent.Search(c.isForbidden) {
		if v.Role() == schema.RolePLMN {
			warning(RuleInvalidPLMN, v, "PLMN %s has a digit above 9")
		} else {
			warning(RuleReservedLAC, v, "LAC %s is not allowed")
		}
	}
	if !m.hasContent {
		return
	}
	if content := sent.Find(schema.RoleContent); content.BitLen()%8 != 0 {
		warning(RuleContentNotOctets, content, "the content is not a whole number of octets: %s")
	}
	for _, found := range PhoneFindings(sent) {
		if f := c.add(found.Rule, EffectWarning, &m.place, noCR); f != nil {
			*f = found
		}
	}
}

func (p *Pair) isForbidden(role schema.Role, octets []byte) bool {
	if role == schema.RolePLMN {
		return len(octets) == len(cbs.PLMN{}) && !cbs.PLMN(octets).Valid()
	}
	return p.protocol.Reserved(role, octets)
}
