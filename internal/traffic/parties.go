package traffic

import (
	"cmp"
	"net/netip"
	"slices"
	"sync"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Party is a node in its part as a CBC, or as an RNC or MME.
type Party struct {
	*Sender
	Protocol schema.Protocol
	Side     compat.Side
	Named    *schema.Version // by the user, if at all
	IsProxy  bool

	versions []*schema.Version // that it is taken to have, the likeliest first
}

// Parties is a [Router] for links of which a version is not known. It must be given all
// of the traffic first. It goes by the likely versions: any node could be of an old one
// that sends unusual criticalities, and so hardly a verdict would be certain.
type Parties struct {
	CBC, RAN *schema.Version // nil if it is to be detected
	Protocol schema.Protocol // of all the traffic, if that is known

	byKey map[partyKey]*Party
	all   []*Party
	hops  map[hopKey]*Hop
	pairs map[[2]*schema.Version]*compat.Pair
	last  [2]recentHop
}

type partyKey struct {
	node     Node
	protocol schema.Protocol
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
	routes   map[core.Header]compat.Candidates
}

// All returns the parties, in the order in which they were first seen.
func (s *Parties) All() []*Party { return s.all }

// Add weighs p as evidence of its sender's version.
func (s *Parties) Add(p PDU) error {
	if p.Err != nil {
		return p.Err
	}
	from := s.Hop(p).From
	from.IsProxy = from.IsProxy || p.Leg == capture.Relayed
	_, err := from.add(p)
	return err
}

// Settle says that all of the traffic has been added, so that each party's versions are final.
func (s *Parties) Settle() {
	for _, p := range s.all {
		p.versions = nil
	}
}

// Versions returns those that a party is taken to have. There is none if its PDUs contradict each other.
func (p *Party) Versions() []*schema.Version {
	switch {
	case p.Named != nil && !p.IsProxy:
		return []*schema.Version{p.Named}
	case p.versions == nil:
		p.versions = append([]*schema.Version{}, p.Likely()...)
	}
	return p.versions
}

// Misfits reports whether a party's PDUs speak against the built-in version that it is said to have.
func (p *Party) Misfits() bool {
	sameFormat := func(v *schema.Version) bool { return len(compat.Formats([]*schema.Version{v, p.Named})) == 1 }
	return p.Named.Evidence() != schema.Supplied && !slices.ContainsFunc(p.Likely(), sameFormat)
}

// Hop returns the way that a PDU takes.
func (s *Parties) Hop(p PDU) *Hop {
	key := hopKey{partyKey{NodeOf(p.Src, p.Dst), cmp.Or(s.Protocol, p.Protocol), compat.EitherSide}, NodeOf(p.Dst, p.Src)}
	if key.from.protocol == schema.OtherProtocol {
		key.from.protocol = compat.Identify(p.Data)
	}
	if h, err := core.ParseHeader(p.Data); err == nil {
		key.from.side = compat.Sender(h, s.CBC, s.RAN, newest[key.from.protocol]())
	}
	if key.from.side == compat.EitherSide {
		// It is mostly the RNC or MME that reports errors.
		key.from.side = compat.CBC
		if known := s.hops[key]; known == nil || !p.Src.IsValid() {
			key.from.side = compat.RAN
		}
	}
	recent := &s.last[key.from.side-compat.CBC]
	if recent.Hop == nil || recent.src != p.Src || recent.dst != p.Dst || recent.From.Protocol != key.from.protocol {
		*recent = recentHop{p.Src, p.Dst, s.hop(key)}
	}
	return recent.Hop
}

func (s *Parties) hop(key hopKey) *Hop {
	if s.hops[key] == nil && len(s.hops) >= 2*maxNodes {
		key.from.node = Node{}
		key.to = Node{}
	}
	if known := s.hops[key]; known != nil {
		return known
	}
	if s.hops == nil {
		s.hops = map[hopKey]*Hop{}
		s.byKey = map[partyKey]*Party{}
		s.pairs = map[[2]*schema.Version]*compat.Pair{}
	}
	back := hopKey{partyKey{key.to, key.from.protocol, compat.CBC + compat.RAN - key.from.side}, key.from.node}
	h := &Hop{From: s.party(key.from), To: s.party(back.from)}
	h.Back = &Hop{From: h.To, To: h.From, Back: h}
	s.hops[key] = h
	s.hops[back] = h.Back
	return h
}

func (s *Parties) party(key partyKey) *Party {
	if s.byKey[key] == nil {
		p := &Party{Sender: newSender(key.node, key.protocol), Protocol: key.protocol, Side: key.side, Named: s.CBC}
		if key.side == compat.RAN {
			p.Named = s.RAN
		}
		s.byKey[key] = p
		s.all = append(s.all, p)
	}
	return s.byKey[key]
}

// Route returns a pair for each way in which the likely versions could treat a PDU.
func (s *Parties) Route(p PDU) compat.Candidates {
	hop := s.Hop(p)
	h, _ := core.ParseHeader(p.Data)
	route, known := hop.routes[h]
	if known {
		return route
	}
	from, to := hop.From.Versions(), hop.To.Versions()
	for _, sender := range distinctFor(h, from) {
		receivers := distinctFor(h, to)
		if hop.From.IsProxy || hop.To.IsProxy {
			receivers = []*schema.Version{sender} // the proxy speaks each node's own version
		}
		for _, receiver := range receivers {
			if pair := s.pair(sender, receiver); pair != nil {
				route = append(route, pair)
			}
		}
	}
	if hop.routes == nil {
		hop.routes = map[core.Header]compat.Candidates{}
	}
	hop.routes[h] = route
	return route
}

// distinctFor leaves out the versions that define a message just as an earlier one does.
func distinctFor(h core.Header, versions []*schema.Version) []*schema.Version {
	var distinct []*schema.Version
	for _, v := range versions {
		same := func(other *schema.Version) bool { return other.Message(h.Code, h.Kind) == v.Message(h.Code, h.Kind) }
		if !slices.ContainsFunc(distinct, same) {
			distinct = append(distinct, v)
		}
	}
	return distinct
}

// pair returns nil for versions that cannot be paired.
func (s *Parties) pair(from, to *schema.Version) *compat.Pair {
	key := [2]*schema.Version{from, to}
	if s.pairs[key] == nil {
		s.pairs[key], _ = compat.NewPair(from, to)
	}
	return s.pairs[key]
}

// newest gives the newest built-in version of each protocol, or nil.
var newest = func() map[schema.Protocol]func() *schema.Version {
	all := map[schema.Protocol]func() *schema.Version{}
	for _, p := range append(schema.Protocols(), schema.OtherProtocol) {
		all[p] = sync.OnceValue(func() *schema.Version {
			if versions := releases.All(p); len(versions) > 0 {
				return versions[len(versions)-1]
			}
			return nil
		})
	}
	return all
}()
