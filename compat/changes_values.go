package compat

import (
	"math/big"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file reckons with the numbers, or sizes, that a type has.

// valueSet is a union of intervals. A range may reach from -2^63 or up to 2^64, so their ends are big.
type valueSet []interval

// interval has its first value, and the first after it.
type interval struct{ start, end *big.Int }

func setOf(ranges ...schema.Range) valueSet {
	var set valueSet
	for _, r := range ranges {
		last := big.NewInt(r.Max)
		if r.Unsigned {
			last.SetUint64(uint64(r.Max))
		}
		set = append(set, interval{big.NewInt(r.Min), last.Add(last, big.NewInt(1))})
	}
	return set
}

// without returns the values of s that other does not have.
func (s valueSet) without(other valueSet) valueSet {
	byStart := slices.SortedFunc(slices.Values(other), func(a, b interval) int { return a.start.Cmp(b.start) })
	var left valueSet
	for _, rest := range s {
		for _, cut := range byStart {
			if cut.start.Cmp(rest.end) >= 0 {
				break
			}
			if cut.start.Cmp(rest.start) > 0 {
				left = append(left, interval{rest.start, cut.start})
			}
			if cut.end.Cmp(rest.start) > 0 {
				rest.start = cut.end
			}
		}
		if rest.start.Cmp(rest.end) < 0 {
			left = append(left, rest)
		}
	}
	return left
}

// within returns the values of s that other has too.
func (s valueSet) within(other valueSet) valueSet { return s.without(s.without(other)) }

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

func knownValues(t *schema.Type) valueSet { return setOf(knownRanges(t)...) }

// spanOf returns the values that a type writes with its extension bit clear.
func spanOf(t *schema.Type) valueSet { return setOf(t.Range()) }

// decodableValues returns those that it reads so. The gaps of an extensible type may be filled later.
func decodableValues(t *schema.Type) valueSet {
	if union, _ := t.Ranges(); len(union) > 0 && !t.Range().Extensible {
		return setOf(union...)
	}
	return spanOf(t)
}

// borders returns the numbers on both sides of each end of the ranges of t.
func borders(t *schema.Type) []int64 {
	var all []int64
	for _, r := range knownRanges(t) {
		all = append(all, r.Min-1, r.Max+1, r.Min, r.Max)
	}
	return all[:min(len(all), maxMemberRuns)]
}
