package sbcap

import "github.com/sabpcompat/sabpcompat/core/schema"

// The change requests from Release 15 on, which reach 5G.

func nrCell() *schema.Type { return record(plmn(), field("nRCellIdentity", bits(36))) }

func tai5GS() *schema.Type { return closedRecord(plmn(), field("tAC-5GS", octets(3, 3))) }

func globalGNB() *schema.Type {
	id := schema.ChoiceType(field("gNB-ID", schema.BitStringType(schema.Between(22, 32)))).Extended()
	return record(plmn(), field("gNB-ID", id))
}

func globalRANNode() *schema.Type {
	return schema.ChoiceType(
		field("global-GNB-ID", globalGNB()),
		field("global-NgENB-ID", record(plmn(), field("ngENB-ID", enbID14()))),
	).Extended()
}

func emptyAreas5GS() schema.Member {
	return optional(42, "Broadcast-Empty-Area-List-5GS", ignore, listOf(65535, globalRANNode()))
}

// nr returns the report's type for 5G.
func (r areaReport) nr() *schema.Type {
	cell := field("nR-CGI", nrCell())
	area := record(field("tAI-5GS", tai5GS()), field(r.cellsIn+"TAI-5GS", r.cells(65535, cell)))
	return record(
		optionalField(r.byCell+r.suffix+"-5GS", r.cells(16776960, cell)),
		optionalField("tAI"+r.suffix+"-5GS", listOf(2048, area)),
		r.emergencyAreas())
}

func cr0070() schema.CR {
	extension := func(id uint16, name string, t *schema.Type) schema.Member { return optional(id, name, ignore, t) }
	tais := extension(34, "List-of-5GS-TAIs", listOf(2048, tai5GS()))
	areas := extension(35, "Warning-Area-List-5GS", schema.ChoiceType(
		field("cell-ID-List", listOf(65535, eutranCell())),
		field("nR-CGIList", listOf(16384, nrCell())),
		field("tAIList-5GS", tai5GS()), // one TAI, not a list, in the specification too
		field("emergencyAreaIDList", listOf(65535, emergencyArea())),
	).Extended())
	gnb := extension(37, "Global-GNB-ID", globalGNB())
	selector := extension(38, "RAT-Selector-5GS", flag())
	unknown := extension(39, "Unknown-5GS-Tracking-Area-List", listOf(2048, tai5GS()))

	return breaking("0070", "Modifications needed to address 5GS over SBc",
		schema.AddExtension(request, tais),
		schema.AddExtension(request, areas),
		schema.AddExtension(request, extension(36, "Global-RAN-Node-ID", globalRANNode())),
		schema.AddExtension(request, selector),
		schema.AddExtension(response, unknown),

		schema.AddExtension(stopRequest, tais),
		schema.AddExtension(stopRequest, areas),
		schema.AddExtension(stopRequest, selector),
		schema.AddExtension(stopResponse, unknown),

		schema.AddExtension(indication, extension(40, "Broadcast-Scheduled-Area-List-5GS", scheduledReport().nr())),
		schema.AddExtension(stopIndication, extension(41, "Broadcast-Cancelled-Area-List-5GS", cancelledReport().nr())),
		schema.AddExtension(stopIndication, emptyAreas5GS()),

		schema.AddExtension(restartIndication, extension(43, "Restarted-Cell-List-NR", listOf(16384, nrCell()))),
		schema.AddExtension(restartIndication, extension(45, "List-of-5GS-TAI-for-Restart", listOf(2048, tai5GS()))),
		schema.AddExtension(restartIndication, gnb),
		schema.AddExtension(failureIndication, extension(44, "Failed-Cell-List-NR", listOf(16384, nrCell()))),
		schema.AddExtension(failureIndication, gnb))
}

func cr0071() schema.CR {
	return breaking("0071", "New field Warning Area Coordinates in WRITE-REPLACE WARNING REQUEST",
		schema.AddIE(request, optional(46, "Warning-Area-Coordinates", ignore, octets(1, 1024))))
}

// diagnosticsName is a rename that no title points to. It stands with the first version known to have it.
func diagnosticsName() schema.CR {
	return schema.CR{
		Span: "9.3.0 to 15.1.0", Evidence: schema.Documented, Compatible: true,
		Title: "The list in Criticality-Diagnostics is renamed",
		Edits: []schema.Edit{schema.Rename("iEsCriticalityDiagnostics", "iE-CriticalityDiagnostics")},
	}
}

func cr0075() schema.CR {
	return compatible("0075", "Broadcast Empty Area List for Write-Replace-Warning Request",
		schema.AddExtension(indication, emptyAreas(enbID14())),
		schema.AddExtension(indication, emptyAreas5GS()))
}

func cr0077() schema.CR {
	return breaking("0077", "Addition of Test Flag",
		schema.AddExtension(request, optional(47, "Test-Flag-5GS", reject, flag())))
}
