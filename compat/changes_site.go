package compat

import (
	"cmp"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// site is where a change is written: in the second version or, if that has no such line, in the first.
type site struct {
	typeName string // of the nearest type that has a name
	origin   schema.Origin
}

// siteOfType returns the site of the type at p.
func siteOfType(p *place) site {
	// All containers are one parameterised type, whose line says nothing.
	for p.parent != nil && cmp.Or(p.to, p.from).Kind() == schema.Container {
		p = p.parent
	}
	side := target
	if p.to == nil || p.to.Origin().Line == 0 && p.from.Origin().Line > 0 {
		side = source
	}
	return site{nearestName(p, side), p.typeIn(side).Origin()}
}

// siteOfMember returns the site of the field, alternative, value or IE at p.
func siteOfMember(p *place) site {
	side, i := target, p.target
	if i < 0 {
		side, i = source, p.source
	}
	owner := p.parent.typeIn(side)
	return site{nearestName(p.parent, side), cmp.Or(owner.MemberOrigin(i), owner.Origin())}
}

func (p *place) typeIn(side int) *schema.Type { return [2]*schema.Type{p.from, p.to}[side] }

func nearestName(p *place, side int) string {
	for ; p != nil; p = p.parent {
		if name := p.typeIn(side).Name(); name != "" {
			return name
		}
	}
	return ""
}
