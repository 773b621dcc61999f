package compat

const tellVendor = "Report it to the sender's vendor."

// mistakeRuleInfos are about what real nodes get wrong, whatever their versions.
var mistakeRuleInfos = []RuleInfo{
	{
		ID: RuleAfterPDU, Commands: inDecodeAndCheck,
		Summary:     "Octets follow the PDU in its SCTP message.",
		Consequence: "Most receivers read the PDU and skip the rest. A strict one rejects it.",
		Advice:      tellVendor + " It may take a count of bits for one of octets.",
	},
	{
		ID: RuleLeftOver, Commands: inCheck,
		Summary:     "Octets are left over inside an IE, and no other version explains them.",
		Consequence: "Most receivers skip them. A strict one rejects the PDU.",
		Advice:      "Check the sender's version. If it is right, report it to the vendor.",
	},
	{
		ID: RuleIEUndecodable, Commands: inDecodeAndCheck,
		Summary:     "An IE of criticality ignore does not decode, and the rest of the PDU does.",
		Consequence: "A receiver that follows the specification rejects the PDU. Others go on without the IE.",
		Advice:      tellVendor,
	},
	{
		ID: RuleNotCanonical, Commands: inDecodeAndCheck,
		Summary:     "A value can be read, but this is not the encoding that X.691 prescribes.",
		Consequence: "Most receivers read it, and some fail. Its octets change when it is encoded again.",
		Advice:      tellVendor,
	},
	{
		ID: RulePPID, Commands: inDecodeAndCheck,
		Summary:     "The SCTP payload protocol identifier (PPID) is not that of the protocol.",
		Consequence: "A receiver may drop the PDU without a word.",
		Advice:      "Have the sender set the PPID of its protocol. For SBc-AP, the proxy sets it.",
	},
	{
		ID: RuleCriticalityRefused, Commands: inCheck,
		Summary:     "A criticality is not the one that the receiver's version assigns, and a probe has found that the node minds that.",
		Consequence: lostMessage,
		Advice:      "Transcode the link, and report it to the receiver's vendor.",
	},
	{
		ID: RuleContradicted, Commands: inCheck,
		Summary:     "An answer in the capture contradicts the verdict on its request.",
		Consequence: "The node in the capture is not of that version, or departs from the specification. Other verdicts may not hold for it either.",
		Advice:      "Check the node's version. If it is right, the node is more or less strict than the specification.",
	},
}
