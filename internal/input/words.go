package input

import (
	"slices"
)

// This file finds PDUs among words: in logs, tables, letters and programs.

// headSize is how many octets of a run tell whether it is worth reading.
const headSize = 16

// wordsLine takes the PDUs, packets or dump that a line holds. A line with none is passed over.
func (t *textReader) wordsLine(line []byte) {
	undecorate(line)
	if t.continuesWrapped(line) {
		return
	}
	used := false
	for at := 0; at < len(line) && !t.out.stopped; at++ {
		if !isWordStart(line, at) {
			continue
		}
		if !used && at > 0 && t.form != Hex && t.isOffsetAt(line, at) && t.dumpLineAt(line, at) {
			return
		}
		if found, ok := t.runAt(line, at); ok {
			t.takeRun(&found)
			used = true
			at = max(at, found.at-1)
		}
	}
	if !used {
		t.prose.add(t.number)
	}
}

// isWordStart reports whether a run could start at line[at]: with a word, an escape or a quote.
func isWordStart(line []byte, at int) bool {
	switch c := line[at]; c {
	case '\'', '"':
		return true
	case '\\':
		return at < 4 || line[at-4] != '\\' // not in the middle of other escapes
	default:
		return isAlphanumeric(c) && (at == 0 || !isAlphanumeric(line[at-1]) && line[at-1] != '\\')
	}
}

// findRun returns the first run at or after line[from] that starts a PDU or a packet, or nil.
func (t *textReader) findRun(line []byte, from int) *run {
	for at := from; at < len(line); at++ {
		if !isWordStart(line, at) {
			continue
		}
		if found, ok := t.runAt(line, at); ok {
			return &found
		}
	}
	return nil
}

// runAt tries each notation that the character at line[at] allows.
func (t *textReader) runAt(line []byte, at int) (run, bool) {
	c := line[at]
	_, isHex := hexDigit(c)
	possible := [...]bool{
		hexWords:   isHex || c == '\\',
		numberList: c == '0' || c == '3' || c == '6', // a PDU starts with 0, 32 or 64
		quotedText: c == '\'' || c == '"',
		base64Word: startsBase64PDU(c),
	}
	// A list may start like hex and go on in decimal, so it has the first try.
	for _, n := range [...]notation{numberList, hexWords, quotedText, base64Word} {
		if !possible[n] {
			continue
		}
		r := run{line: line, start: at, notation: n}
		t.octets = r.read(t.octets[:0], headSize)
		if looksLikeMessage(t.octets) || startsPacket(t.octets) || r.isMistypedPDU(t.octets) {
			return r, true
		}
	}
	return run{}, false
}

// isMistypedPDU reports whether a long word starts like a PDU, and has a typing error before that is sure.
func (r *run) isMistypedPDU(head []byte) bool {
	const header, enough = 4, 40
	if r.notation != hexWords || r.fault == nil || len(head) < header || !couldStartPDU(head) {
		return false
	}
	word := r.line[r.start:min(len(r.line), r.start+enough)]
	if end := slices.IndexFunc(word, func(c byte) bool { return !isAlphanumeric(c) }); end >= 0 {
		word = word[:end]
	}
	return !r.fault.oddDigit && isNearlyHex(word)
}

// takeRun starts a PDU or a packet, and remembers how it is written in case it goes on in the next line.
func (t *textReader) takeRun(r *run) {
	t.flush()
	limit := untilWhole
	if startsPacket(t.octets) {
		limit = wholeRun
	}
	t.octets = r.read(t.octets[:0], limit)
	// A word after a whole packet may start like hex. Within a PDU, it is a typing error.
	if r.fault != nil && limit == untilWhole {
		t.fail(t.number, nil, r.fault.in(t.number, r.line))
		r.at = max(r.at, r.fault.at)
		return
	}
	t.wrap.remember(r)
	t.line(t.number, t.octets)
}
