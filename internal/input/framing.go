package input

import (
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// These tests say what some octets are, from the weakest to the strictest.

// couldStartPDU looks at the header alone. In a file of plain hex, that is enough.
func couldStartPDU(octets []byte) bool {
	_, err := core.Size(octets)
	return err == nil
}

func isWholePDU(octets []byte) bool {
	size, err := core.Size(octets)
	return err == nil && size == len(octets)
}

// wholePDUs returns how many octets at the start of data are whole PDUs.
func wholePDUs(data []byte) int {
	for n := 0; ; {
		size, err := core.Size(data[n:])
		if err != nil || size > len(data)-n {
			return n
		}
		n += size
	}
}

// looksLikeMessage reports whether octets start with a header, a count of IEs and the
// head of the first. Unlike startsPDU it does not add up their lengths, so a damaged
// PDU passes and is reported. A number or an id among words does not pass.
func looksLikeMessage(octets []byte) bool {
	const (
		preamble, smallestIE = 3, 5
		mostIEs              = 64
	)
	size, err := core.Size(octets)
	if err != nil || len(octets) < core.HeaderSize+1+preamble {
		return false
	}
	body := octets[core.HeaderSize+1:]
	if length := octets[core.HeaderSize]; length&0xc0 == 0x80 {
		body = body[1:] // the length has two octets
	}
	if len(body) < preamble || body[0]&0x3f != 0 || body[1] != 0 {
		return false
	}
	room := size - (len(octets) - len(body)) - preamble
	ies := int(body[2])
	if ies == 0 {
		return room == 0 || body[0] != 0
	}
	first := body[preamble:]
	return ies <= mostIEs && ies*smallestIE <= room && (len(first) < 3 || first[2]&0x3f == 0)
}

// startsPDU reports whether octets are, beyond doubt, the start of a PDU.
func startsPDU(octets []byte) bool {
	plausible, sure := core.Plausible(octets)
	return plausible && sure
}

// startsPacket reports whether octets are the start of a whole packet, with IP's header and all.
func startsPacket(octets []byte) bool {
	_, ok := capture.PacketSize(octets)
	return ok && !looksLikeMessage(octets)
}

// startsContent reports whether octets start with the page count of CB Data, as no PDU does.
func startsContent(octets []byte) bool {
	size, _ := cbs.Size(octets)
	return size > 0
}

// isContent reports whether octets are CB Data and nothing else.
func isContent(octets []byte) bool {
	size, whole := cbs.Size(octets)
	return whole && len(cbs.Trim(octets)) == size
}
