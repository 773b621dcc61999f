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
