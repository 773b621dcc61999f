package compat

import (
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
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
	full    bool
	filling filling
	// serial is the first serial number that it gives out. With 0, the profile's will do.
	serial int64
	// hasVendorIE is set by encode if the PDU needed one, which any receiver ignores.
	hasVendorIE bool
}

// memberOf names an IE by its container and its position there.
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

// variantKind says how a variant picks its value.
type variantKind uint8

const (
	typical variantKind = iota
	chosen              // n is the number, size or member
	everyMember
	oneBit // n is the only bit of a string that is set
)

// filling is which values stand around the chosen one.
type filling uint8

const (
	// distinctValues differ from their neighbours and from zero as far as their types allow, so that a shift or a swap shows.
	distinctValues filling = iota
	otherValues            // alternate, for types that have only two
	firstValues            // are the first of each type, which the receiver most likely has too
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
	maxProbeSize  = 70_000    // entries or units in one list or string
	maxProbeWork  = 1_000_000 // values in one PDU
	maxMemberRuns = 300       // members of one type that are tried
)

// probes returns the PDUs that try a place of a message, the most ordinary first.
func probes(m *message, p *place) []probe {
	var route []int
	var value []variant
	if p.parent != nil && p.parent.mapping == mapEnum {
		value = []variant{{int64(p.source), chosen}}
		p = p.parent
	}
	for at := p; at.parent != nil; at = at.parent {
		route = append(route, at.source)
	}
	slices.Reverse(route)

	wanted := map[memberOf]bool{}
	for _, container := range m.containers[source] {
		for _, ie := range container.sources {
			if ie.target >= 0 && ie.presenceDiffers() && !ie.optionalInTarget() && container != p {
				wanted[memberOf{container.from, ie.source}] = true
			}
		}
	}

	if value == nil {
		value = variants(p)
	}
	var all []probe
	for _, style := range []probe{{}, {full: true}, {full: true, filling: otherValues}, {filling: firstValues}} {
		for _, v := range value {
			all = append(all, probe{message: m, route: route, variant: v, wanted: wanted, full: style.full, filling: style.filling})
		}
	}
	return all
}

// variants returns the values of the source's type at p that are worth trying.
func variants(p *place) []variant {
	all := []variant{{kind: typical}}
	add := func(numbers ...int64) {
		for _, n := range numbers {
			if v := (variant{n, chosen}); !slices.Contains(all, v) {
				all = append(all, v)
			}
		}
	}
	switch t := p.from; t.Kind() {
	case schema.Sequence, schema.Choice, schema.Enumerated, schema.Container:
		if t.Kind() == schema.Enumerated {
			all = nil // each value is as ordinary as any other
		}
		for i := range t.Len() {
			if i < maxMemberRuns/2 || i >= t.Len()-maxMemberRuns/2 {
				add(int64(i))
			}
		}
		all = append(all, variant{kind: everyMember})
		if t.Optionals() == t.Root() {
			all = append(all[1:], all[0]) // the typical value is empty, which makes a poor example
		}
	case schema.Boolean:
		add(0, 1)
	default:
		add(edges(p)...)
		if t.Kind() == schema.BitString {
			for _, bit := range p.moved[:min(len(p.moved), maxMemberRuns)] {
				all = append(all, variant{bit, oneBit})
			}
		}
	}
	return all
}

// twoOctets is an ordinary number that needs them, which shows a change in how its octets are counted.
const twoOctets = 300

// edges returns the numbers or sizes at which either side's range ends, as far as the source can send them.
func edges(p *place) []int64 {
	kind := p.from.Kind()
	r := p.from.Range()
	var all []int64
	if kind == schema.Integer && shapeOf(p.from).form != fixedWidth {
		all = append(all, twoOctets)
	}
	all = append(all, r.Min, r.Min+1)
	if kind == schema.Integer {
		all = append(all, p.moved[:min(len(p.moved), maxMemberRuns)]...)
	}
	// A list's far end costs much and shows no more.
	switch {
	case p.to != nil && kind == schema.List:
		all = append(all, p.to.Range().Min-1, p.to.Range().Max+1)
	case p.to != nil:
		all = append(all, borders(p.to)...)
	}
	if kind != schema.List {
		all = append(append(all, r.Max, r.Max+1), borders(p.from)...)
	}
	return slices.DeleteFunc(all, func(n int64) bool {
		tooLarge := kind != schema.Integer && (n < 0 || n > maxProbeSize)
		return !p.from.Permits(n) || tooLarge
	})
}

// encode builds the probe in the sender's version. It reports false if it cannot be built.
func (p *probe) encode(t trial, sizes sizing) ([]byte, bool) {
	pair := t.pair
	g := generator{probe: p, protocol: pair.protocol, sizes: sizes}
	var pdu core.PDU
	g.Start(&pdu, pair.from, p.message.header())
	g.value(p.message.from, schema.Meaning{}, 0)
	t.budget.spend(g.work)
	if g.Finish() != nil {
		return nil, false
	}
	data, err := pdu.MarshalBinary()
	return data, err == nil
}

// describe words the chosen value of the decoded probe.
func (p *probe) describe(pdu *core.PDU) string {
	v := pdu.Body()
	for _, key := range p.route {
		if v.Kind() == schema.Container {
			key = int(v.Type().Member(key).ID)
		}
		inner := v.At(key)
		if !inner.Exists() {
			break
		}
		v = inner
	}
	if v.Kind() != schema.Container {
		return v.Path() + ": " + v.String()
	}
	words := []string{v.Path(), "with the IEs"}
	for _, ie := range v.All() {
		words = append(words, ie.Name())
	}
	return strings.Join(words, " ")
}
