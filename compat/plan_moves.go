package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file finds the names that have left one place of a message and have come to another.

// strays holds the members of a message whose names the other version does not have in their places.
type strays [2][]*place // in the source, and in the target

func (s *strays) add(p *place) {
	a, b := p.members[source], p.members[target]
	if p.inBoth() && sameName(a.Name, b.Name) {
		return
	}
	// Every container has one of the same few names.
	for side, isThere := range [2]bool{p.source >= 0, p.target >= 0} {
		if isThere && (p.isIE() || p.typeIn(side).Kind() != schema.Container) {
			s[side] = append(s[side], p)
		}
	}
}

// strayKey tells names apart. An enumerated value is not the field of the same name.
type strayKey struct {
	name    string
	isValue bool
	within  *place // the container or record that holds it; nil for anywhere
}

func keyOfStray(p *place, side int, within *place) strayKey {
	return strayKey{canonical(p.members[side].Name), p.parent.mapping == mapEnum, within}
}

// surroundings returns where a counterpart of p is looked for, the nearest first.
func surroundings(p *place) []*place {
	if p.isIE() && p.parent.parent != nil && p.parent.parent.isSequence() {
		return []*place{p.parent, p.parent.parent, nil}
	}
	return []*place{p.parent, nil}
}

func (p *place) isSequence() bool {
	return p.mapping == mapRecord && p.from.Kind() == schema.Sequence && p.to.Kind() == schema.Sequence
}

// link joins each of the source's strays to the target's of the same name. It returns those
// names that were taken for renamed in their places, which they cannot be.
func (s *strays) link() (mistaken map[string]bool) {
	arrivals := map[strayKey]*place{}
	for _, p := range slices.Backward(s[target]) {
		for _, within := range surroundings(p) {
			arrivals[keyOfStray(p, target, within)] = p
		}
	}
	departed := map[strayKey]bool{}
	for _, p := range s[source] {
		departed[keyOfStray(p, source, nil)] = true
		for _, within := range surroundings(p) {
			if to := arrivals[keyOfStray(p, source, within)]; to != nil {
				p.movedTo = to
				to.isArrival = true
				break
			}
		}
	}
	mistaken = map[string]bool{}
	for side, all := range s {
		for _, p := range all {
			key := keyOfStray(p, side, nil)
			if p.inBoth() && p.clash == "" && departed[key] && arrivals[key] != nil {
				mistaken[key.name] = true
			}
		}
	}
	return mistaken
}

// planCarrying plans how each IE that has moved gets to its new place. That must be
// in its own container or in one beside it: within another value, it has no one place.
func (pl planner) planCarrying(moved []*place) {
	for _, p := range moved {
		to := p.movedTo
		if to == nil || !p.isIE() || !to.isIE() || !areNeighbours(p, to) {
			continue
		}
		p.carried = &place{
			name: p.name, path: p.path, from: p.from, to: to.to, source: p.source, target: to.target,
			members: [2]schema.Member{p.members[source], to.members[target]},
			parent:  to.parent, role: p.role, stake: p.stake, clause: p.clause, starts: onOctet,
		}
		pl.plan(p.carried)
		p.parent.hasMoves = true
		to.parent.hasMoves = true
		if p.carried.unsure {
			p.markUnsure()
		}
	}
}

// areNeighbours reports whether two IEs are in one container, or in two of one SEQUENCE.
func areNeighbours(a, b *place) bool {
	record := a.parent.parent
	return a.parent == b.parent || record != nil && record == b.parent.parent && record.isSequence()
}

// doubtReplacements looks for an IE that is removed while a like one is added beside it.
func (s *strays) doubtReplacements() {
	added := slices.DeleteFunc(slices.Clone(s[target]), func(p *place) bool { return !p.isIE() || p.source >= 0 || p.isArrival })
	for _, p := range s[source] {
		if !p.isIE() || p.target >= 0 || p.movedTo != nil {
			continue
		}
		at := slices.IndexFunc(added, func(other *place) bool {
			return areNeighbours(p, other) && (resemble(p.from, other.to) || related(p.name, other.name))
		})
		if at >= 0 {
			const words = "%s (IE %d) is removed and %s (IE %d) is added, which may be the same IE"
			other := added[at].members[target]
			p.doubts = append(p.doubts, doubt{words: fmt.Sprintf(words, p.name, p.members[source].ID, other.Name, other.ID), ofMember: true})
			p.markUnsure()
		}
	}
}

// markUnsure notes that there is a doubt at p or within it.
func (p *place) markUnsure() {
	for ; p != nil; p = p.parent {
		p.unsure = true
	}
}

// movedWords says where the name of p has gone.
func movedWords(p *place) string {
	to := p.movedTo
	describe := func(at *place, side int) string {
		switch {
		case !at.isIE():
			return at.parent.path
		case p.parent == to.parent:
			return fmt.Sprint("IE ", at.members[side].ID)
		case to.isIE() && p.isIE() && areNeighbours(p, to):
			return fmt.Sprintf("IE %d in %s", at.members[side].ID, at.parent.name)
		}
		return fmt.Sprintf("IE %d in %s", at.members[side].ID, at.parent.path)
	}
	return p.name + " goes from " + describe(p, source) + " to " + describe(to, target)
}
