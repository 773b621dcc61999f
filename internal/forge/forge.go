// Package forge takes a message apart into its IEs, and puts it together again with any fault.
package forge

import (
	"bytes"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// IE is one, as it is on the wire.
type IE struct {
	ID          uint16
	Criticality schema.Criticality
	Value       []byte
}

// Message is a PDU whose IEs are octets.
type Message struct {
	core.Header
	Version *schema.Version
	Type    *schema.Type
	// Containers has the IEs of each field: the ordinary ones, and then any extensions.
	Containers [][]IE
	Addition   bool // it has an extension addition that no version knows
}

// Parse takes apart a PDU whose fields are all containers. It returns nil for any other.
func Parse(v *schema.Version, data []byte) *Message {
	p, err := core.Decode(v, data)
	if err != nil {
		return nil
	}
	m := Empty(v, p.Header())
	if m == nil {
		return nil
	}
	for i := range m.Containers {
		for _, ie := range p.Body().At(i).All() {
			m.Containers[i] = append(m.Containers[i], IE{uint16(ie.Key()), ie.Criticality(), octetsOf(ie)})
		}
	}
	return m
}

// Empty returns a message with no IE, or nil as Parse does.
func Empty(v *schema.Version, h core.Header) *Message {
	t := v.Message(h.Code, h.Kind)
	if t.Kind() != schema.Sequence || t.Len() == 0 {
		return nil
	}
	for i := range t.Len() {
		if t.Child(i).Kind() != schema.Container || t.Child(i).Paired() {
			return nil
		}
	}
	return &Message{Header: h, Version: v, Type: t, Containers: make([][]IE, t.Len())}
}

func octetsOf(v core.Value) []byte {
	if v.Type() == nil {
		return bytes.Clone(v.Bytes())
	}
	if octets := v.Encoding(); len(octets) > 0 {
		return octets
	}
	return []byte{0} // a value of no bits is sent as one octet (X.691 11.1.3)
}

// Clone returns a copy whose IEs can be changed, added and taken out.
func (m *Message) Clone() *Message {
	clone := *m
	clone.Containers = slices.Clone(m.Containers)
	for i := range clone.Containers {
		clone.Containers[i] = slices.Clone(m.Containers[i])
	}
	return &clone
}

// Member returns what the version says of an IE of a container, and what that means.
func (m *Message) Member(container int, id uint16) (schema.Member, schema.Meaning) {
	ies := m.Type.Child(container)
	at := ies.IndexOfIE(id)
	if at < 0 {
		return schema.Member{}, schema.Meaning{}
	}
	return ies.Member(at), m.Version.Protocol().Meaning(ies, at)
}

// Put sets an IE that the version knows, at its place among the others.
func (m *Message) Put(container int, ie IE) {
	order := m.Type.Child(container)
	ies := slices.DeleteFunc(m.Containers[container], func(other IE) bool { return other.ID == ie.ID })
	at := slices.IndexFunc(ies, func(other IE) bool { return order.IndexOfIE(other.ID) > order.IndexOfIE(ie.ID) })
	if at < 0 {
		at = len(ies)
	}
	m.Containers[container] = slices.Insert(ies, at, ie)
}

// PutRole sets each ordinary IE that has a role, to what value gives for its type.
func (m *Message) PutRole(role schema.Role, value func(*schema.Type) []byte) {
	ies := m.Type.Child(0)
	for i := range ies.Len() {
		if member := ies.Member(i); m.Version.Protocol().Role(ies, i) == role {
			m.Put(0, IE{ID: member.ID, Criticality: member.Criticality, Value: value(member.Type)})
		}
	}
}

// Bytes returns the PDU, or nil if even its frame cannot hold it.
func (m *Message) Bytes() []byte {
	// A message that knows no IE takes any octets for one, in any order.
	blank := m.Type
	for i := range m.Containers {
		ies := blank.Child(i)
		blank = blank.WithChild(i, schema.ContainerType(ies.Range(), ies.ValueKey()))
	}
	return build(m.Header, blank, func(b *core.Builder) {
		b.Begin()
		for i, ies := range m.Containers {
			if len(ies) == 0 && blank.Optional(i) {
				continue
			}
			b.Field(i).Begin()
			for _, ie := range ies {
				b.IE(ie.ID, ie.Criticality).Bytes(ie.Value)
			}
			b.End()
		}
		if m.Addition {
			b.Field(blank.Len()).Bytes([]byte{0})
		}
		b.End()
	})
}

// build writes a message of type t, which may be nil for plain octets.
func build(h core.Header, t *schema.Type, write func(*core.Builder)) []byte {
	p := draft(h, t, write)
	if p == nil {
		return nil
	}
	data, _ := p.MarshalBinary() // nil after an error
	return data
}

func draft(h core.Header, t *schema.Type, write func(*core.Builder)) *core.PDU {
	var procedures []schema.Procedure
	if t != nil {
		procedures = []schema.Procedure{{Code: h.Code}}
		procedures[0].Messages[h.Kind] = t
	}
	v, err := schema.New(schema.OtherProtocol, "", schema.Supplied, procedures...)
	if err != nil {
		return nil
	}
	var b core.Builder
	p := new(core.PDU)
	b.Start(p, v, h)
	write(&b)
	if b.Finish() != nil {
		return nil
	}
	return p
}

// CutShort returns the PDU without its last octet. Its own length says so, and a stream therefore keeps its framing.
func (m *Message) CutShort() []byte {
	body := BodyOf(m.Bytes())
	if len(body) == 0 {
		return nil
	}
	return build(m.Header, nil, func(b *core.Builder) { b.Bytes(body[:len(body)-1]) })
}

// BodyOf returns the octets of the message in a PDU, whether or not any version can read them.
func BodyOf(data []byte) []byte {
	none, err := schema.New(schema.OtherProtocol, "", schema.Supplied)
	if err != nil {
		return nil
	}
	var p core.PDU
	_ = p.DecodeLenient(none, data) // a damaged frame has no body
	return p.Body().Bytes()
}

// Spoilt returns a value that does not decode as a t, or nil if every one does.
func Spoilt(t *schema.Type) []byte {
	holder := schema.Procedure{Messages: [3]*schema.Type{t}}
	v, err := schema.New(schema.OtherProtocol, "", schema.Supplied, holder)
	if err != nil {
		return nil
	}
	for _, octet := range []byte{0xff, 0x7f, 0x20, 0} {
		var p core.PDU
		if p.DecodeLenient(v, []byte{0, 0, 0, 1, octet}) != nil {
			return []byte{octet}
		}
	}
	return nil
}
