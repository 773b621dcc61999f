package traffic

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/input"
)

// Sieve tells the PDUs of S1AP and NGAP that are built in from their other traffic. The zero value is ready for use.
type Sieve struct {
	// Supplied has a user's ASN.1 for some protocols. It says what their procedures are.
	Supplied map[schema.Protocol]*schema.Version
	// WholeOnly takes the setup for other traffic too. Only some of its IEs are built in, so it cannot be judged.
	WholeOnly bool

	source string
	seen   schema.Protocol // lately, in that source
	pdu    core.PDU
	copied []byte
}

// IsOther reports whether an item, which is of a protocol that is built in only in part, is of another procedure.
func (s *Sieve) IsOther(item *input.Item) bool {
	h, err := core.ParseHeader(item.Data)
	if err != nil || (item.Version != nil && item.Version.Evidence() == schema.Supplied) {
		return false // it may have been a warning, or can be read whole
	}
	if v := s.Supplied[item.Protocol]; v != nil {
		procedure, known := v.Procedure(h.Code)
		purpose := item.Protocol.Purpose(procedure)
		return known && (purpose == schema.ForOthers || (purpose == schema.ForSetup && h.Kind != schema.Initiating))
	}
	// NGAP has given some codes to other procedures since, so the IEs must fit too.
	isDamaged := false
	for _, v := range ends(item.Protocol) {
		procedure, _ := v.Procedure(h.Code)
		if v.Message(h.Code, h.Kind) == nil || (s.WholeOnly && item.Protocol.Purpose(procedure) == schema.ForSetup) {
			continue
		}
		_ = s.pdu.DecodeLenient(v, item.Data) // what was read before an error counts too
		ies := s.pdu.Body().First()
		for _, ie := range ies.All() {
			if ie.Type() != nil {
				return false
			}
		}
		isDamaged = v == Newest(item.Protocol) && !ies.First().Exists()
	}
	return !isDamaged
}

// Identify returns the protocol of an item that has no port to go by, if it is built in only in
// part. Most of such a protocol is known only by the ids of a phone, or by the PDUs before it.
func (s *Sieve) Identify(item *input.Item) schema.Protocol {
	if s.source != item.Source {
		s.source = item.Source
		s.seen = schema.OtherProtocol
	}
	h, err := core.ParseHeader(item.Data)
	if err != nil {
		return schema.OtherProtocol
	}
	isShared, startsAlike := s.amongWhole(h, item.Data)
	if startsAlike {
		return schema.OtherProtocol
	}
	found := compat.Identify(item.Data)
	if !found.Profile().Partial {
		found = s.byPhone(item.Data, isShared)
	}
	if isPlausible, _ := core.Plausible(item.Data); found == schema.OtherProtocol && !isShared && isPlausible {
		return s.seen
	}
	if found != schema.OtherProtocol {
		s.seen = found
	}
	return found
}

// amongWhole reports whether a protocol that is built in whole has such a message, and whether that starts with the same IE.
func (*Sieve) amongWhole(h core.Header, data []byte) (has, startsAlike bool) {
	for _, p := range protocols {
		if p.Profile().Partial {
			continue
		}
		if message := Newest(p).Message(h.Code, h.Kind); message != nil {
			has = true
			if message.Child(0).IndexOfIE(firstIE(data)) == 0 {
				return true, true
			}
		}
	}
	return has, false
}

// byPhone returns the protocol whose ids of a phone a PDU starts with. isShared says that it could be of a whole protocol.
func (s *Sieve) byPhone(data []byte, isShared bool) schema.Protocol {
	for _, p := range protocols {
		code, _ := p.ErrorIndication()
		if !p.Profile().Partial {
			continue
		}
		// An Error Indication starts with the two ids, so it reads them in any message.
		s.copied = append(s.copied[:0], data...)
		s.copied[0] = 0
		s.copied[1] = code
		_ = s.pdu.Decode(Newest(p), s.copied)
		first := s.pdu.Body().First().First()
		if isPhoneID(first) && (!isShared || s.seen == p || isPhoneID(first.Next())) {
			return p
		}
	}
	return schema.OtherProtocol
}

func isPhoneID(ie core.Value) bool { return ie.Kind() == schema.Integer && !ie.Partial() }

// IsAboutOthers reports whether an Error Indication names a phone, or a procedure that has nothing to do with warnings.
func IsAboutOthers(p *core.PDU, ref Reference) bool {
	v := p.Version()
	if indication, ok := v.Protocol().ErrorIndicationIn(v); !ok || indication.Code != p.Header().Code {
		return false
	}
	if ref.Procedure != Absent {
		procedure, _ := v.Procedure(uint8(ref.Procedure))
		return v.Protocol().Purpose(procedure) < schema.ForStarting
	}
	cause := strings.ToLower(p.Find(schema.RoleCause).First().String())
	return isPhoneID(p.Body().First().First()) || strings.Contains(cause, "-ue-")
}

// firstIE returns the id with which a message of the usual form starts.
func firstIE(data []byte) uint16 {
	const preamble = 3 // the bits of the SEQUENCE, and the count of IEs
	at := core.HeaderSize + 1 + preamble
	if len(data) > core.HeaderSize && data[core.HeaderSize]>>6 == 2 {
		at++ // a length of two octets
	}
	if len(data) < at+2 {
		return 1<<16 - 1
	}
	return binary.BigEndian.Uint16(data[at:])
}

// numberedAs returns a built-in version whose procedure codes a PDU has.
func numberedAs(p schema.Protocol, h core.Header, data []byte) *schema.Version {
	if !p.Profile().Partial {
		return Newest(p)
	}
	for _, v := range slices.Backward(ends(p)) {
		if message := v.Message(h.Code, h.Kind); message != nil && message.Child(0).IndexOfIE(firstIE(data)) >= 0 {
			return v
		}
	}
	return Newest(p)
}

// Reader returns a version that can read a PDU of a protocol that is built in only in part, whoever has sent it.
func (t *Tracker) Reader(p PDU) *schema.Version {
	if v := t.namedFor(p.Protocol, compat.CBC); v != nil {
		return v
	}
	h, _ := core.ParseHeader(p.Data) // no version reads a damaged one
	return numberedAs(p.Protocol, h, p.Data)
}
