package traffic

import (
	"log/slog"
	"strings"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Part is what a PDU is in an exchange.
type Part uint8

// The parts.
const (
	Indication Part = iota // it needs no answer, or is of an unknown procedure
	Request
	Response
	ErrorIndication
)

// Result is what an answer says of its request.
type Result string

// The results.
const (
	Complete   Result = "complete"
	Failed     Result = "failed"
	Errored    Result = "error" // the answer is an Error-Indication
	Unanswered Result = "unanswered"
)

// Absent stands for a number that a PDU does not have.
const Absent = -1

// Subject is what a request and its answer have in common. Each number may be [Absent].
type Subject struct {
	Procedure, MessageID, Serial int32
}

// Attrs returns the numbers of a warning as the keys of a log.
func (s Subject) Attrs() []slog.Attr {
	attrs := make([]slog.Attr, 0, 2)
	if s.MessageID != Absent {
		attrs = append(attrs, slog.Int("message_id", int(s.MessageID)))
	}
	if s.Serial != Absent {
		attrs = append(attrs, slog.Int("serial_number", int(s.Serial)))
	}
	return attrs
}

// Reference is what it takes to pair a PDU with another.
type Reference struct {
	Subject
	Part   Part
	Result Result // if it is an answer
	Areas  uint64 // a digest that does not depend on their order, or on the lists that they are in
}

// ReferenceOf reads a PDU, as far as that has been decoded. known are further versions
// that may know its procedure.
func ReferenceOf(p *core.PDU, known ...*schema.Version) Reference {
	r := Reference{Subject: Subject{Absent, numberOf(p.Find(schema.RoleMessageID)), numberOf(p.Find(schema.RoleSerialNumber))}}
	if p.Name() == "" {
		return r
	}
	h := p.Header()
	protocol := p.Version().Protocol()
	r.Procedure = int32(h.Code)
	switch code, ok := protocol.ErrorIndication(); {
	case h.Kind != schema.Initiating:
		r.Part = Response
		r.Result = resultOf(p)
	case ok && h.Code == code:
		r.readDiagnostics(p.Find(schema.RoleDiagnostics))
		return r
	case isAnswered(h.Code, p.Version()), !p.Body().Known() && isAnswered(h.Code, known...):
		r.Part = Request
	}
	p.Search(func(_ schema.Role, octets []byte) bool {
		r.Areas += digest(octets)
		return false
	})
	return r
}

func numberOf(v core.Value) int32 {
	if !v.Exists() {
		return Absent
	}
	return int32(v.Int())
}

func digest(octets []byte) uint64 {
	const odd = 0x9e3779b97f4a7c15
	sum := uint64(1)
	for _, octet := range octets {
		sum = (sum ^ uint64(octet)) * odd
	}
	return sum ^ sum>>32
}

func isAnswered(code uint8, versions ...*schema.Version) bool {
	for _, v := range versions {
		if procedure, _ := v.Procedure(code); procedure.Answered() {
			return true
		}
	}
	return false
}

func resultOf(response *core.PDU) Result {
	protocol := response.Version().Protocol()
	accepted := protocol.Profile().Refusal.Accepted
	cause := response.Find(schema.RoleCause)
	refuses := accepted != "" && cause.Exists() && protocol.CauseName(cause.Int()) != accepted
	if refuses || response.Header().Kind == schema.Unsuccessful {
		return Failed
	}
	return Complete
}

// readDiagnostics finds what an Error-Indication is about. One about a response answers nothing.
func (r *Reference) readDiagnostics(diagnostics core.Value) {
	r.Part = ErrorIndication
	r.Result = Errored
	r.Procedure = Absent
	for _, field := range diagnostics.All() {
		switch strings.ToLower(field.Name()) {
		case "procedurecode":
			r.Procedure = int32(field.Int())
		case "triggeringmessage":
			if field.Int() != int64(schema.Initiating) {
				r.Part = Indication
			}
		}
	}
}

// fits reports whether two subjects agree in all that both of them say.
func (s Subject) fits(other Subject) bool {
	agree := func(a, b int32) bool { return a == b || a == Absent || b == Absent }
	return agree(s.Procedure, other.Procedure) && agree(s.MessageID, other.MessageID) && agree(s.Serial, other.Serial)
}
