// Package setting reads named values alike, whether they were given as flags or in a file.
package setting

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// Kind says how many values a setting has.
type Kind uint8

// The kinds.
const (
	Single Kind = iota
	List
	Switch
	Texts // a list whose entries have commas, and so are given one by one
)

// Spec describes a setting.
type Spec struct {
	Name, Alias string
	Kind        Kind
	Once        bool // to give it twice is an error
	Default     string
	Usage       string // with the name of its value in backquotes
}

// Value is what was given for a setting.
type Value struct {
	Texts []string
	Line  int // in a file; 0 for a flag
}

// Values holds the settings that were given, by name.
type Values map[string]Value

// Has reports whether a setting was given.
func (v Values) Has(name string) bool { return len(v[name].Texts) > 0 }

// Under returns the values with those of inner laid over them.
func (v Values) Under(inner Values) Values {
	all := Values{}
	maps.Copy(all, v)
	maps.Copy(all, inner)
	return all
}

// Error is a fault in the settings.
type Error struct {
	Line int // in a file, or 0
	Err  error
}

func (e *Error) Unwrap() error { return e.Err }

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Err.Error()
	}
	return fmt.Sprintf("line %d: %v", e.Line, e.Err)
}

// Reader turns values into their types. It keeps the first error, so that its user need check only once.
type Reader struct {
	Values
	Specs []Spec
	Line  int // where the values start in a file, for an error about one that is missing
	Err   error
}

// Key spells a setting's name as the user writes it.
func (r *Reader) Key(name string) string {
	if r.Line > 0 && (r.Values[name].Line > 0 || !r.Has(name)) {
		return name
	}
	return "--" + name
}

// Failf notes a fault at the place of a setting.
func (r *Reader) Failf(name, format string, args ...any) {
	if r.Err == nil {
		r.Err = &Error{cmp.Or(r.Values[name].Line, r.Line), fmt.Errorf(format, args...)}
	}
}

// Check notes the error, if any, in a setting's value.
func (r *Reader) Check(name string, err error) {
	if err != nil {
		r.Failf(name, "%s %w", r.Key(name), err)
	}
}

// Text returns a setting's value, or its default.
func (r *Reader) Text(name string) string {
	if r.Has(name) {
		return r.Values[name].Texts[0]
	}
	if at := slices.IndexFunc(r.Specs, func(s Spec) bool { return s.Name == name }); at >= 0 {
		return r.Specs[at].Default
	}
	return ""
}

// Number returns 0 for a setting that is not given and has no default.
func (r *Reader) Number(name string, least, most int) int {
	if !r.Has(name) && r.Text(name) == "" {
		return 0
	}
	n, err := phrase.ParseNumber(r.Text(name), least, most)
	r.Check(name, err)
	return n
}

// Switch reports whether a setting is on.
func (r *Reader) Switch(name string) bool {
	on, err := strconv.ParseBool(cmp.Or(r.Text(name), "false"))
	if err != nil {
		r.Failf(name, "%s %s: expected true or false", r.Key(name), r.Text(name))
	}
	return on
}

// Duration returns a positive time, or 0 for a setting that is not given and has no default.
func (r *Reader) Duration(name string) time.Duration {
	if !r.Has(name) && r.Text(name) == "" {
		return 0
	}
	d, err := time.ParseDuration(r.Text(name))
	if err != nil || d <= 0 {
		r.Failf(name, "%s %s: expected a positive time, such as 5s or 250ms", r.Key(name), r.Text(name))
	}
	return d
}
