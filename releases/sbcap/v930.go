package sbcap

import "github.com/sabpcompat/sabpcompat/core/schema"

func tai() *schema.Type { return trackingArea(octets(2, 2)) }

func release9() schema.CR {
	areas := optional(15, "Warning-Area-List", ignore, schema.ChoiceType(
		field("cell-ID-List", listOf(65535, eutranCell())),
		field("tracking-Area-List-for-Warning", listOf(65535, tai())),
		field("emergency-Area-ID-List", listOf(65535, emergencyArea())),
	).Extended())
	omc := optional(19, "Omc-Id", ignore, octets(1, 20))

	return schema.CR{
		Span: "8.1.0 to 9.3.0", Evidence: schema.Documented, Compatible: false,
		Title: "Stop-Warning, whole TAIs, one kind of warning area, and a broadcast count from 0",
		Edits: []schema.Edit{
			schema.ReplaceType(integer(0, 65535).Named("Number-of-Broadcasts-Requested")),
			schema.RetypeField("List-of-TAIs-Item", "tai", tai()),
			schema.ReplaceType(octets(2, 2).Named("TAC")),
			schema.Rename("tAI-List", "tracking-Area-List-for-Warning"),
			schema.ReplaceType(areas.Type),
			schema.InsertIE(request, optional(21, "Extended-Repetition-Period", reject, integer(4096, 131071)),
				"Number-of-Broadcasts-Requested"),
			schema.AddIE(request, omc),
			schema.AddIE(request, optional(20, "Concurrent-Warning-Message-Indicator", reject, flag())),
			schema.AddProcedure(procedure(1, "stop-Warning", reject,
				schema.MessageType(stopRequest, warningIEs(listOfTAIs(tai()), areas, omc)),
				responseType(stopResponse))),
		},
	}
}
