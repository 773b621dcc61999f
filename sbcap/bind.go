package sbcap

import "github.com/sabpcompat/sabpcompat/internal/typed"

// The ids of the IEs (TS 29.168 4.4.7).
const (
	idCause                   = 1
	idDiagnostics             = 2
	idScheme                  = 3
	idMessageID               = 5
	idBroadcasts              = 7
	idPeriod                  = 10
	idSerial                  = 11
	idTAIs                    = 14
	idArea                    = 15
	idContent                 = 16
	idSecurityInfo            = 17
	idType                    = 18
	idOMC                     = 19
	idConcurrent              = 20
	idExtendedPeriod          = 21
	idUnknownTAIs             = 22
	idScheduled               = 23
	idSendWriteIndication     = 24
	idCancelled               = 25
	idSendStopIndication      = 26
	idStopAll                 = 27
	idENB                     = 28
	idEmpty                   = 29
	idRestartedCells          = 30
	idRestartedTAIs           = 31
	idRestartedEmergencyAreas = 32
	idFailedCells             = 33
	idTAIs5GS                 = 34
	idArea5GS                 = 35
	idRANNode                 = 36
	idGNB                     = 37
	idNR                      = 38
	idUnknownTAIs5GS          = 39
	idScheduled5GS            = 40
	idCancelled5GS            = 41
	idEmpty5GS                = 42
	idRestartedNRCells        = 43
	idFailedNRCells           = 44
	idRestartedTAIs5GS        = 45
	idCoordinates             = 46
	idTest                    = 47
)

// extensions is the position of a message's second container.
const extensions = 1

// messages has a nil pointer of each type, by procedure code and kind.
var messages = [][3]Message{
	{(*WriteReplaceRequest)(nil), (*WriteReplaceResponse)(nil)},
	{(*StopRequest)(nil), (*StopResponse)(nil)},
	{(*ErrorIndication)(nil)},
	{(*WriteReplaceIndication)(nil)},
	{(*StopIndication)(nil)},
	{(*RestartIndication)(nil)},
	{(*FailureIndication)(nil)},
}

func (m *WriteReplaceRequest) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idSerial, &m.Serial, typed.Serial)
	typed.Bind(c, idTAIs, &m.TAIs, typed.UnlessEmpty(listedTAIs))
	typed.Bind(c, idArea, &m.Area, typed.Optional(warningArea))
	typed.Bind(c, idPeriod, &m.RepetitionPeriod, typed.Number[int]())
	typed.Bind(c, idExtendedPeriod, &m.ExtendedPeriod, typed.UnlessZero(typed.Number[int]()))
	typed.Bind(c, idBroadcasts, &m.Broadcasts, typed.Number[uint16]())
	typed.Bind(c, idType, &m.Type, typed.Optional(typed.WarningType))
	typed.Bind(c, idSecurityInfo, &m.SecurityInfo, typed.UnlessEmpty(typed.Octets))
	typed.Bind(c, idScheme, &m.Scheme, typed.Optional(typed.Scheme))
	typed.Bind(c, idContent, &m.Content, typed.UnlessEmpty(typed.Octets))
	typed.Bind(c, idOMC, &m.OMC, typed.UnlessEmpty(typed.Octets))
	typed.Bind(c, idConcurrent, &m.Concurrent, typed.Flag)
	typed.Bind(c, idSendWriteIndication, &m.SendIndication, typed.Flag)
	typed.Bind(c, idENB, &m.ENB, typed.Optional(enb))
	typed.Bind(c, idCoordinates, &m.Coordinates, typed.UnlessEmpty(typed.Octets))
	c.Container(extensions)
	typed.Bind(c, idTAIs5GS, &m.TAIs5GS, typed.UnlessEmpty(tais5GS))
	typed.Bind(c, idArea5GS, &m.Area5GS, typed.Optional(warningArea5GS))
	typed.Bind(c, idRANNode, &m.RANNode, typed.Optional(ranNode))
	typed.Bind(c, idNR, &m.NR, typed.Flag)
	typed.Bind(c, idTest, &m.Test, typed.Flag)
}

func (m *WriteReplaceResponse) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idSerial, &m.Serial, typed.Serial)
	typed.Bind(c, idCause, &m.Cause, typed.Number[Cause]())
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
	typed.Bind(c, idUnknownTAIs, &m.UnknownTAIs, typed.UnlessEmpty(listedTAIs))
	c.Container(extensions)
	typed.Bind(c, idUnknownTAIs5GS, &m.UnknownTAIs5GS, typed.UnlessEmpty(tais5GS))
}

func (m *StopRequest) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idSerial, &m.Serial, typed.Serial)
	typed.Bind(c, idTAIs, &m.TAIs, typed.UnlessEmpty(listedTAIs))
	typed.Bind(c, idArea, &m.Area, typed.Optional(warningArea))
	typed.Bind(c, idOMC, &m.OMC, typed.UnlessEmpty(typed.Octets))
	typed.Bind(c, idSendStopIndication, &m.SendIndication, typed.Flag)
	typed.Bind(c, idStopAll, &m.StopAll, typed.Flag)
	c.Container(extensions)
	typed.Bind(c, idTAIs5GS, &m.TAIs5GS, typed.UnlessEmpty(tais5GS))
	typed.Bind(c, idArea5GS, &m.Area5GS, typed.Optional(warningArea5GS))
	typed.Bind(c, idNR, &m.NR, typed.Flag)
}

func (m *StopResponse) bind(c *typed.Codec) { (*WriteReplaceResponse)(m).bind(c) }

func (m *ErrorIndication) bind(c *typed.Codec) {
	typed.Bind(c, idCause, &m.Cause, typed.Optional(typed.Number[Cause]()))
	typed.Bind(c, idDiagnostics, &m.Diagnostics, diagnostics)
}

func (m *WriteReplaceIndication) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idSerial, &m.Serial, typed.Serial)
	typed.Bind(c, idScheduled, &m.Scheduled, coverage(tai, typed.Wrapped(cell), typed.Wrapped(cell)))
	c.Container(extensions)
	typed.Bind(c, idScheduled5GS, &m.Scheduled5GS, coverage(tai5GS, typed.Wrapped(nrCell), typed.Wrapped(cell)))
	typed.Bind(c, idEmpty, &m.Empty, typed.UnlessEmpty(typed.List(enb)))
	typed.Bind(c, idEmpty5GS, &m.Empty5GS, typed.UnlessEmpty(typed.List(ranNode)))
}

func (m *StopIndication) bind(c *typed.Codec) {
	typed.Bind(c, idMessageID, &m.MessageID, typed.MessageID)
	typed.Bind(c, idSerial, &m.Serial, typed.Serial)
	typed.Bind(c, idCancelled, &m.Cancelled, coverage(tai, count(cell), count(cell)))
	typed.Bind(c, idEmpty, &m.Empty, typed.UnlessEmpty(typed.List(enb)))
	c.Container(extensions)
	typed.Bind(c, idCancelled5GS, &m.Cancelled5GS, coverage(tai5GS, count(nrCell), count(cell)))
	typed.Bind(c, idEmpty5GS, &m.Empty5GS, typed.UnlessEmpty(typed.List(ranNode)))
}

func (m *RestartIndication) bind(c *typed.Codec) {
	typed.Bind(c, idRestartedCells, &m.Cells, cells)
	typed.Bind(c, idENB, &m.ENB, enb)
	typed.Bind(c, idRestartedTAIs, &m.TAIs, listedTAIs)
	typed.Bind(c, idRestartedEmergencyAreas, &m.EmergencyAreas, typed.UnlessEmpty(emergencyAreas))
	c.Container(extensions)
	typed.Bind(c, idRestartedNRCells, &m.NRCells, typed.UnlessEmpty(nrCells))
	typed.Bind(c, idRestartedTAIs5GS, &m.TAIs5GS, typed.UnlessEmpty(tais5GS))
	typed.Bind(c, idGNB, &m.GNB, typed.Optional(gnb))
}

func (m *FailureIndication) bind(c *typed.Codec) {
	typed.Bind(c, idFailedCells, &m.Cells, cells)
	typed.Bind(c, idENB, &m.ENB, enb)
	c.Container(extensions)
	typed.Bind(c, idFailedNRCells, &m.NRCells, typed.UnlessEmpty(nrCells))
	typed.Bind(c, idGNB, &m.GNB, typed.Optional(gnb))
}
