// Package core decodes and encodes the PDUs of any version that a
// [schema.Version] describes, in aligned PER and in JSON (JER).
//
// [Decode] gives a [PDU], whose values are read by name with [PDU.Get]. A
// [Builder] makes one, and a [Reader] splits a byte stream into PDUs. What a
// version does not know (vendor IEs, procedures, extension additions and
// extension values) is kept in place and written back unchanged.
//
// Functions may be called concurrently, and a PDU may be read concurrently.
package core

import (
	"cmp"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Limits on one PDU. A request for 65,535 service areas has 460 kB and 262,000 values.
const (
	MaxPDUSize = 16 << 20 // in octets
	MaxValues  = 2 << 20  // fields, list entries and IEs
)

// Header is what stands in front of every message.
type Header struct {
	Kind        schema.MessageKind
	Code        uint8 // of the procedure
	Criticality schema.Criticality
}

// PDU is one message in one version. It owns its data. The zero value is ready
// for [PDU.Decode], which reuses its memory.
type PDU struct {
	header   Header
	version  *schema.Version
	message  *schema.Type // nil if the version has no such message
	nodes    []node
	data     []byte // what string nodes point into
	whole    bool   // decoded or built without error
	salvaged bool   // decoded to its end, but for some IEs
	regular  bool   // the decoder saw nothing that could be a Fault
	decoder  decoder
}

// node is one value. The nodes of a PDU lie in wire order, each before those it
// holds, and have no pointers, so the garbage collector never scans them.
type node struct {
	// num is a number, an enumeration index, the length of a list or container, the
	// length of a sequence's addition bitmap, or a string's offset<<32 | bits.
	num  int64
	size uint32 // nodes in this value, itself included
	tag
}

// tag says what a node is. As one field it lets a node be built in registers.
type tag struct {
	key   uint16 // field or alternative index, or IE id
	kind  schema.Kind
	flags uint8
}

const (
	criticalityMask = 3
	flagPartial     = 4 // decoding failed within this value
	flagUndecoded   = 8 // it is an IE that is kept as octets, though its version has a type for it
)

func packString(offset, bits int) int64 { return int64(offset)<<32 | int64(bits) }

func (n *node) bits() int { return int(uint32(n.num)) }

func (n *node) octets(data []byte) []byte {
	start := int(n.num >> 32)
	end := start + (n.bits()+7)>>3
	return data[start:end:end]
}

func (n *node) hasOctets() bool { return n.kind == schema.Opaque || n.kind.IsString() }

// Version returns the version in which p was decoded or built.
func (p *PDU) Version() *schema.Version { return p.version }

// Header returns the kind of message, its procedure code and its criticality.
func (p *PDU) Header() Header { return p.header }

// Name returns the name of the message, such as "Write-Replace", or
// "Procedure-99" if the version does not know it. It is "" if no header was read.
func (p *PDU) Name() string {
	switch {
	case len(p.nodes) == 0:
		return ""
	case p.message == nil:
		return fmt.Sprint("Procedure-", p.header.Code)
	}
	return cmp.Or(p.message.Name(), "Message")
}

// Body returns the message. After a decoding error it holds what was read before it.
func (p *PDU) Body() Value {
	if len(p.nodes) == 0 {
		return Value{}
	}
	return Value{pdu: p, typ: p.message, position: position{0, uint32(len(p.nodes))}}
}

// Get returns the value at a path below the message. See [Value.Get].
func (p *PDU) Get(path string) Value { return p.Body().Get(path) }

// Find returns the first IE of the message that has the given role and was read whole.
func (p *PDU) Find(role schema.Role) Value {
	for field := p.Body().First(); field.Exists(); field = field.Next() {
		for ie := field.First(); ie.Exists(); ie = ie.Next() {
			if ie.Role() == role && ie.node().flags&(flagPartial|flagUndecoded) == 0 {
				return ie
			}
		}
	}
	return Value{}
}

// Alert returns the text that p asks to have broadcast. It reports false if p has
// no content, no coding scheme, or content that is not readable text.
func (p *PDU) Alert() (cbs.Alert, bool) {
	scheme, content := p.Find(schema.RoleCodingScheme), p.Find(schema.RoleContent)
	if !scheme.Exists() {
		return cbs.Alert{}, false
	}
	return cbs.Decode(cbs.Scheme(scheme.Int()), content.Bytes())
}

// Coordinates returns the IE that holds the geofence of p, which [cbs.ParseFence] reads. It may be absent.
func (p *PDU) Coordinates() Value {
	for field := p.Body().First(); field.Exists(); field = field.Next() {
		for ie := field.First(); ie.Exists(); ie = ie.Next() {
			if ie.Kind().IsString() && ie.Meaning().Picks == schema.PicksPhones {
				return ie
			}
		}
	}
	return Value{}
}
