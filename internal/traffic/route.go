package traffic

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Route is from which version to which a PDU goes.
type Route struct {
	// Pairs has several if a version is in doubt, the most likely first, and none if no version fits.
	Pairs compat.Candidates
	Hop   *Hop // nil unless the PDU is of a link
}

// check judges a PDU, and returns the pair that the verdict is of. That is nil if there is none.
func (r Route) check(result *compat.Checked, data []byte, o compat.Options) (*compat.Pair, error) {
	err := r.Pairs.Check(result, data, o)
	if len(r.Pairs) == 0 {
		return nil, err
	}
	if err != nil && isInDoubt(err) && r.Pairs[0].From().Protocol().Profile().Partial {
		if pair := r.unlessMisread(data); pair != nil {
			return pair, pair.Check(result, data, o)
		}
	}
	return r.Pairs[0], err
}

// unlessMisread returns the pair with the best verdict, or nil if any misreads the PDU. The few messages of a
// base station hardly ever settle its version. But its answer shows a rejection, so only a misread can hide.
func (r Route) unlessMisread(data []byte) (best *compat.Pair) {
	least := NeverFail
	for _, pair := range r.Pairs {
		var result compat.Checked
		switch err := pair.Check(&result, data, compat.Options{Brief: true}); {
		case err != nil:
		case result.Verdict == compat.Misread:
			return nil
		case result.Verdict < least:
			best = pair
			least = result.Verdict
		}
	}
	return best
}

// Router finds the route of each PDU, in the order of the input.
type Router interface {
	Route(p PDU) Route
}

// oneWay routes every PDU alike.
type oneWay Route

// OneWay returns the Router for traffic that all goes from one version to another.
func OneWay(from, to *schema.Version) (Router, error) {
	pair, err := compat.NewPair(from, to)
	return oneWay{Pairs: compat.Candidates{pair}}, err
}

func (w oneWay) Route(PDU) Route { return Route(w) }

// towards routes each PDU from the versions that its sender may have.
type towards struct {
	senders *Tracker
	pairs   map[*Party]compat.Candidates
}

// Towards returns the Router from each of the senders to one version. The tracker
// must have been given all of the traffic.
func (t *Tracker) Towards(to *schema.Version) (Router, error) {
	router := towards{t, map[*Party]compat.Candidates{}}
	for _, sender := range t.all {
		for _, from := range sender.candidates() {
			pair, err := t.pair(from, to)
			if err != nil {
				return nil, err
			}
			router.pairs[sender] = append(router.pairs[sender], pair)
		}
	}
	return router, nil
}

func (t towards) Route(p PDU) Route { return Route{Pairs: t.pairs[t.senders.Sender(p)]} }

// pair plans each pair once, since many nodes share a version.
func (t *Tracker) pair(from, to *schema.Version) (*compat.Pair, error) {
	key := [2]*schema.Version{from, to}
	if known := t.pairs[key]; known != nil {
		return known, nil
	}
	pair, err := compat.NewPair(from, to)
	if err != nil {
		return nil, err
	}
	if t.pairs == nil {
		t.pairs = map[[2]*schema.Version]*compat.Pair{}
	}
	t.pairs[key] = pair
	return pair, nil
}

// routeKey is what the PDUs that have one route share. Thousands of nodes may be alike.
type routeKey struct {
	header   core.Header
	from, to *likeness
}

// likeness is what some parties share that are routed alike.
type likeness struct{ versions string }

func (t *Tracker) likenessOf(p *Party) *likeness {
	if p.like != nil {
		return p.like
	}
	key := likeness{fmt.Sprint(p.Protocol, p.Versions())}
	if p.IsProxy {
		key.versions += fmt.Sprint(" proxy ", p.candidates())
	}
	if t.likenesses[key] == nil {
		t.likenesses[key] = &key
	}
	p.like = t.likenesses[key]
	return p.like
}

// Route returns a pair for each way in which the versions of its two parties could treat a PDU.
func (t *Tracker) Route(p PDU) Route {
	hop := t.hopOf(p)
	author := hop.From
	switch {
	case hop.To.IsProxy:
		t.relay.receive(p.Data, hop.From)
	case hop.From.IsProxy:
		// What the proxy passes on unchanged is still in the version of the node that wrote it.
		if origin := t.relay.originOf(p.Data); origin != nil && origin.Side == author.Side {
			author = origin
		}
	case t.between[author.Side] != nil && !t.isNextHop(author.Protocol):
		return Route{t.between[author.Side], hop}
	}
	h, _ := core.ParseHeader(p.Data) // a damaged header is one more key
	key := routeKey{h, t.likenessOf(author), t.likenessOf(hop.To)}
	pairs, known := t.routes[key]
	if !known {
		pairs = t.pairsFor(h, author, hop.To)
		t.routes[key] = pairs
	}
	return Route{pairs, hop}
}

func (t *Tracker) pairsFor(h core.Header, from, to *Party) (pairs compat.Candidates) {
	add := func(sender, receiver *schema.Version) {
		// Versions of two protocols have no pair, and so give no verdict.
		if pair, err := t.pair(sender, receiver); err == nil {
			pairs = append(pairs, pair)
		}
	}
	for _, v := range distinctFor(h, spokenAlike(from, to)) {
		add(v, v)
	}
	if len(pairs) > 0 {
		return pairs
	}
	for _, sender := range distinctFor(h, from.Versions()) {
		for _, receiver := range distinctFor(h, to.Versions()) {
			add(sender, receiver)
		}
	}
	return pairs
}

// spokenAlike returns the versions that the proxy may share with a node. It is set up to speak
// each node's own, and is taken to do so unless what it has written speaks against that.
func spokenAlike(from, to *Party) []*schema.Version {
	switch {
	case to.IsProxy:
		return from.Versions()
	case from.IsProxy:
		return slices.DeleteFunc(slices.Clone(to.Versions()), func(v *schema.Version) bool {
			return v.Evidence() != schema.Supplied && !HasFormatOf(from.candidates(), v)
		})
	}
	return nil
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
