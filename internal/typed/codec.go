// Package typed binds Go structs to PDUs. Packages sabp and sbcap are built on it.
package typed

import (
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Codec moves values between Go fields and one sequence, choice or container of a PDU.
// One list of bindings then serves both directions.
type Codec struct {
	// For reading:
	source core.Value
	record core.Value // around the container that source is
	// For writing:
	b           *core.Builder
	typ, outer  *schema.Type
	inContainer bool
}

// Format is how a Go type and a PDU value turn into each other.
type Format[T any] struct {
	Read   func(core.Value) T
	Write  func(*core.Builder, T)
	absent func(T) bool // nil for a mandatory value
}

// Bind ties a Go field to the field at a position, or the IE with an id.
func Bind[T any](c *Codec, key uint16, field *T, f Format[T]) {
	switch {
	case c.b == nil:
		if v := c.source.At(int(key)); v.Type() != nil {
			*field = f.Read(v)
		}
	case f.absent != nil && f.absent(*field):
	case !c.inContainer:
		f.Write(c.b.Field(int(key)), *field)
	case c.typ.IndexOfIE(key) >= 0:
		f.Write(c.b.IE(key, c.typ.Member(c.typ.IndexOfIE(key)).Criticality), *field)
	}
}

// Position returns where the field of a name is. That is the usual place, unless a vendor's version is being read.
func (c *Codec) Position(name string, usual uint16) uint16 {
	t := c.source.Type()
	if t.MemberName(int(usual)) == name {
		return usual
	}
	for i := range t.Len() {
		if strings.EqualFold(t.MemberName(i), name) {
			return uint16(i)
		}
	}
	return usual
}

// Container moves on to the IE container at a position of the sequence.
func (c *Codec) Container(position int) {
	if c.b == nil {
		c.source = c.record.At(position)
		return
	}
	c.closeContainer()
	c.b.Field(position).Begin()
	c.typ = c.outer.Child(position)
	c.inContainer = true
}

func (c *Codec) closeContainer() {
	switch {
	case !c.inContainer:
	case c.typ.Range().Min > 0:
		c.b.EndOrOmit()
	default:
		c.b.End()
	}
}

// Record is the format of a SEQUENCE, or of a CHOICE of which one field is set.
func Record[T any](fields func(*Codec, *T)) Format[T] {
	return Format[T]{
		Read: func(v core.Value) (value T) {
			fields(&Codec{source: v, record: v}, &value)
			return value
		},
		Write: func(b *core.Builder, value T) {
			c := Codec{b: b, outer: b.Type()}
			if c.outer == nil {
				return // the builder has failed already
			}
			b.Begin()
			fields(&c, &value)
			c.closeContainer()
			b.End()
		},
	}
}
