package schema

// sabpProfile describes SABP. The clauses are those of TS 25.419 V16.0.0.
var sabpProfile = Profile{
	Name:   "SABP",
	Prefix: "sabp",
	Nodes:  [2]string{"CBC", "RNC"},
	Port:   3452,
	PPID:   31,

	Refusal: sabpRefusal(),

	purposes:        map[Purpose][]string{ForStarting: {"write-Replace"}, ForStopping: {"kill", "reset"}},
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
		0: {"Broadcast-Message-Content", Meaning{Role: RoleContent, Stake: StakeWhat, Clause: "9.2.2"}},
		// Without it the RNC takes the priority as normal.
		1: {"Category", Meaning{Stake: StakeWhen, Clause: "8.2.2"}},
		2: {"Cause", Meaning{Role: RoleCause, Clause: "9.2.14"}},
		3: {"Criticality-Diagnostics", Meaning{Role: RoleDiagnostics, Clause: "9.2.17"}},
		4: {"Data-Coding-Scheme",
			Meaning{Role: RoleCodingScheme, Stake: StakeWhat, Clause: "9.2.15", Typical: 1}},
		5: {"Failure-List", Meaning{Role: RoleFailureList, Clause: "9.2.12"}},
		6: {"Message-Identifier",
			Meaning{Role: RoleMessageID, Stake: StakeWhat, Clause: "9.2.19", Typical: exampleID}},
		7: {"New-Serial-Number",
			Meaning{Role: RoleSerialNumber, Stake: StakeWhether, Clause: "8.2.2", Typical: 0x4010}},
		8: {"Number-of-Broadcasts-Completed-List", Meaning{Clause: "9.2.10"}},
		9: {"Number-of-Broadcasts-Requested",
			Meaning{Role: RoleCountAsked, Stake: StakeWhen, Clause: "9.2.9", Typical: 1}},
		// Without it a replacement is a new broadcast, and the old one stays on the air.
		10: {"Old-Serial-Number",
			Meaning{Role: RoleSerialNumber, Stake: StakeWhether, Clause: "8.2.2", Typical: 0x4010}},
		11: {"Radio-Resource-Loading-List", Meaning{Clause: "9.2.13"}},
		12: {"Recovery-Indication", Meaning{Clause: "9.2.16"}},
		13: {"Repetition-Period",
			Meaning{Role: RoleRepetitionPeriod, Stake: StakeWhen, Clause: "9.2.8", Typical: 60}},
		14: {"Serial-Number", Meaning{Role: RoleSerialNumber, Clause: "9.2.3", Typical: 0x4010}},
		15: {"Service-Areas-List", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "8.2.2"}},
		16: {"MessageStructure", Meaning{Role: RoleMessageStructure, Clause: "9.2.20"}},
		17: {"TypeOfError", Meaning{Role: RoleTypeOfError, Clause: "9.2.17"}},
		18: {"Paging-ETWS-Indicator", Meaning{Stake: StakePaging, Clause: "9.2.21"}},
		19: {"Warning-Type",
			Meaning{Role: RoleWarningType, Stake: StakePaging, Clause: "9.2.22", Typical: quietTest}},
		// It only travels with the paging, which goes out without it too.
		20: {"WarningSecurityInfo", Meaning{Clause: "8.2.2"}},
		// Without it the RNC broadcasts content that was marked as void.
		21: {"Broadcast-Message-Content-Validity-Indicator",
			Meaning{Role: RoleContentValidity, Stake: StakeWhether, Clause: "9.2.24"}},
	},

	fields: []named{
		{"lac", Meaning{Role: RoleLAC, Label: "LAC", Typical: 1}},
		{"sac", Meaning{Role: RoleAreaCode, Label: "SAC", Typical: 2}},
		{"*-of-broadcasts-compl", Meaning{Role: RoleCountDone}},
		{"*-of-broadcasts-completed", Meaning{Role: RoleCountDone}},
	},

	reserved: []reservedValue{{RoleLAC, "\x00\x00"}, {RoleLAC, "\xff\xfe"}}, // 9.2.11
}

func sabpRefusal() Refusal {
	r := broadcastRefusal(Unsuccessful)
	r.Unavailable = "service-area-broadcast-not-operational"
	// Up to 4.1.0, 9.2.17 says of Procedure Criticality that ignore is never used. The ASN.1 of
	// those versions is known by its Error-Indication, which still requires its first IE.
	r.ForbidsIgnore = func(v *Version) bool {
		ies := v.Message(7, Initiating).Child(0)
		return ies.Len() > 0 && !ies.Optional(0)
	}
	return r
}
