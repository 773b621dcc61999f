// Package traffic makes sense of a stream of PDUs between nodes: which node sent
// each, what version that node speaks, and what becomes of the PDU at the other end.
package traffic

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/input"
)

// PDU is one PDU of the input, or damage in the place of one. It is valid until the next is read.
type PDU struct {
	*input.Item
	Index int  // from 1, over all the inputs; 0 for other traffic of base stations
	Named bool // there are several inputs, so its place must say which

	prejudged *prejudged // by a Lookahead, if at all
}

// Place says where a PDU is, such as "PDU 3 (frame 8)".
func (p PDU) Place() string {
	if p.isWholeInput() {
		return p.Source
	}
	typed := p.Source == input.Argument
	var where []string
	if p.Named && !typed {
		where = append(where, p.Source)
	}
	if p.Frame > 0 {
		where = append(where, "frame "+strconv.Itoa(p.Frame))
	} else if p.Line > 0 && !typed {
		where = append(where, "line "+strconv.Itoa(p.Line))
	}
	name := "PDU " + strconv.Itoa(p.Index)
	if p.Index == 0 {
		name = "other traffic"
	}
	if len(where) == 0 {
		return name
	}
	return name + " (" + strings.Join(where, ", ") + ")"
}

// isWholeInput reports whether p is damage to an input as a whole, and not in the place of one PDU.
func (p PDU) isWholeInput() bool {
	return p.Err != nil && p.Frame == 0 && p.Line == 0 && len(p.Data) == 0
}

// MessageName names a PDU by its header alone. It returns "" if that is damaged.
func MessageName(v *schema.Version, data []byte) string {
	h, err := core.ParseHeader(data)
	if err != nil {
		return ""
	}
	if t := v.Message(h.Code, h.Kind); t != nil {
		return t.Name()
	}
	return "Procedure-" + strconv.Itoa(int(h.Code))
}

// Node is one end of a link. The zero value stands for the sender of PDUs that have no addresses.
type Node struct{ address netip.AddrPort }

// NodeOf names a node by its address. The port counts only where both ends share an address.
func NodeOf(own, other netip.AddrPort) Node {
	if own.Addr() == other.Addr() {
		return Node{own}
	}
	return Node{netip.AddrPortFrom(own.Addr(), 0)}
}

func (n Node) String() string {
	switch {
	case !n.address.IsValid():
		return "input"
	case n.address.Port() == 0:
		return n.address.Addr().String()
	}
	return n.address.String()
}

// Read decodes as much of a PDU as the usual receiver does, and leaves out any IE of criticality ignore
// that does not decode. It reports whether that gives a whole PDU, which lacks nothing that matters to a warning.
func Read(p *core.PDU, v *schema.Version, data []byte) bool {
	if p.DecodeLenient(v, data) == nil {
		return true
	}
	if v != nil && compat.Salvage(p, v, data) {
		matters := !hasAllThatMatters(p)
		return p.DropUndecoded() && !matters
	}
	_ = p.DecodeLenient(v, data) // for what was read before the error
	return false
}

// hasAllThatMatters reports whether no undecoded IE of a PDU bears on what is broadcast, or where.
func hasAllThatMatters(p *core.PDU) bool {
	return !slices.ContainsFunc(p.Mistakes(), func(m core.Mistake) bool {
		return m.Kind == core.Undecoded && m.Value.Meaning().Stake != schema.NoStake
	})
}
