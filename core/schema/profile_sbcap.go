package schema

// sbcapProfile describes SBc-AP. The clauses are those of TS 29.168 V18.0.0.
var sbcapProfile = Profile{
	Name:   "SBc-AP",
	Prefix: "sbcap",
	Nodes:  [2]string{"CBC", "MME"},
	Port:   29168,
	SCTP:   true,
	PPID:   24,

	Refusal: sbcapRefusal(),

	purposes:        map[Purpose][]string{ForStarting: {"write-Replace-Warning"}, ForStopping: {"stop-Warning"}},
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
		1: {"Cause", Meaning{Role: RoleCause, Clause: "4.3.4.3.2"}},
		2: {"Criticality-Diagnostics", Meaning{Role: RoleDiagnostics, Clause: "4.3.4.3.3"}},
		3: {"Data-Coding-Scheme",
			Meaning{Role: RoleCodingScheme, Stake: StakeWhat, Clause: "4.3.4.2.1", Typical: 1}},
		5: {"Message-Identifier",
			Meaning{Role: RoleMessageID, Stake: StakeWhat, Clause: "4.3.4.2.1", Typical: exampleID}},
		7: {"Number-of-Broadcasts-Requested",
			Meaning{Role: RoleCountAsked, Stake: StakeWhen, Clause: "4.3.4.2.1", Typical: 1}},
		10: {"Repetition-Period",
			Meaning{Role: RoleRepetitionPeriod, Stake: StakeWhen, Clause: "4.3.4.2.1", Typical: 60}},
		11: {"Serial-Number",
			Meaning{Role: RoleSerialNumber, Stake: StakeWhether, Clause: "4.3.4.2.1", Typical: 0x4010}},
		// Without it the MME passes the request to every eNodeB.
		14: {"List-of-TAIs", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "4.3.3.2"}},
		15: {"Warning-Area-List", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: "4.3.4.2.1"}},
		16: {"Warning-Message-Content", Meaning{Role: RoleContent, Stake: StakeWhat, Clause: "4.3.4.2.1"}},
		17: {"Warning-Security-Information", Meaning{Clause: "4.3.4.2.1"}},
		// It is all of an ETWS primary notification, which may have no text.
		18: {"Warning-Type",
			Meaning{Role: RoleWarningType, Stake: StakeWhat, Clause: "4.3.4.2.1", Typical: quietTest}},
		19: {"Omc-Id", Meaning{Clause: "4.3.4.3.4"}},
		// Without it the warning replaces the one that is on the air.
		20: {"Concurrent-Warning-Message-Indicator",
			Meaning{Role: RoleConcurrent, Stake: StakeWhether, Clause: "4.3.4.2.1"}},
		21: {"Extended-Repetition-Period", Meaning{Stake: StakeWhen, Clause: "4.3.4.2.1"}},
		22: {"Unknown-Tracking-Area-List", Meaning{Clause: "4.3.4.3.6"}},
		23: {"Broadcast-Scheduled-Area-List", Meaning{Clause: "4.3.4.2.5"}},
		24: {"Send-Write-Replace-Warning-Indication", Meaning{Clause: "4.3.4.3.5"}},
		25: {"Broadcast-Cancelled-Area-List", Meaning{Clause: "4.3.4.2.6"}},
		26: {"Send-Stop-Warning-Indication", Meaning{Clause: "4.3.4.3.7"}},
		// Without it only one warning stops.
		27: {"Stop-All-Indicator", Meaning{Role: RoleStopAll, Stake: StakeWhether, Clause: "4.3.4.3.8"}},
		28: {"Global-ENB-ID",
			Meaning{Role: RoleScope, Picks: PicksNode, Stake: StakeWhere, Clause: "4.3.3.2"}},
		29: {"Broadcast-Empty-Area-List", Meaning{Clause: "4.3.4.3.9"}},
		32: {"List-of-EAIs-Restart", Meaning{Clause: "4.3.4.2.7"}},
		34: {"List-of-5GS-TAIs",
			Meaning{Role: RoleScope, Picks: Picks5GSAreas, Stake: StakeWhere, Clause: "4.3.4.2.1"}},
		35: {"Warning-Area-List-5GS",
			Meaning{Role: RoleScope, Picks: Picks5GSAreas, Stake: StakeWhere, Clause: "4.3.4.2.1"}},
		36: {"Global-RAN-Node-ID",
			Meaning{Role: RoleScope, Picks: Picks5GSNode, Stake: StakeWhere, Clause: "4.3.4.2.1"}},
		37: {"Global-GNB-ID", Meaning{Clause: "4.3.4.2.7"}},
		38: {"RAT-Selector-5GS",
			Meaning{Role: RoleScope, Picks: PicksRadio, Stake: StakeWhere, Clause: "4.3.4.3.10"}},
		39: {"Unknown-5GS-Tracking-Area-List", Meaning{Clause: "4.3.4.3.11"}},
		40: {"Broadcast-Scheduled-Area-List-5GS", Meaning{Clause: "4.3.4.3.12"}},
		41: {"Broadcast-Cancelled-Area-List-5GS", Meaning{Clause: "4.3.4.3.13"}},
		42: {"Broadcast-Empty-Area-List-5GS", Meaning{Clause: "4.3.4.3.14"}},
		43: {"Restarted-Cell-List-NR", Meaning{Clause: "4.3.4.2.7"}},
		44: {"Failed-Cell-List-NR", Meaning{Clause: "4.3.4.2.8"}},
		45: {"List-of-5GS-TAI-for-Restart", Meaning{Clause: "4.3.4.2.7"}},
		46: {"Warning-Area-Coordinates",
			Meaning{Role: RoleScope, Picks: PicksPhones, Stake: StakeWhere, Clause: "4.3.4.2.1"}},
		// Without it a test goes on the air.
		47: {"Test-Flag-5GS", Meaning{Stake: StakeWhether, Clause: "4.3.4.3.15"}},
	},

	fields: []named{
		{"tai", Meaning{Role: RoleAreaCode, Typical: 2}},
		{"tAC", Meaning{Role: RoleAreaCode, Label: "TAC", Typical: 2}},
		{"tAC-5GS", Meaning{Role: RoleAreaCode, Label: "TAC", Typical: 2}},
		{"cell-ID", Meaning{Role: RoleAreaCode, Label: "cell", Typical: 2}},
		{"nRCellIdentity", Meaning{Role: RoleAreaCode, Label: "NR cell", Typical: 2}},
		{"numberOfBroadcasts", Meaning{Role: RoleCountDone}},
		{"*NB-ID", Meaning{Role: RoleAreaCode, Typical: 2}},
	},
}

// sbcapRefusal reports a failure in the ordinary response (4.3.3.3).
func sbcapRefusal() Refusal {
	r := broadcastRefusal(Successful)
	r.Unavailable = "warning-broadcast-not-operational"
	r.Accepted = "message-accepted"
	return r
}
