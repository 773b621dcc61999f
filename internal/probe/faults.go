package probe

import (
	"bytes"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/forge"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// This file has the faults of clause 10 of TS 25.419, as changes to any message.

// clause is one of TS 25.419, and the same of TS 29.168.
type clause struct{ sabp, sbcap string }

func (c clause) in(p schema.Protocol) string {
	if p == schema.SABP {
		return c.sabp
	}
	return c.sbcap
}

var (
	onTransferSyntax = clause{"10.2", "4.5.2"}
	onSoundMessages  = clause{"10.3.1", "4.5.3.1"}
	onCriticality    = clause{"10.3.2", "4.5.3.2"}
	onProcedureCode  = clause{"10.3.4.1", "4.5.3.4.1"}
	onTypeOfMessage  = clause{"10.3.4.1A", "4.5.3.4.2"}
	onUnknownIEs     = clause{"10.3.4.2", "4.5.3.4.3"}
	onMissingIEs     = clause{"10.3.5", "4.5.3.5"}
	onOrder          = clause{"10.3.6", "4.5.3.6"}
	onLogicalErrors  = clause{"10.4", "4.5.4"}
	onExceptions     = clause{"10.5", "4.5.5"}
)

// fault is a way to spoil a message.
type fault struct {
	name      string
	clause    clause
	situation policy.Situation // "" if the answer is not to go into a behaviour
	// apply returns nil if the message cannot have this fault.
	apply func(m *forge.Message) []byte
}

var criticalities = []schema.Criticality{schema.Reject, schema.Notify, schema.Ignore}

// unknownIE returns one that the message does not have, with an id far from those that 3GPP gives out.
func unknownIE(m *forge.Message, c schema.Criticality) forge.IE {
	isTaken := func(id uint16) bool {
		for i, ies := range m.Containers {
			if m.Type.Child(i).IndexOfIE(id) >= 0 || slices.ContainsFunc(ies, func(ie forge.IE) bool { return ie.ID == id }) {
				return true
			}
		}
		return false
	}
	id := uint16(60_000)
	for isTaken(id) {
		id++
	}
	return forge.IE{ID: id, Criticality: c, Value: []byte{0}}
}

func withUnknown(container int, each ...schema.Criticality) func(*forge.Message) []byte {
	return func(m *forge.Message) []byte {
		if container >= len(m.Containers) {
			return nil
		}
		for _, c := range each {
			m.Containers[container] = append(m.Containers[container], unknownIE(m, c))
		}
		return m.Bytes()
	}
}

// withIEs changes the ordinary IEs of a message that has at least so many.
func withIEs(least int, change func(ies []forge.IE) []forge.IE) func(*forge.Message) []byte {
	return func(m *forge.Message) []byte {
		if len(m.Containers[0]) < least {
			return nil
		}
		m.Containers[0] = change(m.Containers[0])
		return m.Bytes()
	}
}

func another(c schema.Criticality) schema.Criticality {
	if c == schema.Ignore {
		return schema.Reject
	}
	return schema.Ignore
}

// faultsOf returns those that a message like m can have. mayLack says which of its mandatory IEs may be left out.
func faultsOf(m *forge.Message, mayLack func(schema.Meaning) bool) []fault {
	var all []fault
	for _, c := range criticalities {
		all = append(all,
			fault{"unknown IE, " + c.String(), onUnknownIEs, policy.UnknownIE(c), withUnknown(0, c)},
			fault{"unknown extension IE, " + c.String(), onUnknownIEs, "", withUnknown(1, c)})
	}
	for at, ie := range m.Containers[0] {
		if member, meaning := m.Member(0, ie.ID); member.Presence == schema.Mandatory && mayLack(meaning) {
			without := withIEs(1, func(ies []forge.IE) []forge.IE { return slices.Delete(ies, at, at+1) })
			all = append(all, fault{"no " + member.Name, onMissingIEs, policy.MissingIE(member.Criticality), without})
		}
	}
	return append(all,
		fault{"IEs out of order", onOrder, policy.IEMisordered, withIEs(2, func(ies []forge.IE) []forge.IE {
			ies[0], ies[1] = ies[1], ies[0]
			return ies
		})},
		fault{"an IE twice", onOrder, policy.IERepeated, withIEs(1, func(ies []forge.IE) []forge.IE {
			return slices.Insert(ies, 0, ies[0])
		})},
		fault{"known IE with another criticality", onCriticality, policy.IECriticality, withIEs(1, func(ies []forge.IE) []forge.IE {
			ies[0].Criticality = another(ies[0].Criticality)
			return ies
		})},
		fault{"known procedure with another criticality", onCriticality, policy.ProcedureCriticality, func(m *forge.Message) []byte {
			m.Criticality = another(m.Criticality)
			return m.Bytes()
		}},
		fault{"unknown extension addition", onSoundMessages, policy.AdditionUnknown, func(m *forge.Message) []byte {
			m.Addition = true
			return m.Bytes()
		}},
		fault{"an octet left over in an IE", onTransferSyntax, policy.LeftOver, withIEs(1, func(ies []forge.IE) []forge.IE {
			ies[0].Value = append(bytes.Clone(ies[0].Value), 0)
			return ies
		})},
		fault{"an IE of criticality ignore does not decode", onTransferSyntax, policy.IEUndecodable, spoilIgnorable},
		fault{"cut short", onTransferSyntax, policy.Undecodable, cutShort},
		fault{"unknown IEs, notify and then reject", onExceptions, "", withUnknown(0, schema.Notify, schema.Reject)},
	)
}

// cutShort cuts into a further IE, so that all that confines a request stays whole.
func cutShort(m *forge.Message) []byte {
	last := 0
	for i, ies := range m.Containers {
		if len(ies) > 0 {
			last = i
		}
	}
	m.Containers[last] = append(m.Containers[last], unknownIE(m, schema.Reject))
	return m.CutShort()
}

// spoilIgnorable takes an IE without which no warning goes to a wider area. A stop may.
func spoilIgnorable(m *forge.Message) []byte {
	procedure, _ := m.Version.Procedure(m.Code)
	isStart := m.Version.Protocol().Purpose(procedure) == schema.ForStarting
	ies := m.Type.Child(0)
	for i := range ies.Len() {
		member, meaning := ies.Member(i), m.Version.Protocol().Meaning(ies, i)
		isFit := member.Criticality == schema.Ignore && !isHarmful(meaning) && (!isStart || meaning.Stake <= schema.StakeWhen)
		if value := forge.Spoilt(member.Type); isFit && value != nil {
			m.Put(0, forge.IE{ID: member.ID, Criticality: member.Criticality, Value: value})
			return m.Bytes()
		}
	}
	return nil
}

// procedureFaults give the body of any message a procedure code that no version has.
func procedureFaults(v *schema.Version) (all []fault) {
	code := uint8(250)
	for _, isTaken := v.Procedure(code); isTaken && code > 128; _, isTaken = v.Procedure(code) {
		code--
	}
	for _, c := range criticalities {
		all = append(all, fault{"unknown procedure, " + c.String(), onProcedureCode, policy.UnknownProcedure(c), func(m *forge.Message) []byte {
			m.Code = code
			m.Criticality = c
			return m.Bytes()
		}})
	}
	return all
}

// unknownType gives a message a fourth kind, beside request, success and failure.
var unknownType = fault{"unknown type of message", onTypeOfMessage, "", func(m *forge.Message) []byte {
	data := m.Bytes()
	if data != nil {
		data[0] = 3 << 5
	}
	return data
}}

// errorFaults are those of an Error-Indication, which must never be answered with another.
var errorFaults = []fault{
	{"unknown IE, reject", onExceptions, "", withUnknown(0, schema.Reject)},
	{"cut short", onExceptions, "", cutShort},
}

// filled returns a message with only what it must have, or nil.
func filled(f forge.Filler, v *schema.Version, procedure schema.Procedure) *forge.Message {
	m := forge.Empty(v, headerOf(procedure))
	if m == nil || !f.Complete(m) {
		return nil
	}
	return m
}

// errorIndication returns a sound one, or nil if the version has none.
func errorIndication(v *schema.Version) *forge.Message {
	procedure, has := v.Protocol().ErrorIndicationIn(v)
	filler := forge.Filler{Protocol: v.Protocol()}
	m := filled(filler, v, procedure)
	if !has || m == nil {
		return nil
	}
	unspecified := schema.Meaning{Typical: int64(slices.Index(v.Protocol().Causes(), "unspecified-error"))}
	m.PutRole(schema.RoleCause, func(t *schema.Type) []byte { return filler.Value(t, unspecified) })
	return m
}
