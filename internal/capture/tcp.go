package capture

import (
	"github.com/gopacket/gopacket"
)

func (r *reader) tcp(d datagram) {
	tcp := &r.layers.tcp
	if tcp.DecodeFromBytes(d.payload, gopacket.NilDecodeFeedback) != nil {
		r.damage(r.now, "the TCP header is cut short or malformed")
		return
	}
	key := flowKey{src: r.now.Src, dst: r.now.Dst}
	f, seq := r.flows.find(key), tcp.Seq
	if tcp.SYN {
		seq++
		f = r.handshake(f, key, seq)
	} else if f == nil {
		f = r.open(key)
	}
	f.lastSeen = r.now.Frame
	if tcp.ACK && f.reverse != nil {
		f.reverse.reached(tcp.Ack)
		f.reverse.acknowledged(tcp.Ack, r.now.Time)
	}
	if tcp.RST {
		r.flows.close(f.reverse)
		r.flows.close(f)
		return
	}
	f.reached(seq)
	if len(tcp.Payload) > 0 {
		r.segment = segment{Origin: r.now, seq: seq, data: tcp.Payload}
		f.add(&r.segment)
	}
	if d.missing > 0 {
		r.damage(r.now, "the capture's snap length cut %d octets off this packet", d.missing)
	}
	if tcp.FIN {
		f.sent, f.hasSent, f.hasFIN, f.last = seq+uint32(len(tcp.Payload)+d.missing), true, true, r.now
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
	f.initial, f.hasSYN = seq, true
	f.settle(seq)
	f.sink.(*framer).inStep = true
	return f
}
