package asn1

import (
	"slices"
	"strconv"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// maxDepth bounds nested types and chains of references alike.
const maxDepth = 200

// typeExpr is a type as written. Its kind is Opaque for a reference.
type typeExpr struct {
	token       token // the keyword, or the name referred to
	kind        schema.Kind
	form        schema.Form
	members     []memberExpr // fields, alternatives, enumerated values or named numbers
	root        int          // how many members stand before "...", or -1 without one
	elem        *typeExpr
	constraints []constraintExpr
	arguments   []argumentExpr
	field       token   // of CLASS.&field
	table       *cursor // the object set that constrains it
}

type memberExpr struct {
	name     token
	typ      *typeExpr
	number   *numberExpr
	optional bool
}

// numberExpr is a number, MIN, MAX, or a name.
type numberExpr struct {
	token token
	value int64
	huge  bool // it is 2^63-1 or more, and value holds a uint64
}

// signed returns a number that must fit an int64.
func (e numberExpr) signed() int64 {
	if e.huge {
		panic(e.token.unsupported("a number of 2^63 - 1 or more, other than at the end of a range,"))
	}
	return e.value
}

// argumentExpr is an actual parameter: a set, a number or a type.
type argumentExpr struct {
	set    *cursor
	number *numberExpr
	typ    *typeExpr
}

var characterStrings = map[string]schema.Form{
	"PrintableString": schema.PrintableString,
	"VisibleString":   schema.VisibleString,
	"IA5String":       schema.IA5String,
	"UTF8String":      schema.UTF8String,
}

var unsupportedTypes = []string{
	"REAL", "SET", "ANY", "EXTERNAL", "EMBEDDED", "CHARACTER", "INSTANCE", "RELATIVE-OID", "OID-IRI", "TYPE-IDENTIFIER",
	"BMPString", "GeneralString", "GraphicString", "ISO646String", "NumericString",
	"T61String", "TeletexString", "UniversalString", "VideotexString",
	"GeneralizedTime", "UTCTime", "ObjectDescriptor", "TIME", "DATE", "DATE-TIME", "TIME-OF-DAY", "DURATION",
}

func (c *cursor) descend() {
	if c.depth++; c.depth > maxDepth {
		panic(c.peek().errorf("the definition is nested more than %d deep", maxDepth))
	}
}

func (c *cursor) typeExpr() *typeExpr {
	if t := c.peek(); t.text == "[" {
		panic(t.unsupported("a tag in square brackets"))
	}
	c.descend()
	e := &typeExpr{token: c.take(token.isUpper, "a type"), root: -1}
	switch name := e.token.text; name {
	case "NULL":
		e.kind = schema.Null
	case "BOOLEAN":
		e.kind = schema.Boolean
	case "INTEGER":
		e.kind = schema.Integer
		c.namedNumbers(e)
	case "BIT":
		e.kind = schema.BitString
		c.expect("STRING")
		c.namedNumbers(e)
	case "OCTET":
		e.kind = schema.OctetString
		c.expect("STRING")
	case "ENUMERATED":
		e.kind = schema.Enumerated
		c.members(e, c.numberedName)
	case "CHOICE":
		e.kind = schema.Choice
		c.members(e, c.component)
	case "SEQUENCE":
		c.sequence(e)
	case "OBJECT":
		e.kind, e.form = schema.OctetString, schema.ObjectIdentifier
		c.expect("IDENTIFIER")
	case "END":
		panic(e.token.expected("a type"))
	default:
		if slices.Contains(unsupportedTypes, name) {
			panic(e.token.unsupported("the type " + name))
		}
		if form, ok := characterStrings[name]; ok {
			e.kind, e.form = schema.OctetString, form
		} else {
			c.reference(e)
		}
	}
	for c.peek().text == "(" {
		e.constraints = append(e.constraints, c.constraint())
	}
	c.depth--
	return e
}

func (c *cursor) sequence(e *typeExpr) {
	switch c.peek().text {
	case "{":
		e.kind = schema.Sequence
		c.members(e, c.component)
		return
	case "(":
		e.constraints = append(e.constraints, c.constraint())
	case "SIZE":
		e.constraints = append(e.constraints, c.element())
	}
	if !c.accept("OF") {
		panic(c.peek().expected(`"{" or "OF" after SEQUENCE`))
	}
	if c.peek().isLower() {
		c.next() // the entries' name, which neither PER nor JER uses
	}
	e.kind, e.elem = schema.List, c.typeExpr()
}

func (c *cursor) reference(e *typeExpr) {
	if c.accept(".") {
		if !c.peek().isField() {
			panic(e.token.unsupported("a reference of the form Module.Type"))
		}
		e.field = c.next()
		if c.peek().text == "(" && c.ahead(1).text == "{" {
			c.next()
			table := c.braces()
			e.table = &table
			if c.peek().text == "{" {
				c.braces() // {@id}: the resolver requires the first field to be the key
			}
			c.expect(")")
		}
		return
	}
	if !c.accept("{") {
		return
	}
	for more := true; more; more = c.accept(",") {
		var a argumentExpr
		switch t := c.peek(); {
		case t.text == "{":
			set := c.braces()
			a.set = &set
		case t.isUpper():
			a.typ = c.typeExpr()
		default:
			number := c.numberExpr()
			a.number = &number
		}
		e.arguments = append(e.arguments, a)
	}
	c.expect("}")
}

func (c *cursor) members(e *typeExpr, member func() memberExpr) {
	c.expect("{")
	markers := 0
	for more := c.peek().text != "}"; more; more = c.accept(",") {
		switch t := c.peek(); {
		case markers == 2:
			panic(t.unsupported("a member after a second extension marker"))
		case c.accept("..."):
			if markers++; markers == 1 {
				e.root = len(e.members)
			}
		case t.text == "[[":
			panic(t.unsupported("an extension addition group [[ ]]"))
		case t.text == "COMPONENTS":
			panic(t.unsupported("COMPONENTS OF"))
		default:
			e.members = append(e.members, member())
		}
	}
	if !c.accept("}") {
		panic(c.peek().expected(`"," or "}"`))
	}
}

func (c *cursor) component() memberExpr {
	m := memberExpr{name: c.take(token.isLower, `the name of a field, or "..."`)}
	m.typ = c.typeExpr()
	m.optional = c.accept("OPTIONAL")
	if t := c.peek(); t.text == "DEFAULT" {
		panic(t.unsupported("DEFAULT on a field"))
	}
	return m
}

func (c *cursor) numberedName() memberExpr {
	m := memberExpr{name: c.take(token.isLower, "a name that starts with a small letter")}
	if c.accept("(") {
		number := c.numberExpr()
		m.number = &number
		c.expect(")")
	}
	return m
}

func (c *cursor) namedNumbers(e *typeExpr) {
	if c.peek().text != "{" {
		return
	}
	c.members(e, c.numberedName)
	for _, m := range e.members {
		if m.number == nil {
			panic(m.name.errorf("expected a number in brackets after %s", m.name.text))
		}
	}
}

func (c *cursor) numberExpr() numberExpr {
	sign := ""
	if c.accept("-") {
		sign = "-"
	}
	switch t := c.peek(); {
	case t.isNumber():
		n, err := strconv.ParseInt(sign+t.text, 10, 64)
		if err == nil && n != schema.NoMin && n != schema.NoMax {
			return numberExpr{token: c.next(), value: n}
		}
		unsigned, err := strconv.ParseUint(sign+t.text, 10, 64)
		if err != nil {
			panic(t.unsupported("a number above 2^64 - 1 or below -2^63 + 1"))
		}
		return numberExpr{token: c.next(), value: int64(unsigned), huge: true}
	case sign == "" && (t.isLower() || t.text == "MIN" || t.text == "MAX"):
		return numberExpr{token: c.next()}
	case slices.Contains([]string{"'", `"`, "TRUE", "FALSE"}, t.text):
		panic(t.unsupported("a value other than a number"))
	default:
		panic(t.expected("a number, or the name of one"))
	}
}
