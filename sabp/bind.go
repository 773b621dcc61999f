package sabp

import (
	"reflect"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// The ids of the IEs (TS 25.419 9.3.6).
const (
	idContent uint16 = iota
	idCategory
	idCause
	idDiagnostics
	idScheme
	idFailures
	idMessageID
	idNewSerial
	idCompleted
	idBroadcasts
	idOldSerial
	idLoads
	idRecovery
	idPeriod
	idSerial
	idAreas
	idStructure
	idTypeOfError
	idPaging
	idWarningType
	idSecurityInfo
	idContentVoid
)

// messages has a nil pointer of each type, by procedure code and kind.
var messages = [...][3]Message{
	{(*WriteReplace)(nil), (*WriteReplaceComplete)(nil), (*WriteReplaceFailure)(nil)},
	{(*Kill)(nil), (*KillComplete)(nil), (*KillFailure)(nil)},
	{(*LoadQuery)(nil), (*LoadQueryComplete)(nil), (*LoadQueryFailure)(nil)},
	{(*MessageStatusQuery)(nil), (*MessageStatusQueryComplete)(nil), (*MessageStatusQueryFailure)(nil)},
	{(*Restart)(nil)},
	{(*Reset)(nil), (*ResetComplete)(nil), (*ResetFailure)(nil)},
	{(*Failure)(nil)},
	{(*ErrorIndication)(nil)},
}

func headerOf(m Message) (core.Header, bool) {
	for code, kinds := range messages {
		for kind, none := range kinds {
			if reflect.TypeOf(m) == reflect.TypeOf(none) && m != none {
				procedure, _ := neutral().Procedure(uint8(code))
				return core.Header{Kind: schema.MessageKind(kind), Code: procedure.Code, Criticality: procedure.Criticality}, true
			}
		}
	}
	return core.Header{}, false
}

func newMessage(h core.Header) Message {
	if int(h.Code) >= len(messages) || messages[h.Code][h.Kind] == nil {
		return nil
	}
	return reflect.New(reflect.TypeOf(messages[h.Code][h.Kind]).Elem()).Interface().(Message)
}

func (m *WriteReplace) bind(c *codec) {
	bind(c, idMessageID, &m.MessageID, messageID)
	bind(c, idNewSerial, &m.NewSerial, serial)
	bind(c, idOldSerial, &m.OldSerial, optional(serial))
	bind(c, idAreas, &m.Areas, areas)
	bind(c, idCategory, &m.Category, fromOne[Category]())
	bind(c, idPeriod, &m.RepetitionPeriod, unlessZero(number[int]()))
	bind(c, idBroadcasts, &m.Broadcasts, number[uint16]())
	bind(c, idScheme, &m.Scheme, scheme)
	bind(c, idContent, &m.Content, octets)
	c.container(1) // protocolExtensions
	bind(c, idSecurityInfo, &m.SecurityInfo, unlessEmpty(octets))
	bind(c, idPaging, &m.Paging, flag)
	bind(c, idWarningType, &m.WarningType, optional(warningType))
	bind(c, idContentVoid, &m.ContentVoid, flag)
}

func (m *WriteReplaceComplete) bind(c *codec) {
	bind(c, idMessageID, &m.MessageID, messageID)
	bind(c, idNewSerial, &m.NewSerial, serial)
	bind(c, idCompleted, &m.Completed, counts)
	bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *WriteReplaceFailure) bind(c *codec) {
	bind(c, idMessageID, &m.MessageID, messageID)
	bind(c, idNewSerial, &m.NewSerial, serial)
	bind(c, idFailures, &m.Failures, failures)
	bind(c, idCompleted, &m.Completed, unlessEmpty(counts))
	bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *Kill) bind(c *codec) {
	bind(c, idMessageID, &m.MessageID, messageID)
	bind(c, idOldSerial, &m.OldSerial, serial)
	bind(c, idAreas, &m.Areas, areas)
}

func (m *KillComplete) bind(c *codec) {
	bind(c, idMessageID, &m.MessageID, messageID)
	bind(c, idOldSerial, &m.OldSerial, serial)
	bind(c, idCompleted, &m.Completed, counts)
	bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *KillFailure) bind(c *codec) {
	bind(c, idMessageID, &m.MessageID, messageID)
	bind(c, idOldSerial, &m.OldSerial, serial)
	bind(c, idFailures, &m.Failures, failures)
	bind(c, idCompleted, &m.Completed, unlessEmpty(counts))
	bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *LoadQuery) bind(c *codec) { bind(c, idAreas, &m.Areas, areas) }

func (m *LoadQueryComplete) bind(c *codec) {
	bind(c, idLoads, &m.Loads, loads)
	bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *LoadQueryFailure) bind(c *codec) {
	bind(c, idFailures, &m.Failures, failures)
	bind(c, idLoads, &m.Loads, unlessEmpty(loads))
	bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *MessageStatusQuery) bind(c *codec) { (*Kill)(m).bind(c) }

func (m *MessageStatusQueryComplete) bind(c *codec) { (*KillComplete)(m).bind(c) }

// This message alone has its serial number after the failures.
func (m *MessageStatusQueryFailure) bind(c *codec) {
	bind(c, idMessageID, &m.MessageID, messageID)
	bind(c, idFailures, &m.Failures, failures)
	bind(c, idOldSerial, &m.OldSerial, serial)
	bind(c, idCompleted, &m.Completed, unlessEmpty(counts))
	bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *Restart) bind(c *codec) {
	bind(c, idAreas, &m.Areas, areas)
	bind(c, idRecovery, &m.Recovery, fromOne[Recovery]())
}

func (m *Reset) bind(c *codec) { bind(c, idAreas, &m.Areas, areas) }

func (m *ResetComplete) bind(c *codec) {
	bind(c, idAreas, &m.Areas, areas)
	bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *ResetFailure) bind(c *codec) {
	bind(c, idFailures, &m.Failures, failures)
	bind(c, idAreas, &m.Areas, unlessEmpty(areas))
	bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *Failure) bind(c *codec) { bind(c, idAreas, &m.Areas, areas) }

func (m *ErrorIndication) bind(c *codec) {
	bind(c, idMessageID, &m.MessageID, optional(messageID))
	bind(c, idSerial, &m.Serial, optional(serial))
	bind(c, idCause, &m.Cause, optional(number[Cause]()))
	bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}
