package compat

import (
	"math/bits"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file works out how a type lies on the wire, whatever ASN.1 calls its parts.

// offsets is the set of bits within an octet at which a value can start. A larger set is always safe.
type offsets uint8

const (
	onOctet  offsets = 1
	anywhere offsets = 0xff
)

func (o offsets) plus(n int) offsets { return offsets(bits.RotateLeft8(uint8(o), n%8)) }

// step is one thing that a decoder does. Two types with equal steps have the same encodings.
type step struct {
	kind   stepKind
	bits   int          // of a run; for other steps, what else tells them apart
	values schema.Range // of a number or length
	whole  *schema.Type // that is not taken apart
}

type stepKind uint8

const (
	stepRun    stepKind = iota // bits that may have any value
	stepAlign                  // padding up to the next octet
	stepNumber                 // one that does not use all its values, or does not start at 0
	stepLength
	stepPresence // the extension bit and the presence bits of a SEQUENCE
	stepMarker   // the extension bit of a CHOICE or ENUMERATED
	stepOptional
	stepAlternative
	stepAddition
	stepEnd // of what is optional, repeated, extensible or an alternative
	stepWhole
)

// position is a point among some steps.
type position struct{ steps, runBits int }

// leaf is a simple value within a type, or the index of a choice.
type leaf struct {
	name       string // "" for the type itself
	typ        *schema.Type
	start, end position
}

// layout follows a type along the wire.
type layout struct {
	at offsets
	// Steps and leaves are kept only if that is asked for.
	keep   bool
	steps  []step
	leaves []leaf
	here   position
	// starts gets where each root member of the outermost type starts, or the entries of a list.
	starts []offsets
	depth  int
}

// startsWithin returns where the root members or the entries of t start, if t starts at the given offsets.
func startsWithin(t *schema.Type, at offsets) []offsets {
	l := layout{at: at}
	l.value(t, "")
	return l.starts
}

func (l *layout) add(s step) {
	if !l.keep {
		return
	}
	if last := len(l.steps) - 1; s.kind == stepRun && last >= 0 && l.steps[last].kind == stepRun {
		l.steps[last].bits += s.bits
	} else {
		l.steps = append(l.steps, s)
	}
	if s.kind == stepRun {
		l.here.runBits += s.bits
	} else {
		l.here.steps++
	}
}

func (l *layout) align() {
	if l.at != onOctet {
		l.add(step{kind: stepAlign})
	}
	l.at = onOctet
}

func (l *layout) run(n int) {
	if n > 0 {
		l.add(step{kind: stepRun, bits: n})
	}
	l.at = l.at.plus(n)
}

// number follows a value or length that has a fixed width.
func (l *layout) number(kind stepKind, values schema.Range) {
	s := shapeOfRange(values, 0)
	if s.aligned {
		l.align()
	}
	if kind == stepNumber && values == schema.Between(0, 1<<s.width-1) {
		l.run(s.width)
		return
	}
	l.add(step{kind: kind, values: values})
	l.at = l.at.plus(s.width)
}

// leaf notes the steps that follow takes as one value.
func (l *layout) leaf(t *schema.Type, name string, follow func()) {
	start := l.here
	follow()
	if l.keep {
		l.leaves = append(l.leaves, leaf{name, t, start, l.here})
	}
}

func (l *layout) value(t *schema.Type, name string) {
	l.depth++
	defer func() { l.depth-- }()
	if t.Contained() {
		l.whole(t, name, onOctet)
		// Only where its members start is of interest.
		if l.depth == 1 && !l.keep {
			l.parts(t, name)
			l.at = onOctet
		}
		return
	}
	l.parts(t, name)
}

func (l *layout) whole(t *schema.Type, name string, end offsets) {
	l.leaf(t, name, func() { l.add(step{kind: stepWhole, whole: t}) })
	l.at = end
}

func (l *layout) parts(t *schema.Type, name string) {
	union, _ := t.Ranges()
	isPlain := !t.Range().Extensible && len(union) == 0
	switch kind, s := t.Kind(), shapeOf(t); {
	case kind == schema.Null:
	case kind == schema.Sequence:
		l.sequence(t)
	case kind == schema.Choice || kind == schema.Enumerated:
		l.choice(t, name)
	case kind == schema.List:
		l.list(t, name, isPlain)
	case kind == schema.Boolean:
		l.leaf(t, name, func() { l.run(1) })
	case kind == schema.Integer && isPlain && s.form == fixedWidth:
		l.leaf(t, name, func() { l.number(stepNumber, t.Range()) })
	case kind.IsString() && t.Form() == schema.Octets && s.counts == 0:
		if s.aligned {
			l.align()
		}
		l.leaf(t, name, func() { l.run(s.width) })
	case isPlainOctets(t) && isPlain:
		l.leaf(t, name, func() { l.repeated(t.Range(), oneOctet, "") })
	default:
		l.whole(t, name, endOf(t))
	}
}

var oneOctet = schema.IntegerType(schema.Between(0, 255))

// endOf returns where a number, string or container can end.
func endOf(t *schema.Type) offsets {
	r, s := t.Range(), shapeOf(t)
	alignsItself := s.aligned || s.form != fixedWidth
	isShort := r.Min == r.Max && r.Max <= 2 // a string of this size is not aligned
	switch kind := t.Kind(); {
	case kind == schema.Integer && alignsItself, kind == schema.Container && (alignsItself || r.Min > 0):
		return onOctet
	case kind == schema.OctetString && (alignsItself || r.Min > 0 && !isShort):
		return onOctet
	}
	return anywhere
}

// member follows a field or alternative.
func (l *layout) member(t *schema.Type, i int) {
	if l.depth == 1 {
		l.starts = append(l.starts, l.at)
	}
	l.value(t.Child(i), t.MemberName(i))
}

// group follows a member that may not be there.
func (l *layout) group(t *schema.Type, i int) {
	if t.Kind() == schema.Choice && t.Child(i).Kind() == schema.Null && !t.Child(i).Contained() {
		l.member(t, i) // it adds nothing to the index
		return
	}
	begin := step{kind: stepOptional}
	if t.Kind() == schema.Choice {
		begin = step{kind: stepAlternative, bits: i}
	}
	l.add(begin)
	l.member(t, i)
	l.add(step{kind: stepEnd})
}

func (l *layout) sequence(t *schema.Type) {
	preamble := t.Optionals()
	if t.Extensible() {
		preamble++
	}
	if preamble > 0 {
		l.add(step{kind: stepPresence, bits: preamble, values: schema.Range{Extensible: t.Extensible()}})
	}
	l.at = l.at.plus(preamble)
	for i := range t.Root() {
		if before := l.at; t.Optional(i) {
			l.group(t, i)
			l.at |= before
		} else {
			l.member(t, i)
		}
	}
	if preamble > 0 {
		l.additions(t)
	}
}

// additions follows what stands behind the extension marker, and closes the type.
func (l *layout) additions(t *schema.Type) {
	root := l.at
	for i := t.Root(); i < t.Len(); i++ {
		l.add(step{kind: stepAddition})
		if t.Kind() != schema.Enumerated {
			l.whole(t.Child(i), t.MemberName(i), onOctet)
		}
	}
	l.add(step{kind: stepEnd})
	if l.at = root; t.Len() > t.Root() {
		l.at |= onOctet
	}
}

// choice follows a CHOICE, or an ENUMERATED.
func (l *layout) choice(t *schema.Type, name string) {
	start := l.at
	if t.Extensible() {
		l.add(step{kind: stepMarker, bits: int(t.Kind())}) // the two kinds are extended in different ways
		l.at = l.at.plus(1)
	}
	l.leaf(t, name, func() { l.number(stepNumber, schema.Between(0, int64(t.Root())-1)) })
	if t.Kind() == schema.Choice {
		afterIndex := l.at
		var ends offsets
		for i := range t.Root() {
			l.at = afterIndex
			l.group(t, i)
			ends |= l.at
		}
		l.at = ends
	}
	if t.Extensible() {
		l.additions(t)
	}
	if t.Kind() == schema.Enumerated && t.Len() > t.Root() {
		l.at |= start // the index of an addition takes eight bits
	}
}

// mostUnrolled is the longest list of fixed size that counts as so many values in a row.
const mostUnrolled = 16

func (l *layout) list(t *schema.Type, name string, isPlain bool) {
	switch size := t.Range(); {
	case !isPlain && l.depth == 1 && !l.keep:
		l.starts = append(l.starts, anywhere)
		l.at = anywhere
	case !isPlain:
		l.whole(t, name, anywhere)
	case l.keep && size.Fixed() && size.Max <= mostUnrolled && !t.Child(0).Kind().IsComposite(), l.keep && size == schema.Exactly(1):
		for range size.Max {
			l.value(t.Child(0), name)
		}
	default:
		l.repeated(size, t.Child(0), name)
	}
}

func (l *layout) repeated(size schema.Range, entry *schema.Type, name string) {
	if size.Max >= largeSize {
		l.align()
		l.add(step{kind: stepLength, values: size})
	} else {
		l.number(stepLength, size)
	}
	// A later entry starts where the one before it has ended.
	first := layout{at: l.at, depth: 1}
	first.value(entry, "")
	start := l.at
	if first.at&^start != 0 {
		start = anywhere
	}
	if l.depth == 1 {
		l.starts = append(l.starts, start)
	}
	if l.at = start; l.keep {
		leaves := len(l.leaves)
		l.value(entry, name)
		if entry == oneOctet {
			l.leaves = l.leaves[:leaves] // an octet of a string is no value of its own
		}
		l.add(step{kind: stepEnd})
	}
	l.at = start
	if entry == oneOctet && size.Min > 0 {
		l.at = onOctet
	}
}
