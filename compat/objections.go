package compat

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// examine reports each objection that a PDU raises against v, with a function that words it.
func (d *Detector) examine(v *schema.Version, data []byte, object func(o objection, words func() (path, message string))) {
	p := &d.pdu
	if err := p.Decode(v, data); err != nil {
		object(undecodable, func() (string, string) {
			cause := &core.Error{}
			errors.As(err, &cause)
			if failed := p.Get(strings.TrimPrefix(cause.Path, p.Name())); failed.Role() == schema.RoleContent {
				return cause.Path, fmt.Sprintf("the content is not encoded as %s", failed.Type())
			}
			return cause.Path, fmt.Sprintf("expected %s, found %s", cause.Expected, cause.Found)
		})
		return
	}
	if p.Body().Type() == nil {
		object(foreign, func() (string, string) { return p.Name(), "the procedure is not defined" })
		return
	}
	for f := range p.Faults {
		if f.Kind == core.UnknownIE {
			object(foreign, func() (string, string) { return f.Path(), d.nameOfIE(f.ID) + " is not defined" })
		} else if f.Invalid() {
			object(incomplete, func() (string, string) { return f.Path(), f.String() })
		}
	}
	odd := func(at core.Value, sent, assigned schema.Criticality) {
		if sent != assigned {
			object(unusual, func() (string, string) {
				return at.Path(), fmt.Sprintf("the criticality is %s, not %s", sent, assigned)
			})
		}
	}
	procedure, _ := v.Procedure(p.Header().Code)
	odd(p.Body(), p.Header().Criticality, procedure.Criticality)
	for _, container := range p.Body().All() {
		for _, ie := range container.All() {
			if ie.Known() {
				odd(ie, ie.Criticality(), container.Type().Member(container.Type().IndexOfIE(uint16(ie.Key()))).Criticality)
			}
		}
	}
}

// nameOfIE names an IE as the newest version does, in the message being examined.
func (d *Detector) nameOfIE(id uint16) string {
	var find func(*schema.Type) string
	find = func(t *schema.Type) string {
		if t.Kind() == schema.Container && t.IndexOfIE(id) >= 0 {
			return fmt.Sprintf("%s (IE %d)", t.Member(t.IndexOfIE(id)).Name, id)
		}
		for i := 0; t.Open() && i < max(t.Len(), 1); i++ {
			if name := find(t.Child(i)); name != "" {
				return name
			}
		}
		return ""
	}
	h := d.pdu.Header()
	return cmp.Or(find(d.candidates[len(d.candidates)-1].newest().Message(h.Code, h.Kind)), fmt.Sprint("IE ", id))
}
