package probe

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// guard returns an error for a PDU that could do harm, as the named version or any built-in one reads it.
// It relies on no receiver to reject anything, so it looks at all that was read before an error too.
func (k *kit) guard(data []byte) error {
	versions := []*schema.Version{k.Version}
	for _, format := range formatsOf(k.Version.Protocol()) {
		versions = append(versions, format[0])
	}
	if len(data) < core.HeaderSize {
		return errors.New("it is no PDU")
	}
	// A node that cannot read the type of a message may take it for a request.
	asRequest := bytes.Clone(data)
	asRequest[0] = 0
	for _, v := range versions {
		var p core.PDU
		_ = p.DecodeLenient(v, asRequest)
		if err := k.guardReading(&p); err != nil {
			return fmt.Errorf("as %s reads it, %w", v, err)
		}
	}
	return nil
}

func (k *kit) guardReading(p *core.PDU) error {
	protocol := p.Version().Protocol()
	procedure, _ := p.Version().Procedure(p.Header().Code)
	purpose := protocol.Purpose(procedure)
	switch {
	case procedure.IsReset():
		return errors.New("it is a Reset")
	case purpose == schema.ForStarting && !k.WithWarnings:
		return errors.New("it starts a warning")
	case purpose != schema.ForStarting && purpose != schema.ForStopping:
		return nil
	case !p.Find(schema.RoleMessageID).Exists():
		return errors.New("it has no identifier")
	}
	namesArea := false
	for _, container := range p.Body().All() {
		for _, ie := range container.All() {
			switch meaning := ie.Meaning(); {
			case meaning.Role == schema.RoleMessageID && (ie.Partial() || ie.Int() != int64(k.ID)):
				return errors.New("it has another identifier")
			case isHarmful(meaning):
				return fmt.Errorf("it has %s", ie.Name())
			case meaning.Role == schema.RoleScope && meaning.Picks == schema.PicksAreas:
				// Versions write an area in two ways, and a start must be allowed in either. A stop must be readable.
				namesArea = namesArea || !ie.Partial() || purpose == schema.ForStarting
			}
		}
	}
	if !namesArea {
		return errors.New("it names no area")
	}
	return nil
}

// isHarmful reports whether an IE could page phones, or take a request beyond its own warning.
func isHarmful(m schema.Meaning) bool {
	return m.Role == schema.RoleStopAll || m.Role == schema.RoleWarningType || m.Stake == schema.StakePaging || m.Picks == schema.PicksRadio
}
