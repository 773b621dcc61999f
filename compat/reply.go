package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Reply is a PDU that reports an error to a sender.
type Reply struct {
	Message string // such as "Kill-Failure" or "Error-Indication"
	Data    []byte
}

// The causes that replies give, by the names that both protocols use.
const (
	causeTransferSyntax = "transfer-syntax-error"
	causeReject         = "abstract-syntax-error-reject"
	causeNotify         = "abstract-syntax-error-ignore-and-notify"
	causeFalselyBuilt   = "abstract-syntax-error-falsely-constructed-message"
	causeMissing        = "missing-mandatory-element"
	causeUnrecognised   = "parameter-not-recognised"
	causeUnknownMessage = "unrecognised-message"
	causeInvalidValue   = "parameter-value-invalid"
)

// Refusal returns the answer, in the sender's version, to a request that will not
// be passed on: one that does not decode, or that transcoding refused with the
// given findings. It is the procedure's failure message with every service area,
// or Error-Indication where that cannot be built. It is nil for a response and for
// an Error-Indication, which are never answered.
func (p *Pair) Refusal(data []byte, findings []Finding) *Reply {
	if len(data) > 0 && (data[0] == byte(schema.Successful)<<5 || data[0] == byte(schema.Unsuccessful)<<5) {
		return nil
	}
	w := borrow()
	defer w.release(len(data))
	w.faults = w.faults[:0]
	r := replier{p.from, p.protocol, w, &w.sent, data}
	if w.sent.Decode(p.from, data) != nil {
		return r.reject(causeTransferSyntax)
	}
	for f := range w.sent.Faults {
		if f.Invalid() && faultEffect(f) == EffectRejected {
			w.faults = append(w.faults, f)
		}
	}
	if len(w.faults) > 0 {
		return r.toErrors(false)
	}
	has := func(rules ...Rule) bool {
		return slices.ContainsFunc(findings, func(f Finding) bool { return slices.Contains(rules, f.Rule) })
	}
	switch m := p.message(w.sent.Header()); {
	case m == nil || m.from == nil || m.to == nil:
		return r.reject(causeUnknownMessage)
	case has(ruleRequired, rulePLMNRequired):
		return r.reject(causeMissing)
	case has(ruleUnsupported, ruleOnlyTarget, ruleVital):
		return r.reject(causeUnrecognised)
	}
	return r.reject(causeInvalidValue)
}

// replier builds the replies of a node that has received a PDU.
type replier struct {
	version  *schema.Version
	protocol schema.Protocol
	*workspace
	received *core.PDU
	data     []byte // that it was decoded from
}

// toErrors applies TS 25.419 clause 10 to the faults in the workspace.
func (r replier) toErrors(undecodable bool) *Reply {
	h := r.received.Header()
	if undecodable {
		return r.errorIndication(causeTransferSyntax)
	}
	if r.received.Body().Type() == nil {
		if h.Criticality == schema.Ignore {
			return nil
		}
		return r.errorIndication([...]string{schema.Reject: causeReject, schema.Notify: causeNotify}[h.Criticality])
	}
	cause := causeNotify
	for _, f := range r.faults {
		if f.Kind == core.RepeatedIE || f.Kind == core.MisorderedIE {
			cause = causeFalselyBuilt
		} else if f.Criticality == schema.Reject && cause == causeNotify {
			cause = causeReject
		}
	}
	procedure, _ := r.version.Procedure(h.Code)
	switch isRequest := h.Kind == schema.Initiating; {
	case len(r.faults) == 0:
		return nil
	case cause != causeNotify && isRequest:
		return r.reject(cause)
	case cause != causeNotify, isRequest && procedure.Answered():
		return nil // a rejected response is handled locally; a request's normal answer carries the notice
	}
	return r.errorIndication(cause)
}

// reject answers a request with its failure message or, in a protocol without
// one, its response. If that cannot be built, it falls back on Error-Indication.
func (r replier) reject(cause string) *Reply {
	if r.received.Body().Exists() {
		procedure, _ := r.version.Procedure(r.received.Header().Code)
		kind := schema.Unsuccessful
		if procedure.Messages[kind] == nil {
			kind = schema.Successful
		}
		if reply := r.build(procedure, kind, cause); reply != nil {
			return reply
		}
	}
	return r.errorIndication(cause)
}

func (r replier) errorIndication(cause string) *Reply {
	code, ok := r.protocol.ErrorIndication()
	// 10.5: an error in an Error-Indication is never answered. Two octets tell, even if the header is damaged.
	if !ok || len(r.data) >= 2 && schema.MessageKind(r.data[0]>>5) == schema.Initiating && r.data[1] == code {
		return nil
	}
	procedure, _ := r.version.Procedure(code)
	return r.build(procedure, schema.Initiating, cause)
}

// build returns nil if the message does not exist, cannot say the cause, or needs
// something that the received PDU does not give.
func (r replier) build(procedure schema.Procedure, kind schema.MessageKind, causeName string) *Reply {
	t := procedure.Messages[kind]
	if t.Kind() != schema.Sequence || t.Child(0).Kind() != schema.Container {
		return nil
	}
	b, ies := &r.builder, t.Child(0)
	cause, saidCause := int64(slices.Index(r.protocol.Causes(), causeName)), false
	isIndication, areas := kind == schema.Initiating, r.received.Find(schema.RoleScope)
	b.Start(&r.built, r.version, core.Header{Kind: kind, Code: procedure.Code, Criticality: procedure.Criticality})
	b.Begin()
	b.Field(0).Begin()
	for i := range ies.Len() {
		ie, role := ies.Member(i), r.protocol.Role(ies, i)
		b.IE(ie.ID, ie.Criticality)
		echo := r.receivedIE(ie, role, isIndication)
		switch {
		case role == schema.RoleCause:
			b.Int(cause)
			saidCause = true
		case role == schema.RoleFailureList && areas.Len() > 0:
			writeFailures(b, areas, cause)
			saidCause = true
		case role == schema.RoleDiagnostics:
			r.writeDiagnostics(isIndication && causeName != causeTransferSyntax)
		case echo.Exists() && (isIndication || ie.Presence == schema.Mandatory):
			b.Copy(echo)
		case ie.Presence == schema.Mandatory && !isIndication:
			return nil
		}
	}
	b.End()
	b.End()
	if b.Finish() != nil || !saidCause {
		return nil
	}
	data, err := r.built.MarshalBinary()
	if err != nil {
		return nil
	}
	return &Reply{r.built.Name(), data}
}

// receivedIE returns the received value that a reply's IE repeats. Error-Indication
// has a serial number of its own id, so there the role decides.
func (r replier) receivedIE(ie schema.Member, role schema.Role, byRole bool) core.Value {
	v := r.received.Body().First().At(int(ie.ID))
	if byRole && role != schema.NoRole {
		v = r.received.Find(role)
	}
	if v.Partial() || !v.Type().SameLayout(ie.Type) {
		return core.Value{}
	}
	return v
}

func writeFailures(b *core.Builder, areas core.Value, cause int64) {
	b.Begin()
	for _, area := range areas.All() {
		b.Begin()
		b.Field(0).Copy(area)
		b.Field(1).Int(cause)
		b.End()
	}
	b.End()
}
