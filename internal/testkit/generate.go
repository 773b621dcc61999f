package testkit

import (
	"flag"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Property checks a property on so many cases. The seed is fixed, unless
// -rapid.seed or the variable RANDOM_SEED is set.
func Property(t *testing.T, cases string, property func(*rapid.T)) {
	t.Helper()
	if flag.Lookup("rapid.seed").Value.String() == "0" && os.Getenv("RANDOM_SEED") == "" {
		Check(t, flag.Set("rapid.seed", "25419"))
	}
	Check(t, flag.Set("rapid.checks", cases))
	Check(t, flag.Set("rapid.nofailfile", "true"))
	rapid.Check(t, property)
}

// PDU draws the encoding of a valid PDU of version v. With unknowns, it may hold
// vendor IEs, extension additions and extension values.
func PDU(t *rapid.T, v *schema.Version, unknowns bool) []byte {
	procedure := rapid.SampledFrom(v.Procedures()).Draw(t, "procedure")
	kind := schema.MessageKind(rapid.IntRange(0, 2).Draw(t, "kind"))
	if procedure.Messages[kind] == nil {
		kind = schema.Initiating
	}
	g := generator{t: t, protocol: v.Protocol(), unknowns: unknowns}
	var p core.PDU
	g.Start(&p, v, core.Header{Kind: kind, Code: procedure.Code, Criticality: procedure.Criticality})
	g.value(schema.NoRole)
	if err := g.Finish(); err != nil {
		t.Fatal(err)
	}
	data, err := p.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

type generator struct {
	core.Builder
	t        *rapid.T
	protocol schema.Protocol
	unknowns bool
}

func (g *generator) oneIn(n int) bool { return rapid.IntRange(1, n).Draw(g.t, "chance") == n }

func (g *generator) unknown(t *schema.Type) bool { return g.unknowns && t.Extensible() && g.oneIn(12) }

// beyond draws the position of an extension that no built-in version has.
func (g *generator) beyond(t *schema.Type) int {
	return t.Len() + rapid.IntRange(4, 80).Draw(g.t, "extension")
}

func (g *generator) octets(n int) []byte {
	return rapid.SliceOfN(rapid.Byte(), n, n).Draw(g.t, "octets")
}

func (g *generator) within(r schema.Range, reach int64) int64 {
	if r.Extensible && g.oneIn(4) {
		r.Max += 100
	}
	if reach > 0 {
		r.Max = min(r.Max, r.Min+reach)
	}
	if r.Unsigned {
		return int64(rapid.Uint64Range(uint64(r.Min), uint64(r.Max)).Draw(g.t, "number"))
	}
	return rapid.Int64Range(r.Min, r.Max).Draw(g.t, "number")
}

// rangeOf draws one part of a union.
func (g *generator) rangeOf(t *schema.Type) schema.Range {
	if union, _ := t.Ranges(); len(union) > 0 {
		return rapid.SampledFrom(union).Draw(g.t, "range")
	}
	return t.Range()
}

func (g *generator) value(role schema.Role) {
	switch t := g.Type(); t.Kind() {
	case schema.Opaque:
		g.Bytes(g.octets(3))
	case schema.Enumerated:
		if g.unknown(t) {
			g.Int(int64(g.beyond(t)))
		} else {
			g.Int(int64(rapid.IntRange(0, t.Len()-1).Draw(g.t, "value")))
		}
	case schema.BitString, schema.OctetString:
		g.text(t, role)
	case schema.List:
		g.Begin()
		for range g.within(g.rangeOf(t), 2) {
			g.value(schema.NoRole)
		}
		g.End()
	case schema.Choice:
		i := rapid.IntRange(0, t.Len()-1).Draw(g.t, "alternative")
		if g.unknown(t) {
			i = g.beyond(t)
		} else if !g.unknowns && onlyUnknown(t.Child(i)) {
			i = 0
		}
		g.Begin()
		g.Field(i)
		g.value(g.protocol.Role(t, i))
		g.End()
	case schema.Sequence, schema.Container:
		g.members(t)
	case schema.Integer:
		g.Int(g.within(g.rangeOf(t), 0))
	default:
		values, _ := t.Numbers()
		g.Int(g.within(values, 0))
	}
}

// members writes a sequence or a container.
func (g *generator) members(t *schema.Type) {
	g.Begin()
	needed := -1 // the IE that keeps a container from being empty
	if t.Kind() == schema.Container && t.Range().Min > 0 && t.Optionals() == t.Len() && t.Len() > 0 {
		needed = rapid.IntRange(0, t.Len()-1).Draw(g.t, "IE")
	}
	for i := range t.Len() {
		switch m := t.Member(i); {
		case i != needed && t.Optional(i) && (t.Single() || g.leavesOut(m.Type)):
			continue
		case t.Kind() == schema.Container:
			g.IE(m.ID, m.Criticality)
		default:
			g.Field(i)
		}
		g.value(g.protocol.Role(t, i))
	}
	switch {
	case t.Paired() && t.Len() == 0:
		g.IE(40000, schema.Ignore).Bytes([]byte{1, 0xa5, 0x40, 1, 0x5a})
	case onlyUnknown(t):
		g.IE(40000, schema.Ignore).Bytes(g.octets(3))
	case t.Kind() == schema.Container && g.unknowns && !t.Single() && !t.Paired() && g.oneIn(12):
		g.IE(40000, schema.Criticality(rapid.IntRange(0, 2).Draw(g.t, "criticality")))
		g.value(schema.NoRole)
	case g.unknown(t):
		g.Field(g.beyond(t))
		g.value(schema.NoRole)
	}
	g.End()
}

// leavesOut decides on an optional member. A container that has mandatory IEs is always there.
func (g *generator) leavesOut(t *schema.Type) bool {
	switch {
	case t.Kind() != schema.Container:
		return !g.oneIn(2)
	case t.Len() == 0:
		return !g.unknowns || !g.oneIn(12)
	}
	return t.Optionals() == t.Len() && !g.oneIn(2)
}

// onlyUnknown reports whether t is a container that cannot be empty, and has no IE to put in it.
func onlyUnknown(t *schema.Type) bool {
	return t.Kind() == schema.Container && t.Len() == 0 && t.Range().Min > 0
}

func (g *generator) text(t *schema.Type, role schema.Role) {
	unit := int(t.Unit())
	if role == schema.RoleContent && !g.oneIn(4) {
		_, content, err := cbs.Encode(rapid.StringMatching(`[a-z ]{1,200}`).Draw(g.t, "text"), "")
		if t.Range().Fixed() {
			content = append(content, make([]byte, int(t.Range().Max)*unit/8-len(content))...)
		}
		if err != nil {
			g.t.Fatal(err)
		}
		g.Bytes(content)
		return
	}
	if role == schema.RolePLMN && !g.oneIn(8) {
		g.Bytes([]byte{0x00, 0xf1, 0x10})
		return
	}
	switch t.Form() {
	case schema.ObjectIdentifier:
		g.Bytes([]byte{0x2b, 6, 1, 0x82, 0x37})
		return
	case schema.UTF8String:
		g.Bytes([]byte(rapid.StringN(1, 8, -1).Draw(g.t, "text")))
		return
	case schema.PrintableString, schema.VisibleString, schema.IA5String:
		size := int(g.within(g.rangeOf(t), 40))
		g.Bytes([]byte(rapid.StringOfN(rapid.RuneFrom([]rune("aZ09 .-")), size, size, -1).Draw(g.t, "text")))
		return
	default:
	}
	bits := int(g.within(g.rangeOf(t), 40)) * unit
	data := g.octets((bits + 7) / 8)
	if bits%8 != 0 {
		data[bits/8] &^= 0xff >> (bits % 8)
	}
	g.Bits(data, bits)
}
