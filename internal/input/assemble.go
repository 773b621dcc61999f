package input

import "github.com/sabpcompat/sabpcompat/core"

// assembler cuts the octets of successive lines into PDUs. A PDU may be wrapped
// over lines, or share one; a cut one must not swallow the next.
type assembler struct {
	out      *emitter
	pending  []byte
	start    int  // the line on which pending began
	width    int  // of the last line, in octets
	skipping bool // the rest of a wrapped PDU that has been reported as damaged
}

// startsPDU reports whether octets are, beyond doubt, the start of a PDU.
func startsPDU(octets []byte) bool {
	plausible, sure := core.Plausible(octets)
	return plausible && sure
}

func isWholePDU(octets []byte) bool {
	size, err := core.Size(octets)
	return err == nil && size == len(octets)
}

// needs returns how many more octets the pending PDU takes, at least.
func (a *assembler) needs() int {
	size, _ := core.Size(a.pending)
	return size - len(a.pending)
}

// line takes octets that may or may not continue the line before.
func (a *assembler) line(number int, octets []byte) {
	if len(octets) == 0 {
		return
	}
	if len(a.pending) > 0 || a.skipping {
		// An IE starts much like a PDU, so a whole one counts only where it breaks the wrapping.
		alone := isWholePDU(octets) && len(octets) != a.width && len(octets) != a.needs()
		if alone || startsPDU(octets) {
			a.flush()
		}
	}
	a.more(number, octets)
}

// more takes octets that are known to follow those before.
func (a *assembler) more(number int, octets []byte) {
	if a.width = len(octets); a.skipping {
		return
	}
	data, wrapped := octets, len(a.pending) > 0
	if wrapped {
		a.pending = append(a.pending, octets...)
		data = a.pending
	} else {
		a.start = number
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
			size, a.skipping = len(data), wrapped
		}
		a.out.pdu(a.start, data[:size])
		data, a.start = data[size:], number
	}
	if !wrapped || len(data) != len(a.pending) {
		a.pending = append(a.pending[:0], data...)
	}
}

// flush ends the run of lines. A PDU that is cut short goes on for the decoder to explain.
func (a *assembler) flush() {
	if len(a.pending) > 0 {
		a.out.pdu(a.start, a.pending)
	}
	a.pending, a.skipping = a.pending[:0], false
}

// fail reports a line that cannot be read, and drops the PDU that it is part of.
// octets are those read before the fault.
func (a *assembler) fail(number int, octets []byte, err error) {
	if startsPDU(octets) {
		a.flush()
	}
	a.skipping = a.skipping || len(a.pending) > 0
	a.pending = a.pending[:0]
	a.out.fail(number, err)
}
