package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// judged is what a change does in one direction.
type judged struct {
	effect  Effect
	example *Example // may be nil
	// onlyIfUsed is set if the effect needs something in the PDU that the receiver lacks and the sender may leave out.
	onlyIfUsed bool
	// hitsAll is set if what both sides have no longer gets across, which is a break whatever the effect.
	hitsAll bool
}

func (j judged) breaks() bool { return j.effect.Breaking() || j.hitsAll }

// bothWays is what a change does when the first version sends, and when the second does.
type bothWays struct{ forward, backward judged }

var harmless bothWays

func (b bothWays) isNewFeature() bool {
	spares := func(j judged) bool { return !j.breaks() || j.onlyIfUsed }
	return (b.forward.breaks() || b.backward.breaks()) && spares(b.forward) && spares(b.backward)
}

// trial is a change as one direction meets it.
type trial struct {
	pair    *Pair
	message *message
	place   *place
}

// judge tries the change at p in each direction.
func (l *lister) judge(p *place, try func(trial) judged) bothWays {
	back := l.backward.message(l.message.header())
	return bothWays{
		forward:  try(trial{l.forward, l.message, p}),
		backward: try(trial{l.backward, back, mirror(p, back)}),
	}
}

// mirror finds the place p in the plan of the opposite direction.
func mirror(p *place, back *message) *place {
	switch {
	case p.parent == nil:
		return &back.place
	case p.target >= 0:
		return mirror(p.parent, back).sources[p.target]
	}
	return mirror(p.parent, back).targets[p.source]
}

// judgeMessage judges a message that only one side has.
func judgeMessage(t trial) judged {
	if t.place.from == nil {
		return judged{} // the sender never uses it
	}
	got := t.prove(effectOf(t.message.procedures[source].Criticality), probes(t.message, t.place))
	got.onlyIfUsed = true
	return got
}

// judgeOrder judges IEs that the receiver expects in another order.
func judgeOrder(t trial) judged { return t.prove(EffectRejected, probes(t.message, t.place)) }

// judgeReuse judges a number that means something else to the receiver.
func judgeReuse(t trial) judged { return t.prove(EffectMisread, probes(t.message, t.place)) }

// judgeIE applies clause 10 to an IE that one side lacks, or that only the receiver requires.
func judgeIE(t trial) judged {
	p := t.place
	if p.target < 0 && isOnlyWay(p) {
		return judgeLost(t)
	}
	if p.target < 0 {
		effect := effectOf(p.members[source].Criticality)
		if effect == EffectIgnored && (p.missed() || p.isTypeOfError()) {
			effect = EffectMisread
		}
		got := t.prove(effect, probes(t.message, p))
		got.onlyIfUsed = mayBeLeftOut(p)
		return got
	}
	alwaysSent := p.source >= 0 && p.members[source].Presence == schema.Mandatory
	if p.optionalInTarget() || alwaysSent {
		return judged{}
	}
	// The proof is a PDU without the IE, so the probes aim at the nearest thing around it.
	around := p.parent
	if around.from == nil {
		around = around.parent
	}
	return t.prove(effectOf(p.members[target].Criticality), probes(t.message, around))
}

// isOnlyWay reports whether an IE stands in a single container that the sender must fill,
// and of whose IEs the receiver knows none.
func isOnlyWay(ie *place) bool {
	container := ie.parent
	isAlternative := container.parent != nil && container.parent.from.Kind() == schema.Choice
	return container.from.Single() && container.to != nil && !isAlternative && !slices.ContainsFunc(container.sources, (*place).inBoth)
}

// mayBeLeftOut reports whether the sender can do without an IE that the receiver lacks.
func mayBeLeftOut(ie *place) bool {
	if ie.members[source].Presence != schema.Mandatory {
		return true
	}
	// A container with a mandatory IE is always sent, unless it is an IE or an alternative itself.
	container := ie.parent
	if container.target >= 0 || container.parent == nil {
		return false
	}
	return container.isIE() && mayBeLeftOut(container) || container.parent.from.Kind() == schema.Choice
}

// judgeLayout works out what a changed type does by sending sample values to a
// receiver that differs from the sender in this one type.
func judgeLayout(t trial) judged {
	isolated := t.isolate()
	if isolated == nil {
		return judged{effect: EffectRejected} // it cannot be tried, so it must not pass
	}
	effect := EffectHarmless
	onlyIfUsed := true
	var breaking []probe
	var result Checked
	for _, p := range probes(t.message, t.place) {
		data, ok := p.encode(t.pair, typicalSizes)
		if !ok || isolated.Check(&result, data, Options{Brief: true}) != nil {
			continue
		}
		switch got := worstEffect(result.Findings); {
		case got.Breaking():
			if !effect.Breaking() {
				effect = got // the most ordinary value that breaks decides
			}
			breaking = append(breaking, p)
			onlyIfUsed = onlyIfUsed && isNewToTarget(t.place, p.variant)
		case got == EffectIgnored && effect == EffectHarmless && !p.hasVendorIE:
			effect = got
		}
	}
	switch {
	case effect.Breaking():
		got := t.prove(effect, breaking)
		got.onlyIfUsed = onlyIfUsed
		return got
	case exceedsTarget(t.place):
		// A size that is too large to try is still one that the receiver cannot decode.
		return judged{effect: EffectRejected, onlyIfUsed: !t.place.reshaped}
	case namesMore(t.place):
		// It decodes, being behind the extension marker, but the receiver has no meaning for it.
		return judged{effect: EffectIgnored}
	}
	return judged{effect: effect}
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
	}
	procedure := t.message.procedures[source]
	procedure.Messages[t.message.kind] = changed
	receiver, err := schema.New(t.pair.protocol, t.pair.to.String(), schema.Supplied, procedure)
	if err != nil {
		return nil
	}
	isolated := &Pair{from: t.pair.from, to: receiver, protocol: t.pair.protocol}
	isolated.addMessage(procedure.Code, t.message.kind, t.message.name)
	return isolated
}

// mixedType returns the target's type at p, with the source's types within it.
func mixedType(p *place) *schema.Type {
	if p.mapping == mapIEs {
		// Only the container's size is on trial, so it keeps the sender's IEs.
		ies := make([]schema.Member, len(p.sources))
		for i, ie := range p.sources {
			ies[i] = ie.members[source]
		}
		mixed := schema.ContainerType(p.to.Range(), p.to.ValueKey(), ies...).WithRanges(p.to.Ranges())
		if p.to.Paired() {
			mixed = mixed.WithPairs()
		}
		if p.to.Contained() {
			mixed = mixed.InOctets()
		}
		return mixed
	}
	mixed := p.to
	if p.isBranch() {
		for j, child := range p.targets {
			if child.from != nil {
				mixed = mixed.WithChild(j, child.from)
			}
		}
	}
	return mixed
}

// The merits of a probe as the proof of a change, from the greatest down.
const (
	meritBreaks     = 4 // it breaks the receiver
	meritAtPlace    = 2 // at the place of the change
	meritAsForeseen = 1 // with the effect that was foreseen
	allMerits       = meritBreaks | meritAtPlace | meritAsForeseen
)

// prove looks among the probes for a PDU on which the real receiver shows a
// breaking effect. Other changes to the same message can mask it: then the effect
// is the one that the receiver does show.
func (t trial) prove(foreseen Effect, candidates []probe) judged {
	best := judged{effect: foreseen}
	if !foreseen.Breaking() {
		return best
	}
	w := borrow()
	defer w.release(0)
	bestMerits := -1
	for _, sizes := range []sizing{typicalSizes, smallestSizes, largestSizes} {
		for _, p := range candidates {
			got, merits := t.try(w, p, sizes, foreseen)
			if merits == allMerits {
				return got
			}
			if merits > bestMerits {
				best = got
				bestMerits = merits
			}
		}
	}
	return best
}

// try sends one probe to the real receiver. The merits are -1 if the probe cannot be sent.
func (t trial) try(w *workspace, p probe, sizes sizing, foreseen Effect) (got judged, merits int) {
	var result Checked
	data, ok := p.encode(t.pair, sizes)
	if !ok || t.pair.check(w, &result, data, Options{}, w.sent.Decode(t.pair.from, data)) != nil {
		return judged{}, -1
	}
	got.effect = worstEffect(result.Findings)
	finding, atPlace := t.explain(result.Findings, w.findings.places, got.effect)
	got.example = &Example{
		From: t.pair.from, To: t.pair.to, Data: data, Sent: p.describe(&w.sent), Verdict: result.Verdict, Finding: finding,
		recipe: &recipe{t, p, sizes},
	}
	if got.effect.Breaking() {
		merits |= meritBreaks
	}
	if atPlace {
		merits |= meritAtPlace
	}
	if got.effect == foreseen {
		merits |= meritAsForeseen
	}
	return got, merits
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
