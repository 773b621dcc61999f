package warning

import (
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// The limits on what an [Air] keeps.
const (
	MaxWarnings = 30_000  // counting one for each node that is given it
	MaxAreas    = 500_000 // counting one for each of those warnings
	MaxPool     = 64      // nodes that may lead to the same cells
	maxKept     = 1_000_000
)

// Air is what is being broadcast, as far as the events so far show. The zero value is ready for use.
type Air struct {
	Warnings []*Warning // in the order of their first requests
	// Limited is set once a limit has kept an event from having its whole effect.
	Limited bool

	byCode map[Name][]*Warning
	peers  map[Peer]*presence
	first  map[schema.Protocol][]Peer // up to one more than MaxPool
	geo    geography

	legs, areas int
	kept        int // areas in the reaches that are kept, and those that have been heard of
}

// presence is the warnings that a node may have on the air.
type presence struct {
	live  []*Leg
	sweep sweep // its latest
}

// Warning is one identifier and serial number, through however many nodes it goes.
type Warning struct {
	Name
	Legs []*Leg
	// Stations is what its base stations have shown on their own links, if the input has those.
	Stations Shown

	byPeer map[Peer]*Leg // nil while there are few
	since  int           // the index of its first request
	heard  *heard        // of its stops, through whichever node
}

func (w *Warning) leg(peer Peer) *Leg {
	if w == nil {
		return nil
	}
	if w.byPeer != nil {
		return w.byPeer[peer]
	}
	if at := slices.IndexFunc(w.Legs, func(l *Leg) bool { return l.Peer == peer }); at >= 0 {
		return w.Legs[at]
	}
	return nil
}

func (w *Warning) add(l *Leg) {
	const few = 8
	w.Legs = append(w.Legs, l)
	switch {
	case w.byPeer != nil:
		w.byPeer[l.Peer] = l
	case len(w.Legs) > few:
		w.byPeer = map[Peer]*Leg{}
		for _, other := range w.Legs {
			w.byPeer[other.Peer] = other
		}
	}
}

// Find returns nil for a warning that nothing has started.
func (a *Air) Find(name Name) *Warning {
	for _, w := range a.byCode[name.code()] {
		if w.Name == name {
			return w
		}
	}
	return nil
}

// meet notes that a node has been asked for something.
func (a *Air) meet(peer Peer) {
	if a.peers == nil {
		a.peers = map[Peer]*presence{}
		a.first = map[schema.Protocol][]Peer{}
		a.byCode = map[Name][]*Warning{}
		a.geo = geography{}
	}
	if a.peers[peer] != nil {
		return
	}
	a.peers[peer] = new(presence)
	if first := a.first[peer.Protocol]; len(first) <= MaxPool {
		a.first[peer.Protocol] = append(first, peer)
	}
}

// legFor returns the leg of a warning that goes to a node, or nil if there is no room for a new one.
func (a *Air) legFor(name Name, peer Peer, at Mark) *Leg {
	w := a.Find(name)
	if l := w.leg(peer); l != nil {
		return l
	}
	if a.legs >= MaxWarnings || a.areas >= MaxAreas {
		a.Limited = true
		return nil
	}
	if w == nil {
		w = &Warning{Name: name, since: at.Index}
		a.Warnings = append(a.Warnings, w)
		a.byCode[name.code()] = append(a.byCode[name.code()], w)
	}
	l := &Leg{Warning: w, Peer: peer, air: a}
	w.add(l)
	a.legs++
	return l
}

// pool returns the nodes whose warnings an event at one of them may be about. Base stations
// hang on every MME of a pool, and no PDU says which MMEs form one.
func (a *Air) pool(peer Peer) []Peer {
	if all := a.first[peer.Protocol]; Relays(peer.Protocol) && len(all) <= MaxPool {
		return all
	}
	return []Peer{peer}
}

// namedBy returns the legs that a node takes a name to refer to.
func (a *Air) namedBy(name Name, peer Peer) []*Leg {
	var legs []*Leg
	for _, w := range a.byCode[name.code()] {
		if w.Name != name && !dialects[peer.Protocol].byCode {
			continue
		}
		for _, other := range a.pool(peer) {
			if l := w.leg(other); l != nil {
				legs = append(legs, l)
			}
		}
	}
	return legs
}

// liveAt returns the legs of some nodes that may still be held at a time.
func (a *Air) liveAt(peers []Peer, now time.Time) []*Leg {
	var legs []*Leg
	for _, peer := range peers {
		p := a.peers[peer]
		p.live = slices.DeleteFunc(p.live, func(l *Leg) bool {
			l.isLive = l.held > 0 && (l.endless || now.Before(l.until))
			return !l.isLive
		})
		legs = append(legs, p.live...)
	}
	return legs
}

// keep returns what is remembered of a request's reach.
func (a *Air) keep(r *Reach, peer Peer) *Reach {
	size := len(r.Via) + len(r.Areas)
	switch {
	case r.kept:
	case !Relays(peer.Protocol) || a.kept+size > maxKept:
		return untold
	default:
		r.kept = true
		a.kept += size
	}
	return r
}
