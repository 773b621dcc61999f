package schema

import (
	"cmp"
	"slices"
	"strings"
)

// Protocol is the family to which a version belongs. Its [Profile] supplies the
// meanings that ASN.1 cannot state, which are the same in every version.
type Protocol uint8

// The protocols.
const (
	OtherProtocol Protocol = iota // laid out like the others, with no known meanings
	SABP                          // TS 25.419
	SBcAP                         // TS 29.168
	S1AP                          // TS 36.413
	NGAP                          // TS 38.413

	protocolCount = iota
)

// profiles has the profile of each protocol. A new protocol needs a constant
// above, a line here, and a file like profile_sabp.go.
var profiles = [protocolCount]*Profile{
	OtherProtocol: {Name: "another protocol", starts: starters{requests: upstream, indications: downstream}},
	SABP:          &sabpProfile,
	SBcAP:         &sbcapProfile,
	S1AP:          &s1apProfile,
	NGAP:          &ngapProfile,
}

// Protocols returns the protocols that have a profile, which are all but [OtherProtocol].
func Protocols() []Protocol {
	var all []Protocol
	for p := OtherProtocol + 1; int(p) < len(profiles); p++ {
		all = append(all, p)
	}
	return all
}

// ProtocolOfNode returns the protocol whose second node has the given name, such as
// "RNC", in any letter case. It returns [OtherProtocol] if there is none.
//
// Plumbing: flags and keys are named after nodes.
func ProtocolOfNode(name string) Protocol {
	for _, p := range Protocols() {
		if strings.EqualFold(p.profile().Nodes[1], name) {
			return p
		}
	}
	return OtherProtocol
}

func (p Protocol) profile() *Profile {
	if int(p) >= len(profiles) {
		return profiles[OtherProtocol]
	}
	return profiles[p]
}

// Profile returns what ASN.1 cannot say of the protocol.
func (p Protocol) Profile() Profile { return *p.profile() }

func (p Protocol) String() string { return p.profile().Name }

// Role returns the role of member i of t.
func (p Protocol) Role(t *Type, i int) Role { return p.meaning(t, i).Role }

// Meaning returns what member i of t means. It is the zero value if the profile does not say.
func (p Protocol) Meaning(t *Type, i int) Meaning { return *p.meaning(t, i) }

func (p Protocol) meaning(t *Type, i int) *Meaning {
	if uint(i) >= uint(t.Len()) {
		return &noMeaning
	}
	if int(p) >= protocolCount {
		p = OtherProtocol
	}
	return t.meanings[i][p]
}

// Reserved reports whether the protocol forbids a value for an identity of the given role.
func (p Protocol) Reserved(role Role, octets []byte) bool {
	for _, r := range p.profile().reserved {
		if r.role == role && r.octets == string(octets) {
			return true
		}
	}
	return false
}

// Starts reports which of the profile's two nodes may start a procedure.
func (p Protocol) Starts(procedure Procedure) (first, second bool) {
	starts := &p.profile().starts
	who, listed := starts.byCode[procedure.Code]
	switch {
	case listed, strings.EqualFold(procedure.Name, errorIndicationName) && starts.upstream != nil:
		who = cmp.Or(who, eitherNode)
	case matchesAny(starts.upstream, procedure.Name):
		who = upstream
	case matchesAny(starts.downstream, procedure.Name):
		who = downstream
	case procedure.Answered():
		who = starts.requests
	default:
		who = starts.indications
	}
	return who&upstream != 0, who&downstream != 0
}

// Purpose says what a procedure is for, by its name.
//
// Plumbing, like its type.
func (p Protocol) Purpose(procedure Procedure) Purpose {
	profile := p.profile()
	for purpose := ForSetup; purpose <= ForWarnings; purpose++ {
		if matchesAny(profile.purposes[purpose], procedure.Name) {
			return purpose
		}
	}
	if profile.Partial || p == OtherProtocol {
		return ForOthers
	}
	return ForWarnings
}

// Causes returns the names of the protocol's cause values, indexed by number.
func (p Protocol) Causes() []string { return slices.Clone(p.profile().causes) }

// CauseName returns the name of a cause value, or "" if it has none.
func (p Protocol) CauseName(n int64) string {
	if names := p.profile().causes; n >= 0 && n < int64(len(names)) {
		return names[n]
	}
	return ""
}

// ErrorIndication returns the code of the Error Indication procedure.
func (p Protocol) ErrorIndication() (code uint8, ok bool) {
	profile := p.profile()
	return profile.errorIndication, profile != profiles[OtherProtocol]
}

const errorIndicationName = "errorIndication"

// ErrorIndicationIn is like [Protocol.ErrorIndication], for a version that may have
// given the procedure another code. It reports false if the version has none.
//
// Plumbing: replies are built with it.
func (p Protocol) ErrorIndicationIn(v *Version) (Procedure, bool) {
	code, ok := p.ErrorIndication()
	if !ok {
		return Procedure{}, false
	}
	if p.profile().iesByName == nil {
		return v.Procedure(code)
	}
	for _, procedure := range v.procedures {
		if strings.EqualFold(procedure.Name, errorIndicationName) {
			return procedure, true
		}
	}
	return Procedure{}, false
}
