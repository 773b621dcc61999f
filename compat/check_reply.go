package compat

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// Reply is a PDU that reports an error to a sender.
type Reply struct {
	Message string // such as "Kill-Failure" or "Error-Indication"
	Data    []byte
}

// Refusal returns the answer, in the sender's version, to a request that will not
// be passed on: one that does not decode, or that transcoding refused with the
// given findings. It is the procedure's failure message with every service area,
// or Error-Indication where that cannot be built. It is nil for a response and for
// an Error-Indication, which are never answered.
func (p *Pair) Refusal(data []byte, findings []Finding) *Reply {
	if isResponse(data) {
		return nil
	}
	w := borrow()
	defer w.release(len(data))
	r := p.replierFor(p.from, w, &w.sent, data)
	w.faults = w.faults[:0]
	if w.sent.Decode(p.from, data) != nil {
		return r.reject(r.refusal.Undecodable)
	}
	for f := range w.sent.Faults {
		if f.Invalid() && faultEffect(f) == EffectRejected {
			w.faults = append(w.faults, f)
		}
	}
	if len(w.faults) > 0 {
		return r.answerFaults()
	}
	has := func(rules ...Rule) bool {
		return slices.ContainsFunc(findings, func(f Finding) bool { return slices.Contains(rules, f.Rule) })
	}
	switch m := p.message(w.sent.Header()); {
	case m == nil || m.from == nil || m.to == nil:
		return r.reject(r.refusal.UnknownMessage)
	case has(RuleRequired, RulePLMNRequired):
		return r.reject(r.refusal.Missing)
	case has(RuleUnsupported, RuleOnlyTarget, RuleBroadcastWouldChange):
		return r.reject(r.refusal.UnknownIE)
	}
	return r.reject(r.refusal.InvalidValue)
}

// Unavailable is like [Pair.Refusal], for a request whose receiver cannot be reached.
func (p *Pair) Unavailable(data []byte) *Reply {
	if isResponse(data) {
		return nil
	}
	w := borrow()
	defer w.release(len(data))
	r := p.replierFor(p.from, w, &w.sent, data)
	w.faults = w.faults[:0]
	_ = w.sent.Decode(p.from, data) // the answer repeats as much as could be read
	return r.reject(r.refusal.Unavailable)
}

// isResponse goes by the first octet alone, since the rest may be damaged.
func isResponse(data []byte) bool {
	return len(data) > 0 && (data[0] == byte(schema.Successful)<<5 || data[0] == byte(schema.Unsuccessful)<<5)
}

// replier builds the replies of a node that has received a PDU. The faults that
// the node has found are those of the workspace.
type replier struct {
	*workspace
	version  *schema.Version
	protocol schema.Protocol
	refusal  schema.Refusal
	received *core.PDU
	data     []byte // that it was decoded from
}

func (p *Pair) replierFor(v *schema.Version, w *workspace, received *core.PDU, data []byte) *replier {
	return &replier{w, v, p.protocol, p.protocol.Profile().Refusal, received, data}
}

// answer returns what clause 10 of TS 25.419 makes the node send, or nil. decodeErr
// is its error in decoding the PDU.
func (r *replier) answer(decodeErr error) *Reply {
	if decodeErr != nil {
		return r.errorIndication(r.refusal.Undecodable)
	}
	if r.received.Body().Type() != nil {
		return r.answerFaults()
	}
	// The procedure is unknown (10.3.4.1).
	switch r.received.Header().Criticality {
	case schema.Reject:
		return r.errorIndication(r.refusal.Reject)
	case schema.Notify:
		return r.errorIndication(r.refusal.Notify)
	default:
		return nil
	}
}

// answerFaults answers a known message for its unknown, missing, repeated or misordered IEs.
func (r *replier) answerFaults() *Reply {
	if len(r.faults) == 0 {
		return nil
	}
	h := r.received.Header()
	initiating := h.Kind == schema.Initiating
	cause, rejects := r.causeOfFaults()
	switch procedure, _ := r.version.Procedure(h.Code); {
	case rejects && initiating:
		return r.reject(cause)
	case rejects:
		return nil // a rejected response is handled locally
	case initiating && procedure.Answered():
		return nil // the request's normal answer carries the notice
	}
	return r.errorIndication(cause)
}

// causeOfFaults returns the cause for the worst fault, and whether that stops the procedure.
func (r *replier) causeOfFaults() (cause string, rejects bool) {
	cause = r.refusal.Notify
	for _, f := range r.faults {
		if f.Kind == core.RepeatedIE || f.Kind == core.MisorderedIE {
			return r.refusal.Misbuilt, true
		}
		if f.Criticality == schema.Reject {
			cause = r.refusal.Reject
			rejects = true
		}
	}
	return cause, rejects
}

// reject answers a request with the message that reports its failure. If that
// cannot be built, it falls back on Error-Indication.
func (r *replier) reject(cause string) *Reply {
	// Without a profile there is no message that reports a failure.
	if r.received.Body().Exists() && r.refusal.Answer != schema.Initiating {
		procedure, _ := r.version.Procedure(r.received.Header().Code)
		kind := r.refusal.Answer
		if procedure.Messages[kind] == nil {
			kind = schema.Successful + schema.Unsuccessful - kind // the only outcome that it has
		}
		if reply := r.build(procedure, kind, cause); reply != nil {
			return reply
		}
	}
	return r.errorIndication(cause)
}

func (r *replier) errorIndication(cause string) *Reply {
	procedure, ok := r.protocol.ErrorIndicationIn(r.version)
	if !ok {
		return nil
	}
	// An error in an Error-Indication is never answered (10.5). Two octets tell, even in a damaged header.
	if len(r.data) >= 2 && schema.MessageKind(r.data[0]>>5) == schema.Initiating && r.data[1] == procedure.Code {
		return nil
	}
	return r.build(procedure, schema.Initiating, cause)
}

// build returns nil if the message does not exist, cannot say the cause, or needs
// something that the received PDU does not give.
func (r *replier) build(procedure schema.Procedure, kind schema.MessageKind, cause string) *Reply {
	t := procedure.Messages[kind]
	if t.Kind() != schema.Sequence || t.Child(0).Kind() != schema.Container {
		return nil
	}
	b := &r.builder
	b.Start(&r.built, r.version, core.Header{Kind: kind, Code: procedure.Code, Criticality: procedure.Criticality})
	b.Begin()
	b.Field(0).Begin()
	complete := r.writeIEs(t.Child(0), kind == schema.Initiating, cause)
	b.End()
	b.End()
	if b.Finish() != nil || !complete {
		return nil
	}
	data, err := r.built.MarshalBinary()
	if err != nil {
		return nil
	}
	return &Reply{r.built.Name(), data}
}

// writeIEs writes a reply's IEs. It reports whether they say the cause, and lack nothing that is needed.
func (r *replier) writeIEs(ies *schema.Type, isIndication bool, causeName string) bool {
	b := &r.builder
	number, _ := policy.CauseNumber(r.protocol, causeName) // the builder refuses one that there is not
	cause := int64(number)
	areas := r.received.Find(schema.RoleScope)
	saidCause := false
	for i := range ies.Len() {
		ie := ies.Member(i)
		role := r.protocol.Role(ies, i)
		echo := r.receivedIE(ie, role, isIndication)
		b.IE(ie.ID, ie.Criticality)
		switch {
		case role == schema.RoleCause && ie.Type.Kind() == schema.Choice:
			saidCause = writeProtocolCause(b, causeName)
		case role == schema.RoleCause:
			b.Int(cause)
			saidCause = true
		case role == schema.RoleFailureList && areas.Len() > 0:
			writeFailures(b, areas, cause)
			saidCause = true
		case role == schema.RoleDiagnostics:
			r.writeDiagnostics(isIndication && causeName != r.refusal.Undecodable)
		case echo.Exists() && (isIndication || ie.Presence == schema.Mandatory):
			b.Copy(echo)
		case ie.Presence == schema.Mandatory && !isIndication:
			return false
		}
	}
	return saidCause
}

// receivedIE returns the received value that a reply's IE repeats. Error-Indication
// has a serial number of its own id, so there the role decides.
func (r *replier) receivedIE(ie schema.Member, role schema.Role, byRole bool) core.Value {
	v := r.received.Body().First().At(int(ie.ID))
	if byRole && role != schema.NoRole {
		v = r.received.Find(role)
	}
	if v.Partial() || !v.Type().SameLayout(ie.Type) {
		return core.Value{}
	}
	return v
}

// writeProtocolCause writes a cause of S1AP or NGAP, and reports whether the version has it.
func writeProtocolCause(b *core.Builder, name string) bool {
	causes := b.Type()
	group := indexOf(causes, "protocol")
	if group < 0 {
		return false
	}
	b.Begin()
	b.Field(group).Int(int64(indexOf(causes.Child(group), name)))
	b.End()
	return true
}

// writeFailures writes a list of each area and the cause.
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
