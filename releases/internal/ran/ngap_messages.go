package ran

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// ngBaseline writes out TS 38.413 V15.0.0 or V15.1.0.
func ngBaseline(name string, is1500 bool) *schema.Version {
	n := ng{is1500}
	code := func(in1500, later uint16) uint8 { return uint8(n.number(in1500, later)) }
	setup, update := n.setup()
	return schema.Must(schema.New(schema.NGAP, name, schema.Documented,
		procedure(9, "errorIndication", ignore, n.errorIndication()),
		procedure(21, "nGSetup", reject, setup),
		procedure(code(30, 32), "pWSCancel", reject, n.cancel()...),
		procedure(code(31, 33), "pWSFailureIndication", ignore, n.failure()),
		procedure(code(32, 34), "pWSRestartIndication", ignore, n.restart()),
		procedure(code(33, 35), "rANConfigurationUpdate", reject, update),
		procedure(code(48, 51), "writeReplaceWarning", reject, n.writeReplace()...)))
}

// named returns a message that starts with the two IEs that name a warning.
func (n ng) named(name string, ies ...schema.Member) *schema.Type {
	return message(name, slices.Insert(ies, 0,
		mandatory(n.number(37, 35), "MessageIdentifier", bits(16)),
		mandatory(n.number(100, 95), "SerialNumber", bits(16)))...)
}

func (n ng) areas() schema.Member {
	return optional(n.number(131, 122), "WarningAreaList", ignore, n.choice(
		field("eUTRA-CGIListForWarning", listOf(65535, eutraCell())),
		field("nR-CGIListForWarning", listOf(65535, nrCell())),
		field("tAIListForWarning", listOf(65535, ngTAI())),
		field("emergencyAreaIDList", listOf(65535, emergencyArea())),
	).Named("WarningAreaList"))
}

func (n ng) diagnosed() schema.Member {
	return optional(n.number(20, 19), "CriticalityDiagnostics", ignore, diagnostics())
}

func (n ng) globalNode() schema.Member {
	return mandatory(n.number(28, 27), "GlobalRANNodeID", n.node())
}

// cells returns the list of the cells that have started or cancelled a broadcast. The two
// differ in names, and in what follows each cell.
func (n ng) cells(infix, done string, afterCell ...schema.Member) *schema.Type {
	of := func(radio string, cell schema.Member) []schema.Member {
		cells := listOf(65535, record(slices.Concat([]schema.Member{cell}, afterCell)...))
		inTAI := record(field("tAI", ngTAI()), field(done+"CellsInTAI-"+radio, cells))
		inEmergencyArea := record(field("emergencyAreaID", emergencyArea()), field(done+"CellsInEAI-"+radio, cells))
		return []schema.Member{
			field("cellID"+infix+radio, cells),
			field("tAI"+infix+radio, listOf(65535, inTAI)),
			field("emergencyAreaID"+infix+radio, listOf(65535, inEmergencyArea)),
		}
	}
	return n.choice(slices.Concat(of("EUTRA", field("eUTRA-CGI", eutraCell())), of("NR", field("nR-CGI", nrCell())))...)
}

func (n ng) writeReplace() []*schema.Type {
	request := n.named("WriteReplaceWarningRequest", n.areas(),
		mandatory(n.number(93, 87), "RepetitionPeriod", integer(0, 131071)),
		mandatory(47, "NumberOfBroadcastsRequested", integer(0, 65535)),
		optional(n.number(134, 125), "WarningType", ignore, octets(2, 2)),
		optional(n.number(133, 124), "WarningSecurityInfo", ignore, octets(50, 50)),
		optional(n.number(21, 20), "DataCodingScheme", ignore, bits(8)),
		optional(n.number(132, 123), "WarningMessageContents", ignore, octets(1, 9600)),
		optional(n.number(19, 17), "ConcurrentWarningMessageInd", reject, n.flag()))
	completed := optional(n.number(15, 13), "BroadcastCompletedAreaList", ignore, n.cells("Broadcast", "completed"))
	return []*schema.Type{request, n.named("WriteReplaceWarningResponse", completed, n.diagnosed())}
}

func (n ng) cancel() []*schema.Type {
	all := optional(n.number(16, 14), "CancelAllWarningMessages", reject, n.flag())
	cancelled := optional(n.number(14, 12), "BroadcastCancelledAreaList", ignore, n.cells("Cancelled", "cancelled", broadcasts()))
	return []*schema.Type{
		n.named("PWSCancelRequest", n.areas(), all),
		n.named("PWSCancelResponse", cancelled, n.diagnosed()),
	}
}

func (n ng) ownCells(suffix string) *schema.Type {
	return n.choice(field("eUTRA-CGI"+suffix, listOf(256, eutraCell())), field("nR-CGI"+suffix, listOf(16384, nrCell())))
}

func (n ng) restart() *schema.Type {
	return message("PWSRestartIndication",
		mandatory(n.number(18, 16), "CellIDListForRestart", n.ownCells("ListforRestart")),
		n.globalNode(),
		mandatory(n.number(111, 104), "TAIListForRestart", listOf(2048, ngTAI())),
		optional(n.number(24, 23), "EmergencyAreaIDListForRestart", reject, listOf(256, emergencyArea())))
}

func (n ng) failure() *schema.Type {
	failed := mandatory(n.number(87, 81), "PWSFailedCellIDList", n.ownCells("-PWSFailedList"))
	return message("PWSFailureIndication", failed, n.globalNode())
}

func (n ng) errorIndication() *schema.Type {
	radio := ngRadioCauses1510
	if n.is1500 {
		radio = ngRadioCauses1500
	}
	cause := n.choice(causeGroups(enumerated(radio, "").Named("CauseRadioNetwork"), ngNASCause(0), ngMiscCause())...)
	return message("ErrorIndication",
		optional(n.number(12, 10), "AMF-UE-NGAP-ID", ignore, integer(0, 1<<32-1).Named("AMF-UE-NGAP-ID")),
		optional(n.number(91, 85), "RAN-UE-NGAP-ID", ignore, integer(0, 1<<32-1)),
		optional(n.number(17, 15), "Cause", ignore, cause.Named("Cause")),
		n.diagnosed())
}

func (n ng) setup() (request, update *schema.Type) {
	differentiator := optionalField("sD", octets(3, 3))
	if n.is1500 {
		differentiator.Presence = schema.Mandatory
	}
	slice := record(field("s-NSSAI", record(field("sST", octets(1, 1)), differentiator)))
	network := record(ngPLMN(), field("tAISliceSupportList", listOf(1024, slice)))
	supported := mandatory(n.number(107, 102), "SupportedTAList",
		listOf(256, record(field("tAC", octets(3, 3)), field("broadcastPLMNList", listOf(12, network)))))
	name := optional(n.number(88, 82), "RANNodeName", ignore, nodeName())
	return message("NGSetupRequest", n.globalNode(), name, supported),
		message("RANConfigurationUpdate", name, supported.As(schema.Optional, reject))
}
