package probe

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// Answer is a PDU from the other end.
type Answer struct {
	traffic.Reference
	Data      []byte
	Message   string
	Causes    []string
	Diagnosed []int // the IEs that its Criticality-Diagnostics name

	isError        bool // an Error-Indication, whatever it is about
	isGarbled      bool // its diagnostics do not decode
	isUnreadable   bool // nor does the rest
	namesProcedure bool
	flaw           string // the first of its own IEs that is missing, repeated or out of order
}

// readAnswer tries the named version first, and then any other.
func readAnswer(v *schema.Version, data []byte) *Answer {
	a := &Answer{Data: bytes.Clone(data)}
	var p core.PDU
	if p.DecodeLenient(v, data) != nil || !p.Body().Known() {
		if other, err := compat.NewDetector(v.Protocol()).Add(data); err == nil {
			v = other
		}
		a.isUnreadable = p.DecodeTolerant(v, data) != nil
		a.isGarbled = slices.ContainsFunc(p.Mistakes(), func(m core.Mistake) bool {
			return m.Kind == core.Undecoded && m.Value.Role() == schema.RoleDiagnostics
		})
		p.DropUndecoded()
	}
	a.Message = p.Name()
	a.Reference = traffic.ReferenceOf(&p)
	if a.Message == "" {
		a.Message = "a PDU that cannot be read"
		return a
	}
	code, _ := v.Protocol().ErrorIndication()
	a.isError = p.Header().Kind == schema.Initiating && p.Header().Code == code
	a.Causes, _ = traffic.CausesOf(&p, nil, 0)
	a.readDiagnostics(p.Find(schema.RoleDiagnostics))
	for f := range p.Faults {
		// An Error-Indication lacks whatever its request did not give, and diagnostics differ between versions.
		isNested := f.Container != p.Body().Type().Child(0)
		isExcused := f.Kind == core.MissingIE && (a.isError || isNested)
		if f.Invalid() && !isExcused && a.flaw == "" {
			a.flaw = f.String()
		}
	}
	return a
}

func (a *Answer) readDiagnostics(v core.Value) {
	for _, inner := range v.All() {
		switch strings.ToLower(inner.Name()) {
		case "procedurecode":
			a.namesProcedure = true
		case "ie-id":
			a.Diagnosed = append(a.Diagnosed, int(inner.Int()))
		default:
			a.readDiagnostics(inner)
		}
	}
}

func (a *Answer) cause() string {
	if len(a.Causes) == 0 {
		return ""
	}
	return a.Causes[0]
}

func (a *Answer) diagnosticsWords() string {
	switch {
	case a.isGarbled:
		return ", with diagnostics that do not decode"
	case len(a.Diagnosed) == 0:
		return ""
	}
	return ", with diagnostics of IE " + strings.Trim(fmt.Sprint(a.Diagnosed), "[]")
}

func (a *Answer) String() string {
	words := a.Message
	if len(a.Causes) > 0 {
		words += " (" + strings.Join(a.Causes, ", ") + ")"
	}
	if a.isUnreadable && a.Procedure != traffic.Absent {
		words += ", which does not decode"
	}
	return words + a.diagnosticsWords()
}

// Observation is what the other end has done about a PDU.
type Observation struct {
	Answers []*Answer
	Closed  bool // the link
	// Mute is set if the node did not answer a sound request afterwards, so that its silence means nothing.
	Mute bool
}

// response returns the first answer that is no Error-Indication, or nil.
func (o Observation) response() *Answer { return o.find(false) }

func (o Observation) errorIndication() *Answer { return o.find(true) }

func (o Observation) find(isError bool) *Answer {
	for _, a := range o.Answers {
		if a.isError == isError {
			return a
		}
	}
	return nil
}

// flawOf says what is wrong with the answers to a PDU in themselves, or returns "".
func (o Observation) flawOf(v *schema.Version, sent []byte) string {
	var p core.PDU
	_ = p.DecodeLenient(v, sent) // what was read before an error must be repeated too
	asked := traffic.ReferenceOf(&p)
	differs := func(a, b int32) bool { return a != b && a != traffic.Absent && b != traffic.Absent }
	responses := 0
	for _, a := range o.Answers {
		switch {
		case a.isUnreadable:
			return "the answer does not decode"
		case a.flaw != "":
			return "in the answer, " + a.flaw
		case a.isError || asked.Part != traffic.Request:
			continue
		case a.Procedure != asked.Procedure:
			return "the answer is of another procedure"
		case differs(a.MessageID, asked.MessageID), differs(a.Serial, asked.Serial):
			return "the answer has another identifier or serial number"
		case v.Protocol() == schema.SABP && p.Find(schema.RoleScope).Len() == 1 && a.Areas != 0 && !a.listsOnly(v, &p):
			return "the answer names another area"
		}
		responses++
	}
	if responses > 1 {
		return "the node answers twice"
	}
	return ""
}

// listsOnly reports whether each code of an area in an answer is also in its request.
func (a *Answer) listsOnly(v *schema.Version, request *core.PDU) bool {
	var p core.PDU
	_ = p.DecodeLenient(v, a.Data) // it may be of another version, but the areas come first
	foreign := p.Search(func(role schema.Role, octets []byte) bool {
		isSame := func(asked schema.Role, other []byte) bool { return asked == role && bytes.Equal(other, octets) }
		return len(request.Search(isSame)) == 0
	})
	return len(foreign) == 0
}

func (o Observation) String() string {
	var parts []string
	for _, a := range o.Answers {
		parts = append(parts, a.String())
	}
	if len(parts) == 0 {
		parts = []string{"no answer"}
	}
	if o.Closed {
		parts = append(parts, "the link is closed")
	}
	return strings.Join(parts, "; ")
}
