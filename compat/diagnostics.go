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
	missing     bool
	structure   []occurrence // the IEs around it, from the top level down
}

// diagnose places the faults that Criticality-Diagnostics can report, in wire order.
func diagnose(body core.Value, faults []core.Fault) []diagnosis {
	notUnderstood, missingFrom := map[core.Value]bool{}, map[core.Value][]core.Fault{}
	for _, f := range faults {
		switch f.Kind {
		case core.UnknownIE, core.UnknownValue:
			notUnderstood[f.IE] = true
		case core.MissingIE:
			missingFrom[f.Value] = append(missingFrom[f.Value], f)
		default:
		}
	}
	var found []diagnosis
	var walk func(v core.Value, structure []occurrence, counts map[uint16]int)
	walk = func(v core.Value, structure []occurrence, counts map[uint16]int) {
		for _, inner := range v.All() {
			if !inner.IsIE() {
				walk(inner, structure, counts)
				continue
			}
			id := uint16(inner.Key())
			counts[id]++
			here := occurrence{id, counts[id]}
			if notUnderstood[inner] {
				found = append(found, diagnosis{here, inner.Criticality(), false, structure})
			}
			if inner.Type().Open() {
				walk(inner, append(slices.Clip(structure), here), map[uint16]int{})
			}
		}
		for _, f := range missingFrom[v] {
			found = append(found, diagnosis{occurrence{f.ID, counts[f.ID]}, f.Criticality, true, structure})
		}
	}
	if len(faults) > 0 {
		walk(body, nil, map[uint16]int{})
	}
	return found
}

// writeDiagnostics writes Criticality-Diagnostics, if it has anything to say. The
// procedure is named only in an Error-Indication (TS 25.419 9.2.17).
func (r replier) writeDiagnostics(nameProcedure bool) {
	b, h := &r.builder, r.received.Header()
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
		case name == "procedurecriticality":
			b.Int(int64(h.Criticality))
		}
	})
}

// writeFields writes a sequence, offering each field that the version has to write.
func (r replier) writeFields(write func(lowerName string, t *schema.Type)) {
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

func (r replier) writeDiagnosis(_ int, d diagnosis) {
	typeOfError := int64(notUnderstood)
	if d.missing {
		typeOfError++
	}
	r.writeFields(func(name string, t *schema.Type) {
		switch b := &r.builder; {
		case name == "iecriticality":
			b.Int(int64(d.criticality))
		case name == "typeoferror":
			b.Int(typeOfError)
		case t.Kind() == schema.Container:
			b.Begin()
			for i := range t.Len() {
				b.IE(t.Member(i).ID, t.Member(i).Criticality)
				if role := r.protocol.Role(t, i); role == schema.RoleTypeOfError {
					b.Int(typeOfError)
				} else if role == schema.RoleMessageStructure && len(d.structure) > 0 {
					writeList(b, t.Child(i), d.structure, r.writeLevel)
				}
			}
			b.EndOrOmit()
		default:
			r.writeOccurrence(name, t, d.occurrence)
		}
	})
}

func (r replier) writeLevel(depth int, level occurrence) {
	if depth == 0 {
		level.repetition = -1 // an IE of the top level occurs once, and annex A gives it no number
	}
	r.writeFields(func(name string, t *schema.Type) { r.writeOccurrence(name, t, level) })
}

// writeOccurrence leaves out a repetition number that the version cannot hold, such as 0 in 3.4.0.
func (r replier) writeOccurrence(name string, t *schema.Type, o occurrence) {
	switch {
	case name == "ie-id":
		r.builder.Int(int64(o.id))
	case name == "repetitionnumber" && t.Range().InRoot(int64(o.repetition)):
		r.builder.Int(int64(o.repetition))
	}
}
