package capture

import (
	"bytes"
	"cmp"
	"hash/crc32"
	"maps"
	"net/netip"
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
	src, dst netip.Addr
	id       uint16
}

// fragmented is a packet in pieces. It is kept a while after it is joined, since a
// mirror port may show each piece twice.
type fragmented struct {
	origin Origin   // of its last piece
	sums   []uint32 // of its pieces
	held   int
	frames int // that are waiting to be counted
	joined bool
	// fate is that of the whole packet once it is joined. Until then, it is what its pieces
	// come to if the rest never arrives.
	fate fate
}

var neverJoined = notOpened("in fragments of an IP packet whose rest is missing")

func (r *reader) fragment(d datagram, id uint32, offset uint16, more bool) fate {
	if harmlessProtocols[d.protocol] {
		return otherTraffic
	}
	f := &r.fragments
	r.expireFragments()
	key := fragmentKey{d.src, d.dst, uint16(id) ^ uint16(id>>16) ^ uint16(d.protocol)<<8}
	p := f.packets[key]
	sum := crc32.ChecksumIEEE(d.payload) + uint32(offset)
	switch seen := p != nil && slices.Contains(p.sums, sum); {
	case p == nil:
		p = &fragmented{fate: neverJoined}
		f.packets[key] = p
	case seen && p.joined:
		return p.fate
	case seen:
		p.frames++
		return waiting
	case p.joined:
		*p = fragmented{held: p.held, fate: neverJoined} // the id is in use again
	}
	if offset == 0 {
		p.fate = r.fateOfFirstPiece(d)
	}
	p.origin = Origin{Frame: r.now.Frame, Time: r.now.Time}
	p.sums = append(p.sums, sum)
	p.held += len(d.payload) + fragmentOverhead
	f.held += len(d.payload) + fragmentOverhead

	whole := f.join(d, key.id, offset, more, r.now.Time)
	if whole == nil {
		p.frames++
		return waiting
	}
	f.held -= p.held - fragmentOverhead
	p.held = fragmentOverhead
	p.joined = true
	earlier := p.frames
	p.frames = 0
	d.payload = whole
	result := r.inside(func([]byte) fate { return r.datagram(d) }, nil)
	// The whole packet may itself be a fragment of another, which accounts for this frame only.
	p.fate = result
	if result.kind == fateWaiting {
		p.fate = wasRead
	}
	r.tally.add(p.fate, earlier, r.now.Frame)
	return result
}

// join returns the payload of the whole packet once it has all its pieces. A piece
// that is cut short or refused leaves its packet waiting, and so reported.
func (f *defragmenter) join(d datagram, id, offset uint16, more bool, at time.Time) []byte {
	if d.missing > 0 {
		return nil
	}
	piece := &layers.IPv4{
		IHL:        ip4Header / 4,
		Length:     uint16(ip4Header + len(d.payload)),
		Id:         id,
		FragOffset: offset,
		Protocol:   d.protocol,
		SrcIP:      d.src.AsSlice(),
		DstIP:      d.dst.AsSlice(),
	}
	piece.Payload = bytes.Clone(d.payload)
	if more {
		piece.Flags = layers.IPv4MoreFragments
	}
	whole, err := f.joiner.DefragIPv4WithTimestamp(piece, at)
	if err != nil || whole == nil {
		return nil
	}
	return whole.Payload
}

// fateOfFirstPiece says what the start of a packet tells of it, should the rest never arrive.
func (r *reader) fateOfFirstPiece(d datagram) fate {
	if !d.skipOptions() {
		return neverJoined
	}
	src, dst, ok := d.ports()
	isSCTP := d.protocol == layers.IPProtocolSCTP
	switch {
	case !ok || !isSCTP && d.protocol != layers.IPProtocolTCP:
		return neverJoined
	case r.protocolOn(isSCTP, src, dst) != schema.OtherProtocol:
		return wasRead // and reported as damage
	case isSCTP:
		return neverJoined // any of its chunks may have our PPID
	}
	return otherTraffic
}

func (r *reader) expireFragments() {
	f := &r.fragments
	if f.held > maxFragmentBytes {
		r.forgetFragments("", func(p *fragmented) bool { return p.joined })
		if f.held > maxFragmentBytes*3/4 {
			r.dropFragments("the limit of 8 MiB of waiting IP fragments is reached")
		}
	}
	if f.joiner == nil {
		f.joiner = ip4defrag.NewIPv4Defragmenter()
		f.packets = map[fragmentKey]*fragmented{}
	}
	if r.now.Time.Sub(f.swept) > time.Second {
		oldest := r.now.Time.Add(-fragmentLife)
		f.swept = r.now.Time
		f.joiner.DiscardOlderThan(oldest)
		r.forgetFragments("its 30 seconds are over", func(p *fragmented) bool { return p.origin.Time.Before(oldest) })
	}
}

// forgetFragments drops the stale packets, and accounts for those that were never joined.
func (r *reader) forgetFragments(why string, stale func(*fragmented) bool) {
	var lost []*fragmented
	maps.DeleteFunc(r.fragments.packets, func(_ fragmentKey, p *fragmented) bool {
		if !stale(p) {
			return false
		}
		r.fragments.held -= p.held
		if !p.joined {
			lost = append(lost, p)
		}
		return true
	})
	slices.SortFunc(lost, func(a, b *fragmented) int { return cmp.Compare(a.origin.Frame, b.origin.Frame) })
	for _, p := range lost {
		r.tally.add(p.fate, p.frames, p.origin.Frame)
		if p.fate == wasRead {
			r.damage(p.origin, "an IP packet still lacks fragments when %s", why)
		}
	}
}

func (r *reader) dropFragments(why string) {
	r.forgetFragments(why, func(*fragmented) bool { return true })
	r.fragments = defragmenter{}
}
