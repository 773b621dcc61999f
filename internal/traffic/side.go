package traffic

import (
	"math"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file says which side of a link has sent a PDU.

// standing is how strongly the PDUs so far show a node to have a role.
type standing struct {
	weight int
	since  int // the index of the first of them
}

func (s *standing) add(weight, index int) {
	if s.weight == 0 {
		s.since = index
	}
	s.weight += weight
}

// stronger returns the side that has the better standing, or EitherSide if neither has any.
func stronger(cbc, ran standing) compat.Side {
	switch {
	case cbc.weight+ran.weight == 0:
		return compat.EitherSide
	case cbc.weight > ran.weight, cbc.weight == ran.weight && cbc.since < ran.since:
		return compat.CBC
	}
	return compat.RAN
}

// sideOf goes by the kind of message, and says how much that counts towards the roles of the two nodes.
// Either may send an Error-Indication, so for that it goes by their roles so far, and failing that by the IEs.
func (t *Tracker) sideOf(p PDU, protocol schema.Protocol) (side compat.Side, weight int) {
	if h, err := core.ParseHeader(p.Data); err == nil {
		side = compat.Sender(h, t.namedFor(protocol, compat.CBC), t.namedFor(protocol, compat.RAN))
		// What the named base stations lack may have a code that they use otherwise.
		isBuiltIn := t.isNextHop(protocol) && t.namedFor(protocol, compat.CBC) == nil
		if isBuiltIn || (side == compat.EitherSide && t.between[compat.CBC] == nil) {
			side = compat.Sender(h, numberedAs(protocol, h, p.Data))
		}
		switch {
		case side == compat.EitherSide:
		case h.Kind == schema.Initiating:
			return side, 2
		default:
			return side, 1 // a test tool may send a response in the wrong direction
		}
	}
	if p.Src.IsValid() {
		if side = t.roleOf(p, protocol); side != compat.EitherSide {
			return side, 0
		}
	}
	if t.isNextHop(protocol) {
		return compat.RAN, 0
	}
	return t.guess(p.Data), 0
}

// roleOf goes by what the sender has been on this link or, on a new one, elsewhere.
func (t *Tracker) roleOf(p PDU, protocol schema.Protocol) compat.Side {
	var onLink, anywhere [compat.RAN + 1]standing
	for _, side := range []compat.Side{compat.CBC, compat.RAN} {
		key := keyOfHop(p, protocol, side)
		if hop := t.hops[key]; hop != nil {
			onLink[side] = *hop.standing
		}
		if party := t.byKey[key.from]; party != nil {
			anywhere[side] = party.standing
		}
	}
	if side := stronger(onLink[compat.CBC], onLink[compat.RAN]); side != compat.EitherSide {
		return side
	}
	return stronger(anywhere[compat.CBC], anywhere[compat.RAN])
}

// guess picks the side whose version the PDU fits better. If it fits both alike,
// the direction with the worse verdict is the safe one to report.
func (t *Tracker) guess(data []byte) compat.Side {
	down, up := t.between[compat.CBC], t.between[compat.RAN]
	if down == nil {
		return compat.RAN // it is mostly the RNC or MME that reports errors
	}
	cbc, ran := misfit(down[0].From(), data), misfit(up[0].From(), data)
	if ran < cbc || (ran == cbc && verdictOf(up[0], data) >= verdictOf(down[0], data)) {
		return compat.RAN
	}
	return compat.CBC
}

func verdictOf(pair *compat.Pair, data []byte) compat.Verdict {
	var result compat.Checked
	_ = pair.Check(&result, data, compat.Options{Brief: true}) // the real check meets any error again
	return result.Verdict
}

// misfit counts what is wrong with a PDU in a version.
func misfit(v *schema.Version, data []byte) int {
	p, err := core.Decode(v, data)
	if err != nil {
		return math.MaxInt
	}
	faults := 0
	for range p.Faults {
		faults++
	}
	if !p.Body().Known() {
		faults++
	}
	return faults
}
