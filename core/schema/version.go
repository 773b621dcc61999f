package schema

import (
	"fmt"
	"maps"
	"slices"
)

// MessageKind is the place of a message in its procedure.
type MessageKind uint8

// The kinds of message, in wire order.
const (
	Initiating MessageKind = iota
	Successful
	Unsuccessful
)

// String returns the name of the PDU's alternative, such as "initiatingMessage".
func (k MessageKind) String() string {
	return nameOf(k, "initiatingMessage", "successfulOutcome", "unsuccessfulOutcome")
}

// Procedure is an elementary procedure.
type Procedure struct {
	Name        string
	Code        uint8
	Criticality Criticality
	Messages    [3]*Type // by MessageKind; nil where there is none
}

// Answered reports whether the procedure has a response (class 1).
func (p Procedure) Answered() bool {
	return p.Messages[Successful] != nil || p.Messages[Unsuccessful] != nil
}

// IsReset reports whether the procedure makes its receiver forget what it was doing.
// 3GPP names it alike in every protocol.
//
// Plumbing: such a request is not sent lightly.
func (p Procedure) IsReset() bool { return matches("*reset", p.Name) }

// Evidence says how well a version or change request is known.
type Evidence uint8

// The kinds of evidence.
const (
	Documented Evidence = iota // written from the specification's text
	Inferred                   // the change is certain; its CR and version are read from the change history
	Supplied                   // read from the user's ASN.1
)

func (e Evidence) String() string { return nameOf(e, "documented", "inferred", "supplied") }

// Version is one version of a protocol.
type Version struct {
	protocol   Protocol
	name       string
	evidence   Evidence
	procedures []Procedure
	history    []CR
	unused     map[string]string // the texts of the definitions that no message uses
}

// New returns the version that has the given procedures.
func New(protocol Protocol, name string, evidence Evidence, procedures ...Procedure) (*Version, error) {
	v := &Version{protocol: protocol, name: name, evidence: evidence, procedures: slices.Clone(procedures)}
	if err := v.validate(); err != nil {
		return nil, err
	}
	return v, nil
}

// Must returns v, and panics if err is not nil. It is for versions written in Go.
func Must(v *Version, err error) *Version {
	if err != nil {
		panic(err)
	}
	return v
}

func (v *Version) validate() error {
	var seen [256]bool
	weight := 0
	for _, p := range v.procedures {
		if seen[p.Code] {
			return fmt.Errorf("procedure code %d is defined twice", p.Code)
		}
		seen[p.Code] = true
		for _, m := range p.Messages {
			if m == nil {
				continue
			}
			if m.err != nil {
				return fmt.Errorf("%s: %w", m.name, m.err)
			}
			if weight += m.weight; weight > maxWeight {
				return fmt.Errorf("the messages expand to more than %d fields", maxWeight)
			}
		}
	}
	return nil
}

// String returns the version's name, such as "13.0.0" or "sbcap:8.1.0".
func (v *Version) String() string { return v.name }

// Protocol returns the family to which v belongs.
func (v *Version) Protocol() Protocol { return v.protocol }

// Evidence says how well v is known.
func (v *Version) Evidence() Evidence { return v.evidence }

// Procedures returns the procedures of v.
func (v *Version) Procedures() []Procedure { return slices.Clone(v.procedures) }

// Procedure returns the procedure with the given code.
func (v *Version) Procedure(code uint8) (Procedure, bool) {
	for i := range v.procedures {
		if v.procedures[i].Code == code {
			return v.procedures[i], true
		}
	}
	return Procedure{}, false
}

// Message returns the type of a message, or nil if v has no such message.
func (v *Version) Message(code uint8, kind MessageKind) *Type {
	for i := range v.procedures {
		if v.procedures[i].Code == code && kind <= Unsuccessful {
			return v.procedures[i].Messages[kind]
		}
	}
	return nil
}

// History returns the change requests that lead from the baseline to v, oldest first.
func (v *Version) History() []CR {
	history := slices.Clone(v.history)
	for i := range history {
		history[i].Edits = slices.Clone(history[i].Edits)
	}
	return history
}

// SameDefinition reports whether v and w are one definition under two names.
func (v *Version) SameDefinition(w *Version) bool { return slices.Equal(v.procedures, w.procedures) }

// Renamed returns the definition of v under another name.
func (v *Version) Renamed(name string, evidence Evidence) *Version {
	renamed := *v
	renamed.name, renamed.evidence = name, evidence
	return &renamed
}

// Derive returns the version that results from applying change requests to v.
// An edit that finds nothing to change is an error.
func (v *Version) Derive(name string, evidence Evidence, crs ...CR) (*Version, error) {
	next := v.Renamed(name, evidence)
	next.procedures, next.history = slices.Clone(v.procedures), slices.Clone(v.history)
	for _, cr := range crs {
		for _, edit := range cr.Edits {
			if edit.apply == nil || !edit.apply(next) {
				return nil, fmt.Errorf("%s: the edit of %q matches nothing in %s", cr.Title, edit.subject, v)
			}
		}
		cr.Edits = slices.Clone(cr.Edits)
		next.history = append(next.history, cr)
	}
	if err := next.validate(); err != nil {
		return nil, err
	}
	return next, nil
}

// WithUnused returns v with the texts of the ASN.1 definitions that no message uses, by their names.
//
// Plumbing: see [Version.UnusedChanges].
func (v *Version) WithUnused(texts map[string]string) *Version {
	w := *v
	w.unused = maps.Clone(texts)
	return &w
}

// UnusedChanges names the definitions that differ between two versions, and that no message of either
// uses. Nothing compares them, although they may travel in an OCTET STRING, as handover containers do.
func (v *Version) UnusedChanges(w *Version) []string {
	var names []string
	for name, text := range v.unused {
		if other, inBoth := w.unused[name]; inBoth && other != text {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
