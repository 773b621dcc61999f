package input

import (
	"bytes"
	"slices"
)

// This file decides whether a line among words goes on with the PDU that an earlier one began.

// wrapping is how the line that began a PDU was written.
type wrapping struct {
	notation notation
	prefix   [][]byte // the words in front of the octets
}

// maxPrefix is how much of the start of a line can be a logger's prefix.
const maxPrefix = 512

func (w *wrapping) remember(r *run) {
	w.notation = r.notation
	w.prefix = nil
	if r.start <= maxPrefix {
		isGap := func(c rune) bool { return c > 'z' || !isAlphanumeric(byte(c)) }
		w.prefix = bytes.FieldsFunc(bytes.Clone(r.line[:r.start]), isGap)
	}
}

// nextWord returns where the next word starts, within the reach of a prefix.
func nextWord(line []byte, at int) int {
	for at < min(len(line), maxPrefix) && !isAlphanumeric(line[at]) && line[at] != '\\' {
		at++
	}
	return at
}

// afterPrefix returns where a line goes on after the words that it shares with the prefix.
// It may share only the logger's part, without the message that began the PDU.
func (w *wrapping) afterPrefix(line []byte) (at int, whole bool) {
	at = nextWord(line, 0)
	sure := at // a word of another size may be the first of the octets, unless the rest matches too
	sameSizes := true
	for _, want := range w.prefix {
		end := at
		for end < len(line) && isAlphanumeric(line[end]) {
			end++
		}
		word := line[at:end]
		if len(word) == 0 || !sameButForDigits(word, want) {
			return sure, false
		}
		at = nextWord(line, end)
		sameSizes = sameSizes && len(word) == len(want)
		if sameSizes || slices.ContainsFunc(want, isLetter) {
			sure = at
		}
	}
	return at, true
}

func isLetter(c byte) bool { return isAlphanumeric(c) && c > '9' }

// sameButForDigits lets the time and any counter in a prefix change from line to line.
func sameButForDigits(a, b []byte) bool {
	letters := func(word []byte) []byte {
		return slices.DeleteFunc(bytes.Clone(word), func(c byte) bool { return c >= '0' && c <= '9' })
	}
	return len(a) <= len(b)+2 && bytes.Equal(letters(a), letters(b))
}

// continuesWrapped takes a line that goes on with the PDU or packet in hand. It must have
// the prefix of the line before, and as many octets as that had or as are still needed.
// So neither a number in the next line nor half of another PDU is taken for the rest.
func (t *textReader) continuesWrapped(line []byte) bool {
	if len(t.pending) == 0 && !t.skipping || t.holds == aBuffer || t.fromDump() {
		return false
	}
	first := nextWord(line, 0)
	after, whole := t.wrap.afterPrefix(line)
	// Other lines of a log may come between two that have its prefix, but not between bare ones.
	if t.row <= t.fedAt+1 && t.continuesAt(line, first, true) {
		return true
	}
	return after > first && (whole || t.row <= t.fedAt+1) && t.continuesAt(line, after, false)
}

// continuesAt takes the octets from line[at:] if they fit the wrapping. bare says that no word precedes them.
func (t *textReader) continuesAt(line []byte, at int, bare bool) bool {
	r := run{line: line, start: t.wrap.runStart(line, at), notation: t.wrap.notation}
	if r.start >= len(line) {
		return false
	}
	t.octets = r.read(t.octets[:0], wholeRun)
	if len(t.octets) == 0 || t.startsAnother(t.octets) {
		return false
	}
	if r.fault != nil && !t.skipping && isNearlyHex(line[at:]) && !hasTimestamp(line[at:]) {
		t.fail(t.number, nil, r.fault.in(t.number, line))
		return true
	}
	rest := line[r.at:]
	endsLine := !slices.ContainsFunc(rest, isAlphanumeric) ||
		isBlankOrComment(bytes.TrimLeft(rest, sourceSeparators)) || bytes.Contains(rest[:min(len(rest), 4)], []byte("/*"))
	// A cell of a table or a string may end before its line does. So may octets that are shown as text too.
	endsCell := endsLine || bytes.ContainsAny(rest[:1], "\"'`|") || bytes.HasPrefix(rest, []byte("  "))
	// A full line of single octets is no id, whatever remark follows it.
	endsCell = endsCell || len(t.octets) == t.width && r.at-r.start == 3*t.width-1
	if !t.fitsWrapping(len(t.octets), bare, endsLine, endsCell) {
		return false
	}
	t.more(t.number, t.octets)
	return true
}

// runStart moves the start of a word back to its quote or sign, or past the b of b'...'.
func (w *wrapping) runStart(line []byte, at int) int {
	switch {
	case w.notation == quotedText:
		from := max(at-2, 0)
		if quote := bytes.IndexAny(line[from:min(len(line), at+2)], `'"`); quote >= 0 {
			return from + quote
		}
		return len(line)
	case w.notation == numberList && at > 0 && line[at-1] == '-':
		return at - 1
	}
	return at
}

// fitsWrapping reports whether a run of n octets, in t.octets, has a size that the wrapping explains.
func (t *textReader) fitsWrapping(n int, bare, endsLine, endsCell bool) bool {
	switch {
	case t.skipping:
		return endsLine
	case n == t.width || n == t.needs():
		return endsCell || !bare
	case !endsCell:
		return false
	case n > t.needs():
		// The next PDU may start in the same line, and a packet may be padded.
		after := t.octets[t.needs():]
		return t.holds == aPacket || n <= t.width && couldStartPDU(after) || looksLikeMessage(after)
	case t.lines == 1 && n > t.width:
		return true // the first line had less room, behind its message
	}
	// Only lines that are nothing but octets may vary in length, as a program's often do.
	return bare && endsLine && n >= min(t.width/2, 4)
}

// fromDump reports whether the octets in hand came with offsets, which the rest must have too.
func (t *textReader) fromDump() bool { return t.dump.active && t.dump.fedAt == t.fedAt }

// endsWrappedLine takes a last line such as "0000 01", which would pass for the start of a dump.
func (t *textReader) endsWrappedLine(line []byte) bool {
	if len(t.pending) == 0 || t.holds != aPDU || t.fromDump() || t.row != t.fedAt+1 {
		return false
	}
	if offset, _, colon := splitOffset(bytes.TrimSpace(line)); offset == nil || colon {
		return false
	}
	octets, fault := scanHex(nil, line, 0, hexSeparators, maxLine)
	if fault != nil || len(octets) != t.needs() || len(octets) > t.width {
		return false
	}
	t.more(t.number, octets)
	return true
}
