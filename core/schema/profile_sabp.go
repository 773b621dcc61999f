package schema

// sabpProfile describes SABP. The clauses are those of TS 25.419 V16.0.0.
var sabpProfile = Profile{
	Name:   "SABP",
	Prefix: "sabp",
	Nodes:  [2]string{"CBC", "RNC"},
	Port:   3452,
	PPID:   31,

	Refusal: broadcastRefusal(Unsuccessful),

	starts:          starters{requests: upstream, indications: downstream, byCode: map[uint8]nodes{7: eitherNode}},
	errorIndication: 7,

	causes: []string{
		"parameter-not-recognised", "parameter-value-invalid", "valid-CN-message-not-identified",
		"service-area-identity-not-valid", "unrecognised-message", "missing-mandatory-element",
		"rNC-capacity-exceeded", "rNC-memory-exceeded", "service-area-broadcast-not-supported",
		"service-area-broadcast-not-operational", "message-reference-already-used", "unspecified-error",
		"transfer-syntax-error", "semantic-error", "message-not-compatible-with-receiver-state",
		"abstract-syntax-error-reject", "abstract-syntax-error-ignore-and-notify",
		"abstract-syntax-error-falsely-constructed-message",
	},

	ies: []named{
		0:  {"Broadcast-Message-Content", Meaning{Role: RoleContent, Stake: StakeWhat, Clause: "9.2.2"}},
		2:  {"Cause", Meaning{Role: RoleCause}},
		3:  {"Criticality-Diagnostics", Meaning{Role: RoleDiagnostics}},
		4:  {"Data-Coding-Scheme", Meaning{Role: RoleCodingScheme, Stake: StakeWhat, Clause: "9.2.15", Typical: 1}},
		5:  {"Failure-List", Meaning{Role: RoleFailureList}},
		6:  {"Message-Identifier", Meaning{Role: RoleMessageID, Typical: 4370}},
		7:  {"New-Serial-Number", Meaning{Role: RoleSerialNumber, Typical: 0x4010}},
		10: {"Old-Serial-Number", Meaning{Role: RoleSerialNumber, Typical: 0x4010}},
		13: {"Repetition-Period", Meaning{Role: RoleRepetitionPeriod, Typical: 60}},
		14: {"Serial-Number", Meaning{Role: RoleSerialNumber, Typical: 0x4010}},
		15: {"Service-Areas-List", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "8.2.2"}},
		16: {"MessageStructure", Meaning{Role: RoleMessageStructure}},
		17: {"TypeOfError", Meaning{Role: RoleTypeOfError}},
		19: {"Warning-Type", Meaning{Role: RoleWarningType}},
		21: {"Broadcast-Message-Content-Validity-Indicator",
			Meaning{Role: RoleContentValidity, Stake: StakeWhether, Clause: "9.2.24"}},
	},

	fields: []named{
		{"lac", Meaning{Role: RoleLAC, Label: "LAC", Typical: 1}},
		{"sac", Meaning{Role: RoleAreaCode, Label: "SAC", Typical: 2}},
	},

	reserved: []reservedValue{{RoleLAC, "\x00\x00"}, {RoleLAC, "\xff\xfe"}}, // 9.2.11
}
