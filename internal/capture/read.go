package capture

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// reader holds the state of one file.
type reader struct {
	ports   []uint16
	emit    func(*Event) bool
	stopped bool
	events  int
	event   Event
	segment segment
	now     Origin // of the packet in hand

	layers    layerSet
	fragments defragmenter
	flows     flowTable
	census    census
}

// Read calls emit for each PDU in a capture and each piece of damage, until it
// returns false. ports are those to take beside the registered ones.
func Read(in *bufio.Reader, ports []uint16, emit func(*Event) bool) {
	r := &reader{ports: ports, emit: emit}
	err := r.readPackets(in)
	r.flows.finishAll()
	r.dropFragments("the capture ends")
	end := Origin{}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		r.damage(end, "the capture is cut short after frame %d", r.now.Frame)
	case err != nil:
		r.damage(end, "the capture cannot be read after frame %d: %v", r.now.Frame, err)
	case r.events == 0:
		r.damage(end, "no %s data in %d packets; %s", whereProtocolsAre(), r.now.Frame, &r.census)
	case r.census.unreadLinks != nil:
		r.damage(end, "packets of link type %v were not read", r.census.unreadLinks)
	}
}

// budget keeps a length field from making pcapgo hold a whole file in memory.
type budget struct {
	io.Reader
	left int
}

func (b *budget) Read(p []byte) (int, error) {
	if b.left <= 0 {
		return 0, errors.New("a packet or block is over the limit of 16 MiB")
	}
	n, err := b.Reader.Read(p[:min(len(p), b.left)])
	b.left -= n
	return n, err
}

func (r *reader) readPackets(in *bufio.Reader) (err error) {
	magic, _ := in.Peek(len(pcapngMagic))
	limited := &budget{in, maxPacket}
	var source gopacket.ZeroCopyPacketDataSource
	var link layers.LinkType
	if string(magic) == pcapngMagic {
		source, err = pcapgo.NewNgReader(limited, pcapgo.NgReaderOptions{WantMixedLinkType: true})
	} else if source, err = pcapgo.NewReader(limited); err == nil {
		link = source.(*pcapgo.Reader).LinkType()
	}
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	for err == nil && !r.stopped {
		var data []byte
		var info gopacket.CaptureInfo
		limited.left = maxPacket
		if data, info, err = source.ZeroCopyReadPacketData(); errors.Is(err, io.EOF) {
			if info.CaptureLength > 0 {
				return io.ErrUnexpectedEOF // right after a packet's header
			}
			return nil
		} else if err != nil {
			break
		}
		if len(info.AncillaryData) > 0 {
			link, _ = info.AncillaryData[0].(layers.LinkType)
		}
		r.now.Frame, r.now.Time = r.now.Frame+1, info.Timestamp
		r.packet(link, data)
	}
	return err
}

func (r *reader) send(o *Origin, data []byte, err error) {
	r.events++
	r.event = Event{*o, data, err}
	r.stopped = r.stopped || !r.emit(&r.event)
}

func (r *reader) damage(o Origin, format string, args ...any) {
	r.send(&o, nil, fmt.Errorf(format, args...))
}
