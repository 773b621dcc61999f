package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"time"

	"github.com/gopacket/gopacket/layers"
)

const (
	pcapngMagic   = "\x0a\x0d\x0d\x0a"
	maxInterfaces = 1 << 16
)

// The types of block that are read. Any other holds no packet.
const (
	blockInterface = 1
	blockOldPacket = 2
	blockSimple    = 3
	blockEnhanced  = 6
	blockSection   = 0x0a0d0d0a
)

// pcapng is the state of one section of a file.
type pcapng struct {
	*fileReader
	order      binary.ByteOrder
	interfaces []pcapngInterface
}

type pcapngInterface struct {
	link       layers.LinkType
	snapLength uint32
	resolution uint8 // ticks are 10^-n seconds or, with the top bit set, 2^-n
	offset     int64 // in seconds
}

var errBadBlock = errors.New("a block's lengths do not add up")

func openPcapng(f *fileReader) (frameSource, error) { return (&pcapng{fileReader: f}).nextFrame, nil }

func (p *pcapng) nextFrame() (frame, error) {
	for {
		kind, body, err := p.nextBlock()
		if err != nil {
			return frame{}, err
		}
		switch kind {
		case blockSection:
			err = p.startSection(body)
		case blockInterface:
			err = p.addInterface(body)
		case blockEnhanced, blockOldPacket:
			return p.packet(kind, body)
		case blockSimple:
			return p.simplePacket(body)
		}
		if err != nil {
			return frame{}, err
		}
	}
}

// nextBlock returns what stands between a block's two lengths.
func (p *pcapng) nextBlock() (kind uint32, body []byte, err error) {
	const framing = 12 // the type, and the length in front and behind
	if head, _ := p.in.Peek(framing); len(head) == framing && string(head[:magicSize]) == pcapngMagic {
		// A section says its own byte order, just after its length.
		p.order = binary.LittleEndian
		if head[8] == 0x1a {
			p.order = binary.BigEndian
		}
	}
	head, err := p.start(8)
	if err != nil {
		return 0, nil, err
	}
	if p.order == nil {
		_, err = p.next(framing) // the first block is cut short, and this says so
		return 0, nil, err
	}
	kind = p.order.Uint32(head)
	length := p.order.Uint32(head[4:])
	if length < framing {
		return 0, nil, errBadBlock
	}
	// Some writers leave the padding out of the length.
	rest, err := p.next((int64(length)+3)&^3 - 8)
	if err != nil {
		return 0, nil, err
	}
	body = rest[:len(rest)-4]
	if (p.order.Uint32(rest[len(body):])+3)&^3 != (length+3)&^3 {
		return 0, nil, errBadBlock
	}
	return kind, body, nil
}

// startSection takes any minor version: some writers say 1.2 for what is 1.0.
func (p *pcapng) startSection(body []byte) error {
	if len(body) < 8 {
		return errBadBlock
	}
	if major := p.order.Uint16(body[4:]); major != 1 {
		return fmt.Errorf("version %d of pcapng is not known", major)
	}
	p.interfaces = p.interfaces[:0]
	return nil
}

func (p *pcapng) addInterface(body []byte) error {
	const optionResolution, optionOffset = 9, 14
	if len(body) < 8 {
		return errBadBlock
	}
	if len(p.interfaces) == maxInterfaces {
		return fmt.Errorf("it has more than the limit of %d interfaces", maxInterfaces)
	}
	i := pcapngInterface{link: layers.LinkType(p.order.Uint16(body)), snapLength: p.order.Uint32(body[4:]), resolution: 6}
	for options := body[8:]; len(options) >= 4; {
		code := p.order.Uint16(options)
		value := options[4:min(4+int(p.order.Uint16(options[2:])), len(options))]
		switch {
		case code == optionResolution && len(value) == 1:
			i.resolution = value[0]
		case code == optionOffset && len(value) == 8:
			i.offset = int64(p.order.Uint64(value))
		}
		options = skipPadded(options, 4+len(value))
	}
	p.interfaces = append(p.interfaces, i)
	return nil
}

// skipPadded drops n octets, and the padding to the next multiple of four.
func skipPadded(data []byte, n int) []byte { return data[min((n+3)&^3, len(data)):] }

func (p *pcapng) packet(kind uint32, body []byte) (frame, error) {
	const header = 20
	if len(body) < header || int64(p.order.Uint32(body[12:])) > int64(len(body)-header) {
		return frame{}, errBadBlock
	}
	id := p.order.Uint32(body)
	if kind == blockOldPacket {
		id = uint32(p.order.Uint16(body))
	}
	if id >= uint32(len(p.interfaces)) {
		return frame{}, fmt.Errorf("a packet is from interface %d, which is not described", id)
	}
	i := &p.interfaces[id]
	ticks := uint64(p.order.Uint32(body[4:]))<<32 | uint64(p.order.Uint32(body[8:]))
	return frame{i.link, i.timeOf(ticks), body[header:][:p.order.Uint32(body[12:])]}, nil
}

// simplePacket reads a packet that has no time, and whose captured length is implied.
func (p *pcapng) simplePacket(body []byte) (frame, error) {
	if len(body) < 4 || len(p.interfaces) == 0 {
		return frame{}, errBadBlock
	}
	i := &p.interfaces[0]
	captured := min(p.order.Uint32(body), uint32(len(body)-4))
	if i.snapLength > 0 {
		captured = min(captured, i.snapLength)
	}
	return frame{link: i.link, data: body[4:][:captured]}, nil
}

func (i *pcapngInterface) timeOf(ticks uint64) time.Time {
	const binaryBit = 0x80
	base := uint64(10)
	if i.resolution&binaryBit != 0 {
		base = 2
	}
	perSecond := uint64(1)
	for range i.resolution &^ binaryBit {
		if overflow, finer := bits.Mul64(perSecond, base); overflow == 0 {
			perSecond = finer
		} else {
			ticks /= base // a unit that 64 bits cannot count is far below a nanosecond
		}
	}
	high, low := bits.Mul64(ticks%perSecond, uint64(time.Second))
	nanoseconds, _ := bits.Div64(high, low, perSecond)
	return time.Unix(int64(ticks/perSecond)+i.offset, int64(nanoseconds))
}
