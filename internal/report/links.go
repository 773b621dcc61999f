package report

import (
	"net/netip"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// link is the requests of one direction.
type link struct {
	pending      traffic.Pending[*Exchange]
	lingering    map[traffic.Subject]*Exchange
	blamed       map[traffic.Subject]*blame
	ports        ports // of the latest request
	lastAnswered int   // the index of the latest request that has got an answer

	takesOtherPPID bool // a request with a wrong PPID has got one
}

// ports is what stays the same on all the paths of an SCTP association.
type ports struct {
	src, dst uint16
	side     compat.Side // of the sender
}

// linkKey has a base station's port too, since several may have one address.
type linkKey struct {
	hop  *traffic.Hop
	port uint16
}

func keyOf(hop *traffic.Hop, receiver netip.AddrPort) linkKey {
	if isToStations(hop.To.Protocol) && hop.To.Side == compat.RAN {
		return linkKey{hop, receiver.Port()}
	}
	return linkKey{hop: hop}
}

// links finds the requests that a PDU may answer.
type links struct {
	byKey   map[linkKey]*link
	waiting map[ports]map[*link]bool // those that have a request with no answer
}

// asked returns the link of a request that is about to wait.
func (all *links) asked(p traffic.PDU, hop *traffic.Hop) *link {
	l := all.byKey[keyOf(hop, p.Dst)]
	if l == nil {
		l = new(link)
		l.pending.Suspect = func(e *Exchange) bool { return e.Verdict != nil && *e.Verdict == compat.Rejected }
		all.byKey[keyOf(hop, p.Dst)] = l
	}
	if !hop.From.Protocol.Profile().SCTP {
		return l
	}
	all.leave(l)
	l.ports = ports{p.Src.Port(), p.Dst.Port(), hop.From.Side}
	if all.waiting[l.ports] == nil {
		all.waiting[l.ports] = map[*link]bool{}
	}
	all.waiting[l.ports][l] = true
	return l
}

// settled is told that a request of a link no longer waits.
func (all *links) settled(l *link) {
	if l.pending.Len() == 0 {
		all.leave(l)
	}
}

func (all *links) leave(l *link) {
	delete(all.waiting[l.ports], l)
	if len(all.waiting[l.ports]) == 0 {
		delete(all.waiting, l.ports)
	}
}

// answered returns the link whose requests a PDU may answer, or nil. A multi-homed
// node may answer from an address to which nothing was sent, but on the same ports.
func (all *links) answered(p traffic.PDU, hop *traffic.Hop) *link {
	if l := all.byKey[keyOf(hop.Back, p.Src)]; l != nil {
		return l
	}
	if alike := all.waiting[ports{p.Dst.Port(), p.Src.Port(), hop.To.Side}]; len(alike) == 1 {
		for l := range alike {
			return l
		}
	}
	return nil
}
