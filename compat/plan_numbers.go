package compat

import (
	"fmt"
	"maps"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file compares the names that an INTEGER gives to its values, or a BIT STRING to its bits.

// compareNumbers finds those at p that have moved, and those whose meaning is open.
func compareNumbers(p *place, protocol schema.Protocol) {
	if p.mapping != mapNumber && p.mapping != mapString {
		return
	}
	ours, theirs := p.from.NumberNames(), p.to.NumberNames()
	if len(ours)+len(theirs) == 0 {
		return
	}
	if p.from.Kind() != p.to.Kind() {
		if len(ours) > 0 && len(theirs) > 0 {
			p.doubts = append(p.doubts, doubt{words: p.name + " names its bits in one version, and its values in the other"})
		}
		return
	}
	// A cause that has no names takes its protocol's.
	hasOwn := len(ours) > 0 && len(theirs) > 0
	for n, name := range protocol.Causes() {
		if p.role == schema.RoleCause && p.from.Kind() == schema.Integer && !hasOwn {
			ours, theirs = withName(ours, p.from, int64(n), name), withName(theirs, p.to, int64(n), name)
		}
	}
	p.moved = movedNames(ours, theirs)
	p.doubts = append(p.doubts, renamedNumbers(p, ours, theirs)...)
}

// withName adds a name to those of a type that has none of its own.
func withName(names map[int64]string, t *schema.Type, n int64, name string) map[int64]string {
	if names == nil {
		names = map[int64]string{}
	}
	if len(t.NumberNames()) == 0 {
		names[n] = name
	}
	return names
}

// movedNames returns, in order, the numbers that a name has left or has gone to.
func movedNames(ours, theirs map[int64]string) []int64 {
	exact, loose := map[string]int64{}, map[string]int64{}
	for n, name := range theirs {
		exact[name] = n
		loose[canonical(name)] = n
	}
	var moved []int64
	for was, name := range ours {
		// The exact spelling comes first, since one type may have both dB3 and dB-3.
		is, found := exact[name]
		if !found && !sameName(name, theirs[was]) {
			is, found = loose[canonical(name)]
		}
		if found && is != was {
			moved = append(moved, was, is)
		}
	}
	slices.Sort(moved)
	return slices.Compact(moved)
}

// renamedNumbers returns a doubt for each number that has another name in the target. A name
// that is only added or only removed changes no meaning, but the two together may be one that has moved.
func renamedNumbers(p *place, ours, theirs map[int64]string) []doubt {
	noun := "value"
	if p.from.Kind() == schema.BitString {
		noun = "bit"
	}
	added := ""
	for _, n := range slices.Sorted(maps.Keys(theirs)) {
		if ours[n] == "" && added == "" && !p.hasMovedNumber(n) {
			added = fmt.Sprintf("%s (%d)", theirs[n], n)
		}
	}
	var doubts []doubt
	for _, n := range slices.Sorted(maps.Keys(ours)) {
		d := doubt{number: &n}
		switch {
		case p.hasMovedNumber(n) || sameName(ours[n], theirs[n]):
			continue
		case theirs[n] != "":
			d.words = fmt.Sprintf("%s %d of %s is renamed from %s to %s", noun, n, p.name, ours[n], theirs[n])
		case added != "":
			d.words = fmt.Sprintf("%s loses the %s %s (%d) and gains %s, which may be the same", p.name, noun, ours[n], n, added)
		default:
			continue
		}
		doubts = append(doubts, d)
	}
	return doubts
}

func (p *place) hasMovedNumber(n int64) bool {
	_, found := slices.BinarySearch(p.moved, n)
	return found
}

// uses reports whether a value is the number n or, if it is a BIT STRING, has bit n set.
func uses(v core.Value, n int64) bool {
	if v.Kind() != schema.BitString {
		return v.Int() == n
	}
	return n >= 0 && n < int64(v.BitLen()) && v.Bytes()[n/8]&(0x80>>(n%8)) != 0
}

// meansOther reports whether the target takes the source's value v for something else, since a name has moved.
func (p *place) meansOther(v core.Value) bool {
	return slices.ContainsFunc(p.moved, func(n int64) bool { return uses(v, n) })
}
