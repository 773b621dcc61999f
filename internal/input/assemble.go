package input

import (
	"bufio"
	"bytes"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// holding is what the octets that an assembler has gathered are the start of.
type holding uint8

const (
	aPDU     holding = iota
	aPacket          // with the headers of its link or of IP
	aContent         // CB Data with no PDU around it
	aBuffer          // a dump of something else, which is looked at once it has ended
)

// assembler cuts the octets of successive lines into PDUs. A PDU may be wrapped
// over lines, or share one; a cut one must not swallow the next.
type assembler struct {
	*sinks
	pending  []byte
	holds    holding
	start    int  // the line on which pending began
	width    int  // of the last line, in octets
	lines    int  // that pending has come from
	skipping bool // the rest of what is in hand is not wanted
	fedAt    int  // the row that last gave octets
}

// sinks is where an assembler's results go, and what it needs to know of the text.
type sinks struct {
	out     *emitter
	ports   []uint16
	packets *capture.Packets // nil until the first
	// row counts the lines that are not blank, those within JSON strings too.
	row int
	// amongWords is set once the text is known to be more than plain hex. From then on,
	// what is not a PDU is passed over instead of being an error.
	amongWords bool
	prose      passedOver
	// sawPDU is set once the text has had more than CB Data. A stray line is then not taken for its start.
	sawPDU bool
	// repeats, if it is set, reports whether a PDU has come out already under another name.
	repeats func(pdu []byte) bool
}

func (s *sinks) packetReader() *capture.Packets {
	if s.packets == nil {
		s.packets = capture.NewPackets(s.ports, s.out.pastedEvent)
	}
	return s.packets
}

func (s *sinks) pdu(line int, data []byte) {
	s.sawPDU = s.sawPDU || !startsContent(data)
	if s.repeats == nil || !s.repeats(data) {
		s.out.pdu(line, data)
	}
}

// needs returns how many more octets the pending PDU or packet takes, at least.
func (a *assembler) needs() int {
	var size int
	switch a.holds {
	case aPacket:
		size, _ = capture.PacketSize(a.pending)
	case aContent:
		size, _ = cbs.Size(a.pending)
	default:
		size, _ = core.Size(a.pending)
	}
	return size - len(a.pending)
}

// line takes octets that may or may not continue the line before.
func (a *assembler) line(number int, octets []byte) {
	if len(octets) == 0 {
		return
	}
	if (len(a.pending) > 0 || a.skipping) && a.startsAnother(octets) {
		a.flush()
	}
	switch {
	case len(a.pending) > 0 || a.skipping:
	case startsPacket(octets):
		a.holds = aPacket
	case !a.amongWords && !a.sawPDU && startsContent(octets):
		a.holds = aContent
	}
	a.more(number, octets)
}

// startsAnother reports whether a line cannot be the next part of what is in hand.
func (a *assembler) startsAnother(octets []byte) bool {
	// An IE starts much like a PDU, so a whole one counts only where it breaks the wrapping.
	fitsWrapping := len(octets) == a.width || len(octets) == a.needs()
	switch {
	case a.holds == aContent:
		return startsPDU(octets)
	case a.holds == aBuffer, isWholePDU(octets) && !fitsWrapping:
		return true
	case a.holds == aPacket:
		// A packet has a PDU in it, which may well start a line.
		size, _ := capture.PacketSize(octets)
		return startsPacket(octets) && size <= len(octets)
	case len(octets) == a.needs() && len(octets) < a.width && !isWholePDU(octets):
		return false // a first line would be full
	case fitsWrapping && !a.skipping:
		// A PDU that ended within the line would be followed by another.
		if size, err := core.Size(octets); err == nil && size < len(octets) && !startsPDU(octets[size:]) {
			return false
		}
	}
	return startsPDU(octets) || a.skipping && startsPacket(octets)
}

// more takes octets that are known to follow those before.
func (a *assembler) more(number int, octets []byte) {
	a.width = len(octets)
	a.fedAt = a.row
	if a.skipping {
		return
	}
	if len(a.pending) == 0 {
		a.start = number
		a.lines = 0
	}
	a.lines++
	if a.holds == aPDU {
		a.split(number, octets)
		return
	}
	a.pending = append(a.pending, octets...)
	switch {
	case len(a.pending) > core.MaxPDUSize:
		a.fail(number, nil, fmt.Errorf("line %d: the dump or packet is over the limit of 16 MiB", a.start))
	case a.holds == aContent && a.needs() <= 0:
		a.flush()
	case a.holds == aPacket && a.needs() <= 0:
		a.flush()
		a.skipping = a.lines > 1 // a short frame's padding may take another line
	}
}

// split emits the PDUs that some more octets complete.
func (a *assembler) split(number int, octets []byte) {
	wrapped := len(a.pending) > 0
	data := octets
	if wrapped {
		a.pending = append(a.pending, octets...)
		data = a.pending
	}
	for len(data) > 0 && !a.out.stopped {
		size, err := core.Size(data)
		if err == nil && size > len(data) {
			break
		}
		if err == nil {
			_, err = core.Size(data[size:])
		}
		// What is not a PDU, or is one with junk after it, goes on whole for the decoder to explain.
		if err != nil {
			size = len(data)
			a.skipping = wrapped
		}
		a.pdu(a.start, data[:size])
		data = data[size:]
		a.start = number
	}
	if !wrapped || len(data) != len(a.pending) {
		a.pending = append(a.pending[:0], data...)
	}
}

// flush ends the run of lines. A PDU that is cut short goes on for the decoder to explain.
func (a *assembler) flush() {
	switch {
	case len(a.pending) == 0:
	case a.holds == aPacket:
		a.packetReader().Add(capture.Origin{Frame: a.start}, a.pending)
	case a.holds == aBuffer:
		a.openBuffer()
	default:
		a.pdu(a.start, a.pending)
	}
	a.pending = a.pending[:0]
	a.holds = aPDU
	a.skipping = false
}

// openBuffer looks at a dump that does not start with a PDU. It may be of a capture
// file, of a packet in short lines, or of PDUs behind a header of some program's own.
func (a *assembler) openBuffer() {
	data := a.pending
	if capture.IsCapture(data) {
		file := bufio.NewReaderSize(bytes.NewReader(data), bufferSize)
		a.out.notOpened(capture.Read(file, a.ports, a.out.event), "frame")
		return
	}
	if startsPacket(data) {
		a.packetReader().Add(capture.Origin{Frame: a.start}, data)
		return
	}
	start, found := capture.StreamStart(data, false)
	switch {
	case found && looksLikeMessage(data[start:]):
		for data = data[start : start+wholePDUs(data[start:])]; len(data) > 0; {
			size, _ := core.Size(data)
			a.pdu(a.start, data[:size])
			data = data[size:]
		}
	case a.amongWords && !looksLikeMessage(data):
		for line := range a.lines {
			a.prose.add(a.start + line)
		}
	default:
		a.pdu(a.start, data)
	}
}

// fail reports a line that cannot be read, and drops the PDU that it is part of.
// octets are those read before the fault.
func (a *assembler) fail(number int, octets []byte, err error) {
	if startsPDU(octets) {
		a.flush()
	}
	a.skipping = a.skipping || len(a.pending) > 0
	a.pending = a.pending[:0]
	a.holds = aPDU
	a.out.fail(number, err)
}
