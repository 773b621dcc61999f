package sbcap

import (
	"cmp"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// TAI is a tracking area.
type TAI struct {
	PLMN cbs.PLMN
	TAC  uint16
}

// TAI5GS is a tracking area of a 5G system.
type TAI5GS struct {
	PLMN cbs.PLMN
	TAC  uint32 // 24 bits
}

// Cell is a cell of E-UTRA.
type Cell struct {
	PLMN cbs.PLMN
	ID   uint32 // 28 bits
}

// NRCell is a cell of NR.
type NRCell struct {
	PLMN cbs.PLMN
	ID   uint64 // 36 bits
}

// EmergencyArea is a set of cells that an operator has numbered, in 24 bits.
type EmergencyArea uint32

// ENB is an eNodeB.
type ENB struct {
	PLMN cbs.PLMN
	Kind ENBKind
	ID   uint32
}

// ENBKind says how many bits an eNodeB's ID has.
type ENBKind uint8

// The kinds, with 20, 28, 18 and 21 bits.
const (
	MacroENB ENBKind = iota
	HomeENB
	ShortMacroENB
	LongMacroENB
)

// GNB is a gNodeB.
type GNB struct {
	PLMN cbs.PLMN
	ID   uint32
	Bits int // of the ID, 22 to 32
}

// RANNode is a node of a 5G radio network. Exactly one field is set.
type RANNode struct {
	GNB   *GNB
	NgENB *ENB
}

// WarningArea is where a warning is broadcast. Exactly one field is set.
type WarningArea struct {
	Cells          []Cell
	TAIs           []TAI
	EmergencyAreas []EmergencyArea
}

// WarningArea5GS is a WarningArea in a 5G system. Exactly one field is set.
type WarningArea5GS struct {
	Cells          []Cell
	NRCells        []NRCell
	TAI            *TAI5GS // the ASN.1 holds one, not a list
	EmergencyAreas []EmergencyArea
}

// Coverage lists cells in the form in which a request named its area. T is the type of a
// tracking area, C what is said of a cell, and E what is said of a cell of an emergency area.
type Coverage[T, C, E any] struct {
	Cells          []C
	TAIs           []Group[T, C]
	EmergencyAreas []Group[EmergencyArea, E]
}

// Group is some cells of one area.
type Group[A, C any] struct {
	Area  A
	Cells []C
}

// Count says how often a warning was broadcast in a cell.
type Count[C any] struct {
	Cell       C
	Broadcasts uint16
}

// Cause is the result of a request (TS 29.168 4.3.4.3.2).
type Cause uint8

// The causes.
const (
	MessageAccepted Cause = iota
	ParameterNotRecognised
	ParameterValueInvalid
	ValidMessageNotIdentified
	TrackingAreaNotValid
	UnrecognisedMessage
	MissingMandatoryElement
	MMECapacityExceeded
	MMEMemoryExceeded
	WarningBroadcastNotSupported
	WarningBroadcastNotOperational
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
	return cmp.Or(schema.SBcAP.CauseName(int64(c)), fmt.Sprint("cause ", uint8(c)))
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
	ID          uint16
	Criticality schema.Criticality
	Missing     bool // rather than not understood
}
