package traffic

import (
	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Router says from which version to which a PDU goes. If its sender's version is in
// doubt there are several pairs, the most likely first; if no version fits, there is none.
type Router interface {
	Route(p PDU) compat.Candidates
}

// oneWay routes every PDU alike.
type oneWay compat.Candidates

// OneWay returns the Router for traffic that all goes from one version to another.
func OneWay(from, to *schema.Version) (Router, error) {
	pair, err := compat.NewPair(from, to)
	return oneWay{pair}, err
}

func (w oneWay) Route(PDU) compat.Candidates { return compat.Candidates(w) }

// towards routes each PDU from the versions that its sender may have.
type towards struct {
	senders *Senders
	pairs   map[*Sender]compat.Candidates
}

// Towards returns the Router from each of the senders to one version. The senders
// must have been given all of the traffic.
func (s *Senders) Towards(to *schema.Version) (Router, error) {
	t := towards{s, map[*Sender]compat.Candidates{}}
	planned := map[*schema.Version]*compat.Pair{} // many senders share a version
	for _, sender := range s.All() {
		for _, from := range sender.detector.Candidates() {
			if planned[from] == nil {
				pair, err := compat.NewPair(from, to)
				if err != nil {
					return nil, err
				}
				planned[from] = pair
			}
			t.pairs[sender] = append(t.pairs[sender], planned[from])
		}
	}
	return t, nil
}

func (t towards) Route(p PDU) compat.Candidates { return t.pairs[t.senders.Of(p)] }
