package compat

import "slices"

// The jobs that report a rule.
var (
	inTranscode         = []string{"transcode"}
	inCheck             = []string{"check"}
	inTranscodeAndCheck = []string{"transcode", "check"}
	inDiff              = []string{"diff"}
	inChanges           = []string{"changes"}
	inDetect            = []string{"detect"}
)

// Sentences that many rules share.
const (
	sameWarning     = "None: phones get the same warning."
	notPassedOn     = "The PDU is not passed on, so a warning in it does not go out."
	lostMessage     = "The message is lost: a warning does not go out or does not stop, or an answer is missed."
	doNothing       = "Nothing."
	bridgeOrUpgrade = "Transcode the link, or bring both nodes to one version."
)

// rules is the one table of rules. docs/rules.md is held equal to it by a test.
var rules = slices.Concat(linkRules, mistakeRuleInfos, phoneRules, comparisonRules)

// linkRules are about a PDU on its way from one version to another.
var linkRules = []RuleInfo{
	{
		ID: RuleReencoded, Commands: inTranscode,
		Summary:     "The same value takes other bytes in the target.",
		Consequence: sameWarning,
		Advice:      doNothing,
	},
	{
		ID: RuleCriticalityRewritten, Commands: inTranscode,
		Summary:     "The target assigns the IE or procedure another criticality.",
		Consequence: sameWarning,
		Advice:      doNothing,
	},
	{
		ID: RuleIEMoved, Commands: inTranscode,
		Summary:     "The target has the IE under another id, or in another container.",
		Consequence: sameWarning,
		Advice:      doNothing,
	},
	{
		ID: RuleContentPadded, Commands: inTranscode,
		Summary:     "Content is padded with zeros to a fixed size; a loss if that hides its length.",
		Consequence: "None for whole pages. Any other content may go out with zeros after it.",
		Advice:      "If it is lossy, have the CBC send whole pages of CB Data.",
	},
	{
		ID: RuleContentTrimmed, Commands: inTranscode,
		Summary:     "The zeros after the last page of the content are cut.",
		Consequence: sameWarning,
		Advice:      doNothing,
	},
	{
		ID: RuleContentNotOctets, Commands: inTranscodeAndCheck, Hint: HintCheckVersion,
		Summary:     "The content is not a whole number of octets.",
		Consequence: "The last page is incomplete, so phones may show garbled text or none.",
		Advice:      "Check the sender's version: an older one counts the content in octets, not bits.",
	},
	{
		ID: RuleTypeOfErrorAdded, Commands: inTranscode,
		Summary:     "TypeOfError is added; a loss if the report does not imply it, so that it is a guess.",
		Consequence: "None on the air. If it is a guess, the error report may point to the wrong fault.",
		Advice:      "If it is lossy, read the entry as: not understood or missing.",
	},
	{
		ID: RuleTypeOfErrorDropped, Commands: inTranscode,
		Summary:     "TypeOfError is dropped; a loss unless the rest of the report implies it.",
		Consequence: "None on the air. The error report may no longer say whether an IE was missing.",
		Advice:      "If it is lossy, read the original report.",
	},
	{
		ID: RulePeriodAdded, Commands: inTranscode,
		Summary:     "A request without Repetition-Period is given the one that you chose.",
		Consequence: "The warning repeats at the period that you chose.",
		Advice:      "Check that the period suits every warning on the link.",
	},
	{
		ID: RulePLMNAdded, Commands: inTranscode,
		Summary:     "A two-octet `tai` is given the PLMN that you chose.",
		Consequence: "The warning goes to those tracking areas in that network.",
		Advice:      "Check that every area on the link is in that network.",
	},
	{
		ID: RulePLMNRequired, Commands: inTranscode, Hint: HintPLMN,
		Summary:     "A two-octet `tai` needs a PLMN, and none was given.",
		Consequence: notPassedOn,
		Advice:      "Say which network the areas are in.",
	},
	{
		ID: RulePLMNDropped, Commands: inTranscode,
		Summary:     "The target's `tai` has no PLMN; refused if the list has several.",
		Consequence: "The MME takes each area code for one of its own network.",
		Advice:      "Send a request for each network, to an MME that serves only that one.",
	},
	{
		ID: RuleRequired, Commands: inTranscode, Hint: HintRepetitionPeriod,
		Summary:     "The target asks for an IE or field that the PDU lacks.",
		Consequence: "If it is refused, the warning does not go out. If not, the receiver does without.",
		Advice:      "Have the sender include it. Only a repetition period can be supplied on the way.",
	},
	{
		ID: RuleUnsupported, Commands: inTranscode,
		Summary:     "The target lacks the procedure, IE or field.",
		Consequence: "If it is refused, the request is not carried out. If not, that feature is lost.",
		Advice:      "Turn the feature off for this node, or upgrade the node.",
	},
	{
		ID: RuleOutOfRange, Commands: inTranscode,
		Summary:     "The target cannot hold the value.",
		Consequence: "If it is refused, the warning does not go out. If not, an optional value is lost.",
		Advice:      "Keep to the range that the finding gives, or split the request.",
	},
	{
		ID: RuleBroadcastWouldChange, Commands: inTranscode,
		Summary:     "Leaving this out would change what is broadcast, or where.",
		Consequence: "The request is held back, since the wrong people would get it, or the wrong text.",
		Advice:      "Do not send this kind of request to this node, or upgrade the node.",
	},
	{
		ID: RulePagingDropped, Commands: inTranscode,
		Summary:     "The target has no ETWS paging, so only the text is passed on.",
		Consequence: "No phone is paged: the first alarm for an earthquake or tsunami does not sound.",
		Advice:      "Upgrade the RNC to Rel-8 or later. Until then, do not count on ETWS there.",
	},
	{
		ID: RuleInvalidSource, Commands: inTranscode, Hint: HintCheckVersion,
		Summary:     "The PDU's own version rejects it for a missing, repeated or misordered IE.",
		Consequence: notPassedOn,
		Advice:      "Check the sender's version. If it is right, the sender has a fault.",
	},
	{
		ID: RuleNoConversion, Commands: inTranscode,
		Summary:     "No rule turns the one type into the other.",
		Consequence: notPassedOn,
		Advice:      "Compare the two definitions. The nodes need one that they share.",
	},
	{
		ID: RuleOnlyTarget, Commands: inTranscodeAndCheck, Hint: HintCheckVersion,
		Summary:     "The sender's version does not know an id or extension that the receiver's does.",
		Consequence: "The receiver may act on something that the sender meant otherwise.",
		Advice:      "Check the sender's version: it is probably newer than you think.",
	},
	{
		ID: RuleAmbiguous, Commands: inTranscodeAndCheck, Hint: HintNameVersion,
		Summary:     "The sender's possible versions give different results, or none is left.",
		Consequence: "It cannot be told, so the PDU is neither converted nor judged.",
		Advice:      "Find the sender's version from its vendor, or from more of its traffic.",
	},
	{
		ID: RuleTransferSyntax, Commands: inCheck,
		Summary:     "The receiver cannot decode the PDU.",
		Consequence: lostMessage,
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RuleProcedureUnknown, Commands: inCheck,
		Summary:     "The receiver does not know the procedure.",
		Consequence: lostMessage,
		Advice:      "Do not use the procedure towards this node, or upgrade the node.",
	},
	{
		ID: RuleIEUnknown, Commands: inCheck,
		Summary:     "The receiver does not know an IE.",
		Consequence: "With criticality reject, the request fails. Otherwise it goes on without that IE.",
		Advice:      "Turn the feature off for this node, or upgrade the node.",
	},
	{
		ID: RuleIEMissing, Commands: inCheck,
		Summary:     "An IE that is mandatory for the receiver is absent.",
		Consequence: "With criticality reject, the request fails. Otherwise it goes on without that IE.",
		Advice:      "Have the sender include it, or transcode the link.",
	},
	{
		ID: RuleIERepeated, Commands: inCheck,
		Summary:     "An IE occurs more than once.",
		Consequence: lostMessage,
		Advice:      tellVendor,
	},
	{
		ID: RuleIEMisordered, Commands: inCheck,
		Summary:     "The IEs are not in the receiver's order.",
		Consequence: lostMessage,
		Advice:      "Transcode the link if the versions differ in order. If not, the sender has a fault.",
	},
	{
		ID: RuleValueUnknown, Commands: inCheck,
		Summary:     "The receiver does not know an extension value or alternative.",
		Consequence: "With criticality reject, the request fails. Otherwise it goes on without that IE.",
		Advice:      "Have the sender keep to the values that the receiver knows.",
	},
	{
		ID: RuleAdditionUnknown, Commands: inCheck,
		Summary:     "The receiver skips an extension addition.",
		Consequence: "The request goes on without that field.",
		Advice:      "Check whether the field matters to you.",
	},
	{
		ID: RuleValueMisread, Commands: inCheck,
		Summary:     "The receiver reads another value than was sent.",
		Consequence: "The node acts on a wrong value, such as another count or area, and reports success.",
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RuleContentMisread, Commands: inCheck,
		Summary:     "The receiver reads other content than was sent.",
		Consequence: "Phones show garbled text, or none, while the node reports success.",
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RuleTypeOfErrorMisread, Commands: inCheck,
		Summary:     "The receiver takes a missing IE for one that was not understood.",
		Consequence: "None on the air. The error report points to the wrong fault.",
		Advice:      "Read such a report in its sender's version.",
	},
	{
		ID: RuleBroadcastChanged, Commands: inCheck,
		Summary:     "The receiver ignores an IE that decides what is broadcast, or where.",
		Consequence: "Phones get a warning that was not meant for them, or not meant to go out.",
		Advice:      "Do not send this kind of request to this node. Transcoding refuses it.",
	},
	{
		ID: RulePagingIgnored, Commands: inCheck,
		Summary:     "The receiver ignores ETWS paging.",
		Consequence: "No phone is paged: the first alarm for an earthquake or tsunami does not sound.",
		Advice:      "Upgrade the RNC to Rel-8 or later. Transcoding cannot add it.",
	},
	{
		ID: RuleReservedLAC, Commands: inCheck,
		Summary:     "A LAC is 0000 or FFFE.",
		Consequence: "No such area exists, so the warning does not reach it.",
		Advice:      "Correct the area in the CBC's data.",
	},
	{
		ID: RuleInvalidPLMN, Commands: inCheck,
		Summary:     "A PLMN has a digit above 9.",
		Consequence: "No such network exists, so the warning does not reach the area.",
		Advice:      "Correct the MCC and MNC in the CBC's data.",
	},
}

// comparisonRules are about two PDUs, two versions, or a sender and all versions.
var comparisonRules = []RuleInfo{
	{
		ID: RuleMessageDiffers, Commands: inDiff,
		Summary:     "The PDUs are different messages.",
		Consequence: "They ask for different things.",
		Advice:      "Check that the two inputs are in the same order.",
	},
	{
		ID: RuleValueDiffers, Commands: inDiff,
		Summary:     "A value differs.",
		Consequence: "In a request, the two give different warnings.",
		Advice:      "Check whether the change was meant.",
	},
	{
		ID: RuleCriticalityDiffers, Commands: inDiff,
		Summary:     "A criticality differs, and the versions do not explain it.",
		Consequence: "None, unless the receiver does not know that IE or procedure.",
		Advice:      "Check that both versions are named rightly.",
	},
	{
		ID: RuleOnlyInFirst, Commands: inDiff,
		Summary:     "An IE, field or list entry is only in the first PDU.",
		Consequence: "The second does without it: an area that it lacks gets no warning.",
		Advice:      "Check whether the change was meant.",
	},
	{
		ID: RuleOnlyInSecond, Commands: inDiff,
		Summary:     "An IE, field or list entry is only in the second PDU.",
		Consequence: "The second says more: an area that it adds gets the warning too.",
		Advice:      "Check whether the change was meant.",
	},
	{
		ID: RuleEncodingOnly, Commands: inDiff,
		Summary:     "A note: the type, a name, padding, order, a version's criticality or an implied value.",
		Consequence: sameWarning,
		Advice:      doNothing,
	},
	{
		ID: RuleProcedureAdded, Commands: inChanges,
		Summary:     "A procedure, or one of its messages, is added.",
		Consequence: "A node of the first version does not carry it out.",
		Advice:      "Do not use it until both nodes have it.",
	},
	{
		ID: RuleProcedureRemoved, Commands: inChanges,
		Summary:     "A procedure, or one of its messages, is removed.",
		Consequence: "A node of the second version does not carry it out.",
		Advice:      "Do not use it unless both nodes have it.",
	},
	{
		ID: RuleIEAdded, Commands: inChanges,
		Summary:     "An IE is added.",
		Consequence: "A node of the first version rejects the message, or goes on without the IE.",
		Advice:      "If it breaks, do not use the IE until both nodes have it.",
	},
	{
		ID: RuleIERemoved, Commands: inChanges,
		Summary:     "An IE is removed.",
		Consequence: "A node of the second version rejects the message, or goes on without the IE.",
		Advice:      "If it breaks, do not use the IE unless both nodes have it.",
	},
	{
		ID: RuleMemberAdded, Commands: inChanges,
		Summary:     "A field, alternative or enumerated value is added.",
		Consequence: "Behind the extension marker, an older node skips it. In front, other values may shift.",
		Advice:      "If it breaks, transcode the link. In your own ASN.1, add it behind the marker.",
	},
	{
		ID: RuleMemberRemoved, Commands: inChanges,
		Summary:     "A field, alternative or enumerated value is removed.",
		Consequence: "The values after it may shift, and be read as others.",
		Advice:      "If it breaks, transcode the link. In your own ASN.1, keep it as a spare.",
	},
	{
		ID: RuleMemberMoved, Commands: inChanges,
		Summary:     "An IE, field or value keeps its name and goes to another container, type or message.",
		Consequence: "What one side sends under that name does not reach the other.",
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RuleMarkerAdded, Commands: inChanges,
		Summary:     "A type gains an extension marker.",
		Consequence: "Its bits shift by one, so values may be read as others.",
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RuleMarkerRemoved, Commands: inChanges,
		Summary:     "A type loses its extension marker.",
		Consequence: "Its bits shift by one, so values may be read as others.",
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RuleMarkerMoved, Commands: inChanges,
		Summary:     "A member moves across the extension marker.",
		Consequence: "It is encoded in another way, so it may be read as another member.",
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RulePresenceChanged, Commands: inChanges,
		Summary:     "An IE or field turns mandatory or optional.",
		Consequence: "A request without it may fail. For a field, the values after it may shift.",
		Advice:      "Have the sender always include it, or transcode the link.",
	},
	{
		ID: RuleCriticalityChanged, Commands: inChanges,
		Summary:     "An IE or procedure has another criticality.",
		Consequence: "None between these versions, since both know it.",
		Advice:      doNothing,
	},
	{
		ID: RuleOrderChanged, Commands: inChanges,
		Summary:     "IEs, fields, alternatives or values are in another order.",
		Consequence: "A request with reordered IEs fails. Anything else is read as its neighbour.",
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RuleRangeChanged, Commands: inChanges,
		Summary:     "An INTEGER has other bounds.",
		Consequence: "A number may be read as another, so a warning goes out too often or too seldom.",
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RuleSizeChanged, Commands: inChanges,
		Summary:     "A string or list has other sizes.",
		Consequence: "A text or a list of areas may be cut, shifted or rejected.",
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RuleTypeChanged, Commands: inChanges,
		Summary:     "A value has another kind of type.",
		Consequence: "Unless its bytes stay the same, a text is garbled or the wrong area is warned.",
		Advice:      bridgeOrUpgrade,
	},
	{
		ID: RuleNumberChanged, Commands: inChanges,
		Summary:     "An IE or procedure keeps its name and gets another number.",
		Consequence: "What one side sends under that name does not reach the other.",
		Advice:      "Upgrade both sides together. For an IE, transcoding mends it.",
	},
	{
		ID: RuleNumberReused, Commands: inChanges,
		Summary:     "A procedure code, outcome, IE id, named number or named bit stands for something else.",
		Consequence: "The node does something other than what was asked, and reports success.",
		Advice:      "Bring both nodes to one version. Transcoding mends it only for an IE that has moved.",
	},
	{
		ID: RuleRenamed, Commands: []string{"changes", "check", "transcode"},
		Summary:     "A name changes. That is open, unless only its spelling does, or a built-in CR renames it.",
		Consequence: "None if the new name means the same. If not, the node acts on what was not said.",
		Advice:      "Read both definitions. If the meaning has stayed, accept this rule for the field.",
	},
	{
		ID: RuleTextOnly, Commands: inChanges,
		Summary:     "A change request that changes no ASN.1.",
		Consequence: "None on the wire, though a node may behave differently.",
		Advice:      "Read the change request if its title concerns you.",
	},
	{
		ID: RuleUndecodable, Commands: inDetect,
		Summary:     "A PDU does not decode in these versions, which rules them out.",
		Consequence: "A node of those versions would reject or misread the PDU.",
		Advice:      "Take the sender for one of the versions that are left.",
	},
	{
		ID: RuleNotDefined, Commands: inDetect,
		Summary:     "A PDU has an IE or procedure that only other versions define, which rules these out.",
		Consequence: "A node of those versions would reject the PDU, or go on without that part.",
		Advice:      "Take the sender for one of the versions that are left.",
	},
	{
		ID: RuleBreaksIERules, Commands: inDetect,
		Summary:     "A PDU lacks an IE that these versions require; they stay only if no other is left.",
		Consequence: "A node of those versions would reject the PDU, or go on without the IE.",
		Advice:      "Take the sender for one of the versions that are left.",
	},
	{
		ID: RuleUnusualCriticality, Commands: inDetect,
		Summary:     "A criticality is not the one that these versions assign; only a hint.",
		Consequence: "None: a receiver that knows the IE or procedure does not look at it.",
		Advice:      "Prefer the likely versions, and ask the vendor to be sure.",
	},
}
