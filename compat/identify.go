package compat

import (
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
)

// Identify tells SABP from SBc-AP by the IEs of a PDU, which need not decode to
// its end. Where they do not tell, it says SABP.
func Identify(data []byte) schema.Protocol {
	w := borrow()
	defer w.release(len(data))
	fit := func(v *schema.Version) int {
		_ = w.sent.DecodeLenient(v, data) // what was read before an error counts too
		score := 0
		for _, ie := range w.sent.Body().First().All() {
			switch {
			case ie.Type() == nil:
				score -= 2
			case ie.Partial():
				score++
			default:
				score += 2
			}
		}
		return score
	}
	if other := fit(sbcap.V1510()); other > 0 && other > fit(rel13.V1300()) {
		return schema.SBcAP
	}
	return schema.SABP
}

// Side is an end of a link.
type Side uint8

// The sides.
const (
	EitherSide Side = iota // an Error-Indication, or an unknown procedure
	CBC
	RAN // the RNC in SABP, the MME in SBc-AP
)

// Sender returns the side that sends a message: the CBC its requests, and the other
// end the responses and indications. The first version that has the procedure decides.
func Sender(h core.Header, versions ...*schema.Version) Side {
	for _, v := range versions {
		if v == nil {
			continue
		}
		procedure, known := v.Procedure(h.Code)
		switch code, ok := v.Protocol().ErrorIndication(); {
		case !known || ok && h.Code == code:
		case h.Kind == schema.Initiating && procedure.Answered():
			return CBC
		default:
			return RAN
		}
	}
	return EitherSide
}

// Formats groups versions that have one wire format: between which nothing differs
// but names. The groups, and the versions in each, keep the order given.
func Formats(versions []*schema.Version) [][]*schema.Version {
	var groups [][]*schema.Version
next:
	for _, v := range versions {
		if v == nil {
			continue
		}
		for i, group := range groups {
			if sameFormat(group[len(group)-1], v) {
				groups[i] = append(group, v)
				continue next
			}
		}
		groups = append(groups, []*schema.Version{v})
	}
	return groups
}

func sameFormat(a, b *schema.Version) bool {
	if a.SameDefinition(b) {
		return true
	}
	if len(a.Procedures()) != len(b.Procedures()) {
		return false
	}
	// Most pairs fail this quick test, and need no plan.
	for _, p := range a.Procedures() {
		q, _ := b.Procedure(p.Code)
		for kind, t := range p.Messages {
			if p.Criticality != q.Criticality || !t.SameLayout(q.Messages[kind]) {
				return false
			}
		}
	}
	pair, err := NewPair(a, b)
	if err != nil {
		return false
	}
	for _, p := range a.Procedures() {
		for _, m := range pair.messages[p.Code] {
			if m != nil && !m.same {
				return false
			}
		}
	}
	return true
}
