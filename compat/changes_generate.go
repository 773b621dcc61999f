package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// generator builds the PDU that a probe describes. It follows the probe's route to
// the chosen value, and gives all else an ordinary value or leaves it out.
type generator struct {
	core.Builder
	*probe
	protocol schema.Protocol
	sizes    sizing
	work     int    // values so far
	count    uint64 // values that it has made up
	serials  int64  // serial numbers so far
}

const (
	offRoute = -1     // the depth of a value that does not lead to the chosen one
	vendorIE = 60_000 // an id that no version has
)

// value writes a t that lies at the given depth of the route.
func (g *generator) value(t *schema.Type, meaning schema.Meaning, depth int) {
	g.work++
	if g.work > maxProbeWork {
		return // the builder fails for what is missing
	}
	var v variant
	if depth == len(g.route) {
		v = g.variant
	}
	if meaning.Role == schema.RoleSerialNumber && g.serial != 0 {
		meaning.Typical = g.serial + g.serials // a replacement has two, which must differ
		g.serials++
	}
	switch kind := t.Kind(); {
	case g.message.holds[t] != nil && depth != len(g.route):
		g.contents(g.message.holds[t])
	case kind == schema.List:
		g.list(t, v, depth)
	case kind.IsComposite():
		g.members(t, v, depth)
	case kind.IsString():
		g.octets(t, meaning, v)
	case v.kind == chosen:
		g.Int(v.n)
	case kind == schema.Integer && meaning.Typical != 0:
		g.Int(clamp(meaning.Typical, t))
	case kind == schema.Enumerated:
		g.Int(g.next(uint64(t.Root() - 1)))
	default:
		values, _ := t.Numbers()
		start := values.Min
		if values.InRoot(0) && values.Max > 0 {
			start = 0
		}
		n := start + g.next(uint64(values.Max-start))
		if kind == schema.Integer {
			n = clamp(n, t)
		}
		g.Int(n)
	}
}

// next returns how far the next value lies from the first of its type, which has so many more.
func (g *generator) next(more uint64) int64 {
	g.count++
	switch {
	case more == 0 || g.filling == firstValues:
		return 0
	case g.filling == otherValues:
		return int64(g.count % (min(more, maxProbeSize) + 1))
	}
	return int64(1 + (g.count+1)%min(more, maxProbeSize))
}

// clamp returns the number or size nearest to n that t has before its extension marker.
func clamp(n int64, t *schema.Type) int64 {
	r := t.Range()
	if !r.Unsigned {
		n = min(n, r.Max)
	}
	if n = max(n, r.Min); !t.Permits(n) {
		return r.Min
	}
	return n
}

// contents fills a plain OCTET STRING with a value of the type that the receiver expects in it.
func (g *generator) contents(inner *schema.Type) {
	v, err := schema.New(g.protocol, "", schema.Supplied, schema.Procedure{Messages: [3]*schema.Type{inner}})
	if err != nil {
		return // the builder fails for what is missing
	}
	var pdu core.PDU
	nested := generator{probe: &probe{message: new(message)}, protocol: g.protocol}
	nested.Start(&pdu, v, core.Header{})
	nested.value(inner, schema.Meaning{}, offRoute)
	if nested.Finish() == nil {
		g.Bytes(pdu.Body().Contents())
	}
}

// leadsOn reports whether the chosen value lies further in from a value at this depth.
func (g *generator) leadsOn(depth int) bool { return depth >= 0 && depth < len(g.route) }

// depthOf returns the depth of a member of the value at the given depth.
func (g *generator) depthOf(member, depth int) int {
	if g.leadsOn(depth) && g.route[depth] == member {
		return depth + 1
	}
	return offRoute
}

func (g *generator) list(t *schema.Type, v variant, depth int) {
	n := clamp(1, t)
	switch {
	case v.kind == chosen:
		n = v.n
	case g.full && depth != offRoute:
		n = clamp(2, t)
	}
	g.Begin()
	for range min(n, maxProbeSize) {
		g.value(t.Child(0), schema.Meaning{}, g.depthOf(0, depth))
	}
	g.End()
}

// members writes a sequence, choice or container.
func (g *generator) members(t *schema.Type, v variant, depth int) {
	g.Begin()
	written := int64(0)
	for i := range t.Len() {
		if !g.includes(t, i, v, depth) {
			continue
		}
		m := t.Member(i)
		if t.Kind() == schema.Container {
			g.IE(m.ID, m.Criticality)
		} else {
			g.Field(i)
		}
		g.value(m.Type, g.protocol.Meaning(t, i), g.depthOf(i, depth))
		written++
	}
	// A container that must not be empty, and has no IE to offer, takes a vendor's.
	for ; t.Kind() == schema.Container && written < min(t.Range().Min, maxMemberRuns); written++ {
		value := []byte{0xa5}
		if t.Paired() {
			value = []byte{1, 0xa5, byte(schema.Ignore) << 6, 1, 0xa5}
		}
		g.IE(uint16(vendorIE+written), schema.Ignore).Bytes(value)
		g.hasVendorIE = true
	}
	g.End()
}

// includes reports whether member i of t goes into the PDU.
func (g *generator) includes(t *schema.Type, i int, v variant, depth int) bool {
	m := t.Member(i)
	switch {
	case g.depthOf(i, depth) != offRoute || v == variant{int64(i), chosen}:
		return true
	case t.Kind() == schema.Choice || t.Single():
		// If no alternative is asked for, the first will do.
		return i == 0 && !g.leadsOn(depth) && v.kind != chosen
	case v.kind == everyMember || m.Presence == schema.Mandatory || g.wanted[memberOf{t, i}]:
		return true
	case m.Type.Kind() == schema.Container:
		return g.needs(m.Type)
	case depth == offRoute && i == 0 && t.Kind() == schema.Sequence && t.HoldsIdentity():
		return true // an area must not be empty
	}
	return g.full && g.leadsOn(depth) && t.Kind() == schema.Sequence
}

// needs reports whether a container has an IE that goes into every PDU.
func (g *generator) needs(container *schema.Type) bool {
	for i := range container.Len() {
		if !container.Optional(i) || g.wanted[memberOf{container, i}] {
			return true
		}
	}
	return false
}

// octets writes a string. A warning's content is a readable text, so that an example shows its fate.
func (g *generator) octets(t *schema.Type, meaning schema.Meaning, v variant) {
	if values, ok := t.Numbers(); ok && meaning.Typical != 0 && v.kind == typical {
		g.Int(min(meaning.Typical, values.Max))
		return
	}
	mark := byte(g.next(0xfe))
	data := []byte{0xa5 ^ mark, 0xc3}
	fill := []byte{0x5a}
	switch {
	case v.kind == oneBit:
		data = make([]byte, min(max(v.n, 0), maxProbeSize)/8+1)
		data[len(data)-1] = 0x80 >> (v.n & 7)
		fill = []byte{0}
	case t.Form() == schema.ObjectIdentifier:
		g.Bytes([]byte{0x88, 0x37, 1}) // 2.999.1, of the arc for examples
		return
	case t.Form().IsText():
		data = []byte{'n', 'a' + mark%26, 'm', 'e'}
	case meaning.Role == schema.RoleContent:
		_, data, _ = cbs.Encode(testText, "en")
		fill = []byte{0}
	case meaning.Picks == schema.PicksPhones:
		data, _ = testFence.MarshalBinary()
	}
	bits := int(min(g.sizeOf(t, v, 8*len(data)), maxProbeSize)) * int(t.Unit())
	g.work += bits / 64

	octets := (bits + 7) / 8
	data = slices.Concat(data, slices.Repeat(fill, max(octets-len(data), 0)))[:octets]
	if bits%8 != 0 {
		data[octets-1] &^= 0xff >> (bits % 8)
	}
	g.Bits(data, bits)
}

// sizeOf returns the size, in its own units, of a string whose typical value has so many bits.
func (g *generator) sizeOf(t *schema.Type, v variant, typicalBits int) int64 {
	switch {
	case v.kind == chosen:
		return v.n
	case g.sizes == smallestSizes:
		return clamp(0, t)
	case g.sizes == largestSizes:
		return clamp(maxProbeSize, t)
	}
	return clamp(int64(typicalBits/int(t.Unit())), t)
}
