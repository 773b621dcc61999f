package schema

import (
	"strings"
	"sync"
)

// Meaning is what a profile says of an IE or field.
type Meaning struct {
	Role    Role
	Stake   Stake  // what changes if a request loses it
	Clause  string // of the specification that says so
	Label   string // what engineers call it, such as "LAC"; empty if its name will do
	Typical int64  // an ordinary value, for examples; 0 if any will do
}

var noMeaning Meaning

// Role is what an IE or field means.
type Role uint8

// The roles of IEs, then those of fields.
const (
	NoRole Role = iota
	RoleMessageID
	RoleSerialNumber
	RoleContent
	RoleCodingScheme
	RoleContentValidity
	RoleScope // says where, or on which radio technology, a request applies
	RoleRepetitionPeriod
	RoleWarningType
	RoleCause
	RoleFailureList
	RoleDiagnostics
	RoleMessageStructure
	RoleTypeOfError
	RolePLMN
	RoleLAC
	RoleAreaCode // a SAC, TAC, cell or node number
)

// IsIdentity reports whether r is part of the name of a network, area, cell or node.
func (r Role) IsIdentity() bool { return r >= RolePLMN }

// Stake is what changes about a warning if a request loses one of its IEs.
type Stake uint8

// The stakes.
const (
	NoStake      Stake = iota // the phones get the same
	StakeWhen                 // the same warning goes out, at other times
	StakePaging               // the text goes out, but no phone is paged for it
	StakeWhat                 // what is broadcast
	StakeWhere                // where, or on which radio technology
	StakeWhether              // whether this warning, or another, is on the air
)

// commonFields are named alike in all of 3GPP's protocols. A star stands for any
// start or end of a name.
var commonFields = []named{
	{"plmn*", Meaning{Role: RolePLMN, Label: "PLMN", Typical: 0x00f110}},
	{"cause", Meaning{Role: RoleCause}},
	{"typeOfError", Meaning{Role: RoleTypeOfError}},
}

// A type does not know its protocol, so names are looked up in every profile.
var (
	knownFields = sync.OnceValue(func() []*named {
		var all []*named
		for i := range commonFields {
			all = append(all, &commonFields[i])
		}
		for _, p := range profiles {
			for i := range p.fields {
				all = append(all, &p.fields[i])
			}
		}
		return all
	})

	// guardedIEs are known by name as well as by id, in case a module gives them other ids.
	guardedIEs = sync.OnceValue(func() []*named {
		var all []*named
		for _, p := range profiles {
			for i := range p.ies {
				if p.ies[i].Stake > StakeWhen {
					all = append(all, &p.ies[i])
				}
			}
		}
		return all
	})
)

// meaningByName returns the meaning that its name gives to a member of a type, or nil.
func meaningByName(owner Kind, name string) *Meaning {
	var known []*named
	switch owner {
	case Sequence, Choice:
		known = knownFields()
	case Container:
		known = guardedIEs()
	default:
	}
	for _, k := range known {
		if k.matches(name) {
			return &k.Meaning
		}
	}
	return nil
}

func (n *named) matches(name string) bool {
	if start, ok := strings.CutSuffix(n.name, "*"); ok {
		return strings.EqualFold(start, name[:min(len(start), len(name))])
	}
	if end, ok := strings.CutPrefix(n.name, "*"); ok {
		return strings.EqualFold(end, name[max(len(name)-len(end), 0):])
	}
	return strings.EqualFold(n.name, name)
}
