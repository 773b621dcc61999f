package compat

import (
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// A change of type is harmless in one direction only by one of the arguments in this file,
// which docs/verdicts.md lists. Each looks at one level of the two types. If one holds at
// every level, the receiver finds each value at the bit where the sender put it. No sample
// is looked at: one can prove a break, but never its absence.

// unproven is the judgement where no argument holds.
var unproven = judged{effect: EffectMisread, hitsAll: true}

// onlyNew is the judgement where all that both sides have gets across, and what the receiver lacks has an effect.
func onlyNew(e Effect) judged { return judged{effect: e, onlyIfUsed: true} }

// worse returns the judgement that covers both.
func worse(a, b judged) judged {
	if b.breaks() && !b.onlyIfUsed || (!a.breaks() || a.onlyIfUsed) && b.effect > a.effect {
		return b
	}
	return a
}

// argue judges the two types at the trial's place, apart from what lies within them.
func (t trial) argue() judged {
	p := t.place
	switch {
	case p.mapping == mapBits:
		return judged{} // the same bits at every alignment
	case p.from.Contained() != p.to.Contained() && p.mapping != mapContents:
		return unproven
	case p.mapping == mapEnum, p.mapping == mapRecord && p.from.Kind() == schema.Choice:
		return t.argueIndex()
	case p.mapping == mapRecord:
		return t.argueSequence()
	case p.reshaped:
		return unproven
	case p.mapping == mapContents && p.to.Contained():
		return onlyNew(EffectRejected) // the sender may put in any octets
	case p.mapping == mapContents:
		return argueValues(someOctets, p.to)
	case p.from.Kind() != p.to.Kind():
		return judged{} // a number and a string of its width, or two such strings
	}
	return worse(argueValues(p.from, p.to), argueCharacters(p.from.Form(), p.to.Form()))
}

// someOctets is what any contained value comes to.
var someOctets = schema.OctetStringType(schema.Between(1, schema.NoMax))

// argueValues compares the numbers or sizes of two types that write them alike.
func argueValues(from, to *schema.Type) judged {
	lacked := knownValues(from).without(knownValues(to))
	undecodable := knownValues(from).within(spanOf(from)).without(decodableValues(to))
	switch {
	case len(undecodable.within(knownValues(to))) > 0:
		return unproven // the receiver has them behind its extension marker
	case len(undecodable) > 0:
		return onlyNew(EffectRejected)
	case len(lacked) > 0:
		return judged{effect: EffectIgnored} // they decode, but the receiver has no meaning for them
	}
	return judged{}
}

// argueCharacters compares what two strings may hold. Each form has all that those before it have.
func argueCharacters(from, to schema.Form) judged {
	rank := map[schema.Form]int{
		schema.PrintableString: 1, schema.VisibleString: 2, schema.IA5String: 3, schema.UTF8String: 4, schema.Octets: 5,
	}
	switch {
	case from == to:
		return judged{}
	case rank[from] == 0 || rank[to] == 0:
		return unproven
	case rank[from] < rank[to]:
		return judged{}
	case rank[from] <= rank[schema.IA5String]:
		return judged{effect: EffectIgnored} // decoders take any ASCII
	}
	return onlyNew(EffectRejected)
}

// argueIndex judges an ENUMERATED or a CHOICE. The index must take the same bits,
// and each member that both sides have must have the same one.
func (t trial) argueIndex() judged {
	p := t.place
	if p.from.Kind() != p.to.Kind() {
		return unproven
	}
	sameIndex := p.from.Extensible() == p.to.Extensible() && p.sameShape(indexShape(p.from), indexShape(p.to))
	var result judged
	for i, m := range p.sources {
		j := p.samePosition(i)
		switch {
		case j != m.target && (sameIndex || m.target >= 0):
			return unproven
		case m.target >= 0 && !sameIndex && !isAllZeros(p, i):
			return unproven
		case m.target >= 0:
		case !sameIndex && !isAllZeros(p, 0):
			return unproven
		case !sameIndex:
			result = worse(result, onlyNew(EffectMisread))
		case i < p.from.Root():
			result = worse(result, onlyNew(EffectRejected))
		default:
			result = worse(result, onlyNew(t.effectOfUnknown()))
		}
	}
	return result
}

func indexShape(t *schema.Type) shape {
	return shapeOfRange(schema.Range{Max: int64(t.Root()) - 1, Extensible: t.Extensible()}, 0)
}

// isAllZeros reports whether value i of an enumeration is one octet of zeros to both sides, whatever
// the width of its index. That holds for the first value, if it is all of an IE.
func isAllZeros(p *place, i int) bool {
	const mostInOneOctet = 128 // beside an extension bit
	isWholeIE := p.mapping == mapEnum && p.isIE()
	return isWholeIE && i == 0 && p.sources[0].target == 0 && max(p.from.Root(), p.to.Root()) <= mostInOneOctet
}

// effectOfUnknown returns what the receiver does about a value behind the marker that it does not know.
// It goes by the criticality of the IE around it.
func (t trial) effectOfUnknown() Effect {
	ie := t.place
	for ie != nil && !ie.isIE() {
		ie = ie.parent
	}
	criticality := t.message.procedures[source].Criticality
	goesOn := EffectIgnored
	if ie != nil {
		criticality = ie.members[source].Criticality
	}
	if ie != nil && ie.missed() {
		goesOn = EffectMisread
	}
	return t.effectIn(policy.UnknownIE(criticality), max(effectOf(criticality), goesOn), goesOn)
}

// argueSequence needs the same marker, and the same root fields with the same presence bits.
// An addition that both sides have must keep its position. Any other is skipped by its length.
func (t trial) argueSequence() judged {
	p := t.place
	if p.from.Kind() != p.to.Kind() || p.from.Extensible() != p.to.Extensible() || p.from.Root() != p.to.Root() {
		return unproven
	}
	var result judged
	for i, m := range p.sources {
		switch {
		case p.samePosition(i) != m.target:
			return unproven
		case i < p.from.Root() && p.from.Optional(i) != p.to.Optional(i):
			return unproven
		case m.target >= 0:
		case p.guarded():
			result = worse(result, judged{effect: EffectMisread, onlyIfUsed: p.from.Optional(i)})
		default:
			effect := t.effectIn(policy.AdditionUnknown, EffectIgnored, EffectIgnored)
			result = worse(result, judged{effect: effect, onlyIfUsed: effect.Breaking() && p.from.Optional(i)})
		}
	}
	return result
}
