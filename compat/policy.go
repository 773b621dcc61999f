package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// This file is the one place where a receiver may depart from clause 10. Each judgement of a fault comes through it.

// With returns the pair for a receiver that behaves as a probe has found. That holds for the
// requests of a CBC, and for nothing that only another node sends. The pair is not shared.
//
// Plumbing: the command's --behaviour is built on it.
func (p *Pair) With(b *policy.Behaviour) *Pair {
	own := *p
	own.behaviour = b
	return &own
}

// ChangesWith is [Changes] for an RNC or MME that behaves as a probe has found, whichever version it has.
//
// Plumbing: see [Pair.With].
func ChangesWith(from, to *schema.Version, b *policy.Behaviour) ([]Change, error) {
	l := lister{behaviour: b, index: map[changeKey]int{}, listed: map[listing]bool{}}
	return l.listAll(from, to)
}

// behaviourFor returns nil for a message that the receiver takes as the specification says.
func (p *Pair) behaviourFor(h core.Header) *policy.Behaviour {
	if p.behaviour == nil || h.Kind != schema.Initiating {
		return nil
	}
	code, _ := p.protocol.ErrorIndication()
	if h.Code == code || Sender(h, p.to, p.from) == RAN {
		return nil
	}
	return p.behaviour
}

// effectIn returns the effect of a situation. goesOn is what comes of it for a receiver that acts all the same.
func effectIn(b *policy.Behaviour, s policy.Situation, prescribed, goesOn Effect) Effect {
	reaction, departs := b.In(s)
	switch {
	case !departs:
		return prescribed
	case reaction.Acts:
		return goesOn
	case !s.IsReadable() && reaction.Report == policy.None && !reaction.Closes:
		return prescribed // it does not act either way
	}
	return EffectRejected
}

// effectIn is for the message on trial.
func (t trial) effectIn(s policy.Situation, prescribed, goesOn Effect) Effect {
	return effectIn(t.pair.behaviourFor(t.message.header()), s, prescribed, goesOn)
}

// meet notes a situation of the PDU in hand, and returns its effect.
func (c *checker) meet(s policy.Situation, prescribed, goesOn Effect) Effect {
	if c.node == nil {
		return prescribed
	}
	if !slices.Contains(c.workspace.met, s) {
		c.workspace.met = append(c.workspace.met, s)
	}
	return effectIn(c.node, s, prescribed, goesOn)
}

// remark returns words for the end of a finding, if the node departs from the specification in a situation.
func (c *checker) remark(s policy.Situation) string {
	if reaction, departs := c.node.In(s); departs {
		return "; by its behaviour, the node " + reaction.String()
	}
	return ""
}

func situationOf(f core.Fault) policy.Situation {
	switch f.Kind {
	case core.MissingIE:
		return policy.MissingIE(f.Criticality)
	case core.RepeatedIE:
		return policy.IERepeated
	case core.MisorderedIE:
		return policy.IEMisordered
	case core.UnknownAddition:
		return policy.AdditionUnknown
	default:
		return policy.UnknownIE(f.Criticality)
	}
}

// goingOn returns what comes of a fault at p, for a receiver that acts in spite of it.
func goingOn(f core.Fault, p *place) Effect {
	switch {
	case f.Kind == core.MisorderedIE:
		return EffectWarning // it has all of the request
	case losesIE(f) && p.isIE() && p.missed(), f.Kind == core.MissingIE && p.stake != schema.NoStake:
		return EffectMisread
	}
	return EffectIgnored
}

// departedConsequence words a finding whose effect is not the one that its rule usually has.
func departedConsequence(f *Finding, effect Effect, fault core.Fault) string {
	switch {
	case effect == EffectRejected:
		return lostMessage
	case losesIE(fault):
		return f.Consequence
	}
	return actsAllTheSame
}

const actsAllTheSame = "The receiver acts on the request all the same."

// read decodes a PDU as the receiver does. A node may go on without an IE of criticality ignore that does not decode.
func (c *checker) read(data []byte) error {
	read := &c.workspace.read
	err := read.DecodeLenient(c.to, data)
	if c.node == nil {
		return err
	}
	if err == nil {
		c.lookForLeftOver(data)
		return nil
	}
	trial := &c.workspace.built
	if trial.DecodeTolerant(c.to, data) != nil {
		c.meet(policy.Undecodable, EffectRejected, EffectRejected)
		return err
	}
	skipped := slices.DeleteFunc(trial.Mistakes(), func(m core.Mistake) bool { return m.Kind != core.Undecoded })
	effect := EffectIgnored
	if slices.ContainsFunc(skipped, func(m core.Mistake) bool { return m.Value.Meaning().Stake != schema.NoStake }) {
		effect = EffectMisread
	}
	if len(skipped) == 0 || c.meet(policy.IEUndecodable, EffectRejected, effect) == EffectRejected {
		return err
	}
	path := skipped[0].Value.Path()
	if !trial.DropUndecoded() {
		c.meet(policy.Undecodable, EffectRejected, EffectRejected) // it lies within another IE
		return err
	}
	*read, *trial = *trial, *read
	if f := c.add(RuleIEUndecodable, effect, nil, noCR); f != nil {
		f.Path = path
		f.Message = fmt.Sprintf("%s cannot decode this IE%s", c.to, c.remark(policy.IEUndecodable))
		f.Consequence = "The receiver goes on without the IE."
	}
	return nil
}

func (c *checker) lookForLeftOver(data []byte) {
	if _, departs := c.node.In(policy.LeftOver); !departs || c.workspace.built.Decode(c.to, data) == nil {
		return
	}
	if c.meet(policy.LeftOver, EffectHarmless, EffectHarmless) != EffectRejected {
		return
	}
	if f := c.add(RuleLeftOver, EffectRejected, nil, noCR); f != nil {
		f.Message = fmt.Sprintf("for %s, octets are left over in an IE%s", c.to, c.remark(policy.LeftOver))
		f.Consequence = lostMessage
	}
}

// compareCriticalities is for a node that minds them, which the specification has none do.
func (c *checker) compareCriticalities(m *message) {
	read := &c.workspace.read
	compare := func(s policy.Situation, at core.Value, sent, assigned schema.Criticality) {
		if sent == assigned || c.meet(s, EffectHarmless, EffectHarmless) != EffectRejected {
			return
		}
		if f := c.add(RuleCriticalityRefused, EffectRejected, &m.place, noCR); f != nil {
			f.Path = at.Path()
			f.Message = fmt.Sprintf("its criticality is %s, and %s assigns %s%s", sent, c.to, assigned, c.remark(s))
		}
	}
	compare(policy.ProcedureCriticality, read.Body(), read.Header().Criticality, m.procedures[target].Criticality)
	for _, container := range read.Body().All() {
		for _, ie := range container.All() {
			if ies := container.Type(); ie.IsIE() && ie.Type() != nil {
				compare(policy.IECriticality, ie, ie.Criticality(), ies.Member(ies.IndexOfIE(uint16(ie.Key()))).Criticality)
			}
		}
	}
}

// reaction returns what the node does with the PDU in hand, and reports false if that is as prescribed.
func (c *checker) reaction() (policy.Reaction, bool) {
	if c.node == nil {
		return policy.Reaction{}, false
	}
	return c.node.Decide(c.workspace.met)
}

// reply returns what the node sends instead of, or beside, its normal answer.
func (c *checker) reply(data []byte, readErr error) *Reply {
	r := c.replierFor(c.to, c.workspace, &c.workspace.read, data)
	switch reaction, departs := c.reaction(); {
	case !departs:
		return r.answer(readErr)
	case reaction.Report == policy.Failure:
		return r.reject(reaction.Cause)
	case reaction.Report == policy.ErrorIndication:
		return r.errorIndication(reaction.Cause)
	}
	return nil
}

// judgeCriticality judges a change of one, which only a node that minds it notices.
func (l *lister) judgeCriticality(p *place, s policy.Situation) bothWays {
	if _, departs := l.behaviour.In(s); !departs {
		return harmless
	}
	return l.judge(p, func(t trial) judged {
		return t.showAt(t.place, judged{effect: t.effectIn(s, EffectHarmless, EffectHarmless)})
	})
}
