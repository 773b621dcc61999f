package compat

import (
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Alike reports whether a PDU that has been decoded in the source is, just as it stands,
// a faultless PDU of the target with the same meaning, whose IEs have the same
// criticalities there. It decodes nothing, so false may only mean that it cannot tell.
//
// Plumbing: it spares a second reading where versions differ in IEs that the PDU does not have.
func (p *Pair) Alike(sent *core.PDU) bool {
	m := p.message(sent.Header())
	if m == nil || m.from == nil || m.from != sent.Body().Type() || hasFault(sent) {
		return false
	}
	if m.sameBytes {
		return true
	}
	if m.mapping != mapRecord || m.reshaped || m.from.Kind() != schema.Sequence {
		return false
	}
	for _, field := range m.sources {
		if !field.sameBytes && !hasOnlySharedIEs(field, sent.Body().At(field.source)) {
			return false
		}
	}
	return true
}

// hasOnlySharedIEs reports whether a container, which may be absent, has all the IEs
// that the target needs, and only such as the two versions have alike.
func hasOnlySharedIEs(p *place, container core.Value) bool {
	if p.mapping != mapIEs || p.reshaped || p.reordered || !sameValues(p.from, p.to) {
		return false
	}
	needed := p.to.Len() - p.to.Optionals()
	for v := container.First(); v.Exists(); v = v.Next() {
		ie := p.ie(v.Key())
		if !ie.sameBytes || ie.criticalityDiffers() {
			return false
		}
		if !ie.optionalInTarget() {
			needed--
		}
	}
	return needed == 0
}
