package compat

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// objection is a reason to doubt that a version sent a PDU.
type objection uint8

// The objections, from the strongest down.
const (
	undecodable objection = iota // the PDU does not decode
	noProcedure                  // the version lacks its message
	foreign                      // it has an IE that the version lacks
	incomplete                   // it breaks the version's rules for its IEs
	unusual                      // a criticality is not the one that the version assigns
	objections                   // how many there are
)

var objectionRules = [objections]Rule{
	undecodable: RuleUndecodable,
	noProcedure: RuleNotDefined,
	foreign:     RuleNotDefined,
	incomplete:  RuleBreaksIERules,
	unusual:     RuleUnusualCriticality,
}

// wording words an objection. It is called only for one that becomes a clue.
type wording func() (path, message string)

// examine reports each objection that a PDU raises against v.
func (d *Detector) examine(v *schema.Version, data []byte, object func(objection, wording)) {
	p := d.pdu
	if err := p.Decode(v, data); err != nil && !d.examineSpoilt(v, data, object) {
		object(undecodable, func() (string, string) { return wordDecodeError(p, err) })
		return
	}
	if p.Body().Type() == nil {
		object(noProcedure, func() (string, string) { return p.Name(), "the procedure is not defined" })
		return
	}
	for f := range p.Faults {
		if f.Kind == core.UnknownIE {
			object(foreign, func() (string, string) { return f.Path(), d.nameOfIE(f.ID) + " is not defined" })
		} else if f.Invalid() {
			object(incomplete, func() (string, string) { return f.Path(), f.String() })
		}
	}
	examineCriticalities(p, object)
}

// examineSpoilt takes an IE of criticality ignore that does not decode like one that is not known. It reports whether nothing else is wrong.
func (d *Detector) examineSpoilt(v *schema.Version, data []byte, object func(objection, wording)) bool {
	if !d.isTolerant {
		return false
	}
	isLeftOver := func(m core.Mistake) bool { return m.Kind == core.LeftOver }
	if d.pdu.DecodeTolerant(v, data) != nil || slices.ContainsFunc(d.pdu.Mistakes(), isLeftOver) {
		_ = d.pdu.Decode(v, data) // the caller words the error
		return false
	}
	for _, m := range d.pdu.Mistakes() {
		if m.Kind == core.Undecoded {
			object(foreign, func() (string, string) { return m.Value.Path(), m.Words })
		}
	}
	return true
}

func wordDecodeError(p *core.PDU, err error) (path, message string) {
	cause, ok := errors.AsType[*core.Error](err)
	if !ok {
		return "", err.Error()
	}
	if failed := p.Get(strings.TrimPrefix(cause.Path, p.Name())); failed.Role() == schema.RoleContent {
		return cause.Path, fmt.Sprintf("the content is not encoded as %s", failed.Type())
	}
	return cause.Path, fmt.Sprintf("expected %s, found %s", cause.Expected, cause.Found)
}

// examineCriticalities looks at the procedure and at the IEs of the top level.
func examineCriticalities(p *core.PDU, object func(objection, wording)) {
	compare := func(at core.Value, sent, assigned schema.Criticality) {
		if sent != assigned {
			object(unusual, func() (string, string) {
				return at.Path(), fmt.Sprintf("the criticality is %s, not %s", sent, assigned)
			})
		}
	}
	procedure, _ := p.Version().Procedure(p.Header().Code)
	compare(p.Body(), p.Header().Criticality, procedure.Criticality)
	for container := p.Body().First(); container.Exists(); container = container.Next() {
		ies := container.Type()
		for ie := container.First(); ie.Exists(); ie = ie.Next() {
			if ie.Known() {
				compare(ie, ie.Criticality(), ies.Member(ies.IndexOfIE(uint16(ie.Key()))).Criticality)
			}
		}
	}
}

// nameOfIE names an IE as the newest version does, in the message being examined.
func (d *Detector) nameOfIE(id uint16) string {
	h := d.pdu.Header()
	newest := d.candidates[len(d.candidates)-1].best
	if name := findIE(newest.Message(h.Code, h.Kind), id); name != "" {
		return fmt.Sprintf("%s (IE %d)", name, id)
	}
	return fmt.Sprint("IE ", id)
}

// findIE returns the name of an IE that occurs anywhere within t, or "".
func findIE(t *schema.Type, id uint16) string {
	if t.Kind() == schema.Container && t.IndexOfIE(id) >= 0 {
		return t.Member(t.IndexOfIE(id)).Name
	}
	if !t.Open() {
		return ""
	}
	for i := range max(t.Len(), 1) { // a list has no members, but one child
		if name := findIE(t.Child(i), id); name != "" {
			return name
		}
	}
	return ""
}
