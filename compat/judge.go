package compat

import "github.com/sabpcompat/sabpcompat/core/schema"

// Example is a PDU that shows a change breaking something.
type Example struct {
	From, To *schema.Version
	Data     []byte
	Sent     string  // the value that the change is about
	Verdict  Verdict // as [Check] gives it
	Finding  Finding // what the receiver makes of it
}

// trial is a change as one direction meets it.
type trial struct {
	pair    *Pair
	message *message
	site    *site
}

// judge applies f to the site s in each direction.
func (l *lister) judge(s *site, f func(trial) judged) [2]judged {
	back := l.pairs[1].messages[l.message.code][l.message.kind]
	return [2]judged{f(trial{l.pairs[0], l.message, s}), f(trial{l.pairs[1], back, mirror(s, back)})}
}

// mirror finds the place s in the plan of the opposite direction.
func mirror(s *site, back *message) *site {
	switch {
	case s.parent == nil:
		return &back.site
	case s.target >= 0:
		return mirror(s.parent, back).sources[s.target]
	}
	return mirror(s.parent, back).targets[s.source]
}

func judgeMessage(t trial) judged {
	if t.site.from == nil {
		return judged{}
	}
	return t.prove(effectOf(t.message.procedures[source].Criticality), probes(t.message, t.site))
}

func judgeOrder(t trial) judged { return t.prove(EffectRejected, probes(t.message, t.site)) }

func judgeReuse(t trial) judged { return t.prove(EffectMisread, probes(t.message, t.site)) }

// judgeIE applies clause 10 to an IE that one side lacks, or that only the receiver requires.
func judgeIE(t trial) judged {
	s := t.site
	switch {
	case s.target < 0:
		effect := effectOf(s.members[source].Criticality)
		if effect == EffectIgnored && (s.vital || isTypeOfError(s)) {
			effect = EffectMisread
		}
		return t.prove(effect, probes(t.message, s))
	case s.optionalInTarget() || s.source >= 0 && s.members[source].Presence == schema.Mandatory:
		return judged{}
	}
	around := s.parent
	if around.from == nil {
		around = around.parent
	}
	return t.prove(effectOf(s.members[target].Criticality), probes(t.message, around))
}

// judgeLayout works out what a changed type does by sending sample values to a
// receiver that differs from the sender in this one type.
func judgeLayout(t trial) judged {
	isolated := t.isolate()
	var result Checked
	var telling []probe
	effect := EffectHarmless
	for _, p := range probes(t.message, t.site) {
		data, ok := p.encode(t.pair, typicalSizes)
		if !ok || isolated == nil || isolated.Check(&result, data, Options{Brief: true}) != nil {
			continue
		}
		switch got := worstEffect(result.Findings); {
		case got.Breaking():
			if telling = append(telling, p); len(telling) == 1 {
				effect = got
			}
		case got == EffectIgnored && effect == EffectHarmless && !p.hasVendorIE:
			effect = got
		}
	}
	// A size too large to try is still one that the receiver cannot decode.
	if from, to := t.site.from.Range(), t.site.to.Range(); !effect.Breaking() && (isolated == nil ||
		t.site.from.Kind() == t.site.to.Kind() && !to.Extensible && (from.Max > to.Max || from.Min < to.Min)) {
		return judged{effect: EffectRejected}
	}
	return t.prove(effect, telling)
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
	changed := t.site.to
	if t.site.isBranch() {
		for j, m := range t.site.targets {
			if m.from != nil {
				changed = changed.WithChild(j, m.from)
			}
		}
	}
	if t.site.how == mapIEs {
		// Only the container's size is on trial, so it keeps the sender's IEs.
		ies := make([]schema.Member, len(t.site.sources))
		for i, m := range t.site.sources {
			ies[i] = m.members[source]
		}
		changed = schema.ContainerType(t.site.to.Range(), t.site.to.ValueKey(), ies...)
	}
	for s := t.site; s.parent != nil; s = s.parent {
		changed = s.parent.from.WithChild(s.source, changed)
	}
	procedure := t.message.procedures[source]
	procedure.Messages[t.message.kind] = changed
	receiver, err := schema.New(t.pair.protocol, t.pair.to.String(), schema.Supplied, procedure)
	if err != nil {
		return nil
	}
	p := &Pair{from: t.pair.from, to: receiver, protocol: t.pair.protocol}
	p.messages[procedure.Code][t.message.kind] = p.planMessage(procedure.Code, t.message.kind, t.message.name)
	return p
}

// prove looks among the probes for a PDU on which the real receiver shows a
// breaking effect. Other changes to the same message can mask it: then the effect
// is the one that the receiver does show.
func (t trial) prove(effect Effect, candidates []probe) judged {
	if !effect.Breaking() {
		return judged{effect: effect}
	}
	w := borrow()
	defer w.release(0)
	best, bestScore := judged{effect: effect}, -1
	for _, sizes := range []sizing{typicalSizes, smallestSizes, largestSizes} {
		for _, p := range candidates {
			var result Checked
			data, ok := p.encode(t.pair, sizes)
			if !ok || t.pair.check(w, &result, data, Options{}) != nil {
				continue
			}
			got := worstEffect(result.Findings)
			finding, here := t.explain(result.Findings, w.report.sites, got)
			score := rank(got.Breaking(), here, got == effect)
			if score > bestScore {
				best, bestScore = judged{effect: got}, score
				if got.Breaking() {
					best.example = &Example{t.pair.from, t.pair.to, data, p.describe(&w.sent), result.Verdict, finding}
				}
			}
			if score == rank(true, true, true) {
				return best
			}
		}
	}
	return best
}

// rank orders by the first merit, then by the second, and so on.
func rank(merits ...bool) int {
	score := 0
	for _, merit := range merits {
		if score *= 2; merit {
			score++
		}
	}
	return score
}

// explain picks the finding that gave the effect, and reports whether it is at the changed place.
func (t trial) explain(findings []Finding, sites []*site, effect Effect) (finding Finding, here bool) {
	for i, f := range findings {
		switch {
		case f.Effect != effect:
		case sites[i].within(t.site):
			return f, true
		case finding.Rule == "":
			finding = f
		}
	}
	return finding, false
}
