package compat

import (
	"fmt"
)

// noteKind is a way in which two values of one meaning can differ.
type noteKind uint8

const (
	noteType noteKind = iota
	noteName
	notePadding
	noteCriticality
	noteImplied
	noteOrder
)

// noteKey is what like notes share.
type noteKey struct {
	kind  noteKind
	place *place
}

// note records a difference that is only encoding. It returns the first of each
// kind and place, to be worded, and only counts the rest.
func (d *differ) note(kind noteKind, p *place, cr citation) *Finding {
	key := noteKey{kind, p}
	if i, ok := d.noted[key]; ok {
		d.findings[i].More++
		return nil
	}
	if d.noted == nil {
		d.noted = map[noteKey]int{}
	}
	d.noted[key] = len(d.findings)
	d.findings = append(d.findings, newFinding(RuleEncodingOnly, EffectHarmless, d.path(p), cr))
	return &d.findings[len(d.findings)-1]
}

// noteEncoding notes how two values of one meaning are written differently.
func (d *differ) noteEncoding(both part) {
	p := both.place
	if p.typeNote != "" {
		if f := d.note(noteType, p, p.typeCR); f != nil {
			f.Message = p.typeNote
		}
	}
	if name := p.members[target].Name; name != p.members[source].Name {
		if f := d.note(noteName, p, p.nameCR); f != nil {
			f.Message = "named " + name + " in " + d.to.String()
		}
	}
	if p.mapping == mapString && both.a.BitLen() != both.b.BitLen() {
		if f := d.note(notePadding, p, p.typeCR); f != nil {
			f.Message = fmt.Sprintf("%d octets against %d; the rest is zero padding",
				len(both.a.Bytes()), len(both.b.Bytes()))
		}
	}
}

// noteImplied reports whether a part is a TypeOfError that the version without one implies. If so, it notes that.
func (d *differ) noteImplied(both part) bool {
	p := both.place
	if p == nil || !p.isIE() || !p.isTypeOfError() || p.inBoth() {
		return false
	}
	silent := target // the side that has no TypeOfError
	if p.source < 0 {
		silent = source
	}
	implied, ok := d.impliers[silent].implied(d.around.side(silent), d.pdus[silent].Version())
	stated := both.side(1 - silent)
	if !ok || !stated.Known() || stated.Int() != implied {
		return false
	}
	if f := d.note(noteImplied, p, p.presenceCR); f != nil {
		f.Message = "the version that has no TypeOfError implies the same"
	}
	return true
}
