package sbcap

import "github.com/sabpcompat/sabpcompat/core/schema"

func plmn() schema.Member { return field("pLMNidentity", octets(3, 3)) }

func eutranCell() *schema.Type {
	return record(plmn(), field("cell-ID", bits(28))).Named("EUTRAN-CGI")
}

func emergencyArea() *schema.Type { return octets(3, 3).Named("Emergency-Area-ID") }

func trackingArea(tac *schema.Type) *schema.Type {
	return closedRecord(plmn(), field("tAC", tac.Named("TAC"))).Named("TAI")
}

// warningIEs returns the two IEs that name a warning, followed by others.
func warningIEs(others ...schema.Member) []schema.Member {
	return append([]schema.Member{
		mandatory(5, "Message-Identifier", reject, bits(16)),
		mandatory(11, "Serial-Number", reject, bits(16)),
	}, others...)
}

func cause() schema.Member { return mandatory(1, "Cause", ignore, integer(0, 255)) }

func diagnostics() schema.Member {
	criticality := schema.EnumeratedType("reject", "ignore", "notify")
	return optional(2, "Criticality-Diagnostics", ignore, record(
		optionalField("procedureCode", integer(0, 255)),
		optionalField("triggeringMessage",
			schema.EnumeratedType("initiating-message", "successful-outcome", "unsuccessful-outcome", "outcome")),
		optionalField("procedureCriticality", criticality),
		optionalField("iEsCriticalityDiagnostics", listOf(256, record(
			field("iECriticality", criticality),
			field("iE-ID", integer(0, 65535)),
			field("typeOfError", schema.EnumeratedType("not-understood", "missing").Extended())))),
	))
}

func responseType(name string) *schema.Type {
	return schema.MessageType(name, warningIEs(cause(), diagnostics()))
}

func listOfTAIs(tai *schema.Type) schema.Member {
	item := schema.SequenceType(field("tai", tai)).Named("List-of-TAIs-Item")
	return optional(14, "List-of-TAIs", reject, listOf(65535, item))
}

// baseline writes out TS 29.168 V8.1.0, clause 4.4.
func baseline() *schema.Version {
	requestType := schema.MessageType(request, warningIEs(
		listOfTAIs(octets(2, 2)),
		optional(15, "Warning-Area-List", ignore, record(
			optionalField("cell-ID-List", listOf(65535, eutranCell())),
			optionalField("tAI-List", listOf(65535, trackingArea(octets(0, schema.NoMax)))),
			optionalField("emergency-Area-ID-List", listOf(65535, emergencyArea())))),
		mandatory(10, "Repetition-Period", reject, integer(0, 4096)),
		mandatory(7, "Number-of-Broadcasts-Requested", reject, integer(1, 65535)),
		optional(18, "Warning-Type", ignore, octets(2, 2)),
		optional(17, "Warning-Security-Information", ignore, octets(50, 50)),
		optional(3, "Data-Coding-Scheme", ignore, bits(8)),
		optional(16, "Warning-Message-Content", ignore, octets(1, 9600)),
	))
	return schema.Must(schema.New(schema.SBcAP, prefix+"8.1.0", schema.Documented,
		procedure(0, "write-Replace-Warning", reject, requestType, responseType(response))))
}
