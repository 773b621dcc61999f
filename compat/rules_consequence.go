package compat

import "github.com/sabpcompat/sabpcompat/core/schema"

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

// errand is what a message is sent for. The table's words are for one that starts a warning.
type errand uint8

const (
	toStart errand = iota
	toStop
	toAsk  // for anything else, be it about warnings or not
	toTell // an answer or an indication
	toBeUnknown
)

func (m *message) errand(protocol schema.Protocol) errand {
	if m == nil {
		return toBeUnknown
	}
	procedure := m.procedures[source]
	if m.from == nil {
		procedure = m.procedures[target]
	}
	switch purpose := protocol.Purpose(procedure); {
	case m.kind != schema.Initiating || !procedure.Answered():
		return toTell
	case purpose == schema.ForStarting:
		return toStart
	case purpose == schema.ForStopping:
		return toStop
	}
	return toAsk
}

// ifLost says what comes of a message on which its receiver does not act.
var ifLost = [...]string{
	toStart:     "The request is not carried out, so the warning does not go out.",
	toStop:      "The request is not carried out, so a warning that should stop stays on the air.",
	toAsk:       "The request is not carried out.",
	toTell:      "What the message tells is lost.",
	toBeUnknown: "The receiver does not act on the message.",
}

// fitConsequences rewords those that depend on what the message is for.
func fitConsequences(findings []Finding, e errand) {
	for i := range findings {
		if words := e.consequence(findings[i].Rule); words != "" && findings[i].Consequence != "" && findings[i].Consequence != actsAllTheSame {
			findings[i].Consequence = words
		}
	}
}

// consequence returns "" if the table's words fit.
func (e errand) consequence(rule Rule) string {
	switch {
	case rule == RuleTransferSyntax, rule == RuleProcedureUnknown, rule == RuleIERepeated, rule == RuleIEMisordered:
		return ifLost[e]
	case e == toStart:
		return ""
	case rule == RuleBroadcastChanged && e == toStop:
		return "The node stops other warnings than were meant, or in other areas."
	case rule == RuleBroadcastChanged, rule == RuleValueMisread, rule == RuleContentMisread:
		return "The node acts on a value that was not sent, and reports no error."
	case rule == RuleInvalidPLMN:
		return "No such network exists."
	case rule == RuleReservedLAC:
		return "No such area exists."
	}
	return ""
}
