package sabp

import (
	"cmp"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// ServiceArea is one cell.
type ServiceArea struct {
	PLMN     cbs.PLMN
	LAC, SAC uint16
}

// AreaCount says how often a message was broadcast in an area.
type AreaCount struct {
	Area       ServiceArea
	Broadcasts uint16
	Info       CountInfo // optional
}

// AreaFailure says why a request failed in an area.
type AreaFailure struct {
	Area  ServiceArea
	Cause Cause
}

// AreaLoad is the free broadcast bandwidth of an area.
type AreaLoad struct {
	Area      ServiceArea
	Bandwidth int // in bit/s, up to 20480
}

// Category is the priority of a broadcast. The zero value leaves it out.
type Category int

// The categories.
const (
	HighPriority Category = iota + 1
	BackgroundPriority
	NormalPriority
	DefaultPriority
)

// CountInfo qualifies a count of broadcasts. The zero value leaves it out.
type CountInfo int

// The qualifications.
const (
	CountOverflow CountInfo = iota + 1
	CountUnknown
)

// Recovery says whether an RNC kept its messages over a restart. The zero value leaves it out.
type Recovery int

// The recoveries.
const (
	DataLost Recovery = iota + 1
	DataAvailable
)

// Cause is the reason for a failure (TS 25.419 9.2.14).
type Cause uint8

// The causes.
const (
	ParameterNotRecognised Cause = iota
	ParameterValueInvalid
	ValidCNMessageNotIdentified
	ServiceAreaIdentityNotValid
	UnrecognisedMessage
	MissingMandatoryElement
	RNCCapacityExceeded
	RNCMemoryExceeded
	ServiceAreaBroadcastNotSupported
	ServiceAreaBroadcastNotOperational
	MessageReferenceAlreadyUsed
	UnspecifiedError
	TransferSyntaxError
	SemanticError
	MessageNotCompatibleWithReceiverState
	AbstractSyntaxErrorReject
	AbstractSyntaxErrorIgnoreAndNotify
	AbstractSyntaxErrorFalselyConstructedMessage
)

// String returns the cause's name in the specification.
func (c Cause) String() string {
	return cmp.Or(schema.SABP.CauseName(int64(c)), fmt.Sprint("cause ", uint8(c)))
}

// Diagnostics says what a node did not understand, or missed. Every field is optional.
type Diagnostics struct {
	ProcedureCode        *uint8
	TriggeringMessage    *schema.MessageKind
	ProcedureCriticality *schema.Criticality
	IEs                  []IEDiagnostic
}

// IEDiagnostic reports one IE.
type IEDiagnostic struct {
	Occurrence
	Criticality schema.Criticality
	Missing     bool         // rather than not understood; 3.4.0 and 4.0.0 cannot say this
	Structure   []Occurrence // the IEs around it, from the top level down; optional
}

// Occurrence names an IE of the message that Diagnostics is about.
type Occurrence struct {
	ID         uint16
	Repetition *int // optional
}
