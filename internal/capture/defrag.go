package capture

import (
	"bytes"
	"cmp"
	"maps"
	"slices"

	"github.com/gopacket/gopacket/ip4defrag"
	"github.com/gopacket/gopacket/layers"
)

// maxFragmentBytes is the share of maxHeld that IP fragments may take.
const maxFragmentBytes = maxHeld / 4

// defragmenter joins IP fragments, and knows what is still waiting. gopacket's
// takes addresses of any length, so it serves for IPv6 too.
type defragmenter struct {
	joiner  *ip4defrag.IPv4Defragmenter
	waiting map[fragmentKey]*waitingDatagram
	held    int
}

type fragmentKey struct {
	src, dst string
	id       uint16
}

type waitingDatagram struct {
	origin Origin
	held   int
	ours   bool // its first fragment has one of the ports that are read
}

func (r *reader) fragment(d datagram, id uint32, offset uint16, more bool) {
	if d.protocol != layers.IPProtocolTCP && d.protocol != layers.IPProtocolSCTP {
		return
	}
	f := &r.fragments
	if f.held > maxFragmentBytes {
		r.dropFragments("the limit of 8 MiB of waiting IP fragments is reached")
	}
	if f.joiner == nil {
		f.joiner, f.waiting = ip4defrag.NewIPv4Defragmenter(), map[fragmentKey]*waitingDatagram{}
	}
	const headerWords, overhead = 5, 512
	key := fragmentKey{string(d.src), string(d.dst), uint16(id) ^ uint16(id>>16)}
	w := f.waiting[key]
	if w == nil {
		w = &waitingDatagram{origin: Origin{Frame: r.now.Frame, Time: r.now.Time}}
		f.waiting[key] = w
	}
	if src, dst, ok := portsOf(d); ok && offset == 0 {
		w.ours = r.wants(SABPPort, src, dst) || r.wants(SBcAPPort, src, dst)
	}
	w.held, f.held = w.held+len(d.payload)+overhead, f.held+len(d.payload)+overhead
	if d.missing > 0 {
		return
	}
	piece := &layers.IPv4{
		IHL: headerWords, Length: uint16(4*headerWords + len(d.payload)), Id: key.id, FragOffset: offset,
		Protocol: d.protocol, SrcIP: bytes.Clone(d.src), DstIP: bytes.Clone(d.dst),
	}
	if piece.Payload = bytes.Clone(d.payload); more {
		piece.Flags = layers.IPv4MoreFragments
	}
	// A fragment that is refused leaves its datagram waiting, and so reported.
	if whole, err := f.joiner.DefragIPv4WithTimestamp(piece, r.now.Time); err == nil && whole != nil {
		f.held -= w.held
		delete(f.waiting, key)
		d.payload = whole.Payload
		r.transport(d)
	}
}

func (r *reader) dropFragments(why string) {
	byFrame := func(a, b *waitingDatagram) int { return cmp.Compare(a.origin.Frame, b.origin.Frame) }
	for _, w := range slices.SortedFunc(maps.Values(r.fragments.waiting), byFrame) {
		if w.ours {
			r.damage(w.origin, "an IP packet still lacks fragments when %s", why)
		}
	}
	r.fragments = defragmenter{}
}
