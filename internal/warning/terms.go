package warning

import (
	"cmp"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Terms is what a request says, besides its name and its areas, that an MME must pass on as it is.
// Each string holds the octets of an IE, and is empty if that is absent.
type Terms struct {
	Content, Scheme string
	Type, Security  string // of ETWS
	Fence           string
	Period          int // in seconds
	Count           int
	Concurrent      bool
	StopsAll        bool
}

// TermsOf reads a request of SBc-AP, S1AP or NGAP.
func TermsOf(p *core.PDU) Terms {
	octets := func(role schema.Role) string { return string(p.Find(role).Bytes()) }
	return Terms{
		Content:    octets(schema.RoleContent),
		Scheme:     octets(schema.RoleCodingScheme),
		Type:       octets(schema.RoleWarningType),
		Security:   string(ieLike(p, "warningsecurityinfo").Bytes()),
		Fence:      string(p.Coordinates().Bytes()),
		Period:     int(cmp.Or(ieLike(p, "extendedrepetitionperiod").Int(), p.Find(schema.RoleRepetitionPeriod).Int())),
		Count:      int(p.Find(schema.RoleCountAsked).Int()),
		Concurrent: p.Find(schema.RoleConcurrent).Exists(),
		StopsAll:   p.Find(schema.RoleStopAll).Exists(),
	}
}
