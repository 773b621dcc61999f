package schema

// sbcapProfile describes SBc-AP. The clauses are those of TS 29.168 V18.0.0.
var sbcapProfile = Profile{
	Name:   "SBc-AP",
	Prefix: "sbcap",
	Nodes:  [2]string{"CBC", "MME"},
	Port:   29168,
	SCTP:   true,
	PPID:   24,

	// A failure is reported in the ordinary response (4.3.3.3).
	Refusal: broadcastRefusal(Successful),

	starts:          starters{requests: upstream, indications: downstream, byCode: map[uint8]nodes{2: eitherNode}},
	errorIndication: 2,

	causes: []string{
		"message-accepted", "parameter-not-recognised", "parameter-value-invalid",
		"valid-message-not-identified", "tracking-area-not-valid", "unrecognised-message",
		"missing-mandatory-element", "mME-capacity-exceeded", "mME-memory-exceeded",
		"warning-broadcast-not-supported", "warning-broadcast-not-operational",
		"message-reference-already-used", "unspecified-error", "transfer-syntax-error", "semantic-error",
		"message-not-compatible-with-receiver-state", "abstract-syntax-error-reject",
		"abstract-syntax-error-ignore-and-notify", "abstract-syntax-error-falsely-constructed-message",
	},

	ies: []named{
		1:  {"Cause", Meaning{Role: RoleCause}},
		2:  {"Criticality-Diagnostics", Meaning{Role: RoleDiagnostics}},
		3:  {"Data-Coding-Scheme", Meaning{Role: RoleCodingScheme, Stake: StakeWhat, Clause: "4.3.4.2.1", Typical: 1}},
		5:  {"Message-Identifier", Meaning{Role: RoleMessageID, Typical: 4370}},
		10: {"Repetition-Period", Meaning{Role: RoleRepetitionPeriod, Typical: 60}},
		11: {"Serial-Number", Meaning{Role: RoleSerialNumber, Typical: 0x4010}},
		14: {"List-of-TAIs", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "4.3.3.2"}},
		15: {"Warning-Area-List", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "4.3.4.2.1"}},
		16: {"Warning-Message-Content", Meaning{Role: RoleContent, Stake: StakeWhat, Clause: "4.3.4.2.1"}},
		18: {"Warning-Type", Meaning{Role: RoleWarningType}},
		28: {"Global-ENB-ID", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "4.3.3.2"}},
		34: {"List-of-5GS-TAIs", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "4.3.4.2.1"}},
		35: {"Warning-Area-List-5GS", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "4.3.4.2.1"}},
		36: {"Global-RAN-Node-ID", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "4.3.4.2.1"}},
		38: {"RAT-Selector-5GS", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "4.3.4.3.10"}},
		46: {"Warning-Area-Coordinates", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "4.3.4.2.1"}},
	},

	fields: []named{
		{"tai", Meaning{Role: RoleAreaCode, Typical: 2}},
		{"tAC", Meaning{Role: RoleAreaCode, Label: "TAC", Typical: 2}},
		{"tAC-5GS", Meaning{Role: RoleAreaCode, Label: "TAC", Typical: 2}},
		{"cell-ID", Meaning{Role: RoleAreaCode, Label: "cell", Typical: 2}},
		{"nRCellIdentity", Meaning{Role: RoleAreaCode, Label: "NR cell", Typical: 2}},
		{"*NB-ID", Meaning{Role: RoleAreaCode, Typical: 2}},
	},
}
