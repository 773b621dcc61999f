package core

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// FaultKind is a kind of [Fault].
type FaultKind uint8

// The kinds of fault. The first three make a PDU invalid in its own version.
const (
	MissingIE FaultKind = iota
	RepeatedIE
	MisorderedIE    // judged over the IEs that the version knows
	UnknownIE       // an id that the version does not have here
	UnknownValue    // an extension value or alternative that the version does not have
	UnknownAddition // an extension addition, which a decoder skips
)

// Fault is something that decodes but that a node of the PDU's version cannot
// take as it stands: an abstract syntax error in the terms of TS 25.419 10.3.
type Fault struct {
	Kind FaultKind
	// Value is the IE or value at fault. For a missing IE it is the sequence or
	// container that should hold it.
	Value Value
	// ID and Criticality are those of the IE at fault, or of the IE around an
	// unknown value. The criticality is as sent, or the version's for a missing IE.
	ID          uint16
	Criticality schema.Criticality
	IE          Value        // that IE, unless it is missing
	Container   *schema.Type // its container; nil for a value outside any IE
}

// Invalid reports whether the PDU breaks the rules of its own version.
func (f Fault) Invalid() bool { return f.Kind <= MisorderedIE }

// Name returns the name of the IE at fault, or of the IE around an unknown value.
// It is "" for a value outside any IE.
func (f Fault) Name() string {
	if f.Container == nil {
		return ""
	}
	return memberName(f.Container, int(f.ID))
}

// Role returns the role of the IE that [Fault.Name] names.
func (f Fault) Role() schema.Role {
	if f.Container == nil {
		return schema.NoRole
	}
	return f.Value.pdu.version.Protocol().Role(f.Container, f.Container.IndexOfIE(f.ID))
}

// Path returns the place of the fault in the PDU.
func (f Fault) Path() string {
	if f.Kind == MissingIE {
		return f.Value.Path() + "." + f.Name()
	}
	return f.Value.Path()
}

// String describes the fault, without its path.
func (f Fault) String() string {
	switch f.Kind {
	case MissingIE:
		return fmt.Sprintf("mandatory IE %s (criticality %s) is missing", f.Name(), f.Criticality)
	case RepeatedIE:
		return fmt.Sprintf("IE %s is repeated", f.Name())
	case MisorderedIE:
		return fmt.Sprintf("IE %s is out of order", f.Name())
	case UnknownIE:
		return fmt.Sprintf("IE %d (criticality %s) is unknown", f.ID, f.Criticality)
	case UnknownValue:
		if f.Value.typ.Form() == schema.PrivateValue {
			return fmt.Sprintf("a private IE (criticality %s) is unknown", f.Criticality)
		}
		return fmt.Sprintf("%s (criticality %s) holds an unknown extension value", cmp.Or(f.Name(), "the message"), f.Criticality)
	default:
		return fmt.Sprintf("extension addition %s is unknown", f.Value.Name())
	}
}

// Faults calls yield for each fault in p, until it returns false. It can be
// ranged over. A PDU that was not decoded to its end has none.
func (p *PDU) Faults(yield func(Fault) bool) {
	if p.isReadable() && !p.regular && p.message != nil {
		w := faultWalk{going: true}
		w.value(p.Body(), &Fault{Criticality: p.header.Criticality}, yield)
	}
}

type faultWalk struct {
	going bool
}

func (w *faultWalk) report(f Fault, kind FaultKind, v Value, yield func(Fault) bool) {
	f.Kind, f.Value = kind, v
	w.going = w.going && yield(f)
}

// value walks v, which lies in the IE that around describes.
func (w *faultWalk) value(v Value, around *Fault, yield func(Fault) bool) {
	t := v.typ
	switch {
	case t == nil && v.parent.Kind() == schema.Sequence:
		w.report(*around, UnknownAddition, v, yield)
	case !v.Known():
		w.report(*around, UnknownValue, v, yield)
	case t.Kind() == schema.Sequence && t.Child(2).Form() == schema.PrivateValue:
		private := Fault{Criticality: schema.Criticality(v.At(1).Int())}
		w.report(private, UnknownValue, v.At(2), yield)
	case t.Kind() == schema.Container:
		w.container(v, t, v.First(), yield)
	case t.Kind().IsComposite() && t.Open():
		child := v.First()
		for i := 0; w.going && (child.Exists() || t.Kind() == schema.Sequence && i < t.Len()); i++ {
			if t.Kind() != schema.Sequence || child.Exists() && child.Key() == i {
				w.value(child, around, yield)
				child = child.Next()
			} else if set := t.Child(i); set.Kind() == schema.Container && set.Len() > 0 {
				w.container(v, set, Value{}, yield) // absent, but it may have mandatory IEs
			}
		}
	}
}

func (w *faultWalk) container(owner Value, t *schema.Type, ie Value, yield func(Fault) bool) {
	var room [64]bool
	seen, last := slices.Grow(room[:0], t.Len())[:t.Len()], -1
	for ; ie.Exists() && w.going; ie = ie.Next() {
		i := ie.member()
		if i <= last || ie.typ.Open() {
			f := Fault{ID: ie.node().key, Criticality: ie.Criticality(), IE: ie, Container: t}
			switch {
			case i < 0:
				f.Criticality = ie.worstCriticality()
				w.report(f, UnknownIE, ie, yield)
				continue
			case seen[i]:
				w.report(f, RepeatedIE, ie, yield)
			case i < last:
				w.report(f, MisorderedIE, ie, yield)
			}
			w.value(ie, &f, yield)
		}
		seen[i], last = true, max(last, i)
	}
	for i, present := range seen {
		if !present && !t.Optional(i) {
			m := t.Member(i)
			w.report(Fault{ID: m.ID, Criticality: m.Criticality, Container: t}, MissingIE, owner, yield)
		}
	}
}
