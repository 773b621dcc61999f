package schema

// s1apProfile describes S1AP. The clauses are those of TS 36.413.
var s1apProfile = Profile{
	Name:   "S1AP",
	Prefix: "s1ap",
	Nodes:  [2]string{"MME", "eNB"},
	Port:   36412,
	SCTP:   true,
	PPID:   18,

	Refusal: ranRefusal,

	Partial: true,
	purposes: map[Purpose][]string{
		ForSetup:    {"s1Setup", "eNBConfigurationUpdate"},
		ForStarting: {"writeReplaceWarning"},
		ForStopping: {"kill"},
		ForWarnings: {"pWS*", errorIndicationName},
	},

	starts: starters{
		requests:    eitherNode,
		indications: eitherNode,
		upstream: []string{
			"mME*", "downlink*", "overload*", "connectionEstablishmentIndication", "deactivateTrace",
			"e-RABModify", "e-RABRelease", "e-RABSetup", "handoverResourceAllocation", "handoverSuccess",
			"initialContextSetup", "kill", "locationReportingControl", "paging", "rerouteNASRequest", "traceStart",
			"uEContextModification", "uEContextRelease", "uEInformationTransfer", "uERadioCapabilityMatch",
			"writeReplaceWarning",
		},
		downstream: []string{
			"eNB*", "uplink*", "*Indication", "cellTrafficTrace", "handoverCancel", "handoverNotification",
			"handoverPreparation", "initialUEMessage", "locationReport", "pathSwitchRequest", "retrieveUEInformation",
			"s1Setup", "secondaryRATDataUsageReport", "uEContextReleaseRequest", "uEContextResume",
			"uEContextSuspend", "uERadioCapabilityIDMapping",
		},
	},
	errorIndication: 15,

	iesByName: append(ranWarningIEs("8.12.1.2"),
		named{"ExtendedRepetitionPeriod", Meaning{Stake: StakeWhen, Clause: "8.12.1.2"}},
		// Without it only one warning stops.
		named{"KillAllWarningMessages", Meaning{Role: RoleStopAll, Stake: StakeWhether, Clause: "8.12.2.2"}},
	),
}

// ranRefusal has the causes of S1AP and NGAP, which are all in the alternative "protocol".
var ranRefusal = Refusal{
	Answer:         Unsuccessful,
	Undecodable:    "transfer-syntax-error",
	Reject:         "abstract-syntax-error-reject",
	Notify:         "abstract-syntax-error-ignore-and-notify",
	Misbuilt:       "abstract-syntax-error-falsely-constructed-message",
	Missing:        "abstract-syntax-error-reject",
	UnknownIE:      "abstract-syntax-error-reject",
	UnknownMessage: "abstract-syntax-error-reject",
	InvalidValue:   "semantic-error",
	Unavailable:    "unspecified",
}

// ranWarningIEs returns the IEs that S1AP and NGAP share. The clause is that of Write-Replace Warning.
func ranWarningIEs(clause string) []named {
	return []named{
		{"Cause", Meaning{Role: RoleCause}},
		{"CriticalityDiagnostics", Meaning{Role: RoleDiagnostics}},
		{"MessageIdentifier", Meaning{Role: RoleMessageID, Stake: StakeWhat, Clause: clause, Typical: exampleID}},
		{"SerialNumber", Meaning{Role: RoleSerialNumber, Stake: StakeWhether, Clause: clause, Typical: 0x4010}},
		// Without it every cell of the node broadcasts.
		{"WarningAreaList", Meaning{Role: RoleScope, Stake: StakeWhere, Clause: clause}},
		{"WarningAreaCoordinates",
			Meaning{Role: RoleScope, Picks: PicksPhones, Stake: StakeWhere, Clause: clause}},
		{"RepetitionPeriod", Meaning{Role: RoleRepetitionPeriod, Stake: StakeWhen, Clause: clause, Typical: 60}},
		{"NumberOfBroadcast*",
			Meaning{Role: RoleCountAsked, Stake: StakeWhen, Clause: clause, Typical: 1}},
		// It is all of an ETWS primary notification, which may have no text.
		{"WarningType",
			Meaning{Role: RoleWarningType, Stake: StakeWhat, Clause: clause, Typical: quietTest}},
		{"DataCodingScheme", Meaning{Role: RoleCodingScheme, Stake: StakeWhat, Clause: clause, Typical: 1}},
		{"WarningMessageContents", Meaning{Role: RoleContent, Stake: StakeWhat, Clause: clause}},
		// Without it the warning replaces the one that is on the air.
		{"ConcurrentWarningMessageInd*", Meaning{Role: RoleConcurrent, Stake: StakeWhether, Clause: clause}},
	}
}
