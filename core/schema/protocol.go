package schema

import (
	"slices"
	"strings"
)

// Protocol is the family to which a version belongs. It supplies the meanings
// that ASN.1 cannot state, which are the same in every version.
type Protocol uint8

// The protocols.
const (
	OtherProtocol Protocol = iota // laid out like the others, with no known meanings
	SABP                          // TS 25.419
	SBcAP                         // TS 29.168
)

func (p Protocol) String() string { return nameOf(p, "another protocol", "SABP", "SBc-AP") }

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

var ieRoles = [...][47]Role{
	SABP: {
		0: RoleContent, 2: RoleCause, 3: RoleDiagnostics, 4: RoleCodingScheme, 5: RoleFailureList,
		6: RoleMessageID, 7: RoleSerialNumber, 10: RoleSerialNumber, 13: RoleRepetitionPeriod,
		14: RoleSerialNumber, 15: RoleScope, 16: RoleMessageStructure, 17: RoleTypeOfError,
		19: RoleWarningType, 21: RoleContentValidity,
	},
	SBcAP: {
		1: RoleCause, 2: RoleDiagnostics, 3: RoleCodingScheme, 5: RoleMessageID, 10: RoleRepetitionPeriod,
		11: RoleSerialNumber, 14: RoleScope, 15: RoleScope, 16: RoleContent, 18: RoleWarningType,
		28: RoleScope, 34: RoleScope, 35: RoleScope, 36: RoleScope, 38: RoleScope, 46: RoleScope,
	},
}

// Role returns the role of member i of t.
func (p Protocol) Role(t *Type, i int) Role {
	if uint(i) >= uint(t.Len()) {
		return NoRole
	}
	m := &t.members[i]
	if t.kind == Container && m.role == NoRole && int(p) < len(ieRoles) && int(m.ID) < len(ieRoles[p]) {
		return ieRoles[p][m.ID]
	}
	return m.role
}

// ieRole knows the IEs that must never be lost by name too, in case a module gives them other ids.
func ieRole(name string) Role {
	switch strings.ToLower(name) {
	case "broadcast-message-content", "warning-message-content":
		return RoleContent
	case "data-coding-scheme":
		return RoleCodingScheme
	case "broadcast-message-content-validity-indicator":
		return RoleContentValidity
	case "service-areas-list", "list-of-tais", "warning-area-list", "global-enb-id", "list-of-5gs-tais",
		"warning-area-list-5gs", "global-ran-node-id", "rat-selector-5gs", "warning-area-coordinates":
		return RoleScope
	}
	return NoRole
}

func fieldRole(name string) Role {
	switch name = strings.ToLower(name); {
	case strings.HasPrefix(name, "plmn"):
		return RolePLMN
	case name == "lac":
		return RoleLAC
	case name == "cause":
		return RoleCause
	case name == "typeoferror":
		return RoleTypeOfError
	case strings.HasSuffix(name, "nb-id"),
		slices.Contains([]string{"sac", "tai", "tac", "tac-5gs", "cell-id", "nrcellidentity"}, name):
		return RoleAreaCode
	}
	return NoRole
}

// The causes that both protocols end with, in the same order.
var commonCauses = []string{
	"message-reference-already-used", "unspecified-error", "transfer-syntax-error", "semantic-error",
	"message-not-compatible-with-receiver-state", "abstract-syntax-error-reject",
	"abstract-syntax-error-ignore-and-notify", "abstract-syntax-error-falsely-constructed-message",
}

var causes = map[Protocol][]string{
	SABP: slices.Concat([]string{
		"parameter-not-recognised", "parameter-value-invalid", "valid-CN-message-not-identified",
		"service-area-identity-not-valid", "unrecognised-message", "missing-mandatory-element",
		"rNC-capacity-exceeded", "rNC-memory-exceeded", "service-area-broadcast-not-supported",
		"service-area-broadcast-not-operational",
	}, commonCauses),
	SBcAP: slices.Concat([]string{
		"message-accepted", "parameter-not-recognised", "parameter-value-invalid",
		"valid-message-not-identified", "tracking-area-not-valid", "unrecognised-message",
		"missing-mandatory-element", "mME-capacity-exceeded", "mME-memory-exceeded",
		"warning-broadcast-not-supported", "warning-broadcast-not-operational",
	}, commonCauses),
}

// Causes returns the names of the protocol's cause values, indexed by number.
func (p Protocol) Causes() []string { return slices.Clone(causes[p]) }

// CauseName returns the name of a cause value, or "" if it has none.
func (p Protocol) CauseName(n int64) string {
	if names := causes[p]; n >= 0 && n < int64(len(names)) {
		return names[n]
	}
	return ""
}

// ErrorIndication returns the code of the Error Indication procedure.
func (p Protocol) ErrorIndication() (code uint8, ok bool) {
	if p == SBcAP {
		return 2, true
	}
	return 7, p == SABP
}
