package probe

import (
	"bytes"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/forge"
)

// This file makes the PDUs that versions answer differently. A node that knows an IE goes on, whatever
// its criticality, and one that does not know it rejects it if it is marked so.

func (p *Plan) addQuestions() {
	var asked [][]byte // each with the serial number 0
	add := func(name string, e errand, isHint bool, build func(m *forge.Message) []byte, base func(cbs.SerialNumber) *forge.Message) {
		plain := build(base(0))
		if plain == nil || slices.ContainsFunc(asked, func(other []byte) bool { return bytes.Equal(other, plain) }) {
			return
		}
		asked = append(asked, plain)
		serial := p.serial()
		data := build(base(serial))
		if p.guard(data) == nil && p.splits(data) {
			q := p.newCase(name, data, e, serial)
			q.isHint = isHint
			p.Questions = append(p.Questions, q)
		}
	}
	for _, format := range formatsOf(p.Version.Protocol()) {
		v := format[0]
		for _, e := range p.errands() {
			base := func(serial cbs.SerialNumber) *forge.Message { return p.request(v, e, serial) }
			for _, f := range variantsOf(base(0), false) {
				add(f.name, e, false, f.apply, base)
			}
		}
		for _, m := range p.indicationsOf(v) {
			for _, f := range variantsOf(m, true) {
				add(f.name, noErrand, true, f.apply, func(cbs.SerialNumber) *forge.Message { return m.Clone() })
			}
		}
	}
}

// indicationsOf returns those that only an RNC or MME sends, marked so that one that lacks them must say so.
// No CBC sends them, and so they are only for a lab.
func (p *Plan) indicationsOf(v *schema.Version) (all []*forge.Message) {
	for _, procedure := range v.Procedures() {
		if byCBC, _ := v.Protocol().Starts(procedure); byCBC || !p.WithWarnings {
			continue
		}
		for _, latest := range []bool{false, true} {
			if m := filled(forge.Filler{Protocol: v.Protocol(), Latest: latest}, v, procedure); m != nil {
				m.Criticality = schema.Reject
				all = append(all, m)
			}
		}
	}
	return all
}

// variantsOf returns a message as it is, and with each optional IE. It may be nil.
// isIdle says that nothing comes of the message, whatever it holds.
func variantsOf(m *forge.Message, isIdle bool) []fault {
	if m == nil {
		return nil
	}
	name := m.Type.Name() + " of " + m.Version.String()
	all := []fault{{name: name, apply: (*forge.Message).Bytes}}
	with := func(how string, container int, ie forge.IE) {
		if ie.Value == nil {
			return
		}
		all = append(all, fault{name: name + ", with " + how, apply: func(m *forge.Message) []byte {
			m.Put(container, ie)
			return m.Bytes()
		}})
	}
	protocol := m.Version.Protocol()
	for container, present := range m.Containers {
		ies := m.Type.Child(container)
		for i := range ies.Len() {
			member, meaning := ies.Member(i), protocol.Meaning(ies, i)
			if isHarmful(meaning) || slices.ContainsFunc(present, func(ie forge.IE) bool { return ie.ID == member.ID }) {
				continue
			}
			// A value that does not decode shows whether the IE is known, and names no further area.
			spoilt := forge.Spoilt(member.Type)
			// A valid one must not change where or whether the warning is held, or its stop would miss it.
			if isIdle || !slices.Contains([]schema.Role{schema.RoleScope, schema.RoleSerialNumber, schema.RoleContentValidity}, meaning.Role) {
				with(member.Name+" marked reject", container, forge.IE{ID: member.ID, Value: forge.Filler{Protocol: protocol}.Value(member.Type, meaning)})
			}
			with("a spoilt "+member.Name, container, forge.IE{ID: member.ID, Criticality: member.Criticality, Value: spoilt})
			with("a spoilt "+member.Name+" marked reject", container, forge.IE{ID: member.ID, Value: spoilt})
		}
	}
	return all
}

// splits reports whether any two versions that follow the specification answer a PDU differently.
func (p *Plan) splits(data []byte) bool {
	formats := formatsOf(p.Version.Protocol())
	first := signOf(expect(formats[0][0], nil, data).reaction())
	return slices.ContainsFunc(formats[1:], func(format []*schema.Version) bool {
		return signOf(expect(format[0], nil, data).reaction()) != first
	})
}
