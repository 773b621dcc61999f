package sabp

import "github.com/sabpcompat/sabpcompat/internal/typed"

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
var messages = [][3]Message{
	{(*WriteReplace)(nil), (*WriteReplaceComplete)(nil), (*WriteReplaceFailure)(nil)},
	{(*Kill)(nil), (*KillComplete)(nil), (*KillFailure)(nil)},
	{(*LoadQuery)(nil), (*LoadQueryComplete)(nil), (*LoadQueryFailure)(nil)},
	{(*MessageStatusQuery)(nil), (*MessageStatusQueryComplete)(nil), (*MessageStatusQueryFailure)(nil)},
	{(*Restart)(nil)},
	{(*Reset)(nil), (*ResetComplete)(nil), (*ResetFailure)(nil)},
	{(*Failure)(nil)},
	{(*ErrorIndication)(nil)},
}

func (m *WriteReplace) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idNewSerial, &m.NewSerial, typed.Serial)
	typed.Bind(c, idOldSerial, &m.OldSerial, typed.Optional(typed.Serial))
	typed.Bind(c, idAreas, &m.Areas, areas)
	typed.Bind(c, idCategory, &m.Category, typed.FromOne[Category]())
	typed.Bind(c, idPeriod, &m.RepetitionPeriod, typed.UnlessZero(typed.Number[int]()))
	typed.Bind(c, idBroadcasts, &m.Broadcasts, typed.Number[uint16]())
	typed.Bind(c, idScheme, &m.Scheme, typed.Scheme)
	typed.Bind(c, idContent, &m.Content, typed.Octets)
	c.Container(1) // protocolExtensions
	typed.Bind(c, idSecurityInfo, &m.SecurityInfo, typed.UnlessEmpty(typed.Octets))
	typed.Bind(c, idPaging, &m.Paging, typed.Flag)
	typed.Bind(c, idWarningType, &m.WarningType, typed.Optional(typed.WarningType))
	typed.Bind(c, idContentVoid, &m.ContentVoid, typed.Flag)
}

func (m *WriteReplaceComplete) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idNewSerial, &m.NewSerial, typed.Serial)
	typed.Bind(c, idCompleted, &m.Completed, counts)
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *WriteReplaceFailure) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idNewSerial, &m.NewSerial, typed.Serial)
	typed.Bind(c, idFailures, &m.Failures, failures)
	typed.Bind(c, idCompleted, &m.Completed, typed.UnlessEmpty(counts))
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *Kill) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idOldSerial, &m.OldSerial, typed.Serial)
	typed.Bind(c, idAreas, &m.Areas, areas)
}

func (m *KillComplete) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idOldSerial, &m.OldSerial, typed.Serial)
	typed.Bind(c, idCompleted, &m.Completed, counts)
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *KillFailure) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idOldSerial, &m.OldSerial, typed.Serial)
	typed.Bind(c, idFailures, &m.Failures, failures)
	typed.Bind(c, idCompleted, &m.Completed, typed.UnlessEmpty(counts))
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *LoadQuery) bind(c *typed.Codec) { typed.Bind(c, idAreas, &m.Areas, areas) }

func (m *LoadQueryComplete) bind(c *typed.Codec) {
	typed.Bind(c, idLoads, &m.Loads, loads)
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *LoadQueryFailure) bind(c *typed.Codec) {
	typed.Bind(c, idFailures, &m.Failures, failures)
	typed.Bind(c, idLoads, &m.Loads, typed.UnlessEmpty(loads))
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *MessageStatusQuery) bind(c *typed.Codec) { (*Kill)(m).bind(c) }

func (m *MessageStatusQueryComplete) bind(c *typed.Codec) { (*KillComplete)(m).bind(c) }

// This message alone has its serial number after the failures.
func (m *MessageStatusQueryFailure) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idFailures, &m.Failures, failures)
	typed.Bind(c, idOldSerial, &m.OldSerial, typed.Serial)
	typed.Bind(c, idCompleted, &m.Completed, typed.UnlessEmpty(counts))
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *Restart) bind(c *typed.Codec) {
	typed.Bind(c, idAreas, &m.Areas, areas)
	typed.Bind(c, idRecovery, &m.Recovery, typed.FromOne[Recovery]())
}

func (m *Reset) bind(c *typed.Codec) { typed.Bind(c, idAreas, &m.Areas, areas) }

func (m *ResetComplete) bind(c *typed.Codec) {
	typed.Bind(c, idAreas, &m.Areas, areas)
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *ResetFailure) bind(c *typed.Codec) {
	typed.Bind(c, idFailures, &m.Failures, failures)
	typed.Bind(c, idAreas, &m.Areas, typed.UnlessEmpty(areas))
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *Failure) bind(c *typed.Codec) { typed.Bind(c, idAreas, &m.Areas, areas) }

func (m *ErrorIndication) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.Optional(typed.MessageID))
	typed.Bind(c, idSerial, &m.Serial, typed.Optional(typed.Serial))
	typed.Bind(c, idCause, &m.Cause, typed.Optional(typed.Number[Cause]()))
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}
