package compat

import "slices"

// Rule is the stable id of a kind of finding, such as "value-misread". [Rules] describes each.
type Rule string

// The rules of [Transcode]. Three are also those of [Check].
const (
	RuleReencoded            Rule = "re-encoded"
	RuleCriticalityRewritten Rule = "criticality-rewritten"
	RuleIEMoved              Rule = "ie-moved"
	RuleContentPadded        Rule = "content-padded"
	RuleContentTrimmed       Rule = "content-trimmed"
	RuleContentNotOctets     Rule = "content-not-octets"
	RuleTypeOfErrorAdded     Rule = "type-of-error-added"
	RuleTypeOfErrorDropped   Rule = "type-of-error-dropped"
	RulePeriodAdded          Rule = "repetition-period-added"
	RulePLMNAdded            Rule = "plmn-added"
	RulePLMNRequired         Rule = "plmn-required"
	RulePLMNDropped          Rule = "plmn-dropped"
	RuleRequired             Rule = "required-by-target"
	RuleUnsupported          Rule = "unsupported-by-target"
	RuleOutOfRange           Rule = "value-out-of-range"
	RuleBroadcastWouldChange Rule = "broadcast-would-change"
	RulePagingDropped        Rule = "etws-paging-dropped"
	RuleInvalidSource        Rule = "invalid-in-source"
	RuleNoConversion         Rule = "no-safe-conversion"
	RuleOnlyTarget           Rule = "defined-only-by-target"
	RuleAmbiguous            Rule = "version-ambiguous"
)

// The rules of [Check].
const (
	RuleTransferSyntax     Rule = "transfer-syntax-error"
	RuleProcedureUnknown   Rule = "procedure-unknown"
	RuleIEUnknown          Rule = "ie-unknown"
	RuleIEMissing          Rule = "ie-missing"
	RuleIERepeated         Rule = "ie-repeated"
	RuleIEMisordered       Rule = "ie-misordered"
	RuleValueUnknown       Rule = "value-unknown"
	RuleAdditionUnknown    Rule = "addition-unknown"
	RuleValueMisread       Rule = "value-misread"
	RuleContentMisread     Rule = "content-misread"
	RuleTypeOfErrorMisread Rule = "type-of-error-misread"
	RuleBroadcastChanged   Rule = "broadcast-changed"
	RulePagingIgnored      Rule = "etws-paging-ignored"
	RuleReservedLAC        Rule = "lac-reserved"
	RuleInvalidPLMN        Rule = "plmn-invalid"
	RuleCriticalityRefused Rule = "criticality-refused"
)

// The rules of a sender's mistakes. [MistakeFindings] gives the first three, and the others need a capture.
const (
	RuleNotCanonical  Rule = "encoding-not-canonical"
	RuleLeftOver      Rule = "octets-left-in-ie"
	RuleIEUndecodable Rule = "ie-undecodable"
	RuleAfterPDU      Rule = "octets-after-pdu"
	RulePPID          Rule = "ppid-unexpected"
	RuleContradicted  Rule = "verdict-contradicted"
)

// The rules of [PhoneFindings], which [Check] gives as warnings.
const (
	RuleNoPage          Rule = "content-no-page"
	RuleNotPaged        Rule = "content-not-paged"
	RuleContentCut      Rule = "content-cut"
	RulePageLength      Rule = "content-page-length"
	RuleAfterPages      Rule = "content-after-pages"
	RuleContentBlank    Rule = "content-blank"
	RuleNoScheme        Rule = "coding-scheme-missing"
	RuleDisputedScheme  Rule = "coding-scheme-disputed"
	RuleNoPrefix        Rule = "language-prefix-missing"
	RuleFirstPrefixOnly Rule = "language-prefix-first-page-only"
	RuleStrayPrefix     Rule = "language-prefix-unannounced"
	RuleNotPacked       Rule = "text-not-packed"
	RuleUCS2As7Bit      Rule = "text-ucs2-as-7-bit"
	Rule7BitAsUCS2      Rule = "text-7-bit-as-ucs2"
	RuleAcrossPages     Rule = "text-packed-across-pages"
	RuleByteOrder       Rule = "text-byte-order"
	RuleInvalidFence    Rule = "geofence-invalid"
)

// The rules of [Diff].
const (
	RuleMessageDiffers     Rule = "message-differs"
	RuleValueDiffers       Rule = "value-differs"
	RuleCriticalityDiffers Rule = "criticality-differs"
	RuleOnlyInFirst        Rule = "only-in-first"
	RuleOnlyInSecond       Rule = "only-in-second"
	RuleEncodingOnly       Rule = "encoding-only"
)

// The rules of [Changes].
const (
	RuleProcedureAdded     Rule = "procedure-added"
	RuleProcedureRemoved   Rule = "procedure-removed"
	RuleIEAdded            Rule = "ie-added"
	RuleIERemoved          Rule = "ie-removed"
	RuleMemberAdded        Rule = "member-added"
	RuleMemberRemoved      Rule = "member-removed"
	RuleMemberMoved        Rule = "member-moved"
	RuleMarkerAdded        Rule = "extension-marker-added"
	RuleMarkerRemoved      Rule = "extension-marker-removed"
	RuleMarkerMoved        Rule = "extension-marker-moved"
	RulePresenceChanged    Rule = "presence-changed"
	RuleCriticalityChanged Rule = "criticality-changed"
	RuleOrderChanged       Rule = "order-changed"
	RuleRangeChanged       Rule = "range-changed"
	RuleSizeChanged        Rule = "size-changed"
	RuleTypeChanged        Rule = "type-changed"
	RuleNumberChanged      Rule = "number-changed"
	RuleNumberReused       Rule = "number-reused"
	RuleRenamed            Rule = "renamed"
	RuleTextOnly           Rule = "text-only"
)

// The rules of [Detect].
const (
	RuleUndecodable        Rule = "does-not-decode"
	RuleNotDefined         Rule = "not-defined"
	RuleBreaksIERules      Rule = "breaks-ie-rules"
	RuleUnusualCriticality Rule = "unusual-criticality"
)

// RuleInfo describes a rule.
type RuleInfo struct {
	ID          Rule
	Commands    []string // the jobs that report it: "transcode", "check", "decode", "diff", "changes" or "detect"
	Summary     string   // what it means
	Consequence string   // what it does to a warning, in an operator's words
	Advice      string   // what to do about it
	Hint        Hint     // what may get past it, if anything
}

// Rules returns every rule.
func Rules() []RuleInfo {
	all := slices.Clone(rules)
	for i := range all {
		all[i].Commands = slices.Clone(all[i].Commands)
	}
	return all
}

// Info describes r. It reports false if there is no such rule.
func (r Rule) Info() (RuleInfo, bool) {
	i := slices.IndexFunc(rules, func(info RuleInfo) bool { return info.ID == r })
	if i < 0 {
		return RuleInfo{}, false
	}
	info := rules[i]
	info.Commands = slices.Clone(info.Commands)
	return info, true
}
