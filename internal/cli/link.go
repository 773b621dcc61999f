package cli

import (
	"math"
	"net/netip"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// link judges each PDU in its own direction.
type link struct {
	down, up *compat.Pair                   // from the CBC, and to it
	sides    map[netip.AddrPort]compat.Side // what earlier PDUs showed of each node
	lastCBC  [2]netip.AddrPort              // the CBC and its peer in the last PDU
}

func (l *link) judge(p pdu, result *compat.Checked, o compat.Options) (*compat.Pair, error) {
	pair := l.down
	if l.sender(p) == compat.RAN {
		pair = l.up
	}
	return pair, pair.Check(result, p.Data, o)
}

// sender goes by the kind of message, then by what its address has sent before, then by its IEs.
func (l *link) sender(p pdu) compat.Side {
	if h, err := core.ParseHeader(p.Data); err == nil {
		if side := compat.Sender(h, l.down.From(), l.down.To()); side != compat.EitherSide {
			l.remember(p, side)
			return side
		}
	}
	if side, ok := l.sides[nodeOf(p.Src, p.Dst)]; ok {
		return side
	}
	return l.guess(p.Data)
}

func (l *link) remember(p pdu, side compat.Side) {
	ends := [2]netip.AddrPort{p.Src, p.Dst}
	if side == compat.RAN {
		ends = [2]netip.AddrPort{p.Dst, p.Src}
	}
	if ends != l.lastCBC && p.Src.IsValid() && len(l.sides) < maxSenders {
		l.lastCBC = ends
		l.sides[nodeOf(ends[0], ends[1])], l.sides[nodeOf(ends[1], ends[0])] = compat.CBC, compat.RAN
	}
}

// guess picks the side whose version the PDU fits better or, failing that, the worse direction.
func (l *link) guess(data []byte) compat.Side {
	cbc, ran := misfit(l.down.From(), data), misfit(l.up.From(), data)
	if cbc == ran {
		var down, up compat.Checked
		_ = l.down.Check(&down, data, compat.Options{Brief: true}) // judge meets any error again
		_ = l.up.Check(&up, data, compat.Options{Brief: true})
		cbc, ran = int(up.Verdict), int(down.Verdict)
	}
	if ran < cbc {
		return compat.RAN
	}
	return compat.CBC
}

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
