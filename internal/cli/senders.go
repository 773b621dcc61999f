package cli

import (
	"net/netip"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// maxSenders is how many senders are told apart. Any more count as one.
const maxSenders = 10_000

// sender is a node whose version is being worked out.
type sender struct {
	name       string
	detector   *compat.Detector
	candidates compat.Candidates
	warned     bool
}

type senderKey struct {
	node     netip.AddrPort
	protocol schema.Protocol
}

// senders keeps a detector for each node, in the order first seen.
type senders struct {
	protocol schema.Protocol // if it is known beforehand
	byKey    map[senderKey]*sender
	all      []*sender
}

// nodeOf names a node by its address. Only where both ends share one does the port count.
func nodeOf(own, other netip.AddrPort) netip.AddrPort {
	if own.Addr() == other.Addr() {
		return own
	}
	return netip.AddrPortFrom(own.Addr(), 0)
}

// of returns the sender of p. All PDUs without addresses have one, for each protocol.
func (s *senders) of(p pdu) *sender {
	key := senderKey{nodeOf(p.Src, p.Dst), s.protocol}
	if key.protocol == schema.OtherProtocol {
		if key.protocol = p.Protocol; key.protocol == schema.OtherProtocol {
			key.protocol = compat.Identify(p.Data)
		}
	}
	if s.byKey[key] == nil && len(s.all) >= maxSenders {
		key.node = netip.AddrPort{}
	}
	if known := s.byKey[key]; known != nil {
		return known
	}
	found := &sender{name: "input", detector: compat.NewDetector(key.protocol)}
	if key.node.Port() != 0 {
		found.name = key.node.String()
	} else if key.node.IsValid() {
		found.name = key.node.Addr().String()
	}
	if s.byKey == nil {
		s.byKey = map[senderKey]*sender{}
	}
	s.byKey[key], s.all = found, append(s.all, found)
	return found
}

// pairsTo returns the function that gives the pairs from a PDU's sender to a target.
// With a nil from, it reads the inputs once to detect each sender's versions.
func (in *inputs) pairsTo(from, to *schema.Version) (func(pdu) compat.Candidates, error) {
	if from != nil {
		pair, err := compat.NewPair(from, to)
		only := compat.Candidates{pair}
		return func(pdu) compat.Candidates { return only }, err
	}
	in.protocol = to.Protocol()
	nodes := senders{protocol: to.Protocol()}
	if err := in.spoolStreams(); err != nil {
		return nil, err
	}
	_, _, err := in.scan(func(p pdu) error {
		if p.Err == nil {
			_, _ = nodes.of(p).detector.Add(p.Data) // the second reading reports what does not decode
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, node := range nodes.all {
		for _, v := range node.detector.Candidates() {
			pair, err := compat.NewPair(v, to)
			if err != nil {
				return nil, err
			}
			node.candidates = append(node.candidates, pair)
		}
		in.notes.Linef("note: sender %s: %s", node.name, conclusion(node.detector.Result()))
	}
	return func(p pdu) compat.Candidates { return nodes.of(p).candidates }, nil
}
