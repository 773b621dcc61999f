package compat

import (
	"bytes"
	"encoding/hex"
	"errors"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Comparison is what tells two PDUs apart.
type Comparison struct {
	Differences []Difference // in meaning; none if the PDUs say the same
	Notes       []Finding    // differences that are only encoding
	Hunks       []Hunk       // the differences as a unified diff
}

// Difference is one difference in meaning. List indexes in its path are those of
// the first PDU, except for an entry that only the second has.
type Difference struct {
	Finding
	A     string `json:"a,omitempty"` // the value in the first PDU
	B     string `json:"b,omitempty"` // and in the second
	Words []Line `json:"-"`           // for an alert's text, the words that differ and those between
}

// Diff compares two PDUs by meaning. They may be of different versions.
func Diff(a, b *core.PDU) (Comparison, error) {
	if a == nil || b == nil {
		return Comparison{}, errUndecoded
	}
	p, err := NewPair(a.Version(), b.Version())
	if err != nil {
		return Comparison{}, err
	}
	return p.Diff(a, b)
}

var errUndecoded = errors.New("only PDUs that were decoded whole, in the versions of the pair, can be compared")

// Diff is like the function [Diff], for PDUs of the pair's two versions.
func (p *Pair) Diff(a, b *core.PDU) (Comparison, error) {
	if !isWhole(a, p.from) || !isWhole(b, p.to) {
		return Comparison{}, errUndecoded
	}
	d := differ{Pair: p, pdus: [2]*core.PDU{a, b}, impliers: [2]implier{{pdu: a}, {pdu: b}}}
	if m := p.message(a.Header()); m != nil && m.identical && a.Header() == b.Header() && a.Body().Equal(b.Body()) {
		return Comparison{}, nil
	}
	d.lines = make([]outlineLine, 0, usualLines)
	d.messages()
	result := Comparison{Differences: d.differences, Notes: d.findings}
	if len(d.differences) > 0 {
		result.Hunks = hunks(d.lines)
	}
	return result, nil
}

// usualLines is room for the outline of an ordinary PDU.
const usualLines = 24

func isWhole(p *core.PDU, v *schema.Version) bool {
	return p != nil && p.Body().Exists() && !p.Body().Partial() && p.Version().SameDefinition(v)
}

// differ walks two PDUs side by side. Its findingList holds the notes.
type differ struct {
	*Pair
	findingList
	outline
	pdus        [2]*core.PDU
	differences []Difference
	around      part // the innermost sequences or choices that are being compared
	impliers    [2]implier
	noted       map[noteKey]int // positions among the notes
}

func (d *differ) messages() {
	a, b := d.pdus[source], d.pdus[target]
	first, second := a.Header(), b.Header()
	m := d.message(first)
	if m == nil {
		m = &message{place: place{name: a.Name(), path: a.Name()}}
	}
	if first.Code != second.Code || first.Kind != second.Kind || m.clash != "" {
		d.differ(RuleMessageDiffers, m.path, messageName(a), messageName(b))
		d.changedText(messageName(a), messageName(b))
		return
	}
	if first.Criticality != second.Criticality {
		d.criticality(&m.place, m.path, m.name, criticalities{
			sent:           [2]schema.Criticality{first.Criticality, second.Criticality},
			assigned:       [2]schema.Criticality{m.procedures[source].Criticality, m.procedures[target].Criticality},
			versionsDiffer: m.criticalityDiffers(),
		})
	}
	d.part(nil, part{&m.place, a.Body(), b.Body()})
}

// messageName adds the kind to the name of an unknown message, which has only its procedure's.
func messageName(p *core.PDU) string {
	if p.Body().Type() == nil {
		return p.Name() + " " + p.Header().Kind.String()
	}
	return p.Name()
}

// differ records a difference between two values, given as text.
func (d *differ) differ(rule Rule, path, a, b string) *Difference {
	f := newFinding(rule, EffectDifferent, path, noCR)
	switch rule {
	case RuleOnlyInFirst:
		f.Message = "only in the first: " + a
	case RuleOnlyInSecond:
		f.Message = "only in the second: " + b
	default:
		f.Message = a + " becomes " + b
	}
	d.differences = append(d.differences, Difference{Finding: f, A: a, B: b})
	return &d.differences[len(d.differences)-1]
}

// criticalities is those of an IE or procedure, in each of the two PDUs and in each of the two versions.
type criticalities struct {
	sent, assigned [2]schema.Criticality
	versionsDiffer bool
}

// criticality reports two criticalities that differ. It is only a note if the versions explain it.
func (d *differ) criticality(p *place, path, name string, c criticalities) {
	if c.versionsDiffer && (c.sent[source] == c.assigned[source] || c.sent[target] == c.assigned[target]) {
		if f := d.note(noteCriticality, p, p.criticalityCR); f != nil {
			f.Message = "the criticality is " + c.assigned[source].String() + " in " + d.from.String() +
				" and " + c.assigned[target].String() + " in " + d.to.String()
		}
		return
	}
	a, b := c.sent[source].String(), c.sent[target].String()
	d.differ(RuleCriticalityDiffers, path, "criticality "+a, "criticality "+b)
	d.changedText(name+" criticality: "+a, name+" criticality: "+b)
}

func (d *differ) ieCriticality(parent *place, ie part) {
	c := criticalities{sent: [2]schema.Criticality{ie.a.Criticality(), ie.b.Criticality()}}
	if p := ie.place; p != nil {
		c.assigned = [2]schema.Criticality{p.members[source].Criticality, p.members[target].Criticality}
		c.versionsDiffer = p.criticalityDiffers()
	}
	d.criticality(ie.place, d.pathOf(parent, ie), ie.a.Name(), c)
}

func (d *differ) pathOf(parent *place, both part) string {
	switch {
	case both.place != nil:
		return d.path(both.place)
	case both.a.Exists():
		return d.path(parent) + "." + both.a.Name()
	}
	return d.path(parent) + "." + both.b.Name()
}

// part compares a message, field, IE or list entry.
func (d *differ) part(parent *place, both part) {
	p := both.place
	known := p != nil
	if both.inBoth() && both.a.IsIE() && both.a.Criticality() != both.b.Criticality() {
		d.ieCriticality(parent, both)
	}
	switch {
	case known && p.mapping == mapIEs && (both.inBoth() || !p.isIE()):
		// An absent container counts as an empty one.
		d.container(both)
	case !both.inBoth():
		d.oneSided(parent, both)
	case known && p.clash != "":
		// The same id holds two different things.
		d.oneSided(parent, part{a: both.a})
		d.oneSided(parent, part{b: both.b})
	case both.a.Type() == nil && both.b.Type() == nil && bytes.Equal(both.a.Bytes(), both.b.Bytes()):
		d.same(both.a)
	case known && p.isBranch():
		d.noteEncoding(both)
		d.branch(both)
	case known && sameMeaning(p, both.a, both.b):
		d.noteEncoding(both)
		d.same(both.a)
	default:
		d.changedValue(d.pathOf(parent, both), both)
	}
}

// oneSided reports a part that only one of the PDUs has.
func (d *differ) oneSided(parent *place, both part) {
	if d.noteImplied(both) {
		return
	}
	if both.a.Exists() {
		d.differ(RuleOnlyInFirst, d.pathOf(parent, both), both.a.String(), "")
	} else {
		d.differ(RuleOnlyInSecond, d.pathOf(parent, both), "", both.b.String())
	}
	d.changed(both.a, both.b)
}

func (d *differ) changedValue(path string, both part) {
	a, b := both.a.String(), both.b.String()
	if a == b && !bytes.Equal(both.a.Bytes(), both.b.Bytes()) {
		// What is shown of two strings can be equal, as when only their padding differs.
		a, b = hex.EncodeToString(both.a.Bytes()), hex.EncodeToString(both.b.Bytes())
		d.changedText(both.a.Name()+": "+a, both.b.Name()+": "+b)
	} else {
		d.changed(both.a, both.b)
	}
	difference := d.differ(RuleValueDiffers, path, a, b)
	if both.a.Role() != schema.RoleContent {
		return
	}
	first, okA := d.pdus[source].Alert()
	second, okB := d.pdus[target].Alert()
	if okA && okB && first.Text != second.Text {
		difference.Words = diffWords(first.Text, second.Text)
	}
}

func (d *differ) container(both part) {
	p := both.place
	if eachIE(p, both.a, both.b, func(ie part) { d.part(p, ie) }) {
		return
	}
	if f := d.note(noteOrder, p, noCR); f != nil {
		f.Message = "the IEs are in another order"
	}
}

// branch compares a list, sequence or choice part by part.
func (d *differ) branch(both part) {
	p := both.place
	d.open(both.a)
	if p.mapping == mapList {
		d.list(p, both.a, both.b)
	} else {
		outer := d.around
		d.around = both
		eachField(p, both.a, both.b, func(field part) { d.part(p, field) })
		d.around = outer
	}
	d.close()
}
