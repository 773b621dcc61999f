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
	ies                     []schema.Member
}

var (
	ieIDs          = schema.Between(0, 65535)
	procedureCodes = schema.Between(0, 255)
)

// isKeyed reports whether a SEQUENCE has the open type of an IE or a message, or the two of an IE pair.
func isKeyed(e *typeExpr) bool {
	n := len(e.members)
	return e.kind == schema.Sequence && (n == 3 || n == 5) && e.members[n-1].typ.table != nil
}

func (r *resolver) keyedSequence(e *typeExpr, s scope) resolved {
	key, criticality, value := e.members[0], e.members[1], e.members[2]
	class := r.checkKeyed(e, s)
	k := &keyed{key: key.typ.field, criticality: criticality.typ.field, value: value.typ.field}
	keyType := r.resolve(key.typ, s).need(key.name)
	isPair := len(e.members) == 5
	if keyType.Kind() == schema.Choice && !isPair {
		// A private IE has no number to look its type up by.
		return resolved{typ: schema.SequenceType(
			schema.Field(key.name.text, keyType),
			schema.Field(criticality.name.text, criticalities),
			schema.Field(value.name.text, anyOctets.WithForm(schema.PrivateValue)),
		)}
	}
	k.objects = r.set(*value.typ.table, class, s)
	switch isNumber := keyType.Kind() == schema.Integer; {
	case isNumber && keyType.Range() == procedureCodes && !isPair:
		return resolved{keyed: k}
	case !isNumber || keyType.Range() != ieIDs:
		panic(key.name.unsupported("an IE id or procedure code of type " + keyType.String()))
	}
	k.ies = r.ies(k, e)
	single := schema.SingleContainerType(value.name.text, k.ies...)
	if isPair {
		single = single.WithPairs()
	}
	return resolved{keyed: k, typ: single}
}

var criticalities = schema.EnumeratedType("reject", "ignore", "notify")

// checkKeyed returns the class of a keyed SEQUENCE, in which a criticality and a value alternate after the key.
func (r *resolver) checkKeyed(e *typeExpr, s scope) *class {
	class := r.class(e.members[len(e.members)-1].typ.token, s)
	for i, m := range e.members {
		isValue := i > 0 && i%2 == 0
		isOpen := m.typ.table != nil && class.field(m.typ.field).typ == nil
		if m.typ.field.text == "" || m.optional || e.root >= 0 || isValue && !isOpen {
			panic(e.token.unsupported("an open type outside a plain SEQUENCE {id, criticality, value}"))
		}
		if i%2 == 0 {
			continue
		}
		if t := r.resolve(m.typ, s).typ; t.String() != criticalities.String() {
			panic(m.name.unsupported("a criticality of type " + t.String()))
		}
	}
	return class
}

func (r *resolver) ies(k *keyed, e *typeExpr) []schema.Member {
	ies := make([]schema.Member, len(k.objects))
	for i, o := range k.objects {
		id, name := r.keyOf(o, k.key, ieIDs)
		t := r.neededType(o, k.value)
		if len(e.members) == 5 {
			t = r.pair(o, t, e)
		}
		ies[i] = schema.IE(uint16(id), cmp.Or(name, t.Name(), fmt.Sprint("IE-", id)), t).
			As(r.presenceOf(o), o.criticality(k.criticality)).At(o.origin)
		if slices.ContainsFunc(ies[:i], func(m schema.Member) bool { return m.ID == uint16(id) }) {
			panic(o.at.errorf("IE %d is in the set twice", id))
		}
	}
	return ies
}

// pair returns the type of an IE pair, as [schema.Type.Paired] describes it. An open type
// is sent like an OCTET STRING that contains the value.
func (r *resolver) pair(o *object, first *schema.Type, e *typeExpr) *schema.Type {
	criticality, value := e.members[3], e.members[4]
	second := r.neededType(o, value.typ.field)
	return schema.SequenceType(
		schema.Field(e.members[2].name.text, inOctets(first, o.at)),
		schema.Field(criticality.name.text, criticalities),
		schema.Field(value.name.text, inOctets(second, o.at)).As(schema.Mandatory, o.criticality(criticality.typ.field)),
	).At(o.origin)
}

func (r *resolver) neededType(o *object, field token) *schema.Type {
	t := r.typeIn(o, field)
	if t == nil {
		panic(o.at.errorf("expected a type for %s", field.text))
	}
	return t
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
