package capture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"
)

// The file formats are read here. gopacket's readers refuse files that Wireshark
// opens, such as pcapng 1.2 or a packet whose original length is the shorter one.

// frame is one packet of a file. Its data is valid until the next is read.
type frame struct {
	link layers.LinkType
	time time.Time
	data []byte
}

// frameSource returns the next frame, or [io.EOF] if the file ends between two.
type frameSource func() (frame, error)

// formats has the reader of each format, by the first four octets of its files.
var formats = map[string]func(*fileReader) (frameSource, error){
	"\xd4\xc3\xb2\xa1": pcapFormat{binary.LittleEndian, time.Microsecond, 16}.open,
	"\xa1\xb2\xc3\xd4": pcapFormat{binary.BigEndian, time.Microsecond, 16}.open,
	"\x4d\x3c\xb2\xa1": pcapFormat{binary.LittleEndian, time.Nanosecond, 16}.open,
	"\xa1\xb2\x3c\x4d": pcapFormat{binary.BigEndian, time.Nanosecond, 16}.open,
	// The modified pcap of some routers has eight more octets in front of each packet.
	"\x34\xcd\xb2\xa1": pcapFormat{binary.LittleEndian, time.Microsecond, 24}.open,
	"\xa1\xb2\xcd\x34": pcapFormat{binary.BigEndian, time.Microsecond, 24}.open,
	pcapngMagic:        openPcapng,
	snoopMagic[:4]:     openSnoop,
}

const (
	magicSize  = 4
	snoopMagic = "snoop\x00\x00\x00"
)

// IsCapture reports whether a file that starts with head is in a format that [Read] takes.
func IsCapture(head []byte) bool {
	if len(head) < magicSize {
		return false
	}
	magic := string(head[:magicSize])
	if magic == snoopMagic[:magicSize] {
		// A log may start with that word too.
		return len(head) > magicSize && string(head[:min(len(head), 8)]) == snoopMagic[:min(len(head), 8)]
	}
	return formats[magic] != nil
}

var errLargeFrame = errors.New("a packet or block is over the limit of 16 MiB")

// fileReader hands out the octets of a file in pieces.
type fileReader struct {
	in    *bufio.Reader
	large []byte // holds a piece that does not fit the buffer
}

func openFile(in *bufio.Reader) (frameSource, error) {
	magic, _ := in.Peek(magicSize)
	open := formats[string(magic)]
	if open == nil {
		return nil, errors.New("it is not a pcap, pcapng or snoop file")
	}
	return open(&fileReader{in: in})
}

// start is next for the first piece of a record, where the file may end.
func (f *fileReader) start(n int) ([]byte, error) {
	if _, err := f.in.Peek(1); err != nil {
		return nil, err
	}
	return f.next(int64(n))
}

// next returns n octets, which are valid until the next call.
func (f *fileReader) next(n int64) (piece []byte, err error) {
	switch {
	case n > maxPacket:
		return nil, errLargeFrame
	case int(n) <= f.in.Size():
		piece, err = f.in.Peek(int(n))
		_, _ = f.in.Discard(len(piece)) // they are buffered
	default:
		f.large = slices.Grow(f.large[:0], int(n))[:n]
		piece = f.large
		_, err = io.ReadFull(f.in, piece)
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return piece, err
}

// pcapFormat is one variant of the classic pcap file.
type pcapFormat struct {
	order        binary.ByteOrder
	tick         time.Duration
	recordHeader int
}

func (p pcapFormat) open(f *fileReader) (frameSource, error) {
	const fileHeader = 24
	header, err := f.next(fileHeader)
	if err != nil {
		return nil, err
	}
	link := layers.LinkType(p.order.Uint32(header[20:]) & 0xffff) // the upper half is about checksums
	return func() (frame, error) {
		h, err := f.start(p.recordHeader)
		if err != nil {
			return frame{}, err
		}
		at := time.Unix(int64(p.order.Uint32(h)), int64(p.order.Uint32(h[4:]))*int64(p.tick))
		data, err := f.next(int64(p.order.Uint32(h[8:])))
		return frame{link, at, data}, err
	}, nil
}

// snoopLinks maps the datalink types of snoop that can be read to pcap's.
var snoopLinks = map[uint32]layers.LinkType{
	0:          layers.LinkTypeEthernet, // IEEE 802.3
	4:          layers.LinkTypeEthernet,
	0x80000001: layers.LinkTypeRaw, // Solaris's IPv4 tunnel
	0x80000002: layers.LinkTypeRaw, // and its IPv6 tunnel
}

// openSnoop reads the format of RFC 1761.
func openSnoop(f *fileReader) (frameSource, error) {
	const fileHeader, recordHeader = 16, 24
	header, err := f.next(fileHeader)
	if err != nil {
		return nil, err
	}
	link, ok := snoopLinks[be.Uint32(header[12:])]
	if !ok {
		return nil, errors.New("this snoop file is not of Ethernet or IP; convert it with editcap")
	}
	return func() (frame, error) {
		h, err := f.start(recordHeader)
		if err != nil {
			return frame{}, err
		}
		captured := int64(be.Uint32(h[4:]))
		padded := int64(be.Uint32(h[8:])) - recordHeader
		at := time.Unix(int64(be.Uint32(h[16:])), int64(be.Uint32(h[20:]))*int64(time.Microsecond))
		if captured > padded {
			return frame{}, errors.New("a packet is longer than its record")
		}
		data, err := f.next(padded)
		if err != nil {
			return frame{}, err
		}
		return frame{link, at, data[:captured]}, nil
	}, nil
}
