package compat

// anEighth is what comes of content whose length in octets is read as bits. It takes the name of the node.
const anEighth = "The %s broadcasts an eighth of the text, and reports success."

// byCriticality has the words for rules whose entry in the table covers two effects.
var byCriticality = map[Rule]struct{ rejected, ignored string }{
	RuleIEUnknown: {
		"The receiver rejects the PDU for an IE that it does not know, so a request is not carried out.",
		"The receiver goes on without an IE that it does not know.",
	},
	RuleIEMissing: {
		"The receiver rejects the PDU for lack of an IE, so a request is not carried out.",
		"The receiver goes on without an IE that it expects.",
	},
	RuleValueUnknown: {
		"The receiver rejects the PDU for a value that it does not know, so a request is not carried out.",
		"The receiver goes on without a value that it does not know.",
	},
}

// consequenceOf words what one finding of a check does to a warning.
func consequenceOf(rule Rule, effect Effect) string {
	words, depends := byCriticality[rule]
	switch {
	case depends && effect == EffectRejected:
		return words.rejected
	case depends:
		return words.ignored
	}
	for i := range rules {
		if rules[i].ID == rule {
			return rules[i].Consequence
		}
	}
	return ""
}
