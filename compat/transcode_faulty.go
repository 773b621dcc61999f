package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
)

// Real nodes accept much that clause 10 rejects, so on a live link that choice is best left to them.

// Forgive takes a PDU that [Pair.Transcode] has turned down. If that was only for a fault of the PDU's own,
// and its bytes need no change for the target, the result is exact. If the only fault is the order of
// its IEs, it is converted. Otherwise Forgive reports false, and leaves result as it is.
//
// Plumbing: the proxy uses it.
func (p *Pair) Forgive(result *Transcoded, data []byte, o Options) bool {
	h, err := core.ParseHeader(data)
	m := p.message(h)
	if err != nil || m == nil || m.from == nil || m.to == nil {
		return false
	}
	w := borrow()
	defer w.release(len(data))
	decodes := w.sent.Decode(p.from, data) == nil
	isRead := decodes || Salvage(&w.sent, p.from, data)
	switch {
	case !isRead && fitsAnother(p.from, data, 0), hasMisread(MistakeFindings(&w.sent)):
		return false // the sender is probably of another version, and the receiver would misread it
	case !m.criticalityDiffers() && (m.sameBytes || (isRead && m.needsNoChange(&w.sent))):
		*result = Transcoded{Exact, append(result.Data[:0], data...), result.Findings}
		return true
	case !decodes:
		return false
	}
	w.findings.reset(nil, o.Brief)
	c := converter{Pair: p, findingList: &w.findings, options: o, b: &w.builder, sorts: true}
	outcome, out := c.run(w, data)
	if outcome == Refused {
		return false
	}
	w.findings.keep(EffectLossy)
	*result = Transcoded{outcome, append(result.Data[:0], out...), append(result.Findings, w.findings.take()...)}
	return true
}

func hasMisread(findings []Finding) bool {
	return slices.ContainsFunc(findings, func(f Finding) bool { return f.Effect == EffectMisread })
}

// needsNoChange reports whether the target has each part of a PDU just as the source does, whatever their order and number.
func (m *message) needsNoChange(sent *core.PDU) bool {
	if m.mapping != mapRecord || m.reshaped {
		return false
	}
	for _, field := range m.sources {
		if !field.sameBytes && !hasOnlyUnchangedIEs(field, sent.Body().At(field.source)) {
			return false
		}
	}
	return true
}

func hasOnlyUnchangedIEs(p *place, container core.Value) bool {
	if p.mapping != mapIEs || p.reshaped || p.reordered || !sameValues(p.from, p.to) {
		return false
	}
	for _, v := range container.All() {
		if ie := p.ie(v.Key()); ie != nil && (!ie.sameBytes || ie.criticalityDiffers()) {
			return false
		}
	}
	// What only the target requires would have to be added.
	return !slices.ContainsFunc(p.targets, func(ie *place) bool {
		isNewlyRequired := !ie.optionalInTarget() && (ie.source < 0 || p.from.Optional(ie.source))
		return isNewlyRequired && !container.At(int(ie.members[target].ID)).Exists()
	})
}
