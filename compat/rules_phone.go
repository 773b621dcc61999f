package compat

var inDecodeAndCheck = []string{"decode", "check"}

// Sentences that several of these rules share.
const (
	nothingShown  = "Phones show no text, while the node reports success."
	likelyGarbage = "Phones probably show garbage, while the node reports success."
	sendPages     = "Have the CBC send CB Data: a page count, then 82 octets and a length for each page."
	matchScheme   = "Have the CBC code the text as its coding scheme says."
)

// phoneRules are about what phones make of a request.
var phoneRules = []RuleInfo{
	{
		ID: RuleNoPage, Commands: inDecodeAndCheck,
		Summary:     "The content has a page count of 0.",
		Consequence: nothingShown,
		Advice:      "Find out why the CBC has lost the text. It may not support its characters.",
	},
	{
		ID: RuleNotPaged, Commands: inDecodeAndCheck,
		Summary:     "The content has no page count and no pages around it.",
		Consequence: nothingShown,
		Advice:      sendPages,
	},
	{
		ID: RuleContentCut, Commands: inDecodeAndCheck,
		Summary:     "The content ends before its last page does.",
		Consequence: "Phones show part of the text, or none.",
		Advice:      "Check the sender's version. If it is right, have the CBC fill its last page.",
	},
	{
		ID: RulePageLength, Commands: inDecodeAndCheck,
		Summary:     "A page's length is above 82, is 0 although the page has data, or takes in zero fill.",
		Consequence: "Phones do not show that page, or show a row of @ after it.",
		Advice:      sendPages,
	},
	{
		ID: RuleAfterPages, Commands: inDecodeAndCheck,
		Summary:     "Octets other than zeros follow the last page.",
		Consequence: "If they are text, phones do not show it.",
		Advice:      "Check the CBC's page count.",
	},
	{
		ID: RuleContentBlank, Commands: inDecodeAndCheck,
		Summary:     "The pages hold nothing but padding and spaces.",
		Consequence: nothingShown,
		Advice:      "Find out why the CBC has lost the text.",
	},
	{
		ID: RuleNoScheme, Commands: inDecodeAndCheck,
		Summary:     "There is content, but no Data-Coding-Scheme.",
		Consequence: "The base station does not broadcast the text.",
		Advice:      "Have the CBC send both.",
	},
	{
		ID: RuleDisputedScheme, Commands: inDecodeAndCheck,
		Summary:     "The coding scheme is 0x21 to 0x23, which meant GSM 7-bit before Rel-18 and means UCS-2 since.",
		Consequence: "Either older or newer phones may show garbage.",
		Advice:      "Have the CBC use 0x11, with the language on every page.",
	},
	{
		ID: RuleNoPrefix, Commands: inDecodeAndCheck,
		Summary:     "The coding scheme is 0x10 or 0x11, but the text does not start with a language.",
		Consequence: "Phones take the start of each page for the language, and do not show it.",
		Advice:      "Have the CBC write the language on every page, or use 0x0f or 0x48.",
	},
	{
		ID: RuleFirstPrefixOnly, Commands: inDecodeAndCheck,
		Summary:     "The first page starts with the language, and a later one does not.",
		Consequence: "Android loses the start of that page, which may be a word or a digit.",
		Advice:      "Have the CBC write the language on every page.",
	},
	{
		ID: RuleStrayPrefix, Commands: inDecodeAndCheck,
		Summary:     "A guess: UCS-2 text starts with a language, and the coding scheme is not 0x11.",
		Consequence: "Phones show a Chinese character in front of the text.",
		Advice:      "Have the CBC use 0x11, or leave the language out.",
	},
	{
		ID: RuleNotPacked, Commands: inDecodeAndCheck,
		Summary:     "A guess: the text is plain ASCII, Latin-1 or UTF-8.",
		Consequence: likelyGarbage,
		Advice:      matchScheme,
	},
	{
		ID: RuleUCS2As7Bit, Commands: inDecodeAndCheck,
		Summary:     "A guess: the text is UCS-2, under a coding scheme of GSM 7-bit.",
		Consequence: likelyGarbage,
		Advice:      matchScheme,
	},
	{
		ID: Rule7BitAsUCS2, Commands: inDecodeAndCheck,
		Summary:     "A guess: the text is GSM 7-bit, under a coding scheme of UCS-2.",
		Consequence: likelyGarbage,
		Advice:      matchScheme,
	},
	{
		ID: RuleAcrossPages, Commands: inDecodeAndCheck,
		Summary:     "A guess: the septets were packed first, and cut into pages afterwards.",
		Consequence: "Phones probably show the first page, and then garbage.",
		Advice:      "Have the CBC pack each page by itself. Until then, keep to 93 characters.",
	},
	{
		ID: RuleByteOrder, Commands: inDecodeAndCheck,
		Summary:     "A guess: the UCS-2 has its low octets first.",
		Consequence: "Some phones, or all, probably show garbage.",
		Advice:      "Have the CBC write the high octet first, with no byte-order mark.",
	},
	{
		ID: RuleInvalidFence, Commands: inDecodeAndCheck,
		Summary:     "Warning-Area-Coordinates is cut, has an unknown, empty or self-crossing shape, or has none.",
		Consequence: "Phones may drop the warning, or show it outside the area that was meant.",
		Advice:      "Correct the shapes in the CBC, or leave the geofence out.",
	},
}
