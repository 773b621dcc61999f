package forge

import (
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Filler makes up the smallest value of any type. A field that has a typical value gets that, so an area is in the test PLMN.
type Filler struct {
	Protocol schema.Protocol
	// Latest takes the last alternative of each choice, which an earlier version is the least likely to have.
	Latest bool
}

// Value returns a t, as it stands in an IE. It returns nil if it cannot make one.
func (f Filler) Value(t *schema.Type, meaning schema.Meaning) []byte {
	p := draft(core.Header{}, t, func(b *core.Builder) { f.write(b, t, meaning) })
	if p == nil {
		return nil
	}
	return octetsOf(p.Body())
}

// Complete adds each mandatory IE that a message lacks, and reports whether it could.
func (f Filler) Complete(m *Message) bool {
	for container := range m.Containers {
		has := map[uint16]bool{}
		for _, ie := range m.Containers[container] {
			has[ie.ID] = true
		}
		ies := m.Type.Child(container)
		for i := range ies.Len() {
			member := ies.Member(i)
			if member.Presence != schema.Mandatory || has[member.ID] {
				continue
			}
			value := f.Value(member.Type, f.Protocol.Meaning(ies, i))
			if value == nil {
				return false
			}
			m.Put(container, IE{member.ID, member.Criticality, value})
		}
	}
	return true
}

func (f Filler) write(b *core.Builder, t *schema.Type, meaning schema.Meaning) {
	const most = 1 << 12 // entries or units; the builder fails for a type that needs more
	least := min(max(t.Range().Min, 1), t.Range().Max, most)
	values, isNumber := t.Numbers()
	switch {
	case t.Kind() == schema.List:
		b.Begin()
		for range least {
			f.write(b, t.Child(0), schema.Meaning{})
		}
		b.End()
	case t.Kind().IsComposite():
		f.writeMembers(b, t)
	case isNumber:
		b.Int(min(max(meaning.Typical, values.Min), values.Max))
	default:
		bits := int(least) * int(t.Unit())
		octets := make([]byte, (bits+7)/8)
		for i := 0; t.Form().IsText() && i < len(octets); i++ {
			octets[i] = 'a'
		}
		b.Bits(octets, bits)
	}
}

func (f Filler) writeMembers(b *core.Builder, t *schema.Type) {
	chosen := 0
	if f.Latest {
		chosen = t.Len() - 1
	}
	b.Begin()
	for i := range t.Len() {
		member := t.Member(i)
		switch isChoice := t.Kind() == schema.Choice || t.Single(); {
		case isChoice && i != chosen, !isChoice && member.Presence != schema.Mandatory:
			continue
		case t.Kind() == schema.Container:
			b.IE(member.ID, member.Criticality)
		default:
			b.Field(i)
		}
		f.write(b, member.Type, f.Protocol.Meaning(t, i))
	}
	b.End()
}
