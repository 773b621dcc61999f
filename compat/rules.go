package compat

import "slices"

// Rule is the stable id of a kind of finding, such as "value-misread".
type Rule string

// RuleInfo describes a rule.
type RuleInfo struct {
	ID       Rule
	Commands []string // that report it: "transcode", "check", "diff", "changes" or "detect"
	Summary  string
}

var rules []RuleInfo

// Rules returns every rule.
func Rules() []RuleInfo {
	all := slices.Clone(rules)
	for i := range all {
		all[i].Commands = slices.Clone(all[i].Commands)
	}
	return all
}

func rule(id Rule, summary string, commands ...string) Rule {
	rules = append(rules, RuleInfo{id, commands, summary})
	return id
}

const (
	inTranscode = "transcode"
	inCheck     = "check"
	inDiff      = "diff"
	inChanges   = "changes"
	inDetect    = "detect"
)

var (
	ruleReencoded            = rule("re-encoded", "The same value takes other bytes in the target.", inTranscode)
	ruleCriticalityRewritten = rule("criticality-rewritten", "The target assigns the IE or procedure another criticality.", inTranscode)
	ruleContentPadded        = rule("content-padded", "Content is padded with zeros to a fixed size; a loss if that hides its length.", inTranscode)
	ruleContentTrimmed       = rule("content-trimmed", "The zeros after the last page of the content are cut.", inTranscode)
	ruleContentBits          = rule("content-not-octets", "The content is not a whole number of octets.", inTranscode, inCheck)
	ruleTypeOfErrorAdded     = rule("type-of-error-added", "TypeOfError `not-understood` is added.", inTranscode)
	ruleTypeOfErrorDropped   = rule("type-of-error-dropped", "TypeOfError is dropped; a loss unless it was `not-understood`.", inTranscode)
	rulePeriodAdded          = rule("repetition-period-added", "Repetition-Period is taken from `--repetition-period`.", inTranscode)
	rulePLMNAdded            = rule("plmn-added", "A two-octet `tai` takes its PLMN from `--plmn`.", inTranscode)
	rulePLMNRequired         = rule("plmn-required", "A two-octet `tai` needs `--plmn`.", inTranscode)
	rulePLMNDropped          = rule("plmn-dropped", "The target's `tai` has no PLMN; refused if the list has several.", inTranscode)
	ruleRequired             = rule("required-by-target", "The target asks for an IE or field that the PDU lacks.", inTranscode)
	ruleUnsupported          = rule("unsupported-by-target", "The target lacks the procedure, IE or field.", inTranscode)
	ruleOutOfRange           = rule("value-out-of-range", "The target cannot hold the value.", inTranscode)
	ruleVital                = rule("broadcast-would-change", "Leaving this out would change what is broadcast, or where.", inTranscode)
	ruleInvalidSource        = rule("invalid-in-source", "The PDU's own version rejects it for a missing, repeated or misordered IE.", inTranscode)
	ruleNoConversion         = rule("no-safe-conversion", "No rule turns the one type into the other.", inTranscode)
	ruleOnlyTarget           = rule("defined-only-by-target", "The sender's version does not know an id or extension that the receiver's does.", inTranscode, inCheck)

	ruleAmbiguous = rule("version-ambiguous", "With `--from auto`, the candidate versions give different results, or none is left.", inTranscode, inCheck)

	ruleTransferSyntax   = rule("transfer-syntax-error", "The receiver cannot decode the PDU.", inCheck)
	ruleProcedureUnknown = rule("procedure-unknown", "The receiver does not know the procedure.", inCheck)
	ruleIEUnknown        = rule("ie-unknown", "The receiver does not know an IE.", inCheck)
	ruleIEMissing        = rule("ie-missing", "An IE that is mandatory for the receiver is absent.", inCheck)
	ruleIERepeated       = rule("ie-repeated", "An IE occurs more than once.", inCheck)
	ruleIEMisordered     = rule("ie-misordered", "The IEs are not in the receiver's order.", inCheck)
	ruleValueUnknown     = rule("value-unknown", "The receiver does not know an extension value or alternative.", inCheck)
	ruleAdditionUnknown  = rule("addition-unknown", "The receiver skips an extension addition.", inCheck)
	ruleValueMisread     = rule("value-misread", "The receiver reads another value than was sent.", inCheck)
	ruleContentMisread   = rule("content-misread", "The receiver reads other content than was sent.", inCheck)
	ruleErrorMisread     = rule("type-of-error-misread", "The receiver takes a missing IE for one that was not understood.", inCheck)
	ruleVitalIgnored     = rule("broadcast-changed", "The receiver ignores an IE that decides what is broadcast, or where.", inCheck)
	ruleReservedLAC      = rule("lac-reserved", "A LAC is 0000 or FFFE.", inCheck)
	ruleInvalidPLMN      = rule("plmn-invalid", "A PLMN has a digit above 9.", inCheck)

	ruleMessageDiffers     = rule("message-differs", "The PDUs are different messages.", inDiff)
	ruleValueDiffers       = rule("value-differs", "A value differs.", inDiff)
	ruleCriticalityDiffers = rule("criticality-differs", "A criticality differs, and the versions do not explain it.", inDiff)
	ruleOnlyInFirst        = rule("only-in-first", "An IE, field or list entry is only in the first PDU.", inDiff)
	ruleOnlyInSecond       = rule("only-in-second", "An IE, field or list entry is only in the second PDU.", inDiff)
	ruleEncodingOnly       = rule("encoding-only", "A note: the type, a name, the padding, the order of IEs, a version's own criticality or the implied TypeOfError.", inDiff)

	ruleProcedureAdded     = rule("procedure-added", "A procedure, or one of its messages, is added.", inChanges)
	ruleProcedureRemoved   = rule("procedure-removed", "A procedure, or one of its messages, is removed.", inChanges)
	ruleIEAdded            = rule("ie-added", "An IE is added.", inChanges)
	ruleIERemoved          = rule("ie-removed", "An IE is removed.", inChanges)
	ruleMemberAdded        = rule("member-added", "A field, alternative or enumerated value is added.", inChanges)
	ruleMemberRemoved      = rule("member-removed", "A field, alternative or enumerated value is removed.", inChanges)
	ruleMarkerAdded        = rule("extension-marker-added", "A type gains an extension marker.", inChanges)
	ruleMarkerRemoved      = rule("extension-marker-removed", "A type loses its extension marker.", inChanges)
	ruleMarkerMoved        = rule("extension-marker-moved", "A member moves across the extension marker.", inChanges)
	rulePresenceChanged    = rule("presence-changed", "An IE or field turns mandatory or optional.", inChanges)
	ruleCriticalityChanged = rule("criticality-changed", "An IE or procedure has another criticality.", inChanges)
	ruleOrderChanged       = rule("order-changed", "IEs, fields, alternatives or values are in another order.", inChanges)
	ruleRangeChanged       = rule("range-changed", "An INTEGER has other bounds.", inChanges)
	ruleSizeChanged        = rule("size-changed", "A string or list has other sizes.", inChanges)
	ruleTypeChanged        = rule("type-changed", "A value has another kind of type.", inChanges)
	ruleNumberReused       = rule("number-reused", "A procedure code, IE id or named number stands for something else.", inChanges)
	ruleRenamed            = rule("renamed", "Only a name changes.", inChanges)
	ruleTextOnly           = rule("text-only", "A change request that changes no ASN.1.", inChanges)

	ruleUndecodable        = rule("does-not-decode", "A PDU does not decode in these versions, which rules them out.", inDetect)
	ruleForeign            = rule("not-defined", "A PDU has an IE or procedure that only other versions define, which rules these out.", inDetect)
	ruleIncomplete         = rule("breaks-ie-rules", "A PDU lacks an IE that these versions require; they stay only if no other is left.", inDetect)
	ruleUnusualCriticality = rule("unusual-criticality", "A criticality is not the one that these versions assign; only a hint.", inDetect)
)
