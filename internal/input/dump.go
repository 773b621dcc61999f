package input

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"github.com/sabpcompat/sabpcompat/core"
)

// odDigits is the width of the offsets of od and plain hexdump, which no other tool has.
const odDigits = 7

// dumpState follows the offsets of a dump from Wireshark, xxd, hexdump or od.
type dumpState struct {
	active   bool
	offset   uint64 // of the next octet
	radixes  []int  // in which the offsets so far make sense
	digits   int    // of an offset
	swapped  bool   // the data is little-endian words, as from plain hexdump, od -x or xxd -e
	last     []byte // the octets of the last line
	repeated bool   // "*" has been read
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
		d.active = d.active && (t.isLog || isBlankOrComment(line))
		return false
	}
	return true
}

// inDump reports whether a line that may have an offset is part of a dump, which it starts if need be.
func (t *textReader) inDump(offset, data []byte, colon bool) bool {
	d := &t.dump
	group := hexDigits(bytes.TrimLeft(data, " \t"))
	// Plain hex in groups has no colon after its first group, and all its groups are alike.
	shaped := t.form == Dump || colon || group != len(offset) && group <= 4
	switch {
	case group == 0:
		return false
	case shaped && len(bytes.Trim(offset, "0")) == 0:
		t.flush()
		*d = dumpState{active: true, radixes: []int{16, 10}, digits: len(offset)}
		if len(offset) == odDigits && !colon {
			d.radixes = []int{16, 8, 10}
		}
		d.swapped = group > 2 && isSwapped(data, !colon)
	case d.active && len(offset) == d.digits:
	case t.form == Dump || colon || group == 2 && bytes.HasPrefix(data, []byte("  ")):
		*d = dumpState{active: true, radixes: []int{16}, digits: len(offset)} // from the middle of a file or of memory
	default:
		return false
	}
	return true
}

// isSwapped tells the order of a dump's words by the one in which they start a PDU.
func isSwapped(data []byte, usually bool) bool {
	straight, _ := dumpOctets(nil, data, 0, false)
	swapped, _ := dumpOctets(nil, data, 0, true)
	if startsPDU(straight) != startsPDU(swapped) {
		return startsPDU(swapped)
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
		fault.line = t.number
		t.fail(t.number, nil, fault.in(line))
		t.skipping = true
	case t.skipping:
		t.line(t.number, octets)
	default:
		t.more(t.number, octets)
	}
	d.offset, d.last = d.offset+uint64(len(octets)), append(d.last[:0], octets...)
}

func splitOffset(text []byte) (offset, data []byte, colon bool) {
	const least, most = 4, 16
	text = bytes.TrimPrefix(text, []byte("0x"))
	n := hexDigits(text[:min(len(text), most+1)])
	data, colon = bytes.CutPrefix(text[n:], []byte{':'})
	if n < least || n > most || len(data) > 0 && data[0] != ' ' && data[0] != '\t' {
		return nil, nil, false
	}
	return text[:n], data, colon
}

// reach checks an offset against the octets so far, after repeating the last line for a "*".
func (t *textReader) reach(offset string) bool {
	d := &t.dump
	width, repeats := uint64(len(d.last)), uint64(0)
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
	d.radixes, d.repeated = fitting, false
	return true
}

// jump deals with an offset that does not follow on. Between PDUs that is how the
// two directions of a stream interleave; inside one, a line is lost.
func (t *textReader) jump(offset string, octets []byte) {
	d := &t.dump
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

// dumpOctets reads the hex of line[at:], up to the column that shows it as text.
func dumpOctets(dst, line []byte, at int, swapped bool) ([]byte, *syntaxError) {
	const widest = 256
	wide := -1 // how many octets stood before the last gap that could precede a text column
	for {
		rest := bytes.TrimLeft(line[at:], " \t")
		gap := len(line) - at - len(rest)
		at += gap
		n := hexDigits(rest)
		isHex := n > 0 && n%2 == 0 && (n == len(rest) || bytes.ContainsAny(rest[n:n+1], " \t-"))
		switch {
		case len(rest) == 0 || len(dst) > 0 && len(dst) <= widest && (gap > 1 || !isHex) && showsAsText(rest, dst):
			return dst, nil
		case len(dst) > 0 && (gap > 1 && len(rest) <= len(dst)+2 || rest[0] == '|' || rest[0] == '>'):
			wide = len(dst)
		}
		if !isHex {
			// The text column can disagree with the hex: it is not updated when a dump is edited.
			if wide >= 0 {
				return dst[:wide], nil
			}
			odd := n%2 == 1 && (n == len(rest) || rest[n] == ' ')
			if odd {
				n--
			}
			return dst, &syntaxError{at: at + n, oddDigit: odd}
		}
		if dst, at = appendOctets(dst, rest[:n]), at+n; swapped {
			slices.Reverse(dst[len(dst)-n/2:])
		}
		if at < len(line) && line[at] == '-' {
			at++
		}
	}
}

// showsAsText reports whether column is how a dump shows octets as characters.
func showsAsText(column, octets []byte) bool {
	var want []byte
	for _, c := range octets {
		if c < ' ' || c > '~' {
			c = '.'
		}
		want = append(want, c)
	}
	squeeze := func(text []byte) []byte { return bytes.Trim(bytes.ReplaceAll(text, []byte{' '}, nil), "|><") }
	return len(column) <= 2*len(octets)+2 && bytes.Equal(squeeze(column), squeeze(want))
}
