package compat

import (
	"bytes"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Diff and Check both walk two values side by side. This file holds what they
// share: which parts correspond, and when two simple values mean the same.

// sameMeaning compares a value of the source with one of the target, at a place that is not a branch.
func sameMeaning(p *place, a, b core.Value) bool {
	switch p.mapping {
	case mapNumber:
		return a.Int() == b.Int() && !p.meansOther(a) && !changesSign(p, a.Int())
	case mapBits:
		return bytes.Equal(a.Encoding(), b.Encoding())
	case mapContents:
		return bytes.Equal(a.Contents(), b.Contents())
	case mapEnum:
		if index := int(a.Int()); index < len(p.sources) {
			return p.sources[index].target == int(b.Int())
		}
		index, _ := p.extensionKey(int(a.Int()))
		return index == int(b.Int()) && !b.Known()
	case mapString:
		if p.role == schema.RoleContent && a.BitLen()%8 == 0 && b.BitLen()%8 == 0 {
			return bytes.Equal(meaningOfContent(p.from, a.Bytes()), meaningOfContent(p.to, b.Bytes()))
		}
		return a.BitLen() == b.BitLen() && bytes.Equal(a.Bytes(), b.Bytes()) && !p.meansOther(a)
	default:
		return false
	}
}

// changesSign reports whether the bits of n are a negative number to one side, and a huge one to the other.
func changesSign(p *place, n int64) bool {
	return n < 0 && p.from.Range().Unsigned != p.to.Range().Unsigned
}

// part is a field or IE as two values have it. One of a and b may be absent.
type part struct {
	place *place // nil if neither version knows the part
	a, b  core.Value
}

func (p part) inBoth() bool { return p.a.Exists() && p.b.Exists() }

// side returns the source's value, or the target's.
func (p part) side(side int) core.Value { return [2]core.Value{p.a, p.b}[side] }

// fields finds the fields of a record. It goes on from the last one, as they are mostly asked for in order.
type fields struct{ record, last core.Value }

func fieldsOf(record core.Value) fields { return fields{record, record.First()} }

// at is like [core.Value.At].
func (f *fields) at(key int) core.Value {
	if key < 0 {
		return core.Value{}
	}
	if f.last.Key() > key {
		f.last = f.record.First()
	}
	for f.last.Key() < key && f.last.Next().Exists() {
		f.last = f.last.Next()
	}
	if f.last.Key() != key {
		return core.Value{}
	}
	return f.last
}

// eachField calls visit for each field that a or b has: first a's, then those that only b has.
func eachField(p *place, a, b core.Value, visit func(part)) {
	ours, theirs := fieldsOf(a), fieldsOf(b)
	for field := a.First(); field.Exists(); field = field.Next() {
		visit(partOfSource(p, field, &theirs))
	}
	for field := b.First(); field.Exists(); field = field.Next() {
		if key := field.Key(); key < len(p.targets) {
			if known := p.targets[key]; !ours.at(known.source).Exists() {
				visit(part{place: known, b: field})
			}
			continue
		}
		// An unknown extension has been visited if a has one at the same distance from the marker.
		key := field.Key() - p.to.Root() + p.from.Root()
		visited := key >= len(p.sources) && a.Kind() == b.Kind() && ours.at(key).Exists()
		if !visited {
			visit(part{b: field})
		}
	}
}

// partOfSource pairs a field of the source with its counterpart in the target's record.
func partOfSource(p *place, field core.Value, record *fields) part {
	if key := field.Key(); key < len(p.sources) {
		known := p.sources[key]
		return part{known, field, record.at(known.target)}
	}
	if key, ok := p.extensionKey(field.Key()); ok && key >= len(p.targets) {
		return part{a: field, b: record.at(key)}
	}
	return part{a: field}
}

// eachIE calls visit for each IE that a or b has, matching them by id and then by
// occurrence. It reports whether those that both have are in the same order.
func eachIE(p *place, a, b core.Value, visit func(part)) (inOrder bool) {
	a, b = a.First(), b.First()
	// Nearly always the two lists have the same ids, and this loop does it all.
	for a.Exists() && b.Exists() && a.Key() == b.Key() {
		visit(part{p.ie(a.Key()), a, b})
		a, b = a.Next(), b.Next()
	}
	if !a.Exists() && !b.Exists() {
		return true
	}
	return eachUnalignedIE(p, siblings(a), siblings(b), visit)
}

// siblings returns v and the values that follow it.
func siblings(v core.Value) []core.Value {
	var all []core.Value
	for ; v.Exists(); v = v.Next() {
		all = append(all, v)
	}
	return all
}

// eachUnalignedIE goes through the IEs of a in order, and visits those that only b has where they stand.
func eachUnalignedIE(p *place, a, b []core.Value, visit func(part)) (inOrder bool) {
	partners, taken := matchByID(a, b)
	next := 0 // the first of b that has not been passed
	passTo := func(end int) {
		for ; next < end; next++ {
			if !taken[next] {
				visit(part{place: p.ie(b[next].Key()), b: b[next]})
			}
		}
	}
	inOrder = true
	for i, ie := range a {
		both := part{place: p.ie(ie.Key()), a: ie}
		if j := partners[i]; j >= 0 {
			both.b = b[j]
			if j < next {
				inOrder = false
			}
			passTo(j + 1)
		}
		visit(both)
	}
	passTo(len(b))
	return inOrder
}

// matchByID returns the position in b of each IE of a, or -1, and which IEs of b are taken.
func matchByID(a, b []core.Value) (partners []int, taken []bool) {
	waiting := map[int][]int{} // by id, positions in b
	for j, ie := range b {
		waiting[ie.Key()] = append(waiting[ie.Key()], j)
	}
	partners = make([]int, len(a))
	taken = make([]bool, len(b))
	for i, ie := range a {
		partners[i] = -1
		if queue := waiting[ie.Key()]; len(queue) > 0 {
			partners[i] = queue[0]
			taken[queue[0]] = true
			waiting[ie.Key()] = queue[1:]
		}
	}
	return partners, taken
}
