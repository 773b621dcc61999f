package capture

import (
	"bytes"
	"cmp"
	"hash/crc32"
	"maps"
	"slices"
	"time"

	"github.com/gopacket/gopacket/ip4defrag"
	"github.com/gopacket/gopacket/layers"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

const (
	maxFragmentBytes = maxHeld / 4
	fragmentOverhead = 512
	// fragmentLife keeps a stale fragment from being joined to a later packet that has its id.
	fragmentLife = 30 * time.Second
)

// defragmenter joins IP fragments, and knows what is still waiting. gopacket's
// takes addresses of any length, so it serves for IPv6 too.
type defragmenter struct {
	joiner  *ip4defrag.IPv4Defragmenter
	packets map[fragmentKey]*fragmented
	held    int
	swept   time.Time
}

type fragmentKey struct {
	src, dst string
	id       uint16
}

// fragmented is a packet in pieces. It is kept a while after it is joined, since a
// mirror port may show each piece twice.
type fragmented struct {
	origin Origin // of its last piece
	sums   []uint32
	held   int
	ours   bool // its first piece has one of the ports that are read
	joined bool
}

func (r *reader) fragment(d datagram, id uint32, offset uint16, more bool) {
	if d.protocol != layers.IPProtocolTCP && d.protocol != layers.IPProtocolSCTP {
		return
	}
	f := &r.fragments
	r.expireFragments()
	key := fragmentKey{string(d.src), string(d.dst), uint16(id) ^ uint16(id>>16) ^ uint16(d.protocol)<<8}
	p, sum := f.packets[key], crc32.ChecksumIEEE(d.payload)+uint32(offset)
	switch {
	case p == nil:
		p = &fragmented{}
		f.packets[key] = p
	case slices.Contains(p.sums, sum):
		return
	case p.joined:
		*p = fragmented{held: p.held}
	}
	if src, dst, ok := portsOf(d); ok && offset == 0 {
		p.ours = r.protocolOn(d.protocol == layers.IPProtocolSCTP, src, dst) != schema.OtherProtocol
	}
	p.origin, p.sums = Origin{Frame: r.now.Frame, Time: r.now.Time}, append(p.sums, sum)
	p.held, f.held = p.held+len(d.payload)+fragmentOverhead, f.held+len(d.payload)+fragmentOverhead
	if d.missing > 0 {
		return
	}
	const headerWords = 5
	piece := &layers.IPv4{
		IHL: headerWords, Length: uint16(4*headerWords + len(d.payload)), Id: key.id, FragOffset: offset,
		Protocol: d.protocol, SrcIP: bytes.Clone(d.src), DstIP: bytes.Clone(d.dst),
	}
	if piece.Payload = bytes.Clone(d.payload); more {
		piece.Flags = layers.IPv4MoreFragments
	}
	// A fragment that is refused leaves its packet waiting, and so reported.
	if whole, err := f.joiner.DefragIPv4WithTimestamp(piece, r.now.Time); err == nil && whole != nil {
		f.held -= p.held - fragmentOverhead
		p.held, p.joined, d.payload = fragmentOverhead, true, whole.Payload
		r.transport(d)
	}
}

func (r *reader) expireFragments() {
	f := &r.fragments
	if f.held > maxFragmentBytes {
		if r.forgetFragments("", func(p *fragmented) bool { return p.joined }); f.held > maxFragmentBytes*3/4 {
			r.dropFragments("the limit of 8 MiB of waiting IP fragments is reached")
		}
	}
	if f.joiner == nil {
		f.joiner, f.packets = ip4defrag.NewIPv4Defragmenter(), map[fragmentKey]*fragmented{}
	}
	if r.now.Time.Sub(f.swept) > time.Second {
		oldest := r.now.Time.Add(-fragmentLife)
		f.swept = r.now.Time
		f.joiner.DiscardOlderThan(oldest)
		r.forgetFragments("its 30 seconds are over", func(p *fragmented) bool { return p.origin.Time.Before(oldest) })
	}
}

func (r *reader) forgetFragments(why string, stale func(*fragmented) bool) {
	var lost []Origin
	maps.DeleteFunc(r.fragments.packets, func(_ fragmentKey, p *fragmented) bool {
		if !stale(p) {
			return false
		}
		if r.fragments.held -= p.held; p.ours && !p.joined {
			lost = append(lost, p.origin)
		}
		return true
	})
	slices.SortFunc(lost, func(a, b Origin) int { return cmp.Compare(a.Frame, b.Frame) })
	for _, origin := range lost {
		r.damage(origin, "an IP packet still lacks fragments when %s", why)
	}
}

func (r *reader) dropFragments(why string) {
	r.forgetFragments(why, func(*fragmented) bool { return true })
	r.fragments = defragmenter{}
}
