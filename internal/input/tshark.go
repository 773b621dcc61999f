package input

import (
	"bytes"
	"encoding/hex"
)

// tshark's text says the same octets more than once. This file keeps what it takes to read them once.

var (
	// frameHeading starts the tree of a packet, whose values are cut short and repeat its octets.
	frameHeading = pattern(`^Frame \d+: .*\d+ bytes on wire`)
	// sourceHeading stands over each dump of a packet that has several. The first is the packet.
	sourceHeading = pattern(`^(.{1,80}) \(\d+ bytes?\):$`)
)

// tsharkState is what the lines so far have shown of tshark's output.
type tsharkState struct {
	tree     bool // a packet's tree has been seen
	inTree   bool
	inPacket bool // the heading of a packet's own dump has been seen, and no blank line since
	derived  bool // the next dump is of data that was taken from that packet

	// In a followed stream, what the second node sent is indented. Each direction has its own PDUs in hand.
	following      bool
	indented       bool
	otherDirection stream
}

func (s *tsharkState) blankLine() {
	s.inTree = false
	s.inPacket = false
}

// tsharkLine takes a line that is one of tshark's headings, or part of a tree.
func (t *textReader) tsharkLine(line []byte) bool {
	s := &t.tshark
	if indented := line[0] == '\t' || line[0] == ' '; s.following && indented != s.indented {
		s.indented = indented
		s.otherDirection.sinks = t.sinks
		t.stream, s.otherDirection = s.otherDirection, t.stream
		t.fedAt = t.row - 1 // the other direction's lines do not come between this one's
		t.dump.fedAt = t.fedAt
	}
	switch {
	case bytes.HasPrefix(line, []byte("Frame ")) && frameHeading().Match(line):
		s.tree = true
		s.inTree = true
	case s.inTree:
		if offset, _, _ := splitOffset(line); offset != nil {
			s.inTree = false
			return false
		}
	case bytes.HasPrefix(line, []byte("Follow: tcp,")):
		s.following = true
	case bytes.HasSuffix(line, []byte("):")) && sourceHeading().Match(line):
		isPacket := bytes.HasPrefix(line, []byte("Frame (")) || bytes.HasPrefix(line, []byte("Packet ("))
		s.derived = s.inPacket && !isPacket
		s.inPacket = s.inPacket || isPacket
		return s.inPacket
	default:
		return s.following && t.segmentLine(line)
	}
	return true
}

// segmentLine takes the octets of one TCP segment of a followed stream, however few they are.
func (t *textReader) segmentLine(line []byte) bool {
	octets, err := hex.AppendDecode(t.octets[:0], bytes.TrimSpace(line))
	if err != nil {
		return false
	}
	t.octets = octets
	t.line(t.number, octets)
	return true
}
