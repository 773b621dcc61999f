package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// PhoneFindings returns what keeps phones from showing a request's content, or from
// reading its geofence. No node objects to any of it, so each is a warning.
func PhoneFindings(p *core.PDU) []Finding {
	var findings []Finding
	add := func(v core.Value, f cbs.Fault) {
		rule := Rule(f.Rule)
		findings = append(findings, Finding{
			Rule: rule, Effect: EffectWarning, Path: v.Path(), Message: f.Message,
			Consequence: consequenceOf(rule, EffectWarning), Guess: f.Guess, Likely: f.Likely,
		})
	}
	if p.Header().Kind != schema.Initiating {
		return nil
	}
	content := p.Find(schema.RoleContent)
	isVoid := p.Find(schema.RoleContentValidity).Exists()
	if content.Kind().IsString() && !isVoid {
		for _, fault := range cbs.Judge(schemeOf(p), content.Bytes()[:content.BitLen()/8]) {
			add(content, fault)
		}
	}
	if coordinates := p.Coordinates(); coordinates.Exists() {
		if fault, found := fenceFault(coordinates.Bytes()); found {
			add(coordinates, fault)
		}
	}
	return findings
}

// schemeOf returns nil if p has no coding scheme.
func schemeOf(p *core.PDU) *cbs.Scheme {
	if v := p.Find(schema.RoleCodingScheme); v.Exists() {
		return new(cbs.Scheme(v.Int()))
	}
	return nil
}

func fenceFault(coordinates []byte) (fault cbs.Fault, found bool) {
	fault.Rule = string(RuleInvalidFence)
	fence, err := cbs.ParseFence(coordinates)
	if err == nil {
		err = fence.Check()
	}
	switch {
	case err != nil:
		fault.Message = "the geofence is not sound: " + err.Error()
	case len(fence.Shapes) == 0:
		fault.Message = "the geofence has no shape, so it probably keeps no phone out"
		fault.Guess = true
	}
	return fault, fault.Message != ""
}

func isAboutPhones(f Finding) bool {
	return slices.ContainsFunc(phoneRules, func(r RuleInfo) bool { return r.ID == f.Rule })
}
