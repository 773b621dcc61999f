package sbcap

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

const newDiagnosticsList = "iE-CriticalityDiagnostics"

func nrCell() *schema.Type { return record(plmn(), field("nRCellIdentity", bits(36))) }

func tai5GS() *schema.Type { return closedRecord(plmn(), field("tAC-5GS", octets(3, 3))) }

func enbID() *schema.Type {
	return schema.ChoiceType(field("macroENB-ID", bits(20)), field("homeENB-ID", bits(28))).
		Extended(field("short-macroENB-ID", bits(18)), field("long-macroENB-ID", bits(21)))
}

func globalENB() *schema.Type { return record(plmn(), field("eNB-ID", enbID())) }

func globalGNB() *schema.Type {
	id := schema.ChoiceType(field("gNB-ID", schema.BitStringType(schema.Between(22, 32)))).Extended()
	return record(plmn(), field("gNB-ID", id))
}

func globalRANNode() *schema.Type {
	return schema.ChoiceType(
		field("global-GNB-ID", globalGNB()),
		field("global-NgENB-ID", record(plmn(), field("ngENB-ID", enbID()))),
	).Extended()
}

func release15() schema.CR {
	return schema.CR{
		Span: "9.3.0 to 15.1.0", Evidence: schema.Documented, Compatible: false,
		Title: "Error-Indication, reports from the MME, narrower areas, and 5GS",
		Edits: slices.Concat(requestEdits(), responseEdits(response), responseEdits(stopResponse), []schema.Edit{
			schema.Rename(oldDiagnosticsList, newDiagnosticsList),
			schema.AddProcedure(errorIndication()),
			schema.AddProcedure(scheduledIndication()),
			schema.AddProcedure(cancelledIndication()),
			schema.AddProcedure(restartIndication()),
			schema.AddProcedure(failureIndication()),
		}),
	}
}

func requestEdits() []schema.Edit {
	tais := optional(34, "List-of-5GS-TAIs", ignore, listOf(2048, tai5GS()))
	areas := optional(35, "Warning-Area-List-5GS", ignore, schema.ChoiceType(
		field("cell-ID-List", listOf(65535, eutranCell())),
		field("nR-CGIList", listOf(16384, nrCell())),
		field("tAIList-5GS", tai5GS()), // one TAI, not a list, in the specification too
		field("emergencyAreaIDList", listOf(65535, emergencyArea())),
	).Extended())
	selector := optional(38, "RAT-Selector-5GS", ignore, flag())

	return []schema.Edit{
		schema.AddIE(request, optional(24, "Send-Write-Replace-Warning-Indication", ignore, flag())),
		schema.AddIE(request, optional(28, "Global-ENB-ID", ignore, globalENB())),
		schema.AddIE(request, optional(46, "Warning-Area-Coordinates", ignore, octets(1, 1024))),
		schema.AddExtension(request, tais),
		schema.AddExtension(request, areas),
		schema.AddExtension(request, optional(36, "Global-RAN-Node-ID", ignore, globalRANNode())),
		schema.AddExtension(request, selector),

		schema.AddIE(stopRequest, optional(26, "Send-Stop-Warning-Indication", ignore, flag())),
		schema.AddIE(stopRequest, optional(27, "Stop-All-Indicator", reject, flag())),
		schema.AddExtension(stopRequest, tais),
		schema.AddExtension(stopRequest, areas),
		schema.AddExtension(stopRequest, selector),
	}
}

func responseEdits(message string) []schema.Edit {
	return []schema.Edit{
		schema.SetCriticality(message, "Cause", reject),
		schema.AddIE(message, optional(22, "Unknown-Tracking-Area-List", ignore, listOfTAIs(tai()).Type)),
		schema.AddExtension(message, optional(39, "Unknown-5GS-Tracking-Area-List", ignore, listOf(2048, tai5GS()))),
	}
}

// errorIndication is the one message that has no protocolExtensions.
func errorIndication() schema.Procedure {
	ies := schema.ContainerType(schema.Between(0, 65535), "value",
		cause().As(schema.Optional, ignore), diagnostics(newDiagnosticsList))
	return procedure(2, "error-Indication", ignore,
		schema.SequenceType(field("protocolIEs", ies)).Extended().Named("Error-Indication"))
}

// areaReports returns the 4G and 5GS lists of the cells that have scheduled or
// cancelled a broadcast. The two reports differ in names, and in what follows each cell.
func areaReports(cellList, verb, cellsIn string, extra ...schema.Member) (eutran, nr *schema.Type) {
	cells := func(n int64, cell schema.Member) *schema.Type {
		return listOf(n, record(append([]schema.Member{cell}, extra...)...))
	}
	ecgi, ncgi := field("eCGI", eutranCell()), field("nR-CGI", nrCell())
	list := "-" + verb + "-List"
	emergencyAreas := optionalField("emergencyAreaID"+list, listOf(65535,
		record(field("emergencyAreaID", emergencyArea()), field(cellsIn+"EAI", cells(65535, ecgi)))))
	eutran = record(
		optionalField(cellList+list, cells(65535, ecgi)),
		optionalField("tAI"+list, listOf(65535, record(field("tAI", tai()), field(cellsIn+"TAI", cells(65535, ecgi))))),
		emergencyAreas)
	nr = record(
		optionalField(cellList+list+"-5GS", cells(16776960, ncgi)),
		optionalField("tAI"+list+"-5GS", listOf(2048,
			record(field("tAI-5GS", tai5GS()), field(cellsIn+"TAI-5GS", cells(65535, ncgi))))),
		emergencyAreas)
	return eutran, nr
}

func scheduledIndication() schema.Procedure {
	eutran, nr := areaReports("cellId", "Broadcast", "scheduledCellin")
	return procedure(3, "write-Replace-Warning-Indication", ignore, schema.MessageType("Write-Replace-Warning-Indication",
		warningIEs(optional(23, "Broadcast-Scheduled-Area-List", reject, eutran)),
		optional(40, "Broadcast-Scheduled-Area-List-5GS", ignore, nr)))
}

func cancelledIndication() schema.Procedure {
	eutran, nr := areaReports("cellID", "Cancelled", "cancelledCellin", field("numberOfBroadcasts", integer(0, 65535)))
	return procedure(4, "stop-Warning-Indication", ignore, schema.MessageType("Stop-Warning-Indication",
		warningIEs(
			optional(25, "Broadcast-Cancelled-Area-List", reject, eutran),
			optional(29, "Broadcast-Empty-Area-List", ignore, listOf(256, globalENB()))),
		optional(41, "Broadcast-Cancelled-Area-List-5GS", ignore, nr),
		optional(42, "Broadcast-Empty-Area-List-5GS", ignore, listOf(65535, globalRANNode()))))
}

func restartIndication() schema.Procedure {
	return procedure(5, "pWS-Restart-Indication", ignore, schema.MessageType("PWS-Restart-Indication",
		[]schema.Member{
			mandatory(30, "Restarted-Cell-List", reject, listOf(256, eutranCell())),
			mandatory(28, "Global-ENB-ID", reject, globalENB()),
			mandatory(31, "List-of-TAIs-Restart", reject, listOf(2048, schema.SequenceType(field("tai", tai())))),
			optional(32, "List-of-EAIs-Restart", reject, listOf(256, emergencyArea())),
		},
		optional(43, "Restarted-Cell-List-NR", ignore, listOf(16384, nrCell())),
		optional(45, "List-of-5GS-TAI-for-Restart", ignore, listOf(2048, tai5GS())),
		optional(37, "Global-GNB-ID", ignore, globalGNB())))
}

func failureIndication() schema.Procedure {
	return procedure(6, "pWS-Failure-Indication", ignore, schema.MessageType("PWS-Failure-Indication",
		[]schema.Member{
			mandatory(33, "Failed-Cell-List", reject, listOf(256, eutranCell())),
			mandatory(28, "Global-ENB-ID", reject, globalENB()),
		},
		optional(44, "Failed-Cell-List-NR", ignore, listOf(16384, nrCell())),
		optional(37, "Global-GNB-ID", ignore, globalGNB())))
}
