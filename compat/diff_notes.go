package compat

import "fmt"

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

type noteKey struct {
	kind noteKind
	site *site
}

// note records an encoding-only difference once, and then counts it.
func (d *differ) note(kind noteKind, s *site, cr citation, message func() string) {
	key := noteKey{kind, s}
	if i, ok := d.noted[key]; ok {
		d.findings[i].More++
		return
	}
	if d.noted == nil {
		d.noted = map[noteKey]int{}
	}
	d.noted[key] = len(d.findings)
	d.findings = append(d.findings, Finding{Rule: ruleEncodingOnly, Path: d.path(s), Message: message(), CR: cr.label, Inferred: cr.inferred})
}

func (d *differ) noteEncoding(s *site, p part) {
	if s.from.Kind() != s.to.Kind() || s.from.Range() != s.to.Range() {
		d.note(noteType, s, s.typeCR, func() string { return fmt.Sprintf("%s in %s, %s in %s", s.from, d.from, s.to, d.to) })
	}
	if a, b := s.members[source].Name, s.members[target].Name; a != b {
		d.note(noteName, s, s.nameCR, func() string { return fmt.Sprintf("named %s in %s", b, d.to) })
	}
	if s.how == mapString && p.a.BitLen() != p.b.BitLen() {
		d.note(notePadding, s, s.typeCR, func() string {
			return fmt.Sprintf("%d octets against %d; the rest is zero padding", len(p.a.Bytes()), len(p.b.Bytes()))
		})
	}
}
