package core

import "github.com/sabpcompat/sabpcompat/core/schema"

// Search returns the identities (PLMNs, LACs and other area codes) for which match
// is true. It is much faster than a walk over [Value]s.
//
// Plumbing: the check for forbidden values uses it.
func (p *PDU) Search(match func(role schema.Role, octets []byte) bool) []Value {
	if !p.whole || !p.message.HoldsIdentity() {
		return nil
	}
	s := searcher{p, match}
	return s.within(nil, p.message, 0)
}

type searcher struct {
	pdu   *PDU
	match func(schema.Role, []byte) bool
}

func (s *searcher) within(found []Value, t *schema.Type, parent uint32) []Value {
	nodes := s.pdu.nodes
	end := parent + nodes[parent].size
	if entry := t.Child(0); t.Kind() == schema.List && entry.Flat() > 0 {
		return s.flatEntries(found, entry, parent+1, end)
	}
	for at := parent + 1; at < end; at += nodes[at].size {
		switch n := &nodes[at]; {
		case n.kind.IsString():
			if role := t.FieldRole(int(n.key)); role.IsIdentity() && s.match(role, n.octets(s.pdu.data)) {
				found = append(found, s.pdu.valueAt(t, at, end))
			}
		case n.size > 1:
			if inner := childType(t, n.key); inner.HoldsIdentity() {
				found = s.within(found, inner, at)
			}
		}
	}
	return found
}

// flatEntries strides through a list whose entries all have the same nodes.
func (s *searcher) flatEntries(found []Value, entry *schema.Type, start, end uint32) []Value {
	width := uint32(entry.Len()) + 1
	for i := range width - 1 {
		role := entry.FieldRole(int(i))
		for at := start; at < end && role.IsIdentity(); at += width {
			if s.match(role, s.pdu.nodes[at+1+i].octets(s.pdu.data)) {
				found = append(found, s.pdu.valueAt(entry, at+1+i, at+width))
			}
		}
	}
	return found
}
