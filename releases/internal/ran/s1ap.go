package ran

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// S1AP returns each version that differs from the one before it, oldest first.
func S1AP() []*schema.Version {
	all := history{s1Baseline()}
	all.next("s1ap:15.0.0",
		breaking("Kill-all", schema.AddIE("KillRequest",
			optional(191, "KillAllWarningMessages", reject, schema.EnumeratedType("true")))),
		compatible("Restart and failure indications", s1Indications()...),
		breaking("Short and long eNB ids", schema.ReplaceType(
			enbID(field("short-macroENB-ID", bits(18)), field("long-macroENB-ID", bits(21))))),
		compatible("More causes", schema.ReplaceType(s1RadioCause(4))))
	all = append(all, all[1].Renamed("s1ap:15.2.0", schema.Documented)) // so that the next change names its span
	all.next("s1ap:15.3.0",
		breaking("Warning area coordinates", schema.AddIE("WriteReplaceWarningRequest",
			optional(286, "WarningAreaCoordinates", ignore, octets(1, 1024)))))
	all.next("s1ap:17.4.0",
		compatible("More causes", schema.ReplaceType(s1RadioCause(8)), schema.ReplaceType(s1NASCause(2))),
		compatible("A phone's temporary identity in an error", schema.AddIE("ErrorIndication",
			optional(96, "S-TMSI", ignore, record(field("mMEC", octets(1, 1)), field("m-TMSI", octets(4, 4)))))))
	return all
}

func s1PLMN() schema.Member { return field("pLMNidentity", octets(3, 3)) }

func s1Cell() *schema.Type { return record(s1PLMN(), field("cell-ID", bits(28))).Named("EUTRAN-CGI") }

func s1TAI() *schema.Type { return record(s1PLMN(), field("tAC", octets(2, 2))).Named("TAI") }

// enbID returns the identity of an eNB, with any alternatives behind its extension marker.
func enbID(additions ...schema.Member) *schema.Type {
	root := schema.ChoiceType(field("macroENB-ID", bits(20)), field("homeENB-ID", bits(28)))
	return root.Extended(additions...).Named("ENB-ID")
}

func globalENB() schema.Member {
	return mandatory(59, "Global-ENB-ID", record(s1PLMN(), field("eNB-ID", enbID())).Named("Global-ENB-ID"))
}

// s1Named returns a message that starts with the two IEs that name a warning.
func s1Named(name string, ies ...schema.Member) *schema.Type {
	return message(name, slices.Insert(ies, 0,
		mandatory(111, "MessageIdentifier", bits(16)),
		mandatory(112, "SerialNumber", bits(16)))...)
}

// s1Cells returns the list of the cells that have started or cancelled a broadcast. The two
// differ in names, and in what follows each cell.
func s1Cells(suffix, done string, afterCell ...schema.Member) *schema.Type {
	cells := listOf(65535, record(slices.Insert(afterCell, 0, field("eCGI", s1Cell()))...))
	inTAI := record(field("tAI", s1TAI()), field(done+"CellinTAI", cells))
	inEmergencyArea := record(field("emergencyAreaID", emergencyArea()), field(done+"CellinEAI", cells))
	return schema.ChoiceType(
		field("cellID"+suffix, cells),
		field("tAI"+suffix, listOf(65535, inTAI)),
		field("emergencyAreaID"+suffix, listOf(65535, inEmergencyArea)),
	).Extended()
}

// s1Baseline writes out TS 36.413 V9.10.0.
func s1Baseline() *schema.Version {
	areas := optional(113, "WarningAreaList", ignore, schema.ChoiceType(
		field("cellIDList", listOf(65535, s1Cell())),
		field("trackingAreaListforWarning", listOf(65535, s1TAI())),
		field("emergencyAreaIDList", listOf(65535, emergencyArea())),
	).Extended().Named("WarningAreaList"))
	diagnosed := optional(58, "CriticalityDiagnostics", ignore, diagnostics())

	request := s1Named("WriteReplaceWarningRequest", areas,
		mandatory(114, "RepetitionPeriod", integer(0, 4095)),
		optional(144, "ExtendedRepetitionPeriod", reject, integer(4096, 131071)),
		mandatory(115, "NumberofBroadcastRequest", integer(0, 65535)),
		optional(116, "WarningType", ignore, octets(2, 2)),
		optional(117, "WarningSecurityInfo", ignore, octets(50, 50)),
		optional(118, "DataCodingScheme", ignore, bits(8)),
		optional(119, "WarningMessageContents", ignore, octets(1, 9600)),
		optional(142, "ConcurrentWarningMessageIndicator", reject, schema.EnumeratedType("true")))
	response := s1Named("WriteReplaceWarningResponse",
		optional(120, "BroadcastCompletedAreaList", ignore, s1Cells("-Broadcast", "completed")), diagnosed)
	killed := s1Named("KillResponse",
		optional(141, "BroadcastCancelledAreaList", ignore, s1Cells("-Cancelled", "cancelled", broadcasts())), diagnosed)

	cause := schema.ChoiceType(causeGroups(s1RadioCause(3), s1NASCause(1), s1MiscCause())...).Extended()
	errorIndication := message("ErrorIndication",
		optional(0, "MME-UE-S1AP-ID", ignore, integer(0, 1<<32-1)),
		optional(8, "eNB-UE-S1AP-ID", ignore, integer(0, 1<<24-1)),
		optional(2, "Cause", ignore, cause.Named("Cause")),
		diagnosed)

	name := optional(60, "eNBname", ignore, nodeName())
	supported := mandatory(64, "SupportedTAs",
		listOf(256, record(field("tAC", octets(2, 2)), field("broadcastPLMNs", listOf(6, octets(3, 3).Named("PLMNidentity"))))))

	return schema.Must(schema.New(schema.S1AP, "s1ap:9.10.0", schema.Documented,
		procedure(15, "errorIndication", ignore, errorIndication),
		procedure(17, "s1Setup", reject, message("S1SetupRequest", globalENB(), name, supported)),
		procedure(29, "eNBConfigurationUpdate", reject, message("ENBConfigurationUpdate", name, supported.As(schema.Optional, reject))),
		procedure(36, "writeReplaceWarning", reject, request, response),
		procedure(43, "kill", reject, s1Named("KillRequest", areas), killed)))
}

func s1Indications() []schema.Edit {
	restart := message("PWSRestartIndication",
		mandatory(182, "ECGIListForRestart", listOf(256, s1Cell())),
		globalENB(),
		mandatory(188, "TAIListForRestart", listOf(2048, s1TAI())),
		optional(190, "EmergencyAreaIDListForRestart", reject, listOf(256, emergencyArea())))
	failure := message("PWSFailureIndication", mandatory(222, "PWSfailedECGIList", listOf(256, s1Cell())), globalENB())
	return []schema.Edit{
		schema.AddProcedure(procedure(49, "pWSRestartIndication", ignore, restart)),
		schema.AddProcedure(procedure(51, "pWSFailureIndication", ignore, failure)),
	}
}
