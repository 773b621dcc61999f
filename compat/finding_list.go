package compat

import (
	"strconv"
	"strings"
)

// likeFindings is how many like findings one PDU lists before it only counts them.
const likeFindings = 8

// findingList gathers the findings of one PDU.
//
// Wording a finding costs far more than finding it, so add returns nil where no
// words are wanted: in a brief run, and for a finding that is only counted.
type findingList struct {
	findings []Finding
	places   []*place // of each finding
	indexes  []int    // of the list entries that are being walked, outermost first
	brief    bool
	worst    Effect
}

// reset empties the list, which will reuse the memory of findings.
func (l *findingList) reset(findings []Finding, brief bool) {
	*l = findingList{findings: findings[:0], places: l.places[:0], indexes: l.indexes[:0], brief: brief}
}

// add records a finding at p, which may be nil. It returns the finding if the caller is to word it.
func (l *findingList) add(rule Rule, effect Effect, p *place, cr citation) *Finding {
	return l.addUpTo(likeFindings, rule, effect, p, cr)
}

// addOnce is add for a finding that would read the same for every entry of a list.
func (l *findingList) addOnce(rule Rule, effect Effect, p *place, cr citation) *Finding {
	return l.addUpTo(1, rule, effect, p, cr)
}

func (l *findingList) addUpTo(limit int, rule Rule, effect Effect, p *place, cr citation) *Finding {
	l.worst = max(l.worst, effect)
	like := 0
	for i := range l.findings {
		f := &l.findings[i]
		if l.places[i] != p || f.Effect != effect || f.Rule != rule {
			continue
		}
		like++
		if like == limit {
			f.More++
			return nil
		}
	}
	l.places = append(l.places, p)
	l.findings = append(l.findings, newFinding(rule, effect, l.path(p), cr))
	if l.brief {
		return nil
	}
	f := &l.findings[len(l.findings)-1]
	if effect.Verdict() != OK || effect == EffectWarning {
		f.Consequence = consequenceOf(rule, effect)
	}
	return f
}

func newFinding(rule Rule, effect Effect, path string, cr citation) Finding {
	return Finding{Rule: rule, Effect: effect, Path: path, CR: cr.label, Inferred: cr.inferred}
}

// path returns the path of p, with the index of each list entry that is being walked.
func (l *findingList) path(p *place) string {
	if p == nil {
		return ""
	}
	if l.brief {
		return p.path
	}
	path := p.path
	for _, index := range l.indexes {
		path = strings.Replace(path, "[]", "["+strconv.Itoa(index)+"]", 1)
	}
	return path
}

func (l *findingList) enterList()    { l.indexes = append(l.indexes, 0) }
func (l *findingList) atEntry(i int) { l.indexes[len(l.indexes)-1] = i }
func (l *findingList) leaveList()    { l.indexes = l.indexes[:len(l.indexes)-1] }

// has reports whether there is a finding with the given effect at p.
func (l *findingList) has(p *place, effect Effect) bool {
	for i, f := range l.findings {
		if l.places[i] == p && f.Effect == effect {
			return true
		}
	}
	return false
}

// keep drops the findings that have less than the given effect.
func (l *findingList) keep(least Effect) {
	n := 0
	for i, f := range l.findings {
		if f.Effect >= least {
			l.findings[n] = f
			l.places[n] = l.places[i]
			n++
		}
	}
	l.findings = l.findings[:n]
	l.places = l.places[:n]
}

// take hands over the findings.
func (l *findingList) take() []Finding {
	findings := l.findings
	l.findings = nil
	return findings
}
