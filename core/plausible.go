package core

// The layout of a message's IEs.
const (
	preambleSize = 3 // the bits of the SEQUENCE, and the count of IEs
	ieHeadSize   = 3 // id and criticality
	smallestIE   = ieHeadSize + 2
	plausibleIEs = 64
)

// Plausible reports whether data could start with a PDU of the usual 3GPP form, a
// list of one or more IEs whose lengths add up. It is for finding a PDU where
// framing is unknown. sure is set once data is long enough for the answer to mean something.
//
// Plumbing: the readers of captures and logs search with it.
func Plausible(data []byte) (plausible, sure bool) {
	// A search asks at every octet, and most need no error to be worded.
	if len(data) > HeaderSize && (!isMessageKind(data[0]) || !isCriticality(data[2]) || data[HeaderSize] == 0) {
		return false, true
	}
	if _, err := Size(data); err != nil {
		return false, true
	}
	length, width, fragmented := determinant(data, HeaderSize)
	start := min(HeaderSize+width, len(data))
	body := data[start:min(start+length, len(data))]
	switch {
	case length > 0 && length < preambleSize+smallestIE, len(body) > 0 && body[0]&0x3f != 0, len(body) > 1 && body[1] != 0:
		return false, true
	case len(body) < preambleSize:
		return true, false
	case body[2] == 0 || body[2] > plausibleIEs || preambleSize+int(body[2])*smallestIE > length:
		return false, true
	}
	return iesAddUp(body, length, fragmented)
}

// iesAddUp walks what there is of a body, or of its first fragment, of the given length.
func iesAddUp(body []byte, length int, fragmented bool) (plausible, sure bool) {
	at := preambleSize
	for i := range int(body[2]) {
		n, width, more := determinant(body, at+ieHeadSize)
		if at+ieHeadSize+width > len(body) {
			return fragmented || at+smallestIE <= length, i > 0 || len(body) == length
		}
		if !isCriticality(body[at+2]) || n <= 0 {
			return false, true
		}
		if more {
			return fragmented, true
		}
		at += ieHeadSize + width + n
	}
	extended := body[0] != 0
	return fragmented && at > length || at == length && !extended || extended && (fragmented || at < length), true
}
