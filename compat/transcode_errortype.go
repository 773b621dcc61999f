package compat

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
)

// The values of TypeOfError.
const (
	notUnderstood = 0
	missing       = 1
)

func (c *converter) addTypeOfError(p *place) {
	ie := p.members[target]
	c.b.IE(ie.ID, ie.Criticality).Int(notUnderstood)
	if f := c.converted(RuleTypeOfErrorAdded, p, p.presenceCR); f != nil {
		f.Message = fmt.Sprintf("not-understood is added: the only error that %s reports", c.from)
	}
}

func (c *converter) dropTypeOfError(p *place, v core.Value) {
	if v.Int() != notUnderstood {
		c.lose(RuleTypeOfErrorDropped, p, p.presenceCR, func() (string, string) {
			return fmt.Sprintf("%s cannot say %s", c.to, v), "it will take the error for not-understood"
		})
	} else if f := c.converted(RuleTypeOfErrorDropped, p, p.presenceCR); f != nil {
		f.Message = fmt.Sprintf("%s is dropped: %s implies it", v, c.to)
	}
}
