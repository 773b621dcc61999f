package compat

import (
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// occurrence is an IE and its repetition number: how often it has occurred below
// the same instance of the IE around it (TS 25.419 annex A).
type occurrence struct {
	id         uint16
	repetition int
}

// diagnosis is one entry of Criticality-Diagnostics.
type diagnosis struct {
	occurrence
	criticality schema.Criticality
	typeOfError int64
	structure   []occurrence // the IEs around it, from the top level down
}

// diagnoser finds where in a PDU its faults lie.
type diagnoser struct {
	notUnderstood map[core.Value]bool         // by IE
	missingFrom   map[core.Value][]core.Fault // by the value that should hold the IE
	found         []diagnosis
}

// diagnose places the faults that Criticality-Diagnostics can report, in wire order.
func diagnose(body core.Value, faults []core.Fault) []diagnosis {
	if len(faults) == 0 {
		return nil
	}
	d := diagnoser{notUnderstood: map[core.Value]bool{}, missingFrom: map[core.Value][]core.Fault{}}
	for _, f := range faults {
		switch f.Kind {
		case core.UnknownIE, core.UnknownValue:
			d.notUnderstood[f.IE] = true
		case core.MissingIE:
			d.missingFrom[f.Value] = append(d.missingFrom[f.Value], f)
		default:
		}
	}
	d.walk(body, nil, map[uint16]int{})
	return d.found
}

// walk goes through v, which lies in the IEs of structure. counts says how often
// each id has occurred below the innermost of those.
func (d *diagnoser) walk(v core.Value, structure []occurrence, counts map[uint16]int) {
	for _, inner := range v.All() {
		if !inner.IsIE() {
			d.walk(inner, structure, counts)
			continue
		}
		id := uint16(inner.Key())
		counts[id]++
		here := occurrence{id, counts[id]}
		if d.notUnderstood[inner] {
			d.found = append(d.found, diagnosis{here, inner.Criticality(), notUnderstood, structure})
		}
		if inner.Type().Open() {
			d.walk(inner, append(slices.Clip(structure), here), map[uint16]int{})
		}
	}
	for _, f := range d.missingFrom[v] {
		d.found = append(d.found, diagnosis{occurrence{f.ID, counts[f.ID]}, f.Criticality, missing, structure})
	}
}

// writeDiagnostics writes Criticality-Diagnostics, if it has anything to say. The
// procedure is named only in an Error-Indication (TS 25.419 9.2.17).
func (r *replier) writeDiagnostics(nameProcedure bool) {
	b := &r.builder
	h := r.received.Header()
	entries := diagnose(r.received.Body(), r.faults)
	if len(entries) == 0 && !nameProcedure {
		return
	}
	r.writeFields(func(name string, t *schema.Type) {
		switch {
		case t.Kind() == schema.List && len(entries) > 0:
			writeList(b, t, entries, r.writeDiagnosis)
		case !nameProcedure:
		case name == "procedurecode":
			b.Int(int64(h.Code))
		case name == "triggeringmessage":
			b.Int(int64(h.Kind))
		case name == "procedurecriticality" && r.mayReport(h.Criticality):
			b.Int(int64(h.Criticality))
		}
	})
}

// mayReport reports whether the node's version lets it name a procedure's criticality.
func (r *replier) mayReport(c schema.Criticality) bool {
	return c != schema.Ignore || r.refusal.ForbidsIgnore == nil || !r.refusal.ForbidsIgnore(r.version)
}

// writeFields writes a sequence, offering each field that the version has to write.
func (r *replier) writeFields(write func(lowerName string, t *schema.Type)) {
	t := r.builder.Type()
	r.builder.Begin()
	for i := range t.Len() {
		r.builder.Field(i)
		write(strings.ToLower(t.Member(i).Name), t.Child(i))
	}
	r.builder.End()
}

// writeList writes as many of the entries as the list holds.
func writeList[T any](b *core.Builder, t *schema.Type, entries []T, write func(i int, entry T)) {
	b.Begin()
	for i, entry := range entries {
		if i == 0 || t.Range().InRoot(int64(i+1)) {
			write(i, entry)
		}
	}
	b.End()
}

func (r *replier) writeDiagnosis(_ int, d diagnosis) {
	r.writeFields(func(name string, t *schema.Type) {
		switch {
		case name == "iecriticality":
			r.builder.Int(int64(d.criticality))
		case name == "typeoferror":
			r.builder.Int(d.typeOfError)
		case t.Kind() == schema.Container:
			r.writeDiagnosisExtensions(t, d)
		default:
			r.writeOccurrence(name, t, d.occurrence)
		}
	})
}

// writeDiagnosisExtensions writes the parts of an entry that SABP added later, as extension IEs.
func (r *replier) writeDiagnosisExtensions(ies *schema.Type, d diagnosis) {
	b := &r.builder
	b.Begin()
	for i := range ies.Len() {
		b.IE(ies.Member(i).ID, ies.Member(i).Criticality)
		switch role := r.protocol.Role(ies, i); {
		case role == schema.RoleTypeOfError:
			b.Int(d.typeOfError)
		case role == schema.RoleMessageStructure && len(d.structure) > 0:
			writeList(b, ies.Child(i), d.structure, r.writeLevel)
		}
	}
	b.EndOrOmit()
}

// writeLevel writes one entry of MessageStructure.
func (r *replier) writeLevel(depth int, level occurrence) {
	if depth == 0 {
		level.repetition = -1 // an IE of the top level occurs once, and annex A gives it no number
	}
	r.writeFields(func(name string, t *schema.Type) { r.writeOccurrence(name, t, level) })
}

// writeOccurrence leaves out a repetition number that the version cannot hold, such as 0 in 3.4.0.
func (r *replier) writeOccurrence(name string, t *schema.Type, o occurrence) {
	switch {
	case name == "ie-id":
		r.builder.Int(int64(o.id))
	case name == "repetitionnumber" && t.Range().InRoot(int64(o.repetition)):
		r.builder.Int(int64(o.repetition))
	}
}
