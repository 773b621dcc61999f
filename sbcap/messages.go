package sbcap

import "github.com/sabpcompat/sabpcompat/core/cbs"

// WriteReplaceRequest starts a broadcast. With no TAIs and no ENB, it goes to every eNodeB.
// The fields from Type on are optional, and so are the lists and pointers.
type WriteReplaceRequest struct {
	MessageID        cbs.MessageID
	Serial           cbs.SerialNumber
	TAIs             []TAI        // whose eNodeBs get the request
	Area             *WarningArea // where those broadcast it; without it, in all their cells
	RepetitionPeriod int          // in seconds, 0 to 4096
	ExtendedPeriod   int          // in seconds, 4096 to 131071; 0 leaves it out
	Broadcasts       uint16       // how many; 0, from 9.1.0 on, means until stopped

	Type           *cbs.WarningType // of an ETWS primary notification
	SecurityInfo   []byte           // 50 octets
	Scheme         *cbs.Scheme
	Content        []byte // CB Data; see SetText
	OMC            []byte
	Concurrent     bool // beside the warnings that are on the air, and not in their place
	SendIndication bool
	ENB            *ENB // the only one to get the request
	Coordinates    []byte

	// For a PWS-IWF, from 15.0.0 on.
	TAIs5GS []TAI5GS
	Area5GS *WarningArea5GS
	RANNode *RANNode
	NR      bool // and not E-UTRA
	Test    bool // process the request, and broadcast nothing
}

// SetText sets Scheme and Content to say a text. See [cbs.Encode].
func (m *WriteReplaceRequest) SetText(text, language string) error {
	scheme, content, err := cbs.Encode(text, language)
	if err == nil {
		m.Scheme = &scheme
		m.Content = content
	}
	return err
}

// Text returns the text of Content. It reports false if there is no readable text.
func (m *WriteReplaceRequest) Text() (string, bool) {
	if m.Scheme == nil {
		return "", false
	}
	alert, ok := cbs.Decode(*m.Scheme, m.Content)
	return alert.Text, ok
}

// WriteReplaceResponse says whether the MME has accepted a request, not whether any cell has.
type WriteReplaceResponse struct {
	MessageID      cbs.MessageID
	Serial         cbs.SerialNumber
	Cause          Cause
	Diagnostics    *Diagnostics // optional
	UnknownTAIs    []TAI        // optional
	UnknownTAIs5GS []TAI5GS     // optional
}

// StopRequest stops a broadcast. The fields after Serial are optional, and as in [WriteReplaceRequest].
type StopRequest struct {
	MessageID      cbs.MessageID
	Serial         cbs.SerialNumber
	TAIs           []TAI
	Area           *WarningArea
	OMC            []byte
	SendIndication bool
	StopAll        bool // every warning, whatever MessageID and Serial say

	TAIs5GS []TAI5GS
	Area5GS *WarningArea5GS
	NR      bool
}

// StopResponse answers a StopRequest. It has the fields of [WriteReplaceResponse].
type StopResponse WriteReplaceResponse

// ErrorIndication reports an error that no response can. Both fields are optional.
type ErrorIndication struct {
	Cause       *Cause
	Diagnostics *Diagnostics
}

// WriteReplaceIndication reports where a warning is scheduled. The fields after Serial are optional.
type WriteReplaceIndication struct {
	MessageID    cbs.MessageID
	Serial       cbs.SerialNumber
	Scheduled    *Coverage[TAI, Cell, Cell]
	Scheduled5GS *Coverage[TAI5GS, NRCell, Cell]
	Empty        []ENB // that have scheduled it nowhere
	Empty5GS     []RANNode
}

// StopIndication reports where a warning was stopped. The fields after Serial are optional.
type StopIndication struct {
	MessageID    cbs.MessageID
	Serial       cbs.SerialNumber
	Cancelled    *Coverage[TAI, Count[Cell], Count[Cell]]
	Empty        []ENB // that were broadcasting it nowhere
	Cancelled5GS *Coverage[TAI5GS, Count[NRCell], Count[Cell]]
	Empty5GS     []RANNode
}

// RestartIndication tells the CBC that cells have lost their warnings. The fields after TAIs are optional.
type RestartIndication struct {
	Cells          []Cell
	ENB            ENB
	TAIs           []TAI
	EmergencyAreas []EmergencyArea
	NRCells        []NRCell
	TAIs5GS        []TAI5GS
	GNB            *GNB
}

// FailureIndication tells the CBC that cells cannot broadcast.
type FailureIndication struct {
	Cells   []Cell
	ENB     ENB
	NRCells []NRCell // optional
	GNB     *GNB     // optional
}
