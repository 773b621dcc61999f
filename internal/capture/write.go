package capture

import (
	"cmp"
	"hash/crc32"
	"io"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

const (
	// maxPayload keeps most PDUs in one packet, and a packet within IP's 64 KiB.
	maxPayload = 60_000
	snapLength = 262144
)

// Writer writes PDUs as packets, with sequence numbers and checksums of its own.
type Writer struct {
	write  func(gopacket.CaptureInfo, []byte) error
	flush  func() error
	buffer gopacket.SerializeBuffer
	ends   map[flowKey]*end
	err    error
}

// end is what one direction has sent.
type end struct {
	next    uint32 // sequence number or TSN
	tag     uint32
	streams map[uint16]uint16 // the next stream sequence number
}

// NewWriter starts a pcap file or, if ng is set, a pcapng file.
func NewWriter(out io.Writer, ng bool) (*Writer, error) {
	w := &Writer{buffer: gopacket.NewSerializeBuffer(), ends: map[flowKey]*end{}}
	if !ng {
		classic := pcapgo.NewWriterNanos(out)
		w.write, w.flush = classic.WritePacket, func() error { return nil }
		return w, classic.WriteFileHeader(snapLength, layers.LinkTypeEthernet)
	}
	modern, err := pcapgo.NewNgWriterInterface(out,
		pcapgo.NgInterface{LinkType: layers.LinkTypeEthernet, SnapLength: snapLength, TimestampResolution: 9},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "sabpcompat"}})
	if err != nil {
		return nil, err
	}
	w.write, w.flush = modern.WritePacket, modern.Flush
	return w, w.Flush()
}

// Flush passes on what is buffered, and returns the first error so far.
func (w *Writer) Flush() error {
	if w.err == nil {
		w.err = w.flush()
	}
	return w.err
}

// Write adds a PDU, on its protocol's transport.
func (w *Writer) Write(o Origin, pdu []byte) error {
	if len(w.ends) > maxConnections {
		clear(w.ends) // those that go on do so as new connections
	}
	if registrationOf(o.Protocol).sctp {
		w.writeSCTP(o, pdu)
		return w.err
	}
	own, peer := w.ends[flowKey{src: o.Src, dst: o.Dst}], w.ends[flowKey{src: o.Dst, dst: o.Src}]
	if own == nil || peer == nil {
		own, peer = w.connect(o)
	}
	for data := range slices.Chunk(pdu, maxPayload) {
		w.writeTCP(o, layers.TCP{Seq: own.next, Ack: peer.next, ACK: true, PSH: true}, data)
		own.next += uint32(len(data))
	}
	return w.err
}

// Disconnect ends a connection. For TCP it writes that, if anything was written on it.
func (w *Writer) Disconnect(o Origin) error {
	delete(w.ends, flowKey{src: o.Src, dst: o.Dst, sctp: true})
	delete(w.ends, flowKey{src: o.Dst, dst: o.Src, sctp: true})
	own, peer := w.ends[flowKey{src: o.Src, dst: o.Dst}], w.ends[flowKey{src: o.Dst, dst: o.Src}]
	if own != nil && peer != nil {
		w.writeTCP(o, layers.TCP{Seq: own.next, Ack: peer.next, ACK: true, FIN: true}, nil)
		w.writeTCP(o.reversed(), layers.TCP{Seq: peer.next, Ack: own.next + 1, ACK: true, FIN: true}, nil)
		delete(w.ends, flowKey{src: o.Src, dst: o.Dst})
		delete(w.ends, flowKey{src: o.Dst, dst: o.Src})
	}
	return w.err
}

func (o Origin) reversed() Origin {
	o.Src, o.Dst = o.Dst, o.Src
	return o
}

// newEnd derives a direction's numbers from its addresses and time, so that output is repeatable.
func (w *Writer) newEnd(o Origin) *end {
	hash := crc32.ChecksumIEEE([]byte(o.Src.String() + o.Dst.String() + o.Time.UTC().String()))
	e := &end{next: hash >> 1, tag: hash | 1}
	w.ends[flowKey{src: o.Src, dst: o.Dst, sctp: registrationOf(o.Protocol).sctp}] = e
	return e
}

// connect writes a handshake. The end with the lower port is taken for the server.
func (w *Writer) connect(o Origin) (own, peer *end) {
	registered := Port(o.Protocol)
	if o.Dst.Port() != registered && (o.Src.Port() == registered || o.Src.Port() < o.Dst.Port()) {
		peer, own = w.connect(o.reversed())
		return own, peer
	}
	own, peer = w.newEnd(o), w.newEnd(o.reversed())
	// A scaled window keeps Wireshark from flagging a long PDU as filling it.
	scale := []layers.TCPOption{{OptionType: layers.TCPOptionKindWindowScale, OptionLength: 3, OptionData: []byte{14}}}
	w.writeTCP(o, layers.TCP{Seq: own.next - 1, SYN: true, Options: scale}, nil)
	w.writeTCP(o.reversed(), layers.TCP{Seq: peer.next - 1, Ack: own.next, SYN: true, ACK: true, Options: scale}, nil)
	w.writeTCP(o, layers.TCP{Seq: own.next, Ack: peer.next, ACK: true}, nil)
	return own, peer
}

func (w *Writer) writeTCP(o Origin, tcp layers.TCP, data []byte) {
	tcp.SrcPort, tcp.DstPort, tcp.Window = layers.TCPPort(o.Src.Port()), layers.TCPPort(o.Dst.Port()), 65535
	ethernet, ip := lowerLayers(o, layers.IPProtocolTCP)
	w.err = cmp.Or(w.err, tcp.SetNetworkLayerForChecksum(ip))
	w.packet(o.Time, ethernet, ip, &tcp, gopacket.Payload(data))
}

func (w *Writer) writeSCTP(o Origin, pdu []byte) {
	e := w.ends[flowKey{src: o.Src, dst: o.Dst, sctp: true}]
	if e == nil {
		e = w.newEnd(o)
		e.streams = map[uint16]uint16{}
	}
	ethernet, ip := lowerLayers(o, layers.IPProtocolSCTP)
	header := &layers.SCTP{SrcPort: layers.SCTPPort(o.Src.Port()), DstPort: layers.SCTPPort(o.Dst.Port()), VerificationTag: e.tag}
	ppid := PPIDOf(o.Protocol)
	if o.PPID.IsKnown {
		ppid = o.PPID.Number
	}
	for at := 0; at < len(pdu); at += maxPayload {
		data := pdu[at:min(at+maxPayload, len(pdu))]
		// gopacket sums the checksum field without clearing it, so the buffer must be new.
		w.buffer = gopacket.NewSerializeBuffer()
		w.packet(o.Time, ethernet, ip, header, &layers.SCTPData{
			SCTPChunk:     layers.SCTPChunk{Type: layers.SCTPChunkTypeData, Length: uint16(dataHeader + len(data))},
			BeginFragment: at == 0, EndFragment: at+len(data) == len(pdu),
			TSN: e.next, StreamId: o.Stream, StreamSequence: e.streams[o.Stream], Payload: data,
			PayloadProtocol: layers.SCTPPayloadProtocol(ppid),
		})
		e.next++
	}
	e.streams[o.Stream]++
}

type networkLayer interface {
	gopacket.NetworkLayer
	gopacket.SerializableLayer
}

func lowerLayers(o Origin, transport layers.IPProtocol) (*layers.Ethernet, networkLayer) {
	const hops = 64
	src, dst := o.Src.Addr().Unmap(), o.Dst.Addr().Unmap()
	ethernet := &layers.Ethernet{SrcMAC: macOf(src), DstMAC: macOf(dst), EthernetType: layers.EthernetTypeIPv4}
	if o.Leg != Captured {
		ethernet.SrcMAC = net.HardwareAddr(legMarks[o.Leg])
	}
	if src.Is4() && dst.Is4() {
		return ethernet, &layers.IPv4{Version: 4, TTL: hops, Flags: layers.IPv4DontFragment, Protocol: transport, SrcIP: src.AsSlice(), DstIP: dst.AsSlice()}
	}
	from, to := src.As16(), dst.As16()
	ethernet.EthernetType = layers.EthernetTypeIPv6
	return ethernet, &layers.IPv6{Version: 6, HopLimit: hops, NextHeader: transport, SrcIP: from[:], DstIP: to[:]}
}

// macOf makes up a locally administered address.
func macOf(a netip.Addr) net.HardwareAddr {
	ip := a.As16()
	return append(net.HardwareAddr{2, 0}, ip[12:]...)
}

func (w *Writer) packet(at time.Time, stack ...gopacket.SerializableLayer) {
	if w.err == nil {
		w.err = gopacket.SerializeLayers(w.buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, stack...)
	}
	if data := w.buffer.Bytes(); w.err == nil {
		if at.Unix() < 0 {
			at = time.Unix(0, 0) // a pcapng simple packet has no time, and pcapgo would write the present
		}
		w.err = w.write(gopacket.CaptureInfo{Timestamp: at, CaptureLength: len(data), Length: len(data)}, data)
	}
}
