package asn1

import "github.com/sabpcompat/sabpcompat/core/schema"

// object is an information object: an IE or a procedure.
type object struct {
	name     string // "" if it is written inside a set
	at       token
	origin   schema.Origin
	class    *class
	settings map[string]setting // by field
}

// setting is what an object gives one field of its class: a type or a value.
type setting struct {
	typ   *typeExpr
	value numberExpr
	scope scope
}

func (c *cursor) setting(f classField, s scope) setting {
	if f.typ == nil {
		return setting{typ: c.typeExpr(), scope: s}
	}
	return setting{value: c.numberExpr(), scope: s}
}

// namedSet returns the objects of a set, or one object as a set.
func (r *resolver) namedSet(name token, s scope) []*object {
	if a := s.arguments[name.text]; a.set != nil {
		return a.set
	}
	d := r.lookup(name, s.module)
	if objects, ok := r.sets[d]; ok {
		return objects
	}
	if d.body == nil {
		panic(name.expected("an information object or a set of them"))
	}
	r.enter(d, name)
	defer r.leave()
	own := scope{module: d.module, definition: d.name.text}
	if d.governor.kind != schema.Opaque || r.lookup(d.governor.token, d.module).class == nil {
		panic(d.name.unsupported("a value or set of values in braces"))
	}
	k := r.class(d.governor.token, own)
	if d.name.isLower() {
		r.sets[d] = []*object{r.object(*d.body, k, own)}
		r.sets[d][0].name = d.name.text
	} else {
		r.sets[d] = r.set(*d.body, k, own)
	}
	return r.sets[d]
}

// set reads a union of objects and sets. Its extension marker is not on the wire.
func (r *resolver) set(c cursor, k *class, s scope) []*object {
	var objects []*object
	seen := map[*object]bool{}
	for more := !c.done(); more; more = c.accept("|") || c.accept("UNION") || c.accept(",") {
		var part []*object
		switch t := c.peek(); {
		case c.accept("..."):
		case t.text == "{" && k == nil:
			panic(t.unsupported("an object written inside a parameter"))
		case t.text == "{":
			part = []*object{r.object(c.braces(), k, s)}
		default:
			part = r.namedSet(c.take(token.isWord, `an object, a set or "..."`), s)
		}
		for _, o := range part {
			r.step(o.at)
			if !seen[o] {
				seen[o], objects = true, append(objects, o)
			}
		}
	}
	if t := c.peek(); t.text == "^" || t.text == "INTERSECTION" || t.text == "EXCEPT" {
		panic(t.unsupported("a set combined with " + t.text))
	}
	c.end(`"|", "," or "}"`)
	return objects
}

func (r *resolver) object(c cursor, k *class, s scope) *object {
	o := &object{at: c.peek(), class: k, settings: map[string]setting{}, origin: s.origin(c.peek())}
	if k.syntax != nil {
		c.follow(k.syntax, o, s)
	}
	for more := k.syntax == nil && !c.done(); more; more = c.accept(",") {
		f := k.field(c.next())
		o.settings[f.name.text] = c.setting(f, s)
	}
	c.end(`"}"`)
	for _, f := range k.fields {
		r.step(o.at)
		switch _, given := o.settings[f.name.text]; {
		case given || f.optional:
		case f.fallback != nil:
			o.settings[f.name.text] = *f.fallback
		default:
			panic(o.at.errorf("expected a setting for %s", f.name.text))
		}
	}
	return o
}

// follow reads an object in the syntax of its class.
func (c *cursor) follow(syntax []syntaxItem, o *object, s scope) {
	for _, item := range syntax {
		switch {
		case item.group != nil:
			if c.peek().text == item.token.text {
				c.follow(item.group, o, s)
			}
		case item.token.isField():
			o.settings[item.token.text] = c.setting(o.class.field(item.token), s)
		default:
			c.expect(item.token.text)
		}
	}
}
