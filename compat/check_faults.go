package compat

import (
	"fmt"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// A fault is something that the receiver notices itself, such as an unknown or
// missing IE. This file says what it does about one (TS 25.419 10.3.4 to 10.3.6).

var faultRules = [...]Rule{
	core.MissingIE:       RuleIEMissing,
	core.RepeatedIE:      RuleIERepeated,
	core.MisorderedIE:    RuleIEMisordered,
	core.UnknownIE:       RuleIEUnknown,
	core.UnknownValue:    RuleValueUnknown,
	core.UnknownAddition: RuleAdditionUnknown,
}

// effectOf returns what a receiver does with something of this criticality that it does not know.
func effectOf(c schema.Criticality) Effect {
	if c == schema.Reject {
		return EffectRejected
	}
	return EffectIgnored
}

// faultEffect returns what a receiver does about a fault, whatever the IE means.
func faultEffect(f core.Fault) Effect {
	switch f.Kind {
	case core.RepeatedIE, core.MisorderedIE:
		return EffectRejected
	case core.UnknownAddition:
		return EffectIgnored
	default:
		return effectOf(f.Criticality)
	}
}

// losesIE reports whether a receiver that goes on after a fault does so without the IE.
func losesIE(f core.Fault) bool { return f.Kind == core.UnknownIE || f.Kind == core.UnknownValue }

// judgeFault returns the effect of a fault in a PDU of one side's version, and the place nearest to it.
func judgeFault(m *message, f core.Fault, side int) (Effect, *place) {
	effect := faultEffect(f)
	container := m.containers[side][f.Container]
	if container == nil || f.Container == nil {
		return effect, &m.place
	}
	ie := container.ie(int(f.ID))
	if ie == nil {
		return effect, container
	}
	// To go on without such an IE is to act on something that the sender did not say.
	if effect == EffectIgnored && losesIE(f) && ie.missed() {
		return EffectMisread, ie
	}
	return effect, ie
}

// fault reports a fault of the read PDU, and keeps it for the reply if the receiver would mention it.
func (c *checker) fault(m *message, fault core.Fault) {
	effect, p := judgeFault(m, fault, target)
	notified := fault.Criticality == schema.Notify && fault.Kind != core.UnknownAddition
	var remark string
	if c.node != nil {
		effect = c.meet(situationOf(fault), effect, goingOn(fault, p))
		remark = c.remark(situationOf(fault))
	}
	if effect == EffectRejected || notified || remark != "" {
		c.workspace.faults = append(c.workspace.faults, fault)
	}
	knownToSender := fault.Kind == core.UnknownIE && p.isIE()
	if knownToSender && effect == EffectIgnored && c.has(p, EffectMisread) {
		return // compareIE has said what comes of ignoring it
	}
	rule := faultRules[fault.Kind]
	if effect == EffectMisread && losesIE(fault) {
		rule = RuleBroadcastChanged
		if p.stake == schema.StakePaging {
			rule = RulePagingIgnored
		}
	}
	f := c.add(rule, effect, p, p.presenceCR)
	if f == nil {
		return
	}
	f.Path = fault.Path()
	f.Message = fmt.Sprintf("for %s, %s", c.to, fault)
	if knownToSender {
		// The receiver has only a number for the IE, so the finding takes the sender's name.
		f.Path = strings.TrimSuffix(f.Path, fault.Name()) + p.name
		f.Message = fmt.Sprintf("%s does not know %s (IE %d, criticality %s)",
			c.to, p.name, fault.ID, fault.Criticality)
	}
	if effect == EffectMisread && losesIE(fault) {
		f.Sent = fault.Value.String()
		if sent := c.workspace.sent.Get(p.name); sent.Exists() {
			f.Sent = sent.String()
		}
		f.Read = "absent"
	}
	if losesIE(fault) && effect != EffectRejected && p.stake != schema.NoStake {
		f.Message += ", and ignoring it " + p.loss()
	}
	if remark != "" {
		f.Message += remark
		f.Consequence = departedConsequence(f, effect, fault)
	}
}
