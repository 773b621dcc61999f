package sbcap

import "github.com/sabpcompat/sabpcompat/core/schema"

// The change requests of Releases 12 to 14, which let the MME report back.

// enbID returns the identity of an eNodeB, with any alternatives behind its extension marker.
func enbID(additions ...schema.Member) *schema.Type {
	root := schema.ChoiceType(field("macroENB-ID", bits(20)), field("homeENB-ID", bits(28)))
	return root.Extended(additions...).Named("ENB-ID")
}

// enbID14 is the identity of an eNodeB from CR 0069 on.
func enbID14() *schema.Type {
	return enbID(field("short-macroENB-ID", bits(18)), field("long-macroENB-ID", bits(21)))
}

func globalENB(id *schema.Type) *schema.Type { return record(plmn(), field("eNB-ID", id)) }

func emptyAreas(id *schema.Type) schema.Member {
	return optional(29, "Broadcast-Empty-Area-List", ignore, listOf(256, globalENB(id)))
}

// areaReport describes a list of the cells that have scheduled or cancelled a
// broadcast. The two reports differ in names, and in what follows each cell.
type areaReport struct {
	byCell, suffix string // the name of the first list is byCell + suffix
	cellsIn        string
	afterCell      []schema.Member
}

func scheduledReport() areaReport {
	return areaReport{byCell: "cellId", suffix: "-Broadcast-List", cellsIn: "scheduledCellin"}
}

func cancelledReport() areaReport {
	count := field("numberOfBroadcasts", integer(0, 65535))
	return areaReport{"cellID", "-Cancelled-List", "cancelledCellin", []schema.Member{count}}
}

func (r areaReport) cells(n int64, cell schema.Member) *schema.Type {
	return listOf(n, record(append([]schema.Member{cell}, r.afterCell...)...))
}

func (r areaReport) eutranCells() *schema.Type { return r.cells(65535, field("eCGI", eutranCell())) }

func (r areaReport) emergencyAreas() schema.Member {
	area := record(field("emergencyAreaID", emergencyArea()), field(r.cellsIn+"EAI", r.eutranCells()))
	return optionalField("emergencyAreaID"+r.suffix, listOf(65535, area))
}

// eutran returns the report's type for 4G.
func (r areaReport) eutran() *schema.Type {
	area := record(field("tAI", tai()), field(r.cellsIn+"TAI", r.eutranCells()))
	return record(
		optionalField(r.byCell+r.suffix, r.eutranCells()),
		optionalField("tAI"+r.suffix, listOf(65535, area)),
		r.emergencyAreas())
}

func addIndication(code uint8, name, message string, ies ...schema.Member) schema.Edit {
	return schema.AddProcedure(procedure(code, name, ignore, schema.MessageType(message, ies)))
}

func cr0029() schema.CR {
	areas := optional(23, "Broadcast-Scheduled-Area-List", reject, scheduledReport().eutran())
	return compatible("0029", "Report to CBC on Warning Message Delivery",
		schema.AddIE(request, optional(24, "Send-Write-Replace-Warning-Indication", ignore, flag())),
		addIndication(3, "write-Replace-Warning-Indication", indication, warningIEs(areas)...))
}

func cr0030() schema.CR {
	unknown := optional(22, "Unknown-Tracking-Area-List", ignore, listOfTAIs(tai()).Type)
	return compatible("0030", "Failure List in WRITE-REPLACE RESPONSE and STOP WARNING RESONSE",
		schema.AddIE(response, unknown),
		schema.AddIE(stopResponse, unknown))
}

func cr0033() schema.CR {
	areas := optional(25, "Broadcast-Cancelled-Area-List", reject, cancelledReport().eutran())
	return compatible("0033", "Report to CBC on Stop Warning Message Delivery",
		schema.AddIE(stopRequest, optional(26, "Send-Stop-Warning-Indication", ignore, flag())),
		addIndication(4, "stop-Warning-Indication", stopIndication, warningIEs(areas)...))
}

func cr0038() schema.CR {
	return breaking("0038", "Stop-all Warning Messages",
		schema.AddIE(stopRequest, optional(27, "Stop-All-Indicator", reject, flag())))
}

func cr0044() schema.CR {
	return compatible("0044", "eNodeB ID List", schema.AddIE(stopIndication, emptyAreas(enbID())))
}

func cr0042() schema.CR {
	return compatible("0042", "PWS Restart Indication",
		addIndication(5, "pWS-Restart-Indication", restartIndication,
			mandatory(30, "Restarted-Cell-List", reject, listOf(256, eutranCell())),
			mandatory(28, "Global-ENB-ID", reject, globalENB(enbID())),
			mandatory(31, "List-of-TAIs-Restart", reject, listOf(2048, schema.SequenceType(field("tai", tai())))),
			optional(32, "List-of-EAIs-Restart", reject, listOf(256, emergencyArea()))))
}

// cr0050 breaks because an MME that ignores the IE sends the warning to more eNodeBs than one.
func cr0050() schema.CR {
	return breaking("0050", "Routing of PWS messages to HeNBs",
		schema.AddIE(request, optional(28, "Global-ENB-ID", ignore, globalENB(enbID()))))
}

func cr0056() schema.CR {
	return compatible("0056", "Criticality of the Cause IE in Write-Replace Warning Response and Stop Warning Response",
		schema.SetCriticality(response, "Cause", reject),
		schema.SetCriticality(stopResponse, "Cause", reject))
}

func cr0058() schema.CR {
	return compatible("0058", "Failure Indication",
		addIndication(6, "pWS-Failure-Indication", failureIndication,
			mandatory(33, "Failed-Cell-List", reject, listOf(256, eutranCell())),
			mandatory(28, "Global-ENB-ID", reject, globalENB(enbID()))))
}

func cr0069() schema.CR {
	return breaking("0069", "Introduction of New types of eNB ID", schema.ReplaceType(enbID14()))
}
