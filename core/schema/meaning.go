package schema

import (
	"cmp"
	"slices"
	"strings"
)

// Meaning is what a profile says of an IE or field.
type Meaning struct {
	Role    Role
	Stake   Stake  // what changes if a request loses it
	Clause  string // of the specification that says so
	Label   string // what engineers call it, such as "LAC"; empty if its name will do
	Typical int64  // a harmless value, for examples; 0 if any will do
	Picks   Picks  // what it picks, if its role is RoleScope
}

// exampleID is in the operator-specific range of TS 23.041, which phones drop unless they are set up for it.
const exampleID = 45000

// quietTest is the ETWS warning type "test", with no tone and no popup.
const quietTest = 0x0600

// Picks is what an IE of [RoleScope] narrows a request to.
//
// Plumbing: it tells a request that names no area from one that does.
type Picks uint8

// The things that are picked.
const (
	PicksAreas    Picks = iota // cells, or areas made of them
	Picks5GSAreas              // the same, in a 5G system that is reached through a 4G link
	PicksNode                  // one base station
	Picks5GSNode
	PicksRadio  // NR, and not E-UTRA
	PicksPhones // those within a geofence
)

var noMeaning Meaning

// Role is what an IE or field means.
type Role uint8

// The roles.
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
	RoleAreaCode   // a SAC, TAC, cell or node number
	RoleCountAsked // of broadcasts
	RoleCountDone
	RoleConcurrent // the warning goes on the air beside others
	RoleStopAll
)

// IsIdentity reports whether r is part of the name of a network, area, cell or node.
func (r Role) IsIdentity() bool { return r >= RolePLMN && r <= RoleAreaCode }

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

// meaningsOf returns what a member of a type means in each protocol. A type does not
// know its protocol, and looking the meaning up later would slow every walk.
func meaningsOf(owner Kind, m *Member) (meanings [protocolCount]*Meaning) {
	field := &noMeaning
	if owner == Sequence || owner == Choice {
		field = fieldMeaning(m.Name)
	}
	for p := range meanings {
		meanings[p] = field
		if owner == Container {
			meanings[p] = Protocol(p).ieMeaning(m)
		}
	}
	return meanings
}

// fieldMeaning looks in every profile: 3GPP gives a field's name one meaning throughout.
func fieldMeaning(name string) *Meaning {
	if known := find(commonFields, name); known != nil {
		return known
	}
	for _, p := range profiles {
		if known := find(p.fields, name); known != nil {
			return known
		}
	}
	return &noMeaning
}

// ieMeaning goes by the id. An IE that has something at stake is known by its name
// too, in case a module gives it another id or is of no known protocol.
func (p Protocol) ieMeaning(ie *Member) *Meaning {
	if byName := profiles[p].iesByName; byName != nil {
		return cmp.Or(find(byName, ie.Name), &noMeaning)
	}
	for other, profile := range profiles {
		if p != OtherProtocol && p != Protocol(other) {
			continue
		}
		if known := find(profile.ies, ie.Name); known != nil && known.Stake > StakeWhen {
			return known
		}
	}
	if ies := profiles[p].ies; int(ie.ID) < len(ies) {
		return &ies[ie.ID].Meaning
	}
	return &noMeaning
}

func find(all []named, name string) *Meaning {
	for i := range all {
		if matches(all[i].name, name) {
			return &all[i].Meaning
		}
	}
	return nil
}

func matchesAny(patterns []string, name string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool { return matches(pattern, name) })
}

func matches(pattern, name string) bool {
	if start, ok := strings.CutSuffix(pattern, "*"); ok {
		return strings.EqualFold(start, name[:min(len(start), len(name))])
	}
	if end, ok := strings.CutPrefix(pattern, "*"); ok {
		return strings.EqualFold(end, name[max(len(name)-len(end), 0):])
	}
	return len(pattern) == len(name) && strings.EqualFold(pattern, name)
}
