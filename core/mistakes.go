package core

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core/aper"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// MistakeKind is a kind of [Mistake].
type MistakeKind uint8

// The kinds. Only [PDU.DecodeTolerant] gets past the last two.
const (
	NotCanonical MistakeKind = iota // it is not the encoding that X.691 prescribes
	LeftOver                        // octets follow the value in an IE
	Undecoded                       // an IE of criticality ignore does not decode
)

// Mistake is a fault of a sender's encoder, which leaves the rest of the PDU readable.
type Mistake struct {
	Kind   MistakeKind
	Value  Value // the IE or message. One that is undecoded has no type, and holds its octets.
	Words  string
	IsZero bool // all octets that are left over are
}

// mistake is a Mistake at a node.
type mistake struct {
	at     int
	kind   MistakeKind
	quirks aper.Quirks
	words  string
	isZero bool
}

// maxMistakes is how many one PDU tells of.
const maxMistakes = 16

// DecodeTolerant is like [PDU.Decode], but reads on after what [PDU.Mistakes] then tells. Either mistake
// may be the sign of a wrong version. A PDU with an undecoded IE can be shown, but not encoded or converted.
func (p *PDU) DecodeTolerant(v *schema.Version, data []byte) error {
	p.decoder.tolerant = true
	err := p.decode(v, data, true)
	p.decoder.tolerant = false
	p.salvaged = err == nil && p.decoder.skipped
	p.whole = p.whole && !p.salvaged
	return err
}

// Mistakes returns the first 16 of a PDU that has just been decoded.
func (p *PDU) Mistakes() []Mistake {
	if len(p.decoder.mistakes) == 0 || !p.isReadable() {
		return nil
	}
	var all []Mistake
	for _, m := range p.decoder.mistakes {
		if m.kind == NotCanonical {
			m.words = m.quirks.String()
		}
		all = append(all, Mistake{m.kind, p.valueOf(m.at), m.words, m.isZero})
	}
	return all
}

func (p *PDU) isReadable() bool { return p.whole || p.salvaged }

// valueOf returns the value at a node.
func (p *PDU) valueOf(at int) Value {
	v := p.Body()
	for int(v.at) != at && v.Exists() {
		if at < int(v.at+v.node().size) {
			v = v.First()
		} else {
			v = v.Next()
		}
	}
	return v
}

// DropUndecoded takes the undecoded IEs out of a message's own containers, and reports whether it is whole then.
//
// Plumbing: a report follows the rest of such a PDU.
func (p *PDU) DropUndecoded() bool {
	for _, m := range slices.Backward(p.decoder.mistakes) {
		for container := p.Body().First(); m.kind == Undecoded && container.Exists(); container = container.Next() {
			if ie := container.At(int(p.nodes[m.at].key)); ie.Exists() && int(ie.at) == m.at {
				container.node().num--
				container.node().size--
				p.nodes[0].size--
				p.nodes = slices.Delete(p.nodes, m.at, m.at+1)
				break
			}
		}
	}
	p.decoder.mistakes = p.decoder.mistakes[:0]
	p.whole = p.isReadable() && !slices.ContainsFunc(p.nodes, func(n node) bool { return n.flags&flagUndecoded != 0 })
	return p.whole
}

func (d *decoder) note(m mistake) {
	if len(d.mistakes) < maxMistakes {
		d.mistakes = append(d.mistakes, m)
	} else if m.kind != NotCanonical {
		d.r.Fail(ErrMalformed, "at most 16 faulty IEs", "more") // none of these may go untold
	}
}

// noteLeftOver looks at the end of an open type, which holds the node at.
func (d *decoder) noteLeftOver(at int, frame aper.Frame) {
	left := d.r.LeftOver(frame)
	if len(left) == 0 {
		return
	}
	words := fmt.Sprint(len(left), " octets are left over after the value")
	if len(left) == 1 {
		words = "1 octet is left over after the value"
	}
	d.note(mistake{at: at, kind: LeftOver, words: words, isZero: !slices.ContainsFunc(left, func(b byte) bool { return b != 0 })})
}

// ignorable reads an IE of criticality ignore. If that fails, it keeps its octets.
func (d *decoder) ignorable(t *schema.Type, id uint16) {
	const fragment = 16384 // from here on, reading joins fragments in place, and the octets are no longer as they came
	at, noted := len(d.nodes), len(d.mistakes)
	frame := d.r.Enter()
	start := d.r
	d.value(t, id, uint8(schema.Ignore))
	cause, failed := errors.AsType[*aper.Error](d.r.Err())
	if failed && !start.Failed() && start.Left() < fragment && !errors.Is(cause, ErrTooLarge) {
		d.r = start
		d.nodes = d.nodes[:at]
		d.mistakes = d.mistakes[:noted]
		d.skipped = true
		d.value(nil, id, uint8(schema.Ignore)|flagUndecoded)
		d.note(mistake{at: at, kind: Undecoded, words: "it does not decode: expected " + cause.Expected + ", found " + cause.Found})
	}
	d.leave(at, frame)
}
