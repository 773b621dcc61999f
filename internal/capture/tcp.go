package capture

// The flags of a TCP header.
const (
	flagFIN = 0x01
	flagSYN = 0x02
	flagRST = 0x04
	flagACK = 0x10
)

// tcpHeader is what matters of one. gopacket would also parse the options, and refuse some.
type tcpHeader struct {
	seq, ack uint32
	flags    byte
}

func (r *reader) tcp(d datagram) fate {
	const shortest = 20
	h := d.payload
	if len(h) < shortest || int(h[12]>>4)*4 < shortest || int(h[12]>>4)*4 > len(h) {
		r.damage(r.now, "the TCP header is cut short or malformed")
		return wasRead
	}
	r.tcpSegment(tcpHeader{be.Uint32(h[4:]), be.Uint32(h[8:]), h[13]}, h[int(h[12]>>4)*4:], d.missing)
	return wasRead
}

// tcpSegment takes the segment in hand, of whose payload some octets may be missing at the end.
func (r *reader) tcpSegment(h tcpHeader, payload []byte, missing int) {
	key := flowKey{src: r.now.Src, dst: r.now.Dst}
	f := r.flows.find(key)
	if h.flags&flagSYN != 0 {
		h.seq++
		f = r.handshake(f, key, h.seq)
	} else if f == nil {
		f = r.open(key)
	}
	f.lastSeen = r.now.Frame
	if h.flags&flagACK != 0 && f.reverse != nil {
		f.reverse.reached(h.ack)
		f.reverse.acknowledged(h.ack, r.now.Time)
	}
	if h.flags&flagRST != 0 {
		r.flows.close(f.reverse)
		r.flows.close(f)
		return
	}
	f.reached(h.seq)
	if len(payload) > 0 {
		r.segment = segment{Origin: r.now, seq: h.seq, data: payload}
		f.add(&r.segment)
	}
	if missing > 0 {
		r.damage(r.now, "the capture's snap length cut %d octets off this packet", missing)
	}
	if h.flags&flagFIN != 0 {
		f.progress = progress{sent: h.seq + uint32(len(payload)+missing), known: true, final: true}
		f.last = r.now
		r.flows.close(f)
	}
	r.enforceLimit()
}

// handshake returns the flow that a SYN belongs to, which starts at seq.
func (r *reader) handshake(f *flow, key flowKey, seq uint32) *flow {
	switch {
	case f == nil || f.closed || f.hasSYN && f.initial != seq:
	case f.hasSYN || f.settled && f.start == seq:
		return f // sent again, or overtaken by its data
	}
	f = r.open(key)
	f.initial = seq
	f.hasSYN = true
	f.settle(seq)
	f.sink.(*framer).inStep = true
	return f
}
