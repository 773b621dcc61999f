// Package matrix works out what can happen between each sender and receiver among some versions.
package matrix

import (
	"cmp"
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/accept"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Matrix is what can happen between each sender and receiver of one protocol.
type Matrix struct {
	Groups [][]*schema.Version // each has one wire format
	Cells  [][]Cell            // by sender, then receiver
}

// Cell counts the effects that the changes between two formats have in one direction.
type Cell struct {
	Ignored  int `json:"ignored"`
	Misread  int `json:"misread"`
	Rejected int `json:"rejected"`
	Open     int `json:"open,omitempty"`     // renames that nobody has confirmed
	Accepted int `json:"accepted,omitempty"` // breaking changes that are not to fail the run
}

// BuiltIn returns a matrix for each protocol that is built in whole.
func BuiltIn(accepted accept.List) ([]Matrix, error) {
	var all []Matrix
	for _, p := range schema.Protocols() {
		if p.Profile().Partial {
			continue
		}
		m, err := New(releases.All(p), accepted)
		if err != nil {
			return nil, err
		}
		all = append(all, m)
	}
	return all, nil
}

// New compares one or more versions, which must be of one protocol.
func New(versions []*schema.Version, accepted accept.List) (Matrix, error) {
	m := Matrix{Groups: compat.Formats(oldestFirst(versions))}
	for range m.Groups {
		m.Cells = append(m.Cells, make([]Cell, len(m.Groups)))
	}
	for newer := range m.Groups {
		for older := range newer {
			changes, err := compat.Changes(m.Groups[older][0], m.Groups[newer][0])
			if err != nil {
				return m, err
			}
			for _, change := range changes {
				waived := accepted.Change(change)
				if change.Breaking && !change.Effect.Breaking() {
					// A number has changed, and what both sides have is lost without an error.
					change.Forward, change.Backward = compat.EffectMisread, compat.EffectMisread
				}
				if change.Open && !waived {
					m.Cells[older][newer].Open++
					m.Cells[newer][older].Open++
				}
				m.Cells[older][newer].add(change.Forward, waived)
				m.Cells[newer][older].add(change.Backward, waived)
			}
		}
	}
	return m, nil
}

// oldestFirst sorts versions so that the rule ids are those of an upgrade, and drops
// any that is named twice. Versions from files keep their order, at the end.
func oldestFirst(versions []*schema.Version) []*schema.Version {
	var distinct []*schema.Version
	for _, v := range versions {
		if !slices.Contains(distinct, v) {
			distinct = append(distinct, v)
		}
	}
	age := func(v *schema.Version) uint {
		return uint(slices.Index(releases.All(v.Protocol()), v)) // -1 turns into the largest
	}
	slices.SortStableFunc(distinct, func(a, b *schema.Version) int { return cmp.Compare(age(a), age(b)) })
	return distinct
}

// Failing reports whether any break has not been accepted.
func (m Matrix) Failing() bool {
	return slices.ContainsFunc(m.Cells, func(row []Cell) bool { return slices.ContainsFunc(row, Cell.Failing) })
}

// Open reports whether any rename has not been confirmed.
func (m Matrix) Open() bool {
	isOpen := func(c Cell) bool { return c.Open > 0 }
	return slices.ContainsFunc(m.Cells, func(row []Cell) bool { return slices.ContainsFunc(row, isOpen) })
}

func (c *Cell) add(e compat.Effect, accepted bool) {
	switch e {
	case compat.EffectIgnored:
		c.Ignored++
	case compat.EffectMisread:
		c.Misread++
	case compat.EffectRejected:
		c.Rejected++
	default:
	}
	if accepted && e.Breaking() {
		c.Accepted++
	}
}

// Verdict returns the worst that can happen.
func (c Cell) Verdict() compat.Verdict {
	switch {
	case c.Rejected > 0:
		return compat.Rejected
	case c.Misread > 0:
		return compat.Misread
	case c.Ignored > 0:
		return compat.Ignored
	}
	return compat.OK
}

// Failing reports whether a break has not been accepted.
func (c Cell) Failing() bool { return c.Misread+c.Rejected > c.Accepted }
