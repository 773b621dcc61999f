package compat

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"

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

var errUndecoded = errors.New("only PDUs that were decoded to their end, in the versions of the pair, can be compared")

// Diff is like the function [Diff], for PDUs of the pair's two versions.
func (p *Pair) Diff(a, b *core.PDU) (Comparison, error) {
	if !isWhole(a, p.from) || !isWhole(b, p.to) {
		return Comparison{}, errUndecoded
	}
	d := differ{Pair: p, pdus: [2]*core.PDU{a, b}}
	d.messages()
	result := Comparison{Differences: d.differences, Notes: d.findings}
	if len(d.differences) > 0 {
		result.Hunks = hunks(d.lines)
	}
	return result, nil
}

func isWhole(p *core.PDU, v *schema.Version) bool {
	return p != nil && p.Body().Exists() && !p.Body().Partial() && p.Version().SameDefinition(v)
}

// differ walks two PDUs. Its report holds the notes.
type differ struct {
	*Pair
	report
	outline
	pdus        [2]*core.PDU
	differences []Difference
	noted       map[noteKey]int // positions in the report
}

func (d *differ) messages() {
	a, b := d.pdus[0], d.pdus[1]
	ha, hb := a.Header(), b.Header()
	m := d.message(ha)
	if m == nil {
		m = &message{site: site{name: a.Name(), path: a.Name()}}
	}
	if ha.Code != hb.Code || ha.Kind != hb.Kind || m.clash != "" {
		d.differ(ruleMessageDiffers, m.path, messageName(a), messageName(b))
		d.changedText(messageName(a), messageName(b))
		return
	}
	d.criticality(&m.site, m.path, m.name, [2]schema.Criticality{ha.Criticality, hb.Criticality},
		[2]schema.Criticality{m.procedures[source].Criticality, m.procedures[target].Criticality}, m.recriticized())
	d.part(nil, part{&m.site, a.Body(), b.Body()})
}

func messageName(p *core.PDU) string {
	if p.Body().Type() == nil {
		return p.Name() + " " + p.Header().Kind.String()
	}
	return p.Name()
}

func (d *differ) differ(rule Rule, path, a, b string) *Difference {
	message := a + " becomes " + b
	switch rule {
	case ruleOnlyInFirst:
		message = "only in the first: " + a
	case ruleOnlyInSecond:
		message = "only in the second: " + b
	}
	d.differences = append(d.differences, Difference{Finding: Finding{Rule: rule, Effect: EffectDifferent, Path: path, Message: message}, A: a, B: b})
	return &d.differences[len(d.differences)-1]
}

func (d *differ) criticality(s *site, path, name string, sent, assigned [2]schema.Criticality, versionsDiffer bool) {
	switch {
	case sent[0] == sent[1]:
	case versionsDiffer && (sent[0] == assigned[0] || sent[1] == assigned[1]):
		d.note(noteCriticality, s, s.criticalityCR, func() string {
			return fmt.Sprintf("the criticality is %s in %s and %s in %s", assigned[0], d.from, assigned[1], d.to)
		})
	default:
		d.differ(ruleCriticalityDiffers, path, "criticality "+sent[0].String(), "criticality "+sent[1].String())
		d.changedText(name+" criticality: "+sent[0].String(), name+" criticality: "+sent[1].String())
	}
}

func (d *differ) pathOf(parent *site, p part) string {
	switch {
	case p.site != nil:
		return d.path(p.site)
	case p.a.Exists():
		return d.path(parent) + "." + p.a.Name()
	}
	return d.path(parent) + "." + p.b.Name()
}

// part compares a message, field, IE or list entry.
func (d *differ) part(parent *site, p part) {
	s := p.site
	both := p.a.Exists() && p.b.Exists()
	if both && p.a.IsIE() {
		ie := s
		if ie == nil {
			ie = &site{}
		}
		d.criticality(ie, d.pathOf(parent, p), p.a.Name(), [2]schema.Criticality{p.a.Criticality(), p.b.Criticality()},
			[2]schema.Criticality{ie.members[source].Criticality, ie.members[target].Criticality}, ie.recriticized())
	}
	switch {
	case s != nil && s.how == mapIEs && (both || !s.isIE()):
		d.container(s, p)
	case !both:
		d.oneSided(parent, p)
	case s != nil && s.clash != "":
		d.oneSided(parent, part{a: p.a})
		d.oneSided(parent, part{b: p.b})
	case p.a.Type() == nil && p.b.Type() == nil && bytes.Equal(p.a.Bytes(), p.b.Bytes()):
		d.same(p.a)
	case s != nil && s.isBranch():
		d.noteEncoding(s, p)
		d.branch(s, p)
	case s != nil && sameMeaning(s, p.a, p.b):
		d.noteEncoding(s, p)
		d.same(p.a)
	default:
		d.changedValue(d.pathOf(parent, p), p)
	}
}

func (d *differ) oneSided(parent *site, p part) {
	s := p.site
	if s != nil && s.isIE() && isTypeOfError(s) && (s.source < 0 || s.target < 0) &&
		(p.a.Known() || p.b.Known()) && p.a.Int()+p.b.Int() == notUnderstood {
		d.note(noteImplied, s, s.presenceCR, func() string { return "not-understood is implied where there is no TypeOfError" })
		return
	}
	if p.a.Exists() {
		d.differ(ruleOnlyInFirst, d.pathOf(parent, p), p.a.String(), "")
	} else {
		d.differ(ruleOnlyInSecond, d.pathOf(parent, p), "", p.b.String())
	}
	d.changed(p.a, p.b)
}

func (d *differ) changedValue(path string, p part) {
	a, b := p.a.String(), p.b.String()
	if a == b && !bytes.Equal(p.a.Bytes(), p.b.Bytes()) {
		// What is shown of a string can be equal, as when only its padding differs.
		a, b = fmt.Sprintf("%x", p.a.Bytes()), fmt.Sprintf("%x", p.b.Bytes())
		d.changedText(p.a.Name()+": "+a, p.b.Name()+": "+b)
	} else {
		d.changed(p.a, p.b)
	}
	difference := d.differ(ruleValueDiffers, path, a, b)
	if p.a.Role() == schema.RoleContent {
		first, okA := d.pdus[0].Alert()
		second, okB := d.pdus[1].Alert()
		if okA && okB && first.Text != second.Text {
			difference.Words = diffWords(first.Text, second.Text)
		}
	}
}

func (d *differ) container(s *site, p part) {
	if !eachIE(s, p.a, p.b, func(ie part) { d.part(s, ie) }) {
		d.note(noteOrder, s, citation{}, func() string { return "the IEs are in another order" })
	}
}

func (d *differ) branch(s *site, p part) {
	d.open(p.a)
	if s.how == mapList {
		d.list(s, p.a, p.b)
	} else {
		eachField(s, p.a, p.b, func(field part) { d.part(s, field) })
	}
	d.close()
}

// list aligns the entries. Where some give way to others, they are compared in
// turn, so that one changed field is one difference.
func (d *differ) list(s *site, a, b core.Value) {
	ops := align(entryKeys(a), entryKeys(b))
	a, b = a.First(), b.First()
	var i, j int
	step := func(inA, inB bool) {
		p := part{site: s.sources[0]}
		if inB {
			d.atEntry(j)
			p.b, b, j = b, b.Next(), j+1
		}
		if inA {
			d.atEntry(i)
			p.a, a, i = a, a.Next(), i+1
		}
		d.entry(p.a, p.b, func() bool {
			before := len(d.differences)
			d.part(s, p)
			return len(d.differences) == before
		})
	}
	d.enterList()
	for len(ops) > 0 {
		var gone, come int
		for ; len(ops) > 0 && ops[0] != Both; ops = ops[1:] {
			if ops[0] == First {
				gone++
			} else {
				come++
			}
		}
		for k := range max(gone, come) {
			step(k < gone, k < come)
		}
		if len(ops) > 0 {
			step(true, true)
			ops = ops[1:]
		}
	}
	d.leaveList()
}

// entryKeys gives each entry a key that is the same in any version. It leaves out
// IEs, which versions add: entries that match are still compared in full.
func entryKeys(list core.Value) []string {
	keys := make([]string, 0, list.Len())
	var key []byte
	var add func(core.Value)
	add = func(v core.Value) {
		switch {
		case v.Kind() == schema.Container:
		case v.Kind().IsComposite():
			for inner := v.First(); inner.Exists(); inner = inner.Next() {
				add(inner)
			}
		case v.BitLen() > 63:
			key = append(key, v.Bytes()...)
		default:
			key = append(strconv.AppendInt(key, v.Int(), 36), ' ')
		}
	}
	for _, entry := range list.All() {
		key = key[:0]
		add(entry)
		keys = append(keys, string(key))
	}
	return keys
}
