package asn1

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// constraintExpr is what stands in one pair of brackets after a type.
type constraintExpr struct {
	token      token
	root       []rangeExpr // a union
	added      []rangeExpr // behind the extension marker
	size       bool
	extensible bool
	containing *typeExpr // in place of all the above
}

type rangeExpr struct{ lo, hi numberExpr }

func (c *cursor) constraint() constraintExpr {
	c.descend()
	k := constraintExpr{token: c.ahead(1)}
	c.expect("(")
	if c.accept("CONTAINING") {
		k.containing = c.typeExpr()
	} else {
		k = c.union()
	}
	if k.containing == nil && c.accept(",") {
		c.expect("...")
		k.extensible = true
		if c.accept(",") {
			k.added = c.union().root
		}
	}
	if t := c.peek(); slices.Contains([]string{"^", "INTERSECTION", "EXCEPT", "!", "ENCODED"}, t.text) {
		panic(t.unsupported("a constraint combined with " + t.text))
	}
	c.expect(")")
	c.depth--
	return k
}

// union reads ranges of values, or of sizes, with "|" between them.
func (c *cursor) union() constraintExpr {
	k := c.element()
	for c.accept("|") || c.accept("UNION") {
		next := c.element()
		if next.size != k.size {
			panic(next.token.unsupported("a union of values and sizes"))
		}
		k.root = append(k.root, next.root...)
		k.added = append(k.added, next.added...)
		k.extensible = k.extensible || next.extensible
	}
	return k
}

// element reads one value, one range, or a SIZE.
func (c *cursor) element() constraintExpr {
	t := c.peek()
	if slices.Contains([]string{"CONTAINING", "FROM", "WITH", "PATTERN", "ALL", "INCLUDES", "CONSTRAINED"}, t.text) {
		panic(t.unsupported("a constraint with " + t.text))
	}
	if isSize := c.accept("SIZE"); isSize || t.text == "(" {
		k := c.constraint()
		if k.containing != nil {
			panic(k.token.expected("a number"))
		}
		k.size = k.size || isSize
		return k
	}
	r := rangeExpr{lo: c.numberExpr()}
	r.hi = r.lo
	if c.accept("..") {
		r.hi = c.numberExpr()
	}
	return constraintExpr{token: t, root: []rangeExpr{r}}
}

// constrain applies k to t, which e has defined.
func (r *resolver) constrain(t *schema.Type, k constraintExpr, e *typeExpr, s scope) *schema.Type {
	switch kind := t.Kind(); {
	case t.Contained():
		panic(k.token.unsupported("a constraint beside CONTAINING"))
	case k.containing != nil:
		return r.containing(t, k, s)
	case !k.size && kind != schema.Integer:
		panic(k.token.unsupported("a value constraint on " + kind.String()))
	case k.size && !takesSize(t):
		panic(k.token.errorf("%s takes no SIZE", kind))
	}
	union := r.ranges(k.root, t.Range(), e, s)
	if t.Form() == schema.UTF8String {
		return t.WithRanges(nil, union) // PER sends its length as if it had no bounds (X.691 30.6)
	}
	// PER takes a union for the one range that spans it. Only the last constraint can be extensible (X.691 10.3).
	span := spanOf(union)
	span.Extensible = k.extensible
	if span.Unsigned && (span.Extensible || span.Min < 0 || len(union) > 1) {
		panic(k.token.unsupported("a number of 2^63 - 1 or more, unless it ends a plain range of whole numbers,"))
	}
	if earlier, _ := t.Ranges(); len(union) == 1 {
		union = earlier // its gaps stay
	} else if len(earlier) > 0 {
		panic(k.token.unsupported("a union that narrows another union"))
	}
	widest := schema.Between(schema.NoMin, schema.NoMax)
	return withRange(t, span, k.token).WithRanges(union, r.ranges(k.added, widest, e, s))
}

func takesSize(t *schema.Type) bool {
	if t.Kind() == schema.OctetString {
		return t.Form() == schema.Octets || t.Form().IsText()
	}
	return t.Kind() == schema.BitString || t.Kind() == schema.List || t.Kind() == schema.Container && !t.Single()
}

func (r *resolver) containing(outer *schema.Type, k constraintExpr, s scope) *schema.Type {
	if !outer.SameLayout(anyOctets) {
		panic(k.token.unsupported("CONTAINING in " + outer.String()))
	}
	return inOctets(r.resolve(k.containing, s).need(k.token), k.token)
}

func inOctets(inner *schema.Type, at token) *schema.Type {
	if inner.Contained() {
		panic(at.unsupported("CONTAINING directly within an open type or another CONTAINING"))
	}
	return inner.InOctets()
}

// ranges resolves the parts of a union, each cut down to what an earlier constraint allows.
func (r *resolver) ranges(parts []rangeExpr, within schema.Range, e *typeExpr, s scope) []schema.Range {
	bound := func(n numberExpr) numberExpr {
		isNamed := func(m memberExpr) bool { return m.name.text == n.token.text && m.number != nil }
		if i := slices.IndexFunc(e.members, isNamed); i >= 0 {
			n = *e.members[i].number
		}
		return r.literal(n, s)
	}
	var all []schema.Range
	for _, part := range parts {
		r.step(part.lo.token)
		one := schema.Range{Min: within.Min, Max: within.Max, Unsigned: within.Unsigned}
		if part.lo.token.text != "MIN" {
			one.Min = max(one.Min, bound(part.lo).signed())
		}
		if part.hi.token.text != "MAX" {
			one = endingAt(one, bound(part.hi))
		}
		all = append(all, one)
	}
	return all
}

// endingAt returns r with hi for its upper bound, unless it has a lower one.
func endingAt(r schema.Range, hi numberExpr) schema.Range {
	switch {
	case r.Unsigned && hi.huge:
		r.Max = int64(min(uint64(r.Max), uint64(hi.value)))
	case r.Unsigned || r.Max == schema.NoMax:
		r.Max, r.Unsigned = hi.value, hi.huge
	case !hi.huge:
		r.Max = min(r.Max, hi.value)
	}
	return r
}

func spanOf(union []schema.Range) schema.Range {
	span := union[0]
	for _, r := range union[1:] {
		span.Min = min(span.Min, r.Min)
		span.Max = max(span.Max, r.Max)
		span.Unsigned = span.Unsigned || r.Unsigned
	}
	return span
}

// withRange returns a type like t that has other values or sizes.
func withRange(t *schema.Type, r schema.Range, at token) *schema.Type {
	switch t.Kind() {
	case schema.Integer:
		return schema.IntegerType(r).WithNumbers(t.NumberNames())
	case schema.BitString:
		return schema.BitStringType(r).WithNumbers(t.NumberNames())
	case schema.OctetString:
		if t.Form().IsText() && r.Min == 0 && r.Max == 1 {
			// It alone is not aligned as an OCTET STRING is (X.691 30.5.7).
			panic(at.unsupported("a character string of SIZE (0..1)"))
		}
		return schema.OctetStringType(r).WithForm(t.Form())
	case schema.List:
		return schema.ListType(r, t.Child(0))
	default:
		return containerOf(r, t, membersOf(t))
	}
}
