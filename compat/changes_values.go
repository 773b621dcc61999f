package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file compares the numbers, or sizes, that two types have.

// knownRanges returns all that a type names, before and behind its extension marker.
func knownRanges(t *schema.Type) []schema.Range {
	union, unseen := t.Ranges()
	switch {
	case t.Form() == schema.UTF8String && len(unseen) > 0:
		return unseen
	case len(union) == 0:
		union = []schema.Range{t.Range()}
	}
	return slices.Concat(union, unseen)
}

func knows(t *schema.Type, n int64) bool {
	return slices.ContainsFunc(knownRanges(t), func(r schema.Range) bool { return r.InRoot(n) })
}

// borders returns the numbers on both sides of each end of the ranges of t.
func borders(t *schema.Type) []int64 {
	var all []int64
	for _, r := range knownRanges(t) {
		all = append(all, r.Min-1, r.Max+1, r.Min, r.Max)
	}
	return all[:min(len(all), maxMemberRuns)]
}

// namesMore reports whether the source names a number or size that the target does not.
func namesMore(p *place) bool {
	isNew := func(n int64) bool { return knows(p.from, n) && !knows(p.to, n) }
	return sameKind(p.from, p.to) && slices.ContainsFunc(slices.Concat(borders(p.from), borders(p.to)), isNew)
}

// exceedsTarget reports whether the source has numbers or sizes that the target cannot decode.
func exceedsTarget(p *place) bool {
	return namesMore(p) && !p.to.Range().Extensible && p.to.Form() != schema.UTF8String
}

// isNewToTarget reports whether a variant of the value at p is one that the target's type lacks.
func isNewToTarget(p *place, v variant) bool {
	// A member whose position the target has given to another is more than new to it.
	lacks := func(member *place) bool { return member.target < 0 && member.source >= p.to.Len() }
	switch {
	case p.mapping == mapEnum || p.mapping == mapRecord:
		if v.kind == chosen {
			return lacks(p.sources[v.n])
		}
		if p.from.Kind() == schema.Sequence {
			return v.kind == everyMember && slices.ContainsFunc(p.sources, lacks)
		}
		return lacks(p.sources[0])
	case p.reshaped || p.mapping == mapIEs:
		return false
	}
	return v.kind == chosen && !knows(p.to, v.n)
}
