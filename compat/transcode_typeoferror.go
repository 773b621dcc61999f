package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// In a version without TypeOfError, an entry of Criticality-Diagnostics stands for an IE
// that was "not understood or missing" (9.2.17). This file says when the rest of the
// report tells which, for transcoding and for a diff alike.

// The values of TypeOfError.
const (
	notUnderstood = 0
	missing       = 1
)

// implier works out the type of error for the entries of one PDU.
type implier struct {
	pdu *core.PDU
	// What the causes say is the same for every entry, and a failure may list 65,535 of them.
	askedCauses, causesSayMissing bool
}

// implied returns the type of error that an entry stands for in the version that has none.
func (im *implier) implied(entry core.Value, old *schema.Version) (typeOfError int64, ok bool) {
	// Such a version counts occurrences from 1, so an IE with a number was there.
	if entry.Get("repetitionNumber").Int() > 0 {
		return notUnderstood, true
	}
	// A node cannot miss an IE that it has never heard of.
	if id := entry.Get("iE-ID"); id.Exists() && !hasIE(old, uint16(id.Int())) {
		return notUnderstood, true
	}
	if !im.askedCauses {
		im.askedCauses = true
		im.causesSayMissing = allCausesSayMissing(im.pdu)
	}
	return missing, im.causesSayMissing
}

func hasIE(v *schema.Version, id uint16) bool {
	return slices.ContainsFunc(v.Procedures(), func(p schema.Procedure) bool {
		return slices.ContainsFunc(p.Messages[:], func(m *schema.Type) bool { return findIE(m, id) != "" })
	})
}

// allCausesSayMissing looks at the message's cause or, in a failure message, at that of every area.
func allCausesSayMissing(p *core.PDU) bool {
	protocol := p.Version().Protocol()
	wanted := protocol.Profile().Refusal.Missing
	saysMissing := func(cause core.Value) bool {
		return cause.Exists() && wanted != "" && protocol.CauseName(cause.Int()) == wanted
	}
	failures := p.Find(schema.RoleFailureList)
	if !failures.Exists() {
		return saysMissing(p.Find(schema.RoleCause))
	}
	for _, failure := range failures.All() {
		if !saysMissing(failure.Get("cause")) {
			return false
		}
	}
	return true
}

// addTypeOfError adds the implied value. Where there is none it guesses, and says so.
func (c *converter) addTypeOfError(p *place) {
	ie := p.members[target]
	implied, ok := c.implier.implied(c.around, c.from)
	if !ok {
		c.b.IE(ie.ID, ie.Criticality).Int(notUnderstood)
		c.lose(RuleTypeOfErrorAdded, p, p.presenceCR, func() (string, string) {
			return fmt.Sprintf("%s does not say whether the IE was not understood or missing", c.from),
				"not-understood is added as a guess"
		})
		return
	}
	c.b.IE(ie.ID, ie.Criticality).Int(implied)
	if f := c.converted(RuleTypeOfErrorAdded, p, p.presenceCR); f != nil {
		f.Message = fmt.Sprintf("%s is added: the report implies it", p.to.Member(int(implied)).Name)
	}
}

// dropTypeOfError loses nothing if the rest of the report implies the value.
func (c *converter) dropTypeOfError(p *place, v core.Value) {
	if implied, ok := c.implier.implied(c.around, c.to); !ok || implied != v.Int() {
		c.lose(RuleTypeOfErrorDropped, p, p.presenceCR, func() (string, string) {
			return fmt.Sprintf("%s has no TypeOfError, and the report does not imply %s", c.to, v), "it is dropped"
		})
	} else if f := c.converted(RuleTypeOfErrorDropped, p, p.presenceCR); f != nil {
		f.Message = fmt.Sprintf("%s is dropped: the report implies it", v)
	}
}
