package asn1

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// keyed is a SEQUENCE {key, criticality, value} over a set of objects: an IE if
// the key has 16 bits, or one kind of message if it has 8.
type keyed struct {
	objects                 []*object
	key, criticality, value token // fields of the class
}

var (
	ieIDs          = schema.Between(0, 65535)
	procedureCodes = schema.Between(0, 255)
)

func (r *resolver) keyedSequence(e *typeExpr, s scope) resolved {
	key, criticality, value := e.members[0], e.members[1], e.members[2]
	class := r.class(value.typ.token, s)
	if key.typ.field.text == "" || criticality.typ.field.text == "" || class.field(value.typ.field).typ != nil ||
		e.root >= 0 || key.optional || criticality.optional || value.optional {
		panic(e.token.unsupported("an open type outside a plain SEQUENCE {id, criticality, value}"))
	}
	if t := r.resolve(criticality.typ, s).typ; t.String() != "ENUMERATED {reject, ignore, notify}" {
		panic(criticality.name.unsupported("a criticality of type " + t.String()))
	}
	k := &keyed{r.set(*value.typ.table, class, s), key.typ.field, criticality.typ.field, value.typ.field}
	switch t := r.resolve(key.typ, s).typ; {
	case t.Kind() == schema.Integer && t.Range() == procedureCodes:
		return resolved{keyed: k}
	case t.Kind() == schema.Integer && t.Range() == ieIDs:
		return resolved{keyed: k, typ: schema.SingleContainerType(value.name.text, r.ies(k)...)}
	default:
		panic(key.name.unsupported("an IE id or procedure code of type " + t.String()))
	}
}

func (r *resolver) ies(k *keyed) []schema.Member {
	ies := make([]schema.Member, len(k.objects))
	for i, o := range k.objects {
		id, name := r.keyOf(o, k.key, ieIDs)
		t := r.typeIn(o, k.value)
		if t == nil {
			panic(o.at.errorf("expected a type for %s", k.value.text))
		}
		ies[i] = schema.IE(uint16(id), cmp.Or(name, t.Name(), fmt.Sprint("IE-", id)), t).
			As(r.presenceOf(o), o.criticality(k.criticality))
		if slices.ContainsFunc(ies[:i], func(m schema.Member) bool { return m.ID == uint16(id) }) {
			panic(o.at.errorf("IE %d is in the set twice", id))
		}
	}
	return ies
}

// envelope reads the procedures out of the CHOICE at the top of a PDU.
func (r *resolver) envelope(e *typeExpr, parts []resolved) []schema.Procedure {
	if len(parts) != 3 || e.root != 3 {
		panic(e.token.unsupported("a PDU other than a CHOICE of three kinds of message and an extension marker"))
	}
	procedures := []schema.Procedure{}
	var objects []*object
	for kind, part := range parts {
		if part.keyed == nil || part.typ != nil {
			panic(e.members[kind].name.errorf("expected SEQUENCE {procedureCode, criticality, value}"))
		}
		for _, o := range part.keyed.objects {
			code, name := r.keyOf(o, part.keyed.key, procedureCodes)
			i := slices.IndexFunc(procedures, func(p schema.Procedure) bool { return p.Code == uint8(code) })
			if i < 0 {
				i, objects = len(procedures), append(objects, o)
				procedures = append(procedures, schema.Procedure{
					Name: cmp.Or(o.name, name, fmt.Sprint("procedure-", code)), Code: uint8(code),
					Criticality: o.criticality(part.keyed.criticality),
				})
			}
			if objects[i] != o {
				panic(o.at.errorf("procedure code %d is also that of %s", code, procedures[i].Name))
			}
			procedures[i].Messages[kind] = r.typeIn(o, part.keyed.value)
		}
	}
	return procedures
}

func (o *object) value(field token) setting {
	s, ok := o.settings[field.text]
	if !ok || s.typ != nil {
		panic(o.at.errorf("expected a value for %s", field.text))
	}
	return s
}

// keyOf returns an id or procedure code, and the name of its constant without "id-".
func (r *resolver) keyOf(o *object, field token, allowed schema.Range) (key int64, name string) {
	s := o.value(field)
	if key = r.number(s.value, s.scope); !allowed.InRoot(key) {
		panic(s.value.token.errorf("expected a number in %s, found %d", allowed, key))
	}
	if s.value.token.isWord() {
		name = strings.TrimPrefix(s.value.token.text, "id-")
	}
	return key, name
}

// typeIn returns the type that o gives a field, or nil.
func (r *resolver) typeIn(o *object, field token) *schema.Type {
	s := o.settings[field.text]
	if s.typ == nil {
		return nil
	}
	if s.typ.kind != schema.Opaque {
		// A type written out inside the object could lead back to the object's own set.
		r.enter(&definition{name: s.typ.token}, s.typ.token)
		defer r.leave()
	}
	return r.resolve(s.typ, s.scope).need(s.typ.token)
}

func (o *object) criticality(field token) schema.Criticality {
	return oneOf(o.value(field).value.token, schema.Reject, schema.Ignore, schema.Notify)
}

// presenceOf finds the presence field by its type: an ENUMERATED that has "mandatory".
func (r *resolver) presenceOf(o *object) schema.Presence {
	for _, f := range o.class.fields {
		if _, given := o.settings[f.name.text]; !given || f.typ == nil {
			continue
		}
		if t := r.resolve(f.typ, scope{module: o.class.module}).typ; t.Kind() == schema.Enumerated && t.Index("mandatory") >= 0 {
			return oneOf(o.value(f.name).value.token, schema.Optional, schema.Conditional, schema.Mandatory)
		}
	}
	return schema.Optional
}

func oneOf[T fmt.Stringer](word token, a, b, c T) T {
	for _, candidate := range []T{a, b, c} {
		if candidate.String() == word.text {
			return candidate
		}
	}
	panic(word.expected(fmt.Sprintf("%s, %s or %s", a, b, c)))
}
