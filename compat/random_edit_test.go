package compat_test

import (
	"maps"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// edited returns a message with one or two edits of the kinds that change requests and vendors make.
func (m *maker) edited(message *shape) *shape {
	message = message.clone()
	for range 1 + m.IntN(3)/2 {
		all := message.all()[1:]
		switch s := pick(m, all...); {
		case s.kind == schema.Container:
			m.editContainer(s, pick(m, slices.DeleteFunc(all, func(s *shape) bool { return s.kind != schema.Container })...))
		case m.oneIn(5):
			m.respell(s)
		case len(s.parts) > 0:
			m.editMembers(s)
		default:
			m.editBounds(s)
		}
	}
	return message
}

func (m *maker) editContainer(s, other *shape) {
	i := m.IntN(len(s.parts))
	ie := s.parts[i]
	switch m.IntN(9) {
	case 0:
		s.parts = slices.Insert(s.parts, i, m.piece(s, 1))
	case 1:
		ie.reject = !ie.reject
	case 2:
		ie.optional = !ie.optional || s.lo > 0
	case 3:
		ie.id += 30000
	case 4:
		ie.name = m.name("I")
	case 5:
		slices.Reverse(s.parts)
	case 6:
		ie.id, s.parts[0].id = s.parts[0].id, ie.id
	default:
		if len(s.parts) == 1 || slices.Contains(ie.shape.all(), other) {
			return
		}
		s.parts = slices.Delete(s.parts, i, i+1)
		if m.oneIn(2) {
			ie.optional = ie.optional || other.lo > 0
			other.parts = append(other.parts, ie)
		}
	}
}

func (m *maker) editMembers(s *shape) {
	i, j := m.IntN(len(s.parts)), m.IntN(len(s.parts))
	switch m.IntN(12) {
	case 0, 1, 2:
		s.parts = append(s.parts, m.piece(s, 1))
		if !s.marker {
			s.root++
		}
	case 3:
		at := pick(m, i, s.root)
		s.parts = slices.Insert(s.parts, at, m.piece(s, 1))
		if at <= s.root {
			s.root++
		}
	case 4:
		if i = pick(m, i, len(s.parts)-1); i >= s.root || s.root > 1 {
			s.parts = slices.Delete(s.parts, i, i+1)
			s.root -= min(max(s.root-i, 0), 1)
		}
	case 5:
		s.parts[i], s.parts[j] = s.parts[j], s.parts[i]
	case 6:
		if a, b := s.parts[i], s.parts[j]; a.name[0] == b.name[0] {
			a.name, b.name = b.name, a.name
		}
	case 7:
		s.marker = !s.marker
		s.root = len(s.parts)
	case 8:
		s.parts[i].optional = !s.parts[i].optional || s.parts[i].name == "iE-Extensions"
	case 9:
		s.parts[i].name = m.name(strings.ToLower(s.parts[i].name[:1])) // a wrapper stays one
	case 10:
		s.inOctets = s.kind == schema.Sequence && !s.inOctets
	default:
		if s.marker {
			s.root = 1 + i
		}
	}
}

func (m *maker) editBounds(s *shape) {
	switch kind := m.IntN(8); {
	case len(s.names) > 0 && kind < 3:
		s.names = maps.Clone(s.names)
		n := slices.Min(slices.Collect(maps.Keys(s.names)))
		name := s.names[n]
		s.names[n] = pick(m, m.name("n"), s.names[n^1], "")
		if kind == 0 && s.names[n] == s.names[n^1] || kind == 1 {
			s.names[n^1] = name
		} else if s.names[n] == s.names[n^1] {
			s.names[n] = name
		}
	case s.kind == schema.Null || s.kind == schema.Boolean || kind == 3:
		*s = *m.shape(0)
		if m.oneIn(4) {
			*s = shape{kind: schema.List, lo: 1, hi: 4, entry: m.shape(0)}
		}
	case len(s.names) > 0:
		s.hi += pick[int64](m, 1, 100)
	case kind == 4:
		s.marker = !s.marker
	case kind == 5:
		s.lo = min(s.lo+1, s.hi)
	default:
		s.hi = max(s.lo+1, s.hi+pick[int64](m, -1, 1, 1, 2, 100, s.hi))
	}
	// Erlang aligns a text of two characters, and our reader takes none of one.
	s.text = s.text && s.hi > 2
}

// respell writes a type in another way, which may or may not have the same bits.
func (m *maker) respell(s *shape) {
	isFixed := s.lo == s.hi && !s.marker && !s.text && s.names == nil
	switch {
	case s.kind == schema.Boolean:
		*s = shape{kind: schema.Enumerated, root: 2, parts: []*piece{{name: "false"}, {name: "true"}}}
		if m.oneIn(3) {
			slices.Reverse(s.parts)
		}
	case s.kind == schema.OctetString && isFixed && s.lo <= 4:
		*s = *pick(m, &shape{kind: schema.BitString, lo: 8 * s.lo, hi: 8 * s.lo}, &shape{kind: schema.Integer, hi: 1<<(8*s.lo) - 1})
	case s.kind == schema.BitString && isFixed:
		*s = shape{kind: schema.Integer, hi: 1<<s.lo - 1}
	default:
		inner := *s
		*s = shape{kind: pick(m, schema.Sequence, schema.Sequence, schema.Choice), root: 1, marker: m.oneIn(6)}
		s.parts = []*piece{{name: m.name("w"), shape: &inner}}
	}
}
