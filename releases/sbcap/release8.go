package sbcap

import "github.com/sabpcompat/sabpcompat/core/schema"

// The change requests of Releases 8 to 10. Their titles are those of annex A.

func tai() *schema.Type { return trackingArea(octets(2, 2)) }

func warningAreas() schema.Member {
	return optional(15, "Warning-Area-List", ignore, schema.ChoiceType(
		field("cell-ID-List", listOf(65535, eutranCell())),
		field("tracking-Area-List-for-Warning", listOf(65535, tai())),
		field("emergency-Area-ID-List", listOf(65535, emergencyArea())),
	).Extended())
}

func omcID() schema.Member { return optional(19, "Omc-Id", ignore, octets(1, 20)) }

func cr0003() schema.CR {
	return breaking("0003", "Correct ASN.1 misalignment between S1AP and SB-AP",
		schema.RetypeField("List-of-TAIs-Item", "tai", tai()),
		schema.ReplaceType(octets(2, 2).Named("TAC")),
		schema.Rename("tAI-List", "tracking-Area-List-for-Warning"),
		schema.ReplaceType(warningAreas().Type))
}

func cr0008() schema.CR {
	return compatible("0008", "Missing OMC-ID and other corrections", schema.AddIE(request, omcID()))
}

func cr0007() schema.CR {
	stop := schema.MessageType(stopRequest, warningIEs(listOfTAIs(tai()), warningAreas(), omcID()))
	return breaking("0007", "Enhancements to Warning Notifications to support PWS/CMAS Requirements",
		schema.AddIE(request, optional(20, "Concurrent-Warning-Message-Indicator", reject, flag())),
		schema.AddProcedure(procedure(1, "stop-Warning", reject, stop, responseType(stopResponse))))
}

func cr0011() schema.CR {
	return breaking("0011", "Number of Broadcasts",
		schema.ReplaceType(integer(0, 65535).Named("Number-of-Broadcasts-Requested")))
}

func cr0014() schema.CR {
	period := optional(21, "Extended-Repetition-Period", reject, integer(4096, 131071))
	return breaking("0014", "Correct WRITE-REPLACE-WARNING REQUEST misalignment between S1AP and SBc-AP",
		schema.InsertIE(request, period, "Number-of-Broadcasts-Requested"))
}

// cr0015 adds the one message that has no protocolExtensions.
func cr0015() schema.CR {
	ies := schema.ContainerType(schema.Between(0, 65535), "value", cause().As(schema.Optional, ignore), diagnostics())
	message := schema.SequenceType(field("protocolIEs", ies)).Extended().Named("Error-Indication")
	return compatible("0015", "SBc-AP Error Indication",
		schema.AddProcedure(procedure(2, "error-Indication", ignore, message)))
}
