package typed

import (
	"bytes"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
)

// List is the format of a SEQUENCE OF.
func List[T any](entry Format[T]) Format[[]T] {
	return Format[[]T]{
		Read: func(v core.Value) []T {
			entries := make([]T, 0, v.Len())
			for e := v.First(); e.Exists(); e = e.Next() {
				entries = append(entries, entry.Read(e))
			}
			return entries
		},
		Write: func(b *core.Builder, entries []T) {
			b.Begin()
			for _, e := range entries {
				entry.Write(b, e)
			}
			b.End()
		},
	}
}

// Wrapped is the format of a SEQUENCE of which only the first field matters.
func Wrapped[T any](inner Format[T]) Format[T] {
	return Record(func(c *Codec, value *T) { Bind(c, 0, value, inner) })
}

// Number is the format of an INTEGER, or of a short string of fixed size.
func Number[T ~int | ~uint8 | ~uint16 | ~uint32 | ~uint64]() Format[T] {
	return Format[T]{
		Read:  func(v core.Value) T { return T(v.Int()) },
		Write: func(b *core.Builder, n T) { b.Int(int64(n)) },
	}
}

// FromOne is the format of an ENUMERATED whose Go constants start at 1, so that 0 is absent.
// A node passes over a value that it does not know, and so does this.
func FromOne[T ~int]() Format[T] {
	return UnlessZero(Format[T]{
		Read: func(v core.Value) T {
			if !v.Known() {
				return 0
			}
			return T(v.Int() + 1)
		},
		Write: func(b *core.Builder, n T) {
			if last := b.Type().Len(); n < 1 || int(n) > last {
				b.Refuse(fmt.Sprintf("a constant of %T (1..%d)", n, last), fmt.Sprint(int(n)))
			}
			b.Int(int64(n) - 1)
		},
	})
}

// UnlessZero leaves the zero value out.
func UnlessZero[T comparable](f Format[T]) Format[T] {
	f.absent = func(value T) bool {
		var zero T
		return value == zero
	}
	return f
}

// UnlessEmpty leaves an empty slice out.
func UnlessEmpty[T any](f Format[[]T]) Format[[]T] {
	f.absent = func(entries []T) bool { return len(entries) == 0 }
	return f
}

// Optional is the format of a pointer, which is nil for a value that is left out.
func Optional[T any](f Format[T]) Format[*T] {
	return UnlessZero(Format[*T]{
		Read:  func(v core.Value) *T { return new(f.Read(v)) },
		Write: func(b *core.Builder, value *T) { f.Write(b, *value) },
	})
}

// The formats that both protocols have.
var (
	MessageID   = Number[cbs.MessageID]()
	Serial      = Number[cbs.SerialNumber]()
	Scheme      = Number[cbs.Scheme]()
	WarningType = Number[cbs.WarningType]()

	Octets = Format[[]byte]{
		Read:  func(v core.Value) []byte { return bytes.Clone(v.Bytes()) },
		Write: (*core.Builder).Bytes,
	}
	PLMN = Format[cbs.PLMN]{
		Read: func(v core.Value) (p cbs.PLMN) {
			copy(p[:], v.Bytes())
			return p
		},
		Write: func(b *core.Builder, p cbs.PLMN) { b.Bytes(p[:]) },
	}
	// Flag is an ENUMERATED with one value, which says yes by being there.
	Flag = UnlessZero(Format[bool]{
		Read:  core.Value.Known,
		Write: func(b *core.Builder, _ bool) { b.Int(0) },
	})
	// TypeOfError is true for "missing".
	TypeOfError = Format[bool]{
		Read: func(v core.Value) bool { return v.Int() == 1 },
		Write: func(b *core.Builder, missing bool) {
			if missing {
				b.Int(1)
			} else {
				b.Int(0)
			}
		},
	}
)
