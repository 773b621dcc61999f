package compat_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// This file makes up ASN.1. It has a model of its own, so that the code under test meets only the text.

// shape is a made-up type.
type shape struct {
	kind     schema.Kind
	lo, hi   int64 // the values or sizes
	marker   bool
	text     bool // it is an IA5String
	inOctets bool
	names    map[int64]string // of numbers or bits
	parts    []*piece
	root     int // how many of the parts stand before the marker
	entry    *shape
}

// piece is a field, alternative, value or IE.
type piece struct {
	name     string
	shape    *shape
	optional bool
	id       int
	reject   bool
}

// maker gives every name once, so that a name alone tells what a value is.
type maker struct {
	*rand.Rand
	count int
}

func (m *maker) name(prefix string) string {
	m.count++
	// Letters only: two values that differ in a digit alone are no rename.
	name := prefix
	for n := m.count; n > 0; n /= 26 {
		name += string(rune('a' + n%26))
	}
	return name + "x"
}

func pick[T any](m *maker, all ...T) T { return all[m.IntN(len(all))] }

func (m *maker) oneIn(n int) bool { return m.IntN(n) == 0 }

func (m *maker) shape(depth int) *shape {
	kinds := []schema.Kind{schema.Boolean, schema.Integer, schema.Integer, schema.Enumerated, schema.BitString, schema.OctetString, schema.Null}
	if depth > 0 && !m.oneIn(3) {
		kinds = []schema.Kind{schema.Sequence, schema.Sequence, schema.Sequence, schema.Choice, schema.List}
	}
	s := &shape{kind: pick(m, kinds...), marker: m.oneIn(3)}
	switch s.kind {
	case schema.Integer:
		s.lo = pick[int64](m, 0, 0, 0, 1, -3)
		s.hi = s.lo + pick[int64](m, 1, 2, 5, 7, 15, 200, 254, 255, 256, 4095, 65535, 65536, 1<<32-1)
	case schema.BitString, schema.OctetString, schema.List:
		s.lo = pick[int64](m, 0, 1, 1, 3, 4)
		s.hi = s.lo + pick[int64](m, 2, 6, 254, 255, 300, 70000)
		if s.kind != schema.List && m.oneIn(2) {
			s.lo = pick[int64](m, 1, 1, 2, 2, 3, 8, 16, 17)
			s.hi = s.lo
		}
		s.text = s.kind == schema.OctetString && s.hi > 2 && m.oneIn(5)
		if s.kind == schema.List {
			s.entry = m.shape(depth - 1)
		}
	case schema.Enumerated, schema.Sequence, schema.Choice:
		m.fill(s, depth)
	default:
	}
	if hasNames := s.kind == schema.Integer || s.kind == schema.BitString && s.lo == s.hi && s.lo > 1; hasNames && !s.marker && m.oneIn(3) {
		s.names = map[int64]string{max(s.lo, 0) % 2: m.name("n"), min(s.hi, 2) - 1: m.name("n")}
	}
	return s
}

func (m *maker) fill(s *shape, depth int) {
	s.marker = m.oneIn(2)
	s.root = 1 + m.IntN(4)
	s.inOctets = s.kind == schema.Sequence && m.oneIn(10)
	for range s.root {
		s.parts = append(s.parts, m.piece(s, depth))
	}
	if s.kind == schema.Sequence && m.oneIn(5) {
		s.parts = append(s.parts, m.extensions(depth-1))
		s.root++
	}
	for s.marker && m.oneIn(2) {
		s.parts = append(s.parts, m.piece(s, depth))
	}
}

// piece returns a new member for owner.
func (m *maker) piece(owner *shape, depth int) *piece {
	switch owner.kind {
	case schema.Enumerated:
		return &piece{name: m.name("v")}
	case schema.Container:
		ie := &piece{name: m.name("I"), optional: owner.lo > 0 || m.oneIn(2), reject: m.oneIn(3)}
		ie.id = m.count
		ie.shape = m.shape(depth)
		return ie
	default:
		return &piece{name: m.name("f"), shape: m.shape(depth - 1), optional: owner.kind == schema.Sequence && m.oneIn(3)}
	}
}

func (m *maker) container(least int64, depth int) *shape {
	s := &shape{kind: schema.Container, lo: least}
	for range 1 + m.IntN(2) {
		s.parts = append(s.parts, m.piece(s, depth))
	}
	return s
}

func (m *maker) extensions(depth int) *piece {
	return &piece{name: "iE-Extensions", shape: m.container(1, depth), optional: true}
}

func (m *maker) message() *shape {
	parts := []*piece{{name: "protocolIEs", shape: m.container(0, 2)}, m.extensions(1)}
	return &shape{kind: schema.Sequence, marker: true, root: 2, parts: parts}
}

func (s *shape) clone() *shape {
	if s == nil {
		return nil
	}
	c := *s
	c.entry = s.entry.clone()
	c.parts = nil
	for _, p := range s.parts {
		q := *p
		q.shape = p.shape.clone()
		c.parts = append(c.parts, &q)
	}
	return &c
}

// all returns s and every shape within it.
func (s *shape) all() []*shape {
	if s == nil {
		return nil
	}
	found := append([]*shape{s}, s.entry.all()...)
	for _, p := range s.parts {
		found = append(found, p.shape.all()...)
	}
	return found
}

func (s *shape) part(name string) *piece {
	if at := slices.IndexFunc(s.parts, func(p *piece) bool { return p.name == name }); at >= 0 {
		return s.parts[at]
	}
	return nil
}

// moduleText has a procedure for each message, with its position for its code.
func moduleText(t *testing.T, name string, messages ...*shape) string {
	t.Helper()
	envelope, _, _ := strings.Cut(string(testkit.Read(t, "edits/s1ap.asn")), "Procedures PROCEDURE")
	w := &moduleWriter{}
	w.WriteString(strings.Replace(envelope, "S1AP-Base", name, 1))
	var procedures []string
	for code, message := range messages {
		procedures = append(procedures, fmt.Sprint("p", code))
		w.define("p%d PROCEDURE ::= { INITIATING MESSAGE M%[1]d PROCEDURE CODE %[1]d CRITICALITY reject }", code)
		w.define("M%d ::= %s", code, w.notation(message))
	}
	w.define("Procedures PROCEDURE ::= { %s, ... }\nEND", strings.Join(procedures, " | "))
	return w.String()
}

type moduleWriter struct {
	strings.Builder
	types int
}

func (w *moduleWriter) define(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }

// named defines a type, and returns its name. The names have nothing in common from one module to the next.
func (w *moduleWriter) named(notation string) string {
	w.types++
	w.define("T%d ::= %s", w.types, notation)
	return fmt.Sprint("T", w.types)
}

func (w *moduleWriter) notation(s *shape) string {
	bounds := fmt.Sprintf("%d..%d", s.lo, s.hi)
	if s.marker {
		bounds += ", ..."
	}
	var names []string
	for n := range int64(4) {
		if s.names[n] != "" {
			names = append(names, fmt.Sprintf("%s (%d)", s.names[n], n))
		}
	}
	list := ""
	if len(names) > 0 {
		list = "{ " + strings.Join(names, ", ") + " }"
	}
	switch {
	case s.kind == schema.Integer:
		return fmt.Sprintf("INTEGER %s (%s)", list, bounds)
	case s.text:
		return fmt.Sprintf("IA5String (SIZE (%s))", bounds)
	case s.kind.IsString():
		return fmt.Sprintf("%s %s (SIZE (%s))", s.kind, list, bounds)
	case s.kind == schema.List:
		return fmt.Sprintf("SEQUENCE (SIZE (%s)) OF %s", bounds, w.named(w.notation(s.entry)))
	case s.kind == schema.Container:
		return w.container(s)
	case len(s.parts) == 0:
		return s.kind.String()
	case s.inOctets:
		return "OCTET STRING (CONTAINING " + w.named(w.members(s)) + ")"
	}
	return w.members(s)
}

func (w *moduleWriter) members(s *shape) string {
	var members []string
	for _, p := range s.parts {
		text := p.name
		if p.shape != nil {
			text += " " + w.notation(p.shape)
		}
		if p.optional && s.kind == schema.Sequence {
			text += " OPTIONAL"
		}
		members = append(members, text)
	}
	if s.marker {
		members = slices.Insert(members, s.root, "...")
	}
	return fmt.Sprintf("%s { %s }", s.kind, strings.Join(members, ", "))
}

func (w *moduleWriter) container(s *shape) string {
	class, keyword, container := "PROTOCOL-IES", "TYPE", "ProtocolIE-Container"
	if s.lo > 0 {
		class, keyword, container = "PROTOCOL-EXTENSION", "EXTENSION", "ProtocolExtensionContainer"
	}
	var ies []string
	for _, p := range s.parts {
		w.define("id-%s INTEGER ::= %d", p.name, p.id)
		criticality := map[bool]string{true: "reject", false: "ignore"}[p.reject]
		presence := map[bool]string{true: "optional", false: "mandatory"}[p.optional]
		ies = append(ies, fmt.Sprintf("{ ID id-%s CRITICALITY %s %s %s PRESENCE %s }",
			p.name, criticality, keyword, w.named(w.notation(p.shape)), presence))
	}
	w.types++
	w.define("Set%d %s ::= { %s, ... }", w.types, class, strings.Join(ies, " | "))
	return fmt.Sprintf("%s {{Set%d}}", container, w.types)
}
