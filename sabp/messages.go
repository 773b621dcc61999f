package sabp

import "github.com/sabpcompat/sabpcompat/core/cbs"

// WriteReplace starts a broadcast, or replaces the one that OldSerial names.
type WriteReplace struct {
	MessageID        cbs.MessageID
	NewSerial        cbs.SerialNumber
	OldSerial        *cbs.SerialNumber // optional
	Areas            []ServiceArea
	Category         Category // optional
	RepetitionPeriod int      // in seconds, 1 to 4096; 0 leaves it out, which only 3.4.0 and 4.0.0 allow
	Broadcasts       uint16   // how many; 0 means until killed
	Scheme           cbs.Scheme
	Content          []byte // CB Data; see SetText

	// ETWS, from 8.0.0 on. All are optional.
	SecurityInfo []byte // 50 octets
	Paging       bool
	WarningType  *cbs.WarningType
	ContentVoid  bool // page only, and broadcast nothing; from 8.1.0 on
}

// SetText sets Scheme and Content to say a text. See [cbs.Encode].
func (m *WriteReplace) SetText(text, language string) error {
	scheme, content, err := cbs.Encode(text, language)
	if err == nil {
		m.Scheme, m.Content = scheme, content
	}
	return err
}

// Text returns the text of Content. It reports false if that is not readable text.
func (m *WriteReplace) Text() (string, bool) {
	alert, ok := cbs.Decode(m.Scheme, m.Content)
	return alert.Text, ok
}

// WriteReplaceComplete reports that a WriteReplace succeeded everywhere.
type WriteReplaceComplete struct {
	MessageID   cbs.MessageID
	NewSerial   cbs.SerialNumber
	Completed   []AreaCount
	Diagnostics *Diagnostics // optional
}

// WriteReplaceFailure reports where a WriteReplace failed.
type WriteReplaceFailure struct {
	MessageID   cbs.MessageID
	NewSerial   cbs.SerialNumber
	Failures    []AreaFailure
	Completed   []AreaCount  // optional
	Diagnostics *Diagnostics // optional
}

// Kill stops a broadcast.
type Kill struct {
	MessageID cbs.MessageID
	OldSerial cbs.SerialNumber
	Areas     []ServiceArea
}

// KillComplete reports that a Kill succeeded everywhere.
type KillComplete struct {
	MessageID   cbs.MessageID
	OldSerial   cbs.SerialNumber
	Completed   []AreaCount
	Diagnostics *Diagnostics // optional
}

// KillFailure reports where a Kill failed.
type KillFailure struct {
	MessageID   cbs.MessageID
	OldSerial   cbs.SerialNumber
	Failures    []AreaFailure
	Completed   []AreaCount  // optional
	Diagnostics *Diagnostics // optional
}

// LoadQuery asks how much broadcast bandwidth is free.
type LoadQuery struct {
	Areas []ServiceArea
}

// LoadQueryComplete answers a LoadQuery for every area.
type LoadQueryComplete struct {
	Loads       []AreaLoad
	Diagnostics *Diagnostics // optional
}

// LoadQueryFailure reports where a LoadQuery failed.
type LoadQueryFailure struct {
	Failures    []AreaFailure
	Loads       []AreaLoad   // optional
	Diagnostics *Diagnostics // optional
}

// MessageStatusQuery asks how often a message has been broadcast. It has the fields of [Kill].
type MessageStatusQuery Kill

// MessageStatusQueryComplete answers a MessageStatusQuery for every area. It has the fields of [KillComplete].
type MessageStatusQueryComplete KillComplete

// MessageStatusQueryFailure reports where a MessageStatusQuery failed. It has the fields of [KillFailure].
type MessageStatusQueryFailure KillFailure

// Restart tells the CBC that areas can broadcast again.
type Restart struct {
	Areas    []ServiceArea
	Recovery Recovery // optional
}

// Reset ends every broadcast in some areas.
type Reset struct {
	Areas []ServiceArea
}

// ResetComplete reports that a Reset succeeded everywhere.
type ResetComplete struct {
	Areas       []ServiceArea
	Diagnostics *Diagnostics // optional
}

// ResetFailure reports where a Reset failed.
type ResetFailure struct {
	Failures    []AreaFailure
	Areas       []ServiceArea // where it succeeded; optional
	Diagnostics *Diagnostics  // optional
}

// Failure tells the CBC that areas cannot broadcast.
type Failure struct {
	Areas []ServiceArea
}

// ErrorIndication reports an error that no failure message can. Every field is
// optional, but for MessageID before 4.4.0.
type ErrorIndication struct {
	MessageID   *cbs.MessageID
	Serial      *cbs.SerialNumber
	Cause       *Cause
	Diagnostics *Diagnostics
}
