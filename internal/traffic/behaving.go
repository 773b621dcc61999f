package traffic

import (
	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// behaving routes to an RNC or MME that departs from the specification.
type behaving struct {
	Router
	behaviour *policy.Behaviour
	pairs     map[*compat.Pair]*compat.Pair // its own, for each of the shared ones
}

// Behaving returns a Router whose receivers have a behaviour, as far as they are of its protocol and no CBCs.
func Behaving(r Router, b *policy.Behaviour) Router {
	return behaving{r, b, map[*compat.Pair]*compat.Pair{}}
}

func (b behaving) Route(p PDU) Route {
	route := b.Router.Route(p)
	if route.Hop != nil && route.Hop.To.Side == compat.CBC {
		return route
	}
	own := make(compat.Candidates, len(route.Pairs))
	for i, shared := range route.Pairs {
		if b.pairs[shared] == nil {
			b.pairs[shared] = shared
			if shared.To().Protocol() == b.behaviour.Protocol {
				b.pairs[shared] = shared.With(b.behaviour)
			}
		}
		own[i] = b.pairs[shared]
	}
	return Route{own, route.Hop}
}
