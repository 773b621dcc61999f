package core

import (
	"errors"
	"slices"
	"strconv"

	"github.com/sabpcompat/sabpcompat/core/aper"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Decode reads one PDU in version v. See [PDU.Decode].
func Decode(v *schema.Version, data []byte) (*PDU, error) {
	p := new(PDU)
	return p, p.Decode(v, data)
}

// Decode reads data, which must be exactly one PDU, into p. It allocates nothing
// once p has held a PDU as large. On an error, an [*Error], p holds what was read
// before it. Missing, repeated and misordered IEs are no error: see [PDU.Faults].
func (p *PDU) Decode(v *schema.Version, data []byte) error { return p.decode(v, data, false) }

// DecodeLenient is like [PDU.Decode] but skips octets left over inside an IE, as
// the decoders in most nodes do. It shows what such a node makes of a PDU; those
// octets are the sign of a wrong version, so its result is not to be trusted.
func (p *PDU) DecodeLenient(v *schema.Version, data []byte) error { return p.decode(v, data, true) }

func (p *PDU) decode(v *schema.Version, data []byte, lenient bool) error {
	p.version, p.message, p.nodes, p.whole = v, nil, p.nodes[:0], false
	p.salvaged = false
	if v == nil {
		return errNoVersion
	}
	if len(data) > MaxPDUSize {
		return errTooLarge(strconv.Itoa(len(data)) + " octets")
	}
	var err error
	if p.header, err = ParseHeader(data); err != nil {
		return err
	}
	p.message = v.Message(p.header.Code, p.header.Kind)

	d := &p.decoder
	d.nodes, d.lenient, d.irregular = p.nodes, lenient, false
	d.mistakes = d.mistakes[:0]
	d.skipped = false
	d.r.Reset(data)
	d.r.Padding(data[0]&0x1f | data[2]&0x3f)
	d.r.Octets(HeaderSize)
	d.open(p.message, 0, 0)
	if n := d.r.Left(); n == 1 {
		d.r.Fail(ErrMalformed, "the end of the PDU", "1 octet more")
	} else if n > 1 {
		d.r.Fail(ErrMalformed, "the end of the PDU", strconv.Itoa(n)+" octets more")
	} else if p.message == nil && d.nodes[0].bits() == 0 {
		d.r.Fail(ErrMalformed, "a message of at least one octet", "none")
	}
	p.nodes, p.data = d.nodes, d.r.Buffer()
	if d.r.Failed() {
		return p.failure(d.r.Err())
	}
	p.whole, p.regular = true, !d.irregular
	return nil
}

var errNoVersion = errors.New("no version given")

// failure gives err the path of the innermost value that was not read whole.
func (p *PDU) failure(err error) error {
	cause, ok := errors.AsType[*aper.Error](err)
	if !ok {
		return err
	}
	at := len(p.nodes) - 1
	for at > 0 && p.nodes[at].flags&flagPartial == 0 {
		at--
	}
	return &Error{cause.Err, p.pathOf(uint32(at)), cause.Offset, cause.Expected, cause.Found}
}

type decoder struct {
	r       aper.Reader
	nodes   []node
	lenient bool
	// irregular is set by whatever could be a Fault. It spares most PDUs the walk that finds them.
	irregular bool
	trace     *tracer // nil but for Locate

	tolerant bool
	skipped  bool // an IE that does not decode
	mistakes []mistake
}

// open reads an open type that holds a t, or unknown octets if t is nil.
func (d *decoder) open(t *schema.Type, key uint16, flags uint8) {
	at := len(d.nodes)
	frame := d.r.Enter()
	d.value(t, key, flags)
	d.leave(at, frame)
}

// leave ends the open type that holds the node at.
func (d *decoder) leave(at int, frame aper.Frame) {
	if d.trace != nil {
		d.trace.leave(at, d.r.Joined(frame))
	}
	if d.tolerant {
		d.noteLeftOver(at, frame)
	}
	d.r.Leave(frame, d.lenient)
	if quirks := d.r.Quirks(); quirks != 0 {
		d.note(mistake{at: at, quirks: quirks})
	}
	if d.r.Failed() {
		d.nodes[at].flags |= flagPartial
	}
}

func (d *decoder) value(t *schema.Type, key uint16, flags uint8) {
	if t.Plain() != t {
		d.special(t, key, flags)
		return
	}
	at, kind := len(d.nodes), t.Kind()
	d.nodes = append(d.nodes, node{tag: tag{key, kind, flags}})
	if d.trace != nil {
		d.trace.begin(at, d.r.Position(), t)
	}
	var num int64
	switch kind {
	case schema.Opaque:
		s := d.r.Rest()
		num, d.irregular = packString(s.Offset, s.Bits), true
	case schema.Null:
	case schema.Boolean:
		num = int64(d.r.Bits(1))
	case schema.Integer:
		num = d.r.Integer(t.Range())
	case schema.Enumerated:
		num = int64(d.r.Index(t.Root(), t.Extensible()))
		d.irregular = d.irregular || num >= int64(t.Len())
	case schema.BitString, schema.OctetString:
		s := d.r.String(t.Range(), t.Unit())
		num = packString(s.Offset, s.Bits)
	case schema.Sequence:
		num = d.sequence(t)
	case schema.Choice:
		d.choice(t)
	case schema.List, schema.Container:
		num = d.list(t)
	}
	if d.trace != nil {
		d.trace.runs[at].End = d.r.Position()
	}
	n := &d.nodes[at]
	n.num, n.size = num, uint32(len(d.nodes)-at)
	if d.r.Failed() {
		n.flags |= flagPartial
	}
}

// special reads a value that lies within an OCTET STRING, or that needs a second look.
func (d *decoder) special(t *schema.Type, key uint16, flags uint8) {
	at := len(d.nodes)
	var frame aper.Frame
	if t.Contained() {
		frame = d.r.Enter()
	}
	d.value(t.Plain(), key, flags)
	if !d.r.Failed() {
		d.check(t, &d.nodes[at])
	}
	if t.Contained() {
		d.leave(at, frame)
	}
	if d.r.Failed() {
		d.nodes[at].flags |= flagPartial
	}
}

// check refuses what the range of t lets through, but t does not have.
func (d *decoder) check(t *schema.Type, n *node) {
	number := n.num
	if n.hasOctets() {
		number = int64(n.bits() / int(t.Unit()))
		if expected := misfit(t.Form(), n.octets(d.r.Buffer())); expected != "" {
			d.r.Fail(ErrRange, expected, "other octets")
		}
	}
	if union, _ := t.Ranges(); union != nil && !t.Permits(number) {
		d.r.Fail(ErrRange, "a value or size in "+t.Constraint(), t.Range().Format(number))
	}
	d.irregular = d.irregular || t.Form() == schema.PrivateValue
}

func (d *decoder) sequence(t *schema.Type) (additions int64) {
	extended := t.Extensible() && d.r.Bit()
	present := d.r.Bitmap(t.Optionals())
	for i := 0; i < t.Root() && !d.r.Failed(); i++ {
		if !t.Optional(i) || d.r.Present(&present) {
			d.value(t.Child(i), uint16(i), 0)
		} else if set := t.Child(i); set.Kind() == schema.Container && set.Optionals() < set.Len() {
			d.irregular = true
		}
	}
	if d.irregular = d.irregular || t.Len() > t.Root(); !extended {
		return 0
	}
	n := d.r.Additions()
	present = d.r.Bitmap(n)
	for i := t.Root(); i < t.Root()+n && !d.r.Failed(); i++ {
		if d.r.Present(&present) {
			d.open(t.Child(i), uint16(i), 0)
		}
	}
	return int64(n)
}

func (d *decoder) choice(t *schema.Type) {
	switch i := d.r.Index(t.Root(), t.Extensible()); {
	case d.r.Failed():
	case i < t.Root():
		d.value(t.Child(i), uint16(i), 0)
	default:
		d.open(t.Child(i), uint16(i), 0)
	}
}

// list reads a list or a container. It sizes nothing from the count on the wire.
func (d *decoder) list(t *schema.Type) int64 {
	size, count := d.r.Root(t.Range()), 0
	order := ieOrder{last: -1, wanted: t.Len() - t.Optionals()}
	for more := true; more && !d.r.Failed(); {
		var n int
		n, more = d.r.Length(size)
		if t.Kind() == schema.List && d.flatEntries(t.Child(0), n) {
			count += n
			continue
		}
		for ; n > 0 && !d.r.Failed(); n-- {
			switch {
			case len(d.nodes) >= MaxValues:
				d.r.Fail(ErrTooLarge, expectedFewerValues, "more")
			case t.Kind() == schema.List:
				d.value(t.Child(0), 0, 0)
				count++
			case d.ie(t, &order):
				count++
			}
		}
	}
	d.r.CheckSize(size, count)
	d.r.CheckRoot(t.Range(), size, int64(count))
	d.irregular = d.irregular || order.wanted != 0
	return int64(count)
}

// ieOrder follows the IEs of one container.
type ieOrder struct {
	last   int // the position of the last
	wanted int // how many mandatory ones are still to come
}

// ie reads one IE, and reports whether it got as far as its value.
func (d *decoder) ie(container *schema.Type, order *ieOrder) bool {
	// The id is aligned, and so is the value that follows the two bits of criticality.
	at, ok := d.r.Octets(3)
	if !ok {
		d.r.Fail(ErrTruncated, "the id and criticality of an IE", strconv.Itoa(d.r.Left())+" octets")
		return false
	}
	head := d.r.Buffer()[at : at+3]
	id, criticality := uint16(head[0])<<8|uint16(head[1]), head[2]>>6
	if criticality > uint8(schema.Notify) {
		d.r.Fail(ErrRange, expectedCriticality+" for "+memberName(container, int(id)), "3")
		return false
	}
	d.r.Padding(head[2] & 0x3f)
	i := container.IndexOfIE(id)
	if i <= order.last {
		d.irregular = true
	} else if order.last = i; !container.Optional(i) {
		order.wanted--
	}
	node := len(d.nodes)
	switch {
	case container.Paired():
		d.pair(container.Child(i), id, criticality)
	case d.tolerant && criticality == uint8(schema.Ignore):
		d.ignorable(container.Child(i), id)
	default:
		d.open(container.Child(i), id, criticality)
	}
	if d.trace != nil {
		d.trace.heads[node] = 8 * at
	}
	return true
}

// flatEntries reads n entries at once if each is a plain run of octets and all
// are there. Most of a long PDU is such a list.
func (d *decoder) flatEntries(t *schema.Type, n int) bool {
	stride, width := t.Flat(), t.Len()+1
	if stride == 0 || n == 0 || d.trace != nil || len(d.nodes)+n*width > MaxValues {
		return false
	}
	offset, ok := d.r.Octets(n * stride)
	if !ok {
		return false
	}
	start := len(d.nodes)
	d.nodes = slices.Grow(d.nodes, n*width)[:start+n*width]
	nodes := d.nodes[start:]
	for at := 0; at < len(nodes); at += width {
		nodes[at] = node{0, uint32(width), tag{kind: schema.Sequence}}
	}
	for i := range t.Len() {
		size := int(t.Child(i).Range().Max)
		num := packString(offset, 8*size)
		for at := i + 1; at < len(nodes); at += width {
			nodes[at] = node{num, 1, tag{key: uint16(i), kind: schema.OctetString}}
			num += packString(stride, 0)
		}
		offset += size
	}
	return true
}
