package traffic

import (
	"cmp"
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Sender is a node whose version is being worked out.
type Sender struct {
	Node     Node
	detector *compat.Detector
	pdus     int
	places   map[int]string      // of the PDUs that gave a clue, by their number among this sender's
	settled  *schema.Version     // its likeliest version, once all its PDUs have been weighed
	possible []*schema.Version   // what the detector has for candidates; nil after a new clue
	sides    [compat.RAN + 1]int // how many of its PDUs only that side sends
	doubted  bool                // a warning has said that it could be of another version
}

func newSender(node Node, p schema.Protocol) *Sender {
	return &Sender{Node: node, detector: compat.NewDetector(p), places: map[int]string{}}
}

// Senders tells the senders of some traffic apart. The zero value is ready for use.
type Senders struct {
	// Protocol is that of all the traffic, if it is known beforehand.
	Protocol schema.Protocol

	byKey map[senderKey]*Sender
	all   []*Sender
}

// senderKey has the protocol too, since one CBC may speak both.
type senderKey struct {
	node     Node
	protocol schema.Protocol
}

// All returns the senders, in the order in which they were first seen.
func (s *Senders) All() []*Sender { return s.all }

// Of returns the sender of p. All PDUs without addresses have one sender for each protocol.
func (s *Senders) Of(p PDU) *Sender {
	key := senderKey{NodeOf(p.Src, p.Dst), cmp.Or(s.Protocol, p.Protocol)}
	if key.protocol == schema.OtherProtocol {
		key.protocol = compat.Identify(p.Data)
	}
	if s.byKey[key] == nil && len(s.all) >= maxNodes {
		key.node = Node{}
	}
	if known := s.byKey[key]; known != nil {
		return known
	}
	sender := newSender(key.node, key.protocol)
	if s.byKey == nil {
		s.byKey = map[senderKey]*Sender{}
	}
	s.byKey[key] = sender
	s.all = append(s.all, sender)
	return sender
}

// Add weighs p as evidence of its sender's version. The error is that of damage,
// or of a PDU that no version decodes.
func (s *Senders) Add(p PDU) error {
	if p.Err != nil {
		return p.Err
	}
	_, err := s.Of(p).add(p)
	return err
}

// Settle says that all of the traffic has been added, so that each sender's likeliest version is final.
func (s *Senders) Settle() {
	for _, sender := range s.all {
		if candidates := sender.detector.Candidates(); len(candidates) > 0 {
			sender.settled = candidates[0]
		}
	}
}

// add returns the version that fits p best, given the PDUs before it.
func (s *Sender) add(p PDU) (*schema.Version, error) {
	s.pdus++
	clues := s.detector.Clues()
	v, err := s.detector.Add(p.Data)
	if h, headerErr := core.ParseHeader(p.Data); headerErr == nil {
		s.sides[compat.Sender(h, v)]++
	}
	if s.detector.Clues() > clues {
		s.places[s.pdus] = p.Place()
		s.possible = nil
	}
	return v, err
}

// candidates returns a version for each wire format that the sender may have, the likeliest first.
func (s *Sender) candidates() []*schema.Version {
	if s.possible == nil {
		s.possible = s.detector.Candidates()
	}
	return s.possible
}

// Side says which end of a link the sender is, if all its PDUs agree on that.
func (s *Sender) Side() compat.Side {
	switch cbc, ran := s.sides[compat.CBC], s.sides[compat.RAN]; {
	case cbc > 0 && ran == 0:
		return compat.CBC
	case ran > 0 && cbc == 0:
		return compat.RAN
	}
	return compat.EitherSide
}

// Likely returns a version for each wire format that the sender is likely to have, the likeliest first.
func (s *Sender) Likely() []*schema.Version {
	likely := s.Detection().Likely
	return slices.DeleteFunc(s.detector.Candidates(), func(v *schema.Version) bool { return !slices.Contains(likely, v) })
}

// Detection returns what the sender's PDUs so far say of its version.
func (s *Sender) Detection() compat.Detection { return s.detector.Result() }

// PlaceOf says where the PDU that gave a clue is.
func (s *Sender) PlaceOf(clue compat.Clue) string { return s.places[clue.PDU] }
