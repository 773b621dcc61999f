// Package policy says what a node does with a faulty request, where that is not what clause 10
// of TS 25.419 (4.5 of TS 29.168) prescribes. A probe writes it, and package compat follows it.
package policy

import (
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Situation is a kind of fault, as a receiver meets it. Its value is stable.
type Situation string

// The situations.
const (
	Undecodable            Situation = "undecodable"
	IEUndecodable          Situation = "ie-undecodable" // and of criticality ignore
	LeftOver               Situation = "octets-left-in-ie"
	ProcedureUnknownReject Situation = "procedure-unknown-reject"
	ProcedureUnknownNotify Situation = "procedure-unknown-notify"
	ProcedureUnknownIgnore Situation = "procedure-unknown-ignore"
	IERepeated             Situation = "ie-repeated"
	IEMisordered           Situation = "ie-misordered"
	IEMissingReject        Situation = "ie-missing-reject"
	IEUnknownReject        Situation = "ie-unknown-reject"
	IECriticality          Situation = "ie-other-criticality"
	ProcedureCriticality   Situation = "procedure-other-criticality"
	AdditionUnknown        Situation = "addition-unknown"
	IEMissingNotify        Situation = "ie-missing-notify"
	IEUnknownNotify        Situation = "ie-unknown-notify"
	IEMissingIgnore        Situation = "ie-missing-ignore"
	IEUnknownIgnore        Situation = "ie-unknown-ignore"
)

// Situations has them all. Of several in one PDU, an earlier one decides.
var Situations = []Situation{
	Undecodable, IEUndecodable, LeftOver, ProcedureUnknownReject, ProcedureUnknownNotify, ProcedureUnknownIgnore,
	IERepeated, IEMisordered, IEMissingReject, IEUnknownReject, IECriticality, ProcedureCriticality, AdditionUnknown,
	IEMissingNotify, IEUnknownNotify, IEMissingIgnore, IEUnknownIgnore,
}

// UnknownProcedure returns the situation for one of some criticality.
func UnknownProcedure(c schema.Criticality) Situation {
	return Situation("procedure-unknown-" + c.String())
}

// UnknownIE returns the situation for an IE, or a value in one, of some criticality.
func UnknownIE(c schema.Criticality) Situation { return Situation("ie-unknown-" + c.String()) }

// MissingIE returns the situation for one of some criticality.
func MissingIE(c schema.Criticality) Situation { return Situation("ie-missing-" + c.String()) }

// IsReadable reports whether a node is left with a request that it could carry out.
func (s Situation) IsReadable() bool {
	return !slices.Contains([]Situation{Undecodable, ProcedureUnknownReject, ProcedureUnknownNotify, ProcedureUnknownIgnore}, s)
}

// NamesIE reports whether Criticality-Diagnostics can tell of the situation.
func (s Situation) NamesIE() bool {
	return strings.HasPrefix(string(s), "ie-unknown-") || strings.HasPrefix(string(s), "ie-missing-")
}

// Report is how a node tells of a fault. Its value is stable.
type Report string

// The reports.
const (
	None            Report = "none"
	Failure         Report = "failure" // or an Error-Indication, where the request does not give what that needs
	ErrorIndication Report = "error-indication"
	Diagnostics     Report = "diagnostics"         // in its normal answer
	Garbled         Report = "garbled-diagnostics" // the same, but they do not decode
)

// Reaction is what a node does in a situation.
type Reaction struct {
	Acts   bool   `json:"acts"` // it carries the request out
	Report Report `json:"report"`
	Cause  string `json:"cause,omitempty"` // of a failure or Error-Indication, by name
	Closes bool   `json:"closes,omitempty"`
}

// Behaviour is how one node departs from the specification. A nil one does not.
type Behaviour struct {
	Protocol   schema.Protocol
	Departures map[Situation]Reaction
}

// In returns the reaction to a situation, and reports whether that is a departure.
func (b *Behaviour) In(s Situation) (Reaction, bool) {
	if b == nil {
		return Reaction{}, false
	}
	r, departs := b.Departures[s]
	return r, departs
}

// Decide returns the reaction to a PDU that has some situations. It reports false if the node departs in none of them.
func (b *Behaviour) Decide(met []Situation) (decided Reaction, departs bool) {
	decided = Reaction{Acts: true, Report: None}
	for _, s := range Situations {
		if !slices.Contains(met, s) {
			continue
		}
		r, isDeparture := b.In(s)
		if !isDeparture {
			r = prescribed(s, b.Protocol.Profile().Refusal)
		}
		departs = departs || isDeparture
		if decided.Acts && (!r.Acts || decided.Report == None) {
			decided = r
		}
	}
	return decided, departs
}

func prescribed(s Situation, causes schema.Refusal) Reaction {
	switch s {
	case Undecodable, IEUndecodable:
		return Reaction{Report: ErrorIndication, Cause: causes.Undecodable}
	case ProcedureUnknownReject:
		return Reaction{Report: ErrorIndication, Cause: causes.Reject}
	case ProcedureUnknownNotify:
		return Reaction{Report: ErrorIndication, Cause: causes.Notify}
	case ProcedureUnknownIgnore:
		return Reaction{Report: None}
	case IERepeated, IEMisordered:
		return Reaction{Report: Failure, Cause: causes.Misbuilt}
	case IEMissingReject, IEUnknownReject:
		return Reaction{Report: Failure, Cause: causes.Reject}
	case IEMissingNotify, IEUnknownNotify:
		return Reaction{Acts: true, Report: Diagnostics}
	default:
		return Reaction{Acts: true, Report: None}
	}
}

// String words what the node does.
func (r Reaction) String() string {
	words := map[Report]string{
		None: "is silent", Failure: "answers with a failure", ErrorIndication: "answers with Error-Indication",
	}[r.Report]
	if r.Acts {
		words = map[Report]string{
			None:            "acts, and reports nothing",
			ErrorIndication: "acts, and sends Error-Indication",
			Diagnostics:     "acts, and reports it in its answer",
			Garbled:         "acts, and its diagnostics do not decode",
		}[r.Report]
	}
	if r.Cause != "" {
		words += " (" + r.Cause + ")"
	}
	if r.Closes {
		words += ", and closes the link"
	}
	return words
}
