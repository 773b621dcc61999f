package sabp

import (
	"bytes"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// codec moves values between Go fields and one sequence or container of a PDU in
// the neutral version. One list of bindings then serves both directions.
type codec struct {
	// For reading:
	source core.Value
	record core.Value // around the container that source is
	// For writing:
	b           *core.Builder
	typ, outer  *schema.Type
	inContainer bool
}

// format is how a Go type and a PDU value turn into each other.
type format[T any] struct {
	read   func(core.Value) T
	write  func(*core.Builder, T)
	absent func(T) bool // nil for a mandatory value
}

// bind ties a Go field to the field at a position, or the IE with an id.
func bind[T any](c *codec, key uint16, field *T, f format[T]) {
	switch {
	case c.b == nil:
		if v := c.source.At(int(key)); v.Exists() {
			*field = f.read(v)
		}
	case f.absent != nil && f.absent(*field):
	case c.inContainer:
		f.write(c.b.IE(key, c.typ.Member(c.typ.IndexOfIE(key)).Criticality), *field)
	default:
		f.write(c.b.Field(int(key)), *field)
	}
}

// container moves on to the IE container at a position of the sequence.
func (c *codec) container(position int) {
	if c.b == nil {
		c.source = c.record.At(position)
		return
	}
	c.closeContainer()
	c.b.Field(position).Begin()
	c.typ, c.inContainer = c.outer.Child(position), true
}

func (c *codec) closeContainer() {
	switch {
	case !c.inContainer:
	case c.typ.Range().Min > 0:
		c.b.EndOrOmit()
	default:
		c.b.End()
	}
}

// record is the format of a SEQUENCE.
func record[T any](fields func(*codec, *T)) format[T] {
	return format[T]{
		read: func(v core.Value) (value T) {
			fields(&codec{source: v, record: v}, &value)
			return value
		},
		write: func(b *core.Builder, value T) {
			c := codec{b: b, outer: b.Type()}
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

// body is the format of the message that m points to.
func body(m Message) format[struct{}] {
	return record(func(c *codec, _ *struct{}) {
		c.container(0)
		m.bind(c)
	})
}

func list[T any](entry format[T]) format[[]T] {
	return format[[]T]{
		read: func(v core.Value) []T {
			entries := make([]T, v.Len())
			for i, e := range v.All() {
				entries[i] = entry.read(e)
			}
			return entries
		},
		write: func(b *core.Builder, entries []T) {
			b.Begin()
			for _, e := range entries {
				entry.write(b, e)
			}
			b.End()
		},
	}
}

func number[T ~int | ~uint8 | ~uint16]() format[T] {
	return format[T]{
		read:  func(v core.Value) T { return T(v.Int()) },
		write: func(b *core.Builder, n T) { b.Int(int64(n)) },
	}
}

// fromOne is the format of an ENUMERATED whose Go constants start at 1, so that 0 is absent.
// A node passes over a value that it does not know, and so does this.
func fromOne[T ~int]() format[T] {
	return unlessZero(format[T]{
		read: func(v core.Value) T {
			if !v.Known() {
				return 0
			}
			return T(v.Int() + 1)
		},
		write: func(b *core.Builder, n T) {
			if last := b.Type().Len(); n < 1 || int(n) > last {
				b.Refuse(fmt.Sprintf("a constant of %T (1..%d)", n, last), fmt.Sprint(int(n)))
			}
			b.Int(int64(n) - 1)
		},
	})
}

func unlessZero[T comparable](f format[T]) format[T] {
	f.absent = func(value T) bool {
		var zero T
		return value == zero
	}
	return f
}

func unlessEmpty[T any](f format[[]T]) format[[]T] {
	f.absent = func(entries []T) bool { return len(entries) == 0 }
	return f
}

func optional[T any](f format[T]) format[*T] {
	return unlessZero(format[*T]{
		read:  func(v core.Value) *T { return new(f.read(v)) },
		write: func(b *core.Builder, value *T) { f.write(b, *value) },
	})
}

var (
	messageID   = number[cbs.MessageID]()
	serial      = number[cbs.SerialNumber]()
	scheme      = number[cbs.Scheme]()
	warningType = number[cbs.WarningType]()

	octets = format[[]byte]{
		read:  func(v core.Value) []byte { return bytes.Clone(v.Bytes()) },
		write: (*core.Builder).Bytes,
	}
	plmn = format[cbs.PLMN]{
		read:  func(v core.Value) cbs.PLMN { return cbs.PLMN(v.Bytes()) },
		write: func(b *core.Builder, p cbs.PLMN) { b.Bytes(p[:]) },
	}
	// flag is an ENUMERATED with one value, which says yes by being there.
	flag = unlessZero(format[bool]{
		read:  core.Value.Known,
		write: func(b *core.Builder, _ bool) { b.Int(0) },
	})
	typeOfError = format[bool]{
		read: func(v core.Value) bool { return v.Int() == 1 },
		write: func(b *core.Builder, missing bool) {
			if missing {
				b.Int(1)
			} else {
				b.Int(0)
			}
		},
	}

	area = record(func(c *codec, a *ServiceArea) {
		bind(c, 0, &a.PLMN, plmn)
		bind(c, 1, &a.LAC, number[uint16]())
		bind(c, 2, &a.SAC, number[uint16]())
	})
	areas  = list(area)
	counts = list(record(func(c *codec, e *AreaCount) {
		bind(c, 0, &e.Area, area)
		bind(c, 1, &e.Broadcasts, number[uint16]())
		bind(c, 2, &e.Info, fromOne[CountInfo]())
	}))
	failures = list(record(func(c *codec, e *AreaFailure) {
		bind(c, 0, &e.Area, area)
		bind(c, 1, &e.Cause, number[Cause]())
	}))
	loads = list(record(func(c *codec, e *AreaLoad) {
		bind(c, 0, &e.Area, area)
		bind(c, 1, &e.Bandwidth, number[int]())
	}))

	structure = list(record(func(c *codec, o *Occurrence) {
		bind(c, 0, &o.ID, number[uint16]())
		bind(c, 1, &o.Repetition, optional(number[int]()))
	}))
	ieDiagnostics = list(record(func(c *codec, d *IEDiagnostic) {
		bind(c, 0, &d.Criticality, number[schema.Criticality]())
		bind(c, 1, &d.ID, number[uint16]())
		bind(c, 2, &d.Repetition, optional(number[int]()))
		c.container(3)
		bind(c, idStructure, &d.Structure, unlessEmpty(structure))
		bind(c, idTypeOfError, &d.Missing, typeOfError)
	}))
	diagnostics = optional(record(func(c *codec, d *Diagnostics) {
		bind(c, 0, &d.ProcedureCode, optional(number[uint8]()))
		bind(c, 1, &d.TriggeringMessage, optional(number[schema.MessageKind]()))
		bind(c, 2, &d.ProcedureCriticality, optional(number[schema.Criticality]()))
		bind(c, 3, &d.IEs, unlessEmpty(ieDiagnostics))
	}))
)
