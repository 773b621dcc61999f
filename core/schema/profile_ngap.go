package schema

// ngapProfile describes NGAP. The clauses are those of TS 38.413.
var ngapProfile = Profile{
	Name:   "NGAP",
	Prefix: "ngap",
	Nodes:  [2]string{"AMF", "gNB"},
	Port:   38412,
	SCTP:   true,
	PPID:   60,

	Refusal: ranRefusal,

	Partial: true,
	purposes: map[Purpose][]string{
		ForSetup:    {"nGSetup", "rANConfigurationUpdate"},
		ForStarting: {"writeReplaceWarning"},
		ForStopping: {"pWSCancel"},
		ForWarnings: {"pWS*", errorIndicationName},
	},

	starts: starters{
		requests:    eitherNode,
		indications: eitherNode,
		upstream: []string{
			"aMF*", "downlink*", "multicast*", "overload*", "aIOTSessionRelease", "broadcastSessionModification",
			"broadcastSessionRelease", "broadcastSessionSetup", "commandRequest", "connectionEstablishmentIndication",
			"deactivateTrace", "handoverResourceAllocation", "handoverSuccess", "initialContextSetup",
			"inventoryRequest", "locationReportingControl", "paging", "pDUSessionResourceModify",
			"pDUSessionResourceRelease", "pDUSessionResourceSetup", "pWSCancel", "rerouteNASRequest",
			"timingSynchronisationStatus", "traceStart", "uEContextModification", "uEContextRelease",
			"uEInformationTransfer", "uERadioCapabilityCheck", "uETNLABindingRelease", "writeReplaceWarning",
		},
		downstream: []string{
			"rAN*", "uplink*", "distribution*", "*Indication", "*Report", "*ReleaseRequest",
			"broadcastSessionReleaseRequired", "broadcastSessionTransport", "cellTrafficTrace", "handoverCancel",
			"handoverNotification", "handoverPreparation", "initialUEMessage", "mTCommunicationHandling",
			"nGRemoval", "nGSetup", "pathSwitchRequest", "pDUSessionResourceNotify", "retrieveUEInformation",
			"uEContextResume", "uEContextSuspend", "uERadioCapabilityIDMapping",
		},
	},
	errorIndication: 9,

	iesByName: append(ranWarningIEs("8.9.1.2"),
		// Without it only one warning stops.
		named{"CancelAllWarningMessages", Meaning{Role: RoleStopAll, Stake: StakeWhether, Clause: "8.9.2.2"}},
	),
}
