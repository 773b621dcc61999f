package compat

import (
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// citation names the change requests that explain something.
type citation struct {
	label    string
	inferred bool
}

// citedCR is a change request, and how one pair of versions cites it.
type citedCR struct {
	citation
	cr schema.CR
}

// citations returns the change requests that one version has and the other lacks.
// Versions read from files have no history to compare.
func citations(from, to *schema.Version) []citedCR {
	if from.Evidence() == schema.Supplied || to.Evidence() == schema.Supplied {
		return nil
	}
	var cited []citedCR
	for _, sides := range [][2]*schema.Version{{from, to}, {to, from}} {
		others := sides[1].History()
		for _, cr := range sides[0].History() {
			if !slices.ContainsFunc(others, func(o schema.CR) bool { return o.Title == cr.Title }) {
				cited = append(cited, citedCR{citation{crLabel(cr, from, to), cr.Evidence == schema.Inferred}, cr})
			}
		}
	}
	return cited
}

// crLabel gives a CR the number that it has in the versions' release, or both
// numbers if only one of them is R99.
func crLabel(cr schema.CR, from, to *schema.Version) string {
	isR99 := func(v *schema.Version) bool { return strings.HasPrefix(v.String(), "3.") }
	switch {
	case cr.Number == "":
		return cr.Span
	case cr.R99Number == "" || !isR99(from) && !isR99(to):
		return cr.Number
	case isR99(from) && isR99(to):
		return cr.R99Number
	}
	return cr.R99Number + "/" + cr.Number
}

// cite returns the change requests that touch an aspect of something with one of two names.
func (p *Pair) cite(a schema.Aspect, oldName, newName string) citation {
	var all citation
	for _, c := range p.crs {
		if c.cr.Touches(a, oldName) || c.cr.Touches(a, newName) {
			if all.label != "" {
				all.label += ", "
			}
			all.label, all.inferred = all.label+c.label, all.inferred || c.inferred
		}
	}
	return all
}

// nearestCR returns the citation of the type at s, or of the nearest type around it that has one.
func (s *site) nearestCR() citation {
	for ; s != nil; s = s.parent {
		if s.typeCR.label != "" {
			return s.typeCR
		}
	}
	return citation{}
}
