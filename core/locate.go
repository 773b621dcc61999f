package core

import (
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Run is some bits of an encoding, counted from 0 at its start. End is the first bit after them.
type Run struct{ Start, End int }

// Place says where a value is in the encoding of its PDU.
type Place struct {
	Value Value
	Path  string
	Depth int // 0 for the message
	// Head is the id, criticality and length in front of an IE, or the header and
	// length in front of the message. It is empty for anything else.
	Head Run
	// Runs hold the value with its own length, if it has one. There are several where
	// the length of a fragment of something around it stands in between.
	Runs []Run
}

// Locate is [Decode], and also says where each value was read from, in wire order.
// After an error, the places are those of what was read before it.
//
// Plumbing: the command shows a PDU's octets with it.
func Locate(v *schema.Version, data []byte) ([]Place, error) {
	p := new(PDU)
	t := new(tracer)
	p.decoder.trace = t
	err := p.Decode(v, data)
	p.decoder.trace = nil
	if len(p.nodes) == 0 {
		return nil, err
	}
	t.heads[0] = 0
	return t.collect(nil, p.Body(), []byte(p.Name()), 0), err
}

// tracer notes where the decoder has read each node. Within an open type that is
// fragmented, the bits are those of the joined octets until that is left.
type tracer struct {
	runs  []Run // by node
	heads []int // by node: where its head starts, or -1
	gaps  []gap
}

// gap is the length of a later fragment. It belongs to the nodes from first on.
type gap struct {
	Run
	first int
}

func (t *tracer) begin(at, position int, typ *schema.Type) {
	t.runs = append(t.runs[:at], Run{Start: position})
	t.heads = append(t.heads[:at], -1)
	var aligned bool
	switch typ.Kind() {
	case schema.Integer:
		aligned = typ.Range().AlignsNumber()
	case schema.BitString, schema.OctetString:
		aligned = typ.Range().AlignsString(typ.Unit())
	case schema.List, schema.Container:
		aligned = typ.Range().AlignsSize()
	default:
	}
	if aligned {
		t.runs[at].Start = (position + 7) &^ 7 // the padding is not part of it
	}
}

// leave moves what was read in an open type to where it stood before its fragments were joined.
func (t *tracer) leave(at int, lengths [][2]int) {
	if len(lengths) == 0 {
		return
	}
	move := func(bit int, isEnd bool) int {
		moved := bit
		for _, length := range lengths {
			if length[0] < bit || length[0] == bit && !isEnd {
				moved += length[1]
			}
		}
		return moved
	}
	moveRun := func(r *Run) { *r = Run{move(r.Start, r.Start == r.End), move(r.End, true)} }
	for i := at; i < len(t.runs); i++ {
		moveRun(&t.runs[i])
		if t.heads[i] >= 0 {
			t.heads[i] = move(t.heads[i], false)
		}
	}
	for i := range t.gaps {
		if t.gaps[i].first >= at {
			moveRun(&t.gaps[i].Run)
		}
	}
	for _, length := range lengths {
		start := move(length[0], true)
		t.gaps = append(t.gaps, gap{Run{start, start + length[1]}, at})
	}
}

// cut takes the lengths of fragments out of a run.
func (t *tracer) cut(whole Run) []Run {
	var runs []Run
	for {
		next := Run{whole.End, whole.End}
		for _, g := range t.gaps {
			if g.Start >= whole.Start && g.Start < next.Start {
				next = g.Run
			}
		}
		if next.Start > whole.Start || len(runs) == 0 && next.End == whole.End {
			runs = append(runs, Run{whole.Start, next.Start})
		}
		if whole.Start = next.End; whole.Start >= whole.End {
			return runs
		}
	}
}

func (t *tracer) collect(places []Place, v Value, path []byte, depth int) []Place {
	run := t.runs[v.at]
	run.Start = min(run.Start, run.End)
	place := Place{Value: v, Path: string(path), Depth: depth, Runs: []Run{run}}
	if !v.Kind().IsComposite() {
		place.Runs = t.cut(run)
	}
	if head := t.heads[v.at]; head >= 0 {
		place.Head = Run{head, run.Start}
	}
	places = append(places, place)
	for i, inner := range v.All() {
		places = t.collect(places, inner, appendStep(path, v.typ, inner.typ, inner.Key(), i), depth+1)
	}
	return places
}
