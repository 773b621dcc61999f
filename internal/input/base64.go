package input

import (
	"bytes"
	"encoding/base64"
	"fmt"
)

// base64State follows base64 that is wrapped over lines.
type base64State struct {
	active bool
	carry  []byte // characters that did not fill a group of four
}

func isBase64(text []byte) bool {
	for _, c := range bytes.TrimRight(text, "=") {
		if !isAlphanumeric(c) && c != '+' && c != '/' {
			return false
		}
	}
	return len(text) > 0
}

// startsBase64PDU knows that a PDU starts with 00, 20 or 40, which gives its first character.
func startsBase64PDU(c byte) bool { return c == 'A' || c == 'I' || c == 'Q' }

// base64Line takes a line if it starts a PDU in base64, or goes on with one.
func (t *textReader) base64Line(line []byte) bool {
	text := bytes.TrimSpace(line)
	s := &t.base64
	if s.active && len(text) > 0 && len(bytes.Trim(text, "=")) == 0 {
		t.endBase64() // padding that was wrapped onto a line of its own
		return true
	}
	continues := s.active && (len(t.pending) > 0 || len(s.carry) > 0) && (!t.amongWords || t.row <= t.fedAt+1)
	if !continues && t.form != Base64 && (len(text) == 0 || !startsBase64PDU(text[0])) || !isBase64(text) {
		return false
	}
	bare := bytes.TrimRight(text, "=")
	octets, _ := base64.RawStdEncoding.AppendDecode(t.octets[:0], bare) // a last, odd character is dealt with below
	// Among words, a word that happens to decode is not enough.
	likely := isWholePDU(octets) && (!t.amongWords || looksLikeMessage(octets)) || s.active && !t.amongWords
	switch {
	case startsPDU(octets), !continues && (likely || t.form == Base64):
		t.endBase64()
		t.flush()
	case !continues:
		return false
	}
	s.active = true
	s.carry = append(s.carry, bare...)
	whole := len(s.carry) &^ 3
	t.octets, _ = base64.RawStdEncoding.AppendDecode(octets[:0], s.carry[:whole])
	s.carry = append(s.carry[:0], s.carry[whole:]...)
	t.more(t.number, t.octets)
	if len(bare) < len(text) || len(t.pending) > 0 && len(s.carry)-1 == t.needs() {
		t.endBase64()
	}
	return true
}

// endBase64 decodes the last, short group.
func (t *textReader) endBase64() {
	if len(t.base64.carry) == 0 {
		return
	}
	octets, err := base64.RawStdEncoding.AppendDecode(nil, t.base64.carry)
	t.base64.carry = t.base64.carry[:0]
	if err != nil {
		t.fail(t.number, nil, fmt.Errorf("line %d: the base64 has one character too many or too few", t.number))
		return
	}
	t.more(t.number, octets)
}
