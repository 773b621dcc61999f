package traffic

import (
	"net/netip"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// Copies finds the requests that a proxy has passed on, in a capture that has both
// its legs and does not mark them, as a record of format version 1.
type Copies struct {
	Version *schema.Version

	open map[Subject][]original // requests with neither a copy nor an answer
	pdu  core.PDU
}

type original struct{ src, dst netip.AddrPort }

// IsCopy takes each PDU, the answers too.
func (c *Copies) IsCopy(p PDU) bool {
	if p.Err != nil || !p.Src.IsValid() || p.Leg != capture.Captured {
		return false
	}
	_ = c.pdu.DecodeLenient(c.Version, p.Data) // a copy may be of another version, but its numbers come first
	ref := ReferenceOf(&c.pdu)
	if c.open == nil || len(c.open) >= MaxLinks {
		c.open = map[Subject][]original{}
	}
	alike := c.open[ref.Subject]
	at := slices.Index(alike, original{p.Dst, p.Src})
	if ref.Part == Request {
		at = slices.IndexFunc(alike, func(o original) bool { return o.isPassedOnBy(p) })
	}
	switch {
	case at >= 0:
		c.open[ref.Subject] = slices.Delete(alike, at, at+1)
	case ref.Part == Request:
		c.open[ref.Subject] = append(alike[max(len(alike)-maxAwaited, 0):], original{p.Src, p.Dst})
	}
	return at >= 0 && ref.Part == Request
}

// isPassedOnBy is false for a CBC that tries again, or gives one warning to several nodes.
func (o original) isPassedOnBy(p PDU) bool {
	isFromReceiver := p.Src.Addr() == o.dst.Addr()
	isFromElsewhere := p.Src.Addr() != o.src.Addr()
	return p.Dst != o.dst && (isFromReceiver || isFromElsewhere)
}
