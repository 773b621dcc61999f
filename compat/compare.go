package compat

import (
	"bytes"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Diff and Check both walk two values side by side. This file holds what they
// share: which parts correspond, and when two simple values mean the same.

// isBranch reports whether the values at s are compared part by part.
func (s *site) isBranch() bool { return s.how == mapRecord || s.how == mapList || s.how == mapIEs }

// sameMeaning compares two values at a site that is not a branch.
func sameMeaning(s *site, a, b core.Value) bool {
	switch s.how {
	case mapNumber:
		return a.Int() == b.Int() && !slices.Contains(s.moved, a.Int())
	case mapEnum:
		if key := int(a.Int()); key < len(s.sources) {
			return s.sources[key].target == int(b.Int())
		}
		key, _ := extensionKey(s, int(a.Int()))
		return key == int(b.Int()) && !b.Known()
	case mapString:
		if s.role == schema.RoleContent && a.BitLen()%8 == 0 && b.BitLen()%8 == 0 {
			return bytes.Equal(meaningOfContent(s.from, a.Bytes()), meaningOfContent(s.to, b.Bytes()))
		}
		return a.BitLen() == b.BitLen() && bytes.Equal(a.Bytes(), b.Bytes())
	default:
		return false
	}
}

// part is a field or IE as two values have it. One of a and b may be absent. site
// is nil if neither version knows the part.
type part struct {
	site *site
	a, b core.Value
}

// eachField calls visit for each field that a or b has.
func eachField(s *site, a, b core.Value, visit func(part)) {
	for field := a.First(); field.Exists(); field = field.Next() {
		if key := field.Key(); key < len(s.sources) {
			visit(part{s.sources[key], field, b.At(s.sources[key].target)})
		} else if key, ok := extensionKey(s, key); ok && key >= len(s.targets) {
			visit(part{nil, field, b.At(key)})
		} else {
			visit(part{nil, field, core.Value{}})
		}
	}
	for field := b.First(); field.Exists(); field = field.Next() {
		if key := field.Key(); key < len(s.targets) {
			if !a.At(s.targets[key].source).Exists() {
				visit(part{s.targets[key], core.Value{}, field})
			}
		} else if key += s.from.Root() - s.to.Root(); key < len(s.sources) || a.Kind() != b.Kind() || !a.At(key).Exists() {
			visit(part{nil, core.Value{}, field})
		}
	}
}

// eachIE calls visit for each IE that a or b has, matching them by id and then by
// occurrence. It reports whether those that both have are in the same order.
func eachIE(s *site, a, b core.Value, visit func(part)) (inOrder bool) {
	a, b = a.First(), b.First()
	for ; a.Exists() && b.Exists() && a.Key() == b.Key(); a, b = a.Next(), b.Next() {
		visit(part{s.ie(a.Key()), a, b})
	}
	if !a.Exists() && !b.Exists() {
		return true
	}
	var rest []core.Value
	waiting := map[int][]int{} // by id, positions in rest
	for ; b.Exists(); b = b.Next() {
		waiting[b.Key()] = append(waiting[b.Key()], len(rest))
		rest = append(rest, b)
	}
	partners := make([]int, 0, len(rest))
	matched := make([]bool, len(rest))
	for ie := a; ie.Exists(); ie = ie.Next() {
		at := -1
		if queue := waiting[ie.Key()]; len(queue) > 0 {
			at, waiting[ie.Key()] = queue[0], queue[1:]
			matched[at] = true
		}
		partners = append(partners, at)
	}
	next := 0
	onlyInB := func(end int) {
		for ; next < end; next++ {
			if !matched[next] {
				visit(part{s.ie(rest[next].Key()), core.Value{}, rest[next]})
			}
		}
	}
	inOrder = true
	for _, at := range partners {
		p := part{site: s.ie(a.Key()), a: a}
		if at >= 0 {
			p.b, inOrder = rest[at], inOrder && at >= next
			onlyInB(at + 1)
		}
		visit(p)
		a = a.Next()
	}
	onlyInB(len(rest))
	return inOrder
}
