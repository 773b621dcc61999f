package compat

import (
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Hazards says why a PDU could do wide harm at a real node: it has a public warning
// identifier, no area, Stop-All or Reset, or it was not understood and so may have any of them.
//
// Plumbing: a sender asks first.
func Hazards(p *core.PDU) []string {
	var hazards []string
	if p.Body().Exists() && p.Header().Kind != schema.Initiating {
		return nil
	}
	if id := cbs.MessageID(p.Find(schema.RoleMessageID).Int()); id.IsPublicWarning() {
		hazards = append(hazards, "it has the public warning identifier "+id.String())
	}
	if !p.Body().Known() || p.Body().Partial() {
		return append(hazards, "it cannot be read in this version, so what it does is not known")
	}
	if mayNameAreas(p.Body().Type(), p.Version().Protocol()) && !namesArea(p) {
		hazards = append(hazards, "it names no area, so it holds for every cell")
	}
	if p.Find(schema.RoleStopAll).Exists() {
		hazards = append(hazards, "it stops every warning")
	}
	if procedure, _ := p.Version().Procedure(p.Header().Code); procedure.IsReset() {
		hazards = append(hazards, "it is a Reset, which ends all that goes on in its areas")
	}
	return hazards
}

// mayNameAreas reports whether a message is about a warning, and has a place for its areas.
func mayNameAreas(message *schema.Type, protocol schema.Protocol) bool {
	has := func(role schema.Role) bool { return len(iesWith(message, protocol, role, schema.PicksAreas)) > 0 }
	return has(schema.RoleMessageID) && has(schema.RoleScope)
}

// namesArea reports whether a request is narrowed to some areas or nodes. Those of 5GS do
// not narrow what an MME does with it, and the others do not narrow a request for NR.
func namesArea(p *core.PDU) bool {
	picks := map[schema.Picks]bool{}
	for _, field := range p.Body().All() {
		for _, ie := range field.All() {
			if meaning := ie.Meaning(); meaning.Role == schema.RoleScope {
				picks[meaning.Picks] = true
			}
		}
	}
	if picks[schema.PicksRadio] {
		return picks[schema.Picks5GSAreas] || picks[schema.Picks5GSNode]
	}
	return picks[schema.PicksAreas] || picks[schema.PicksNode]
}
