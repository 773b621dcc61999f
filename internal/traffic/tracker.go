package traffic

import (
	"cmp"
	"net/netip"
	"sync"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/releases"
)

// MaxLinks is how many links, or senders, are told apart. Any more count as one.
const MaxLinks = 100_000

// Tracker says who has sent each PDU, and of which version that node is.
//
// The zero value knows a node by its address and protocol alone. One from [NewTracker] also
// tells the two sides of a link apart, and is a [Router] for both of its directions.
type Tracker struct {
	// Protocol is that of all the traffic, if it is known beforehand.
	Protocol schema.Protocol
	// Stations has the version of the base stations of S1AP and NGAP, if that is named, for traffic that goes on to them.
	Stations map[schema.Protocol]*schema.Version
	// HasOtherTraffic says that PDUs of S1AP or NGAP have been kept from it.
	HasOtherTraffic bool
	// Merged is set once there have been more than [MaxLinks].
	Merged bool

	hasSides bool
	named    [compat.RAN + 1]*schema.Version   // by side; nil if it is to be detected
	between  [compat.RAN + 1]compat.Candidates // by the sender's side, if both are named

	byKey map[partyKey]*Party
	all   []*Party
	hops  map[hopKey]*Hop
	pairs map[[2]*schema.Version]*compat.Pair

	routes     map[routeKey]compat.Candidates
	likenesses map[likeness]*likeness

	recent  [compat.RAN + 1]recentHop
	weighed int // the index of the last PDU that has counted towards a standing
	relay   relay
}

type partyKey struct {
	node     Node
	protocol schema.Protocol // since one CBC may speak both
	side     compat.Side
}

type hopKey struct {
	from partyKey
	to   Node
}

// recentHop spares most PDUs the maps.
type recentHop struct {
	src, dst netip.AddrPort
	*Hop
}

// Hop is one direction between two parties.
type Hop struct {
	From, To *Party
	Back     *Hop

	standing *standing // of these two roles for the two addresses; Back shares it
}

// NewTracker returns one for the links between a CBC and its nodes. If either version is
// nil, it must be given all of the traffic with [Tracker.Add] before it routes any.
func NewTracker(cbc, ran *schema.Version, protocol schema.Protocol) (*Tracker, error) {
	t := &Tracker{Protocol: protocol, hasSides: true, routes: map[routeKey]compat.Candidates{}, likenesses: map[likeness]*likeness{}}
	t.named[compat.CBC] = cbc
	t.named[compat.RAN] = ran
	if cbc == nil || ran == nil {
		return t, nil
	}
	for _, side := range []compat.Side{compat.CBC, compat.RAN} {
		pair, err := compat.NewPair(t.named[side], t.named[opposite(side)])
		if err != nil {
			return nil, err
		}
		t.between[side] = compat.Candidates{pair}
	}
	return t, nil
}

func opposite(side compat.Side) compat.Side { return compat.CBC + compat.RAN - side }

// All returns the parties, in the order in which they were first seen.
func (t *Tracker) All() []*Party { return t.all }

// Add weighs p as evidence of its sender's version. The error is that of damage,
// or of a PDU that no version decodes.
func (t *Tracker) Add(p PDU) error {
	if p.Err != nil {
		return p.Err
	}
	if !t.hasSides {
		_, err := t.Sender(p).add(p)
		return err
	}
	hop := t.hopOf(p)
	if p.Leg != capture.Captured {
		t.relay.meet(p, hop)
	}
	_, err := hop.From.add(p)
	return err
}

// Settle says that all of the traffic has been added, so that each party's versions are final.
func (t *Tracker) Settle() {
	t.relay.markProxies()
	for _, p := range t.all {
		p.versions = nil
		p.like = nil
		if candidates := p.candidates(); len(candidates) > 0 {
			p.settled = candidates[0]
		}
		p.standing = standing{}
	}
	// A sender is told by the PDUs before it, whether or not there has been a first reading.
	for _, hop := range t.hops {
		*hop.standing = standing{}
	}
	t.weighed = 0
}

// Sender returns the sender of p, whatever its side. All PDUs without addresses have one sender for each protocol.
func (t *Tracker) Sender(p PDU) *Party {
	key := partyKey{node: NodeOf(p.Src, p.Dst), protocol: t.protocolOf(p), side: compat.EitherSide}
	if t.byKey[key] == nil && len(t.all) >= MaxLinks {
		t.Merged = true
		key.node = Node{}
	}
	return t.party(key)
}

func (t *Tracker) protocolOf(p PDU) schema.Protocol {
	if t.isNextHop(p.Protocol) {
		return p.Protocol
	}
	if t.between[compat.CBC] != nil {
		return t.Protocol
	}
	if known := cmp.Or(t.Protocol, p.Protocol); known != schema.OtherProtocol {
		return known
	}
	return compat.Identify(p.Data)
}

// isNextHop reports whether a protocol leads on from the links whose versions may be named.
func (t *Tracker) isNextHop(p schema.Protocol) bool {
	return t.Stations != nil && p != t.Protocol && p.Profile().Partial
}

// namedFor returns the version that is named for one side of a protocol, or nil.
func (t *Tracker) namedFor(p schema.Protocol, side compat.Side) *schema.Version {
	if !t.isNextHop(p) {
		return t.named[side]
	}
	// No built-in version may fit a user's ASN.1, so that holds for both ends.
	if v := t.Stations[p]; v != nil && (side == compat.RAN || v.Evidence() == schema.Supplied) {
		return v
	}
	return nil
}

// hopOf returns the way that a PDU takes.
func (t *Tracker) hopOf(p PDU) *Hop {
	protocol := t.protocolOf(p)
	side, weight := t.sideOf(p, protocol)
	recent := &t.recent[side]
	if recent.Hop == nil || recent.src != p.Src || recent.dst != p.Dst || recent.From.Protocol != protocol {
		*recent = recentHop{p.Src, p.Dst, t.hop(keyOfHop(p, protocol, side))}
	}
	if weight > 0 && p.Index != t.weighed {
		t.weighed = p.Index
		recent.standing.add(weight, p.Index)
		recent.From.standing.add(weight, p.Index)
		recent.To.standing.add(weight, p.Index)
	}
	return recent.Hop
}

func keyOfHop(p PDU, protocol schema.Protocol, side compat.Side) hopKey {
	return hopKey{partyKey{NodeOf(p.Src, p.Dst), protocol, side}, NodeOf(p.Dst, p.Src)}
}

func (t *Tracker) hop(key hopKey) *Hop {
	if t.hops[key] == nil && len(t.hops) >= 2*MaxLinks {
		t.Merged = true
		key.from.node = Node{}
		key.to = Node{}
	}
	if known := t.hops[key]; known != nil {
		return known
	}
	if t.hops == nil {
		t.hops = map[hopKey]*Hop{}
	}
	back := hopKey{partyKey{key.to, key.from.protocol, opposite(key.from.side)}, key.from.node}
	h := &Hop{From: t.party(key.from), To: t.party(back.from), standing: new(standing)}
	h.Back = &Hop{From: h.To, To: h.From, Back: h, standing: h.standing}
	t.hops[key] = h
	t.hops[back] = h.Back
	return h
}

func (t *Tracker) party(key partyKey) *Party {
	if known := t.byKey[key]; known != nil {
		return known
	}
	if t.byKey == nil {
		t.byKey = map[partyKey]*Party{}
	}
	p := &Party{
		Number: len(t.all), Node: key.node, Protocol: key.protocol, Side: key.side,
		Named: t.namedFor(key.protocol, key.side), detector: compat.NewDetector(key.protocol),
	}
	t.byKey[key] = p
	t.all = append(t.all, p)
	return p
}

var protocols = schema.Protocols()

// Newest returns the newest built-in version of a protocol, or nil if it has none.
func Newest(p schema.Protocol) *schema.Version {
	if both := ends(p); len(both) > 0 {
		return both[1]
	}
	return nil
}

// ends returns the oldest and the newest built-in version of a protocol, if it has any.
func ends(p schema.Protocol) []*schema.Version { return endsByProtocol[p]() }

var endsByProtocol = func() []func() []*schema.Version {
	all := make([]func() []*schema.Version, len(protocols)+1)
	for p := range all {
		all[p] = sync.OnceValue(func() []*schema.Version {
			if versions := releases.All(schema.Protocol(p)); len(versions) > 0 {
				return []*schema.Version{versions[0], versions[len(versions)-1]}
			}
			return nil
		})
	}
	return all
}()
