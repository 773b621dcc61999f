package compat

import (
	"cmp"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file looks for a PDU that shows a break. Whether there is one never decides if a change breaks.

// budget bounds the search within one message. Each example is as large as the message,
// so without it the time would grow with the square of the changes.
type budget struct{ spent int }

// The limits, in values that have been written.
const (
	fullSearch    = 300_000 // beyond it, a change gets only its first try
	anySearch     = 600_000 // and beyond this, none
	mostForOnePDU = 20_000  // a long list is charged no more
)

func (b *budget) spend(values int) { b.spent += min(values, mostForOnePDU) }

// allows reports whether a search that has made so many tries may make another.
func (b *budget) allows(tries int) bool {
	return b.spent < fullSearch || tries == 0 && b.spent < anySearch
}

// sample sends probes to a receiver that differs from the sender in the one type on trial. It returns
// those on which that goes wrong, and the effect of the most ordinary one.
func (t trial) sample() (effect Effect, candidates []probe) {
	all := probes(t.message, t.place)
	if !t.budget.allows(1) {
		return EffectMisread, all[:1]
	}
	isolated := t.isolate()
	if isolated == nil {
		return EffectMisread, all
	}
	const enough = 12
	var ignored []probe
	var result Checked
	for _, p := range all {
		if len(candidates) == enough || !t.budget.allows(len(candidates)) {
			break
		}
		data, ok := p.encode(t, typicalSizes)
		if !ok || isolated.Check(&result, data, Options{Brief: true}) != nil {
			continue
		}
		switch got := worstEffect(result.Findings); {
		case got.Breaking():
			effect = cmp.Or(effect, got)
			candidates = append(candidates, p)
		case got == EffectIgnored && !p.hasVendorIE:
			ignored = append(ignored, p)
		}
	}
	if len(candidates) == 0 {
		return EffectIgnored, ignored
	}
	return effect, candidates
}

func worstEffect(findings []Finding) Effect {
	worst := EffectHarmless
	for _, f := range findings {
		if f.Effect != EffectWarning {
			worst = max(worst, f.Effect)
		}
	}
	return worst
}

// isolate pairs the sender with itself, but for the receiver's type at this one
// level. It returns nil if that mixture is over a schema's limits.
func (t trial) isolate() *Pair {
	changed := mixedType(t.place)
	for p := t.place; p.parent != nil; p = p.parent {
		changed = p.parent.from.WithChild(p.source, changed)
		t.budget.spend(4 * changed.Len()) // a member is sealed, and planned
	}
	procedure := t.message.procedures[source]
	procedure.Messages[t.message.kind] = changed
	receiver, err := schema.New(t.pair.protocol, t.pair.to.String(), schema.Supplied, procedure)
	if err != nil {
		return nil
	}
	isolated := &Pair{from: t.pair.from, to: receiver, protocol: t.pair.protocol, behaviour: t.pair.behaviour}
	isolated.addMessage(procedure.Code, t.message.kind, t.message.name)
	return isolated
}

// mixedType returns the target's type at p, with the source's types within it.
func mixedType(p *place) *schema.Type {
	var mixed *schema.Type
	switch p.mapping {
	case mapList:
		return p.to.WithChild(0, p.from.Child(0))
	case mapIEs:
		// Only the container's size is on trial, so it keeps the sender's IEs.
		ies := make([]schema.Member, len(p.sources))
		for i, ie := range p.sources {
			ies[i] = ie.members[source]
		}
		mixed = schema.ContainerType(p.to.Range(), p.to.ValueKey(), ies...).WithRanges(p.to.Ranges())
		if p.to.Paired() {
			mixed = mixed.WithPairs()
		}
	case mapRecord:
		mixed = mixedRecord(p)
	default:
		return p.to
	}
	if p.to.Contained() {
		return mixed.InOctets()
	}
	return mixed
}

func mixedRecord(p *place) *schema.Type {
	members := make([]schema.Member, len(p.targets))
	for j, child := range p.targets {
		members[j] = child.members[target]
		if child.from != nil {
			members[j].Type = child.from
		}
	}
	build := schema.SequenceType
	if p.to.Kind() == schema.Choice {
		build = schema.ChoiceType
	}
	mixed := build(members[:p.to.Root()]...)
	if p.to.Extensible() {
		mixed = mixed.Extended(members[p.to.Root():]...)
	}
	return mixed.Named(p.to.Name())
}

// The merits of a probe as the example of a change, from the greatest down.
const (
	meritBreaks     = 4 // it breaks the receiver
	meritAtPlace    = 2 // at the place of the change
	meritAsForeseen = 1 // with the effect that was foreseen
	allMerits       = meritBreaks | meritAtPlace | meritAsForeseen
)

// showAt is show with the probes of a place, which it makes only if they are needed.
func (t trial) showAt(p *place, argued judged) judged {
	if !argued.breaks() || !t.budget.allows(0) {
		return argued
	}
	return t.show(argued, probes(t.message, p))
}

// show looks among the probes for a PDU on which the real receiver shows an argued break. Other
// changes to the same message can mask it: then the effect is the one that the receiver does show.
func (t trial) show(argued judged, candidates []probe) judged {
	if !argued.breaks() {
		return argued
	}
	w := borrow()
	defer w.release(0)
	// What both sides have is lost even if the receiver only ignores it.
	least := EffectMisread
	if argued.hitsAll || argued.losesAnswer {
		least = EffectIgnored
	}
	best := argued
	bestMerits := -1
	tries := 0
	for _, sizes := range []sizing{typicalSizes, smallestSizes, largestSizes} {
		for _, p := range candidates {
			if bestMerits == allMerits || !t.budget.allows(tries) {
				return best
			}
			tries++
			example, merits := t.try(w, p, sizes, argued.effect)
			if merits > bestMerits && example.Finding.Effect >= least {
				best.effect = example.Finding.Effect
				best.example = example
				bestMerits = merits
			}
		}
	}
	return best
}

// try sends one probe to the real receiver. If it cannot be sent, the example is nil and the merits are -1.
func (t trial) try(w *workspace, p probe, sizes sizing, foreseen Effect) (example *Example, merits int) {
	var result Checked
	data, ok := p.encode(t, sizes)
	if !ok || t.pair.check(w, &result, data, Options{}, w.sent.Decode(t.pair.from, data)) != nil {
		return nil, -1
	}
	effect := worstEffect(result.Findings)
	finding, atPlace := t.explain(result.Findings, w.findings.places, effect)
	example = &Example{
		From: t.pair.from, To: t.pair.to, Data: data, Sent: p.describe(&w.sent), Verdict: result.Verdict, Finding: finding,
		recipe: &recipe{t, p, sizes},
	}
	if effect.Breaking() {
		merits |= meritBreaks
	}
	if atPlace {
		merits |= meritAtPlace
	}
	if effect == foreseen {
		merits |= meritAsForeseen
	}
	return example, merits
}

// explain picks the finding that gave the effect, and reports whether it is at the changed place.
func (t trial) explain(findings []Finding, places []*place, effect Effect) (finding Finding, atPlace bool) {
	for i, f := range findings {
		switch {
		case f.Effect != effect:
		case places[i].within(t.place):
			return f, true
		case finding.Rule == "":
			finding = f
		}
	}
	return finding, false
}
