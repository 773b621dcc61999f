package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// judged is what a change does in one direction.
type judged struct {
	effect  Effect
	example *Example // may be nil
	// onlyIfUsed is set if the effect needs something in the PDU that the receiver lacks and the sender may leave out.
	onlyIfUsed bool
	// hitsAll is set if what both sides have no longer gets across, which is a break whatever the effect.
	hitsAll bool
	// losesAnswer is set if a request goes unanswered, which is one too.
	losesAnswer bool
}

func (j judged) breaks() bool { return j.effect.Breaking() || j.hitsAll || j.losesAnswer }

// bothWays is what a change does when the first version sends, and when the second does.
type bothWays struct {
	forward, backward judged
	open              bool // nothing breaks, if the names mean the same
}

var (
	harmless = bothWays{}
	inDoubt  = bothWays{open: true}
)

func (b bothWays) breaks() bool { return b.forward.breaks() || b.backward.breaks() }

func (b bothWays) isNewFeature() bool {
	spares := func(j judged) bool { return !j.breaks() || j.onlyIfUsed }
	return b.breaks() && spares(b.forward) && spares(b.backward)
}

// trial is a change as one direction meets it.
type trial struct {
	pair    *Pair
	message *message
	place   *place
	budget  *budget
}

// judge tries the change at p in each direction.
func (l *lister) judge(p *place, try func(trial) judged) bothWays {
	return l.judgeEach(p, p, try)
}

// judgeEach is judge for a change that the second version meets at another place.
func (l *lister) judgeEach(p, other *place, try func(trial) judged) bothWays {
	back := l.backward.message(l.message.header())
	effects := bothWays{forward: try(trial{l.forward, l.message, p, &l.budget}), backward: unproven}
	if mirrored := mirror(other, back); mirrored != nil {
		effects.backward = try(trial{l.backward, back, mirrored, &l.budget})
	}
	return effects
}

// mirror finds the place p in the plan of the opposite direction. It returns nil if that has none.
func mirror(p *place, back *message) *place {
	if p.parent == nil {
		return &back.place
	}
	switch parent := mirror(p.parent, back); {
	case parent == nil || p.target >= len(parent.sources) || p.source >= len(parent.targets):
		return nil
	case p.target >= 0:
		return parent.sources[p.target]
	default:
		return parent.targets[p.source]
	}
}

// judgeMessage judges a message that only one side has.
func judgeMessage(t trial) judged {
	m := t.message
	ours, theirs := m.procedures[source], m.procedures[target]
	isAnswer := m.kind != schema.Initiating && ours.Messages[schema.Initiating] != nil && theirs.Messages[schema.Initiating] != nil
	// An answer is no feature that can be kept switched off: even a failure comes when it must.
	if m.from == nil {
		return judged{hitsAll: isAnswer} // otherwise the sender just never uses it
	}
	effect := t.effectIn(policy.UnknownProcedure(ours.Criticality), effectOf(ours.Criticality), EffectIgnored)
	argued := judged{effect: effect, onlyIfUsed: !isAnswer, hitsAll: isAnswer, losesAnswer: isAnswer}
	return t.show(argued, probes(m, t.place))
}

// judgeOrder judges IEs that the receiver expects in another order.
func judgeOrder(t trial) judged {
	effect := t.effectIn(policy.IEMisordered, EffectRejected, EffectHarmless)
	return t.show(judged{effect: effect}, probes(t.message, t.place))
}

// judgeReuse judges a number that means something else to the receiver.
func judgeReuse(t trial) judged {
	return t.show(judged{effect: EffectMisread}, probes(t.message, t.place))
}

// judgeLost judges what both sides have, but the receiver does not find where it is sent.
func judgeLost(t trial) judged { return t.show(unproven, probes(t.message, t.place)) }

// judgeIE applies clause 10 to an IE that one side lacks, or that only the receiver requires.
func judgeIE(t trial) judged {
	p := t.place
	if p.target < 0 && isOnlyWay(p) {
		return judgeLost(t)
	}
	if p.target < 0 {
		argued := judged{effect: t.effectOfUnknown(), onlyIfUsed: mayBeLeftOut(p)}
		if argued.effect == EffectIgnored && p.isTypeOfError() {
			argued.effect = EffectMisread
		}
		return t.showAt(p, argued)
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
	criticality := p.members[target].Criticality
	goesOn := goingOn(core.Fault{Kind: core.MissingIE}, p)
	return t.showAt(around, judged{effect: t.effectIn(policy.MissingIE(criticality), effectOf(criticality), goesOn)})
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

// judgeLayout judges a changed type by argument. Samples only show a break, and which effect it mostly has.
func judgeLayout(t trial) judged {
	argued := t.argue()
	if !argued.breaks() {
		return argued
	}
	effect, candidates := t.sample()
	if len(candidates) > 0 {
		argued.effect = effect
	}
	return t.show(argued, candidates)
}
