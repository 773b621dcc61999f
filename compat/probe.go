package compat

import (
	"cmp"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// probe describes a small PDU that has a chosen value at one place.
type probe struct {
	message *message
	route   []int // the members that lead from the message to the place
	variant variant
	// wanted holds the optional IEs that the receiver requires, without which every probe would be rejected.
	wanted map[memberOf]bool
	// full fills the optional fields on the way and doubles the lists, which
	// shows what a shifted bit does to its neighbours.
	full        bool
	hasVendorIE bool
}

type memberOf struct {
	container *schema.Type
	position  int
}

// variant picks one value of a type: a number, a size, an alternative, or which
// optional member is present.
type variant struct {
	n    int64
	kind variantKind
}

type variantKind uint8

const (
	typical variantKind = iota
	chosen              // n is the number, size or member
	everyMember
)

// sizing is how long the strings beside the chosen value are. Another change may
// let only the shortest or the longest through.
type sizing uint8

const (
	typicalSizes sizing = iota
	smallestSizes
	largestSizes
)

// Bounds on what is generated.
const (
	maxProbeSize  = 70_000 // entries or units in one list or string
	maxProbeWork  = 1_000_000
	maxMemberRuns = 300
	vendorIE      = 60_000
)

// probes returns the PDUs that try the place s of a message, the most ordinary first.
func probes(m *message, s *site) []probe {
	var route []int
	for at := s; at.parent != nil; at = at.parent {
		route = append(route, at.source)
	}
	slices.Reverse(route)
	wanted := map[memberOf]bool{}
	for _, container := range m.containers[source] {
		for _, ie := range container.sources {
			wanted[memberOf{container.from, ie.source}] = container != s && ie.target >= 0 && !ie.optionalInTarget()
		}
	}
	var all []probe
	for _, full := range []bool{false, true} {
		for _, v := range variants(s) {
			all = append(all, probe{message: m, route: route, variant: v, wanted: wanted, full: full})
		}
	}
	return all
}

func variants(s *site) []variant {
	all := []variant{{}}
	add := func(numbers ...int64) {
		for _, n := range numbers {
			if v := (variant{n, chosen}); !slices.Contains(all, v) {
				all = append(all, v)
			}
		}
	}
	switch t := s.from; t.Kind() {
	case schema.Sequence, schema.Choice, schema.Enumerated, schema.Container:
		for i := range t.Len() {
			if i < maxMemberRuns/2 || i >= t.Len()-maxMemberRuns/2 {
				add(int64(i))
			}
		}
		if all = append(all, variant{kind: everyMember}); t.Optionals() == t.Root() {
			all = append(all[1:], all[0]) // an empty sequence makes a poor example
		}
	case schema.Boolean:
		add(0, 1)
	default:
		r := t.Range()
		edges := append([]int64{r.Min, r.Min + 1}, s.moved[:min(len(s.moved), maxMemberRuns)]...)
		if s.to != nil {
			edges = append(edges, s.to.Range().Min-1, s.to.Range().Max+1)
		}
		if t.Kind() != schema.List {
			edges = append(edges, r.Max, r.Max+1) // a list's far end costs much and shows no more
		}
		add(slices.DeleteFunc(edges, func(n int64) bool {
			return !r.Allows(n) || t.Kind() != schema.Integer && (n < 0 || n > maxProbeSize)
		})...)
	}
	return all
}

// encode builds the probe in the sender's version. It reports false if it cannot be built.
func (p *probe) encode(pair *Pair, sizes sizing) ([]byte, bool) {
	g := generator{probe: p, protocol: pair.protocol, sizes: sizes}
	var pdu core.PDU
	g.Start(&pdu, pair.from, core.Header{Kind: p.message.kind, Code: p.message.code, Criticality: p.message.procedures[source].Criticality})
	g.value(p.message.from, schema.NoRole, 0)
	if g.Finish() != nil {
		return nil, false
	}
	data, err := pdu.MarshalBinary()
	return data, err == nil
}

// describe words the chosen value of the decoded probe.
func (p *probe) describe(pdu *core.PDU) string {
	v := pdu.Body()
	for _, i := range p.route {
		inner := v.At(i)
		if v.Kind() == schema.Container {
			inner = v.At(int(v.Type().Member(i).ID))
		}
		if !inner.Exists() {
			break
		}
		v = inner
	}
	if v.Kind() != schema.Container {
		return v.Path() + ": " + v.String()
	}
	names := ""
	for _, ie := range v.All() {
		names += " " + ie.Name()
	}
	return v.Path() + " with the IEs" + names
}

type generator struct {
	core.Builder
	*probe
	protocol schema.Protocol
	sizes    sizing
	work     int
}

// offRoute is the depth of a value that does not lead to the chosen one.
const offRoute = -1

// value writes a t that lies at the given depth of the route.
func (g *generator) value(t *schema.Type, role schema.Role, depth int) {
	if g.work++; g.work > maxProbeWork {
		return
	}
	var v variant
	if depth == len(g.route) {
		v = g.variant
	}
	switch kind := t.Kind(); {
	case kind == schema.List:
		g.list(t, v, depth)
	case kind.IsComposite():
		g.members(t, v, depth)
	case kind.IsString():
		g.octets(t, role, v)
	case v.kind == chosen:
		g.Int(v.n)
	case kind == schema.Integer:
		g.Int(clamp(cmp.Or(usualNumbers[role], 3), t.Range()))
	default:
		g.Int(0)
	}
}

var usualNumbers = map[schema.Role]int64{
	schema.RoleMessageID: 4370, schema.RoleSerialNumber: 0x4010, schema.RoleCodingScheme: 1,
	schema.RoleRepetitionPeriod: 60, schema.RolePLMN: 0x00f110, schema.RoleLAC: 1, schema.RoleAreaCode: 2,
}

func clamp(n int64, r schema.Range) int64 { return max(min(n, r.Max), r.Min) }

func (g *generator) inner(depth, member int) int {
	if depth >= 0 && depth < len(g.route) && g.route[depth] == member {
		return depth + 1
	}
	return offRoute
}

func (g *generator) list(t *schema.Type, v variant, depth int) {
	n := int64(1)
	if g.full && depth != offRoute {
		n = 2
	}
	if n = clamp(n, t.Range()); v.kind == chosen {
		n = v.n
	}
	g.Begin()
	for range min(n, maxProbeSize) {
		g.value(t.Child(0), schema.NoRole, g.inner(depth, 0))
	}
	g.End()
}

func (g *generator) members(t *schema.Type, v variant, depth int) {
	onTheWay := depth >= 0 && depth < len(g.route)
	g.Begin()
	written := 0
	for i := range t.Len() {
		m := t.Member(i)
		picked := g.inner(depth, i) != offRoute || v == variant{int64(i), chosen}
		switch isContainer := m.Type.Kind() == schema.Container; {
		case t.Kind() == schema.Choice && !picked && (onTheWay || v.kind == chosen || i > 0):
			continue
		case picked, v.kind == everyMember, m.Presence == schema.Mandatory, g.wanted[memberOf{t, i}]:
		case g.full && onTheWay && t.Kind() == schema.Sequence && !isContainer:
		case !isContainer || m.Type.Optionals() == m.Type.Len():
			continue
		}
		if t.Kind() == schema.Container {
			g.IE(m.ID, m.Criticality)
		} else {
			g.Field(i)
		}
		g.value(m.Type, g.protocol.Role(t, i), g.inner(depth, i))
		written++
	}
	// A container that must not be empty, and has no IE to offer, takes a vendor's.
	for ; t.Kind() == schema.Container && int64(written) < min(t.Range().Min, maxMemberRuns); written++ {
		g.IE(uint16(vendorIE+written), schema.Ignore).Bytes([]byte{0xa5})
		g.hasVendorIE = true
	}
	g.End()
}

func (g *generator) octets(t *schema.Type, role schema.Role, v variant) {
	if values, ok := t.Numbers(); ok && usualNumbers[role] != 0 && v.kind != chosen {
		g.Int(clamp(usualNumbers[role], values))
		return
	}
	data, fill := []byte{0xa5, 0xc3}, byte(0x5a)
	if role == schema.RoleContent {
		_, data, _ = cbs.Encode("Test alert. No action is needed.", "en")
		fill = 0
	}
	unit := int64(t.Unit())
	size := [...]int64{typicalSizes: 8 * int64(len(data)) / unit, smallestSizes: 0, largestSizes: maxProbeSize}[g.sizes]
	if size = clamp(size, t.Range()); v.kind == chosen {
		size = v.n
	}
	bits := int(min(size, maxProbeSize) * unit)
	g.work += bits / 64
	data = append(data, slices.Repeat([]byte{fill}, max((bits+7)/8-len(data), 0))...)[:(bits+7)/8]
	if bits%8 != 0 {
		data[bits/8] &^= 0xff >> (bits % 8)
	}
	g.Bits(data, bits)
}
