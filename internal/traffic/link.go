package traffic

import (
	"math"
	"net/netip"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Link is a [Router] for traffic in both directions between a CBC and the nodes that it serves.
type Link struct {
	down, up compat.Candidates    // one pair each: from the CBC, and to it
	sides    map[Node]compat.Side // what earlier PDUs showed of each node
	last     [2]netip.AddrPort    // the CBC and its peer in the last PDU, which spares most PDUs the map
}

// NewLink returns a Link between the given versions.
func NewLink(cbc, ran *schema.Version) (*Link, error) {
	down, err := compat.NewPair(cbc, ran)
	if err != nil {
		return nil, err
	}
	up, err := compat.NewPair(ran, cbc)
	if err != nil {
		return nil, err
	}
	return &Link{down: compat.Candidates{down}, up: compat.Candidates{up}, sides: map[Node]compat.Side{}}, nil
}

// Route returns the pair for the direction in which p goes.
func (l *Link) Route(p PDU) compat.Candidates {
	if l.sender(p) == compat.RAN {
		return l.up
	}
	return l.down
}

// sender goes by the kind of message. Either node may send an Error-Indication, so
// for that it goes by what the address has sent before, and failing that by the IEs.
func (l *Link) sender(p PDU) compat.Side {
	if h, err := core.ParseHeader(p.Data); err == nil {
		if side := compat.Sender(h, l.down[0].From(), l.down[0].To()); side != compat.EitherSide {
			l.remember(p, side)
			return side
		}
	}
	if side, ok := l.sides[NodeOf(p.Src, p.Dst)]; ok {
		return side
	}
	return l.guess(p.Data)
}

func (l *Link) remember(p PDU, sender compat.Side) {
	cbc, ran := p.Src, p.Dst
	if sender == compat.RAN {
		cbc, ran = ran, cbc
	}
	ends := [2]netip.AddrPort{cbc, ran}
	if ends == l.last || !p.Src.IsValid() || len(l.sides) >= maxNodes {
		return
	}
	l.last = ends
	l.sides[NodeOf(cbc, ran)] = compat.CBC
	l.sides[NodeOf(ran, cbc)] = compat.RAN
}

// guess picks the side whose version the PDU fits better. If it fits both alike,
// the direction with the worse verdict is the safe one to report.
func (l *Link) guess(data []byte) compat.Side {
	cbc, ran := misfit(l.down[0].From(), data), misfit(l.up[0].From(), data)
	if ran < cbc || ran == cbc && verdictOf(l.up[0], data) > verdictOf(l.down[0], data) {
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
