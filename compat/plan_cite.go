package compat

import (
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// citation names the change requests that explain something. The zero value names none.
type citation struct {
	label    string
	inferred bool
}

// noCR is the citation of a finding that no change request explains.
var noCR citation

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
	a, b := from.History(), to.History()
	var cited []citedCR
	for _, cr := range slices.Concat(without(a, b), without(b, a)) {
		c := citation{label: crLabel(cr, from, to), inferred: cr.Evidence == schema.Inferred}
		cited = append(cited, citedCR{c, cr})
	}
	return cited
}

// without returns the change requests of one history that are not in another.
func without(history, other []schema.CR) []schema.CR {
	return slices.DeleteFunc(slices.Clone(history), func(cr schema.CR) bool {
		return slices.ContainsFunc(other, func(o schema.CR) bool { return o.Title == cr.Title })
	})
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
	var labels []string
	inferred := false
	for _, c := range p.crs {
		if c.cr.Touches(a, oldName) || c.cr.Touches(a, newName) {
			labels = append(labels, c.label)
			inferred = inferred || c.inferred
		}
	}
	return citation{strings.Join(labels, ", "), inferred}
}

// nearestCR returns the citation of the type at p, or of the nearest type around it that has one.
func (p *place) nearestCR() citation {
	for ; p != nil; p = p.parent {
		if p.typeCR.label != "" {
			return p.typeCR
		}
	}
	return noCR
}
