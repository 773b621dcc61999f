package input

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
)

// odDigits is the width of the offsets of od and plain hexdump, which no other tool has.
const odDigits = 7

// shortestOffset is the fewest digits of an offset that has no colon and is not zero.
const shortestOffset = 4

// dumpState follows the offsets of a dump from Wireshark, xxd, hexdump or od.
type dumpState struct {
	active   bool
	offset   uint64 // of the next octet
	radixes  []int  // in which the offsets so far make sense
	digits   int    // of an offset
	swapped  bool   // the data is little-endian words, as from plain hexdump, od -x or xxd -e
	last     []byte // the octets of the last line
	repeated bool   // "*" has been read
	spent    bool   // once its lines are skipped, no PDU is looked for in them
	fedAt    int    // the row of its last line
	column   int    // at which the offsets stand, behind a logger's prefix
}

// dumpLine takes a line if it starts a dump or goes on with one.
func (t *textReader) dumpLine(line []byte) bool {
	d := &t.dump
	text := bytes.TrimSpace(line)
	offset, data, colon := splitOffset(text)
	switch {
	case d.active && string(text) == "*":
		d.repeated = true
	case d.active && len(offset) == d.digits && len(data) == 0:
		return t.endDump(string(offset))
	case offset != nil && t.inDump(offset, data, colon):
		line = bytes.TrimRight(line, " \t")
		t.dumpData(string(offset), line, len(line)-len(data))
	default:
		d.active = d.active && (t.amongWords || isBlankOrComment(line))
		return false
	}
	return true
}

// prefixedDumpLine takes a line that has an offset in the same column as the dump's last line.
func (t *textReader) prefixedDumpLine(line []byte) bool {
	d := &t.dump
	return d.active && d.column > 0 && d.column < len(line) && mayPrecedeOffset(line[d.column-1]) &&
		line[d.column] != ' ' && t.dumpLineAt(line, d.column)
}

func mayPrecedeOffset(c byte) bool { return c == ' ' || c == '\t' || c == '|' || c == '[' || c == '"' }

// isOffsetAt reports whether a word among others is the first offset of a dump, or the one that is due.
func (t *textReader) isOffsetAt(line []byte, at int) bool {
	if at > 0 && !mayPrecedeOffset(line[at-1]) {
		return false
	}
	offset, data, _ := splitOffset(line[at:])
	if offset == nil || firstGroup(data) == 0 {
		return false
	}
	d := &t.dump
	isDue := func(radix int) bool {
		n, err := strconv.ParseUint(string(offset), radix, 64)
		return err == nil && n == d.offset
	}
	return isZero(offset) || d.active && len(offset) == d.digits && slices.ContainsFunc(d.radixes, isDue)
}

// dumpLineAt is dumpLine for what follows a prefix.
func (t *textReader) dumpLineAt(line []byte, at int) bool {
	bare := bytes.Clone(line)
	blank(bare[:at])
	if !t.dumpLine(bare) {
		return false
	}
	t.dump.column = at
	return true
}

func isZero(offset []byte) bool { return len(bytes.Trim(offset, "0")) == 0 }

// firstGroup returns the number of hex digits that the data of a line starts with.
func firstGroup(data []byte) int {
	const longest = 64
	data = bytes.TrimLeft(data, " \t")
	return hexDigits(data[:min(len(data), longest)])
}

// inDump reports whether a line that may have an offset is part of a dump, which it starts if need be.
func (t *textReader) inDump(offset, data []byte, colon bool) bool {
	d := &t.dump
	group := firstGroup(data)
	if group == 0 {
		return false
	}
	first, fault := dumpOctets(t.octets[:0], data, 0, false)
	t.octets = first
	// Plain hex in groups has no colon after its first group, and all its groups are alike.
	shaped := t.form == Dump || colon || group != len(offset) && group <= 4 || bytes.HasPrefix(data, []byte("  "))
	switch {
	case t.amongWords && fault != nil && !looksLikeMessage(first) && (!d.active || len(first) < 2):
		return false // it is a number, and then words
	case shaped && isZero(offset):
		t.startDump(offset, data, colon)
	case d.active && len(offset) == d.digits:
	case len(offset) < shortestOffset || t.amongWords && !looksLikeMessage(first):
		return false
	case t.form == Dump || colon || group == 2 && bytes.HasPrefix(data, []byte("  ")):
		// It is from the middle of a file, or of memory.
		*d = dumpState{active: true, radixes: []int{16}, digits: len(offset)}
	default:
		return false
	}
	return true
}

// startDump begins at offset 0, and lets the first line say what the dump is of.
func (t *textReader) startDump(offset, data []byte, colon bool) {
	t.flush()
	d := &t.dump
	*d = dumpState{active: true, radixes: []int{16, 10}, digits: len(offset)}
	if len(offset) == odDigits && !colon {
		d.radixes = []int{16, 8, 10}
	}
	d.swapped = firstGroup(data) > 2 && isSwapped(data, len(offset) == odDigits && !colon)
	switch first, _ := dumpOctets(nil, data, 0, d.swapped); {
	case t.tshark.derived:
		t.skipping = true
	case startsPacket(first):
		t.holds = aPacket
	case !couldStartPDU(first) || t.amongWords && !t.tshark.following && !looksLikeMessage(first):
		t.holds = aBuffer
	}
	// What is left of a packet or of derived data may hold a PDU that has come out already.
	d.spent = t.skipping || t.holds == aPacket
	t.tshark.derived = false
}

// isSwapped tells the order of a dump's words by the one in which they start a PDU.
func isSwapped(data []byte, usually bool) bool {
	straight, _ := dumpOctets(nil, data, 0, false)
	swapped, _ := dumpOctets(nil, data, 0, true)
	known := func(octets []byte) bool { return startsPDU(octets) || startsPacket(octets) }
	if known(straight) != known(swapped) {
		return known(swapped)
	}
	return usually
}

func (t *textReader) dumpData(offset string, line []byte, at int) {
	d := &t.dump
	octets, fault := dumpOctets(t.octets[:0], line, at, d.swapped)
	t.octets = octets
	if !t.reach(offset) {
		t.jump(offset, octets)
	}
	switch {
	case fault != nil:
		t.fail(t.number, nil, fault.in(t.number, line))
		t.skipping = true
	case t.skipping && d.spent:
	case t.skipping:
		t.line(t.number, octets)
	default:
		t.more(t.number, octets)
	}
	d.fedAt = t.row
	t.fedAt = t.row
	d.offset += uint64(len(octets))
	d.last = append(d.last[:0], octets...)
	t.skipping = t.skipping || d.spent && len(t.pending) == 0
}

// offsetMarks are what tools put after an offset. Each counts as a colon.
var offsetMarks = []string{":", "|", "]", " :", " |", " - "}

// splitOffset cuts a line into its offset and the rest. The offset is nil if it has none.
func splitOffset(text []byte) (offset, data []byte, colon bool) {
	const shortest, longest = 2, 16
	text = bytes.TrimPrefix(text, []byte("0x"))
	n := hexDigits(text[:min(len(text), longest+1)])
	if n < shortest || n > longest {
		return nil, nil, false
	}
	data = text[n:]
	for _, mark := range offsetMarks {
		if colon = bytes.HasPrefix(data, []byte(mark)); colon {
			data = data[len(strings.TrimRight(mark, " ")):]
			break
		}
	}
	if n < shortestOffset && !colon || len(data) > 0 && data[0] != ' ' && data[0] != '\t' {
		return nil, nil, false
	}
	return text[:n], data, colon
}

// reach checks an offset against the octets so far, after repeating the last line for a "*".
func (t *textReader) reach(offset string) bool {
	d := &t.dump
	width := uint64(len(d.last))
	repeats := uint64(0)
	fitting := slices.DeleteFunc(slices.Clone(d.radixes), func(radix int) bool {
		n, err := strconv.ParseUint(offset, radix, 64)
		if err != nil || !d.repeated || n < d.offset || width == 0 {
			return err != nil || n != d.offset
		}
		return (n-d.offset)%width != 0 || n-d.offset > core.MaxPDUSize
	})
	if len(fitting) == 0 {
		return false
	}
	if n, _ := strconv.ParseUint(offset, fitting[0], 64); d.repeated && width > 0 {
		repeats = (n - d.offset) / width
	}
	for ; repeats > 0 && !t.out.stopped; repeats-- {
		t.more(t.number, d.last)
		d.offset += width
	}
	d.radixes = fitting
	d.repeated = false
	return true
}

// jump deals with an offset that does not follow on. Between PDUs that is how the
// two directions of a stream interleave; inside one, a line is lost.
func (t *textReader) jump(offset string, octets []byte) {
	d := &t.dump
	if t.holds == aBuffer && t.amongWords {
		t.flush() // nothing says that it is ours
		t.skipping = true
	}
	if !t.skipping && (len(t.pending) > 0 || !startsPDU(octets)) {
		t.fail(t.number, nil, fmt.Errorf("line %d: expected the offset %s, found %s: a line is missing or out of place",
			t.number, strconv.FormatUint(d.offset, d.radixes[0]), offset))
		t.skipping = true
	}
	d.offset, _ = strconv.ParseUint(offset, d.radixes[0], 64)
	d.repeated = false
}

// endDump takes the offset that stands alone at the end of a dump. It reports
// false if the line is more likely a line of hex.
func (t *textReader) endDump(offset string) bool {
	d := &t.dump
	d.active = false
	if !t.reach(offset) {
		// A dump of words pads an odd last octet with a zero.
		if d.offset--; !d.swapped || !t.reach(offset) {
			return false
		}
		t.pending = t.pending[:max(len(t.pending)-1, 0)]
	}
	t.flush()
	return true
}
