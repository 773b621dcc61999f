package r99

import "github.com/sabpcompat/sabpcompat/core/schema"

// Short names, so that the tables below read like the specification's.
const (
	mandatory, optional = schema.Mandatory, schema.Optional
	reject, ignore      = schema.Reject, schema.Ignore
)

func integer(lo, hi int64) *schema.Type { return schema.IntegerType(schema.Between(lo, hi)) }

func octets(n int64) *schema.Type { return schema.OctetStringType(schema.Exactly(n)) }

// listOf returns a list of up to n extensible sequences.
func listOf(n int64, item string, fields ...schema.Member) *schema.Type {
	return schema.ListType(schema.Between(1, n), schema.SequenceType(fields...).Extended().Named(item))
}

// namedIE returns an IE whose type has the IE's name.
func namedIE(id uint16, name string, t *schema.Type) schema.Member {
	return schema.IE(id, name, t.Named(name))
}

func diagnosticsType() *schema.Type {
	criticality := schema.EnumeratedType("reject", "ignore", "notify")
	id := schema.Field("iE-ID", integer(0, 65535))
	repetition := schema.OptionalField("repetitionNumber", integer(1, 256))
	structure := namedIE(16, "MessageStructure", listOf(256, "MessageStructure-Item", id, repetition, schema.ExtensionsField()))
	return schema.SequenceType(
		schema.OptionalField("procedureCode", integer(0, 255)),
		schema.OptionalField("triggeringMessage",
			schema.EnumeratedType("initiating-message", "successful-outcome", "unsuccessful-outcome", "outcome")),
		schema.OptionalField("procedureCriticality", criticality),
		schema.OptionalField("iEsCriticalityDiagnostics", listOf(256, diagnosticsItem,
			schema.Field("iECriticality", criticality), id, repetition,
			schema.ExtensionsField(structure.As(optional, ignore)))),
		schema.ExtensionsField(),
	).Extended()
}

const diagnosticsItem = "CriticalityDiagnostics-IE-Item"

// baseline writes out TS 25.419 V3.4.0, clause 9.3.
func baseline() *schema.Version {
	serialNumber := integer(0, 65535).Named("Serial-Number")
	areaType := schema.SequenceType(
		schema.Field("plmn-id", octets(3)), schema.Field("lac", octets(2)), schema.Field("sac", octets(2)))
	area := schema.Field("service-area-identifier", areaType)

	var (
		content  = namedIE(0, "Broadcast-Message-Content", octets(1246))
		category = namedIE(1, "Category",
			schema.EnumeratedType("high-priority", "background-priority", "normal-priority", "default-priority").Extended())
		cause       = namedIE(2, "Cause", integer(0, 255))
		diagnostics = namedIE(3, "Criticality-Diagnostics", diagnosticsType()).As(optional, ignore)
		coding      = namedIE(4, "Data-Coding-Scheme", integer(0, 255))
		failures    = namedIE(5, "Failure-List", listOf(65535, "Failure-List-Item",
			area, schema.Field("cause", cause.Type), schema.ExtensionsField())).As(mandatory, reject)
		messageID = namedIE(6, "Message-Identifier", octets(2)).As(mandatory, reject)
		newSerial = schema.IE(7, "New-Serial-Number", serialNumber).As(mandatory, reject)
		completed = namedIE(8, "No-of-Broadcasts-Completed-List", listOf(65535, "No-of-Broadcasts-Completed-List-Item",
			area, schema.Field("no-of-broadcasts-compl", integer(0, 65535)),
			schema.OptionalField("no-of-broadcasts-compl-info", schema.EnumeratedType("overflow", "unknown").Extended()),
			schema.ExtensionsField())).As(mandatory, reject)
		requested = namedIE(9, "No-of-Broadcasts-Requested", integer(0, 65535))
		oldSerial = schema.IE(10, "Old-Serial-Number", serialNumber).As(mandatory, reject)
		loading   = namedIE(11, "Radio-Resource-Loading-List", listOf(65535, "Radio-Resource-Loading-List-Item",
			area, schema.Field("available-bandwidth", integer(0, 20480)), schema.ExtensionsField())).As(mandatory, reject)
		recovery = namedIE(12, "Recovery-Indication", schema.EnumeratedType("data-lost", "data-available"))
		period   = namedIE(13, "Repetition-Period", integer(1, 4096))
		serial   = schema.IE(14, "Serial-Number", serialNumber)
		areas    = namedIE(15, "Service-Areas-List", schema.ListType(schema.Between(1, 65535), areaType)).As(mandatory, reject)
	)

	message := func(name string, ies ...schema.Member) *schema.Type { return schema.MessageType(name, ies) }
	// No procedure has a criticality of its own in this version, so all take the default.
	procedure := func(code uint8, name string, messages ...*schema.Type) schema.Procedure {
		p := schema.Procedure{Name: name, Code: code, Criticality: ignore}
		copy(p.Messages[:], messages)
		return p
	}
	someCompleted := completed.As(optional, ignore)

	return schema.Must(schema.New(schema.SABP, "3.4.0", schema.Documented,
		procedure(0, "write-Replace",
			message("Write-Replace", messageID, newSerial, oldSerial.As(optional, ignore), areas,
				category.As(optional, ignore), period.As(optional, ignore), requested.As(mandatory, reject),
				coding.As(mandatory, reject), content.As(mandatory, reject)),
			message("Write-Replace-Complete", messageID, newSerial, completed, diagnostics),
			message("Write-Replace-Failure", messageID, newSerial, failures, someCompleted, diagnostics)),
		procedure(1, "kill",
			message("Kill", messageID, oldSerial, areas),
			message("Kill-Complete", messageID, oldSerial, completed, diagnostics),
			message("Kill-Failure", messageID, oldSerial, failures, someCompleted, diagnostics)),
		procedure(2, "status-Load-Enquiry",
			message("Load-Query", areas),
			message("Load-Query-Complete", loading, diagnostics),
			message("Load-Query-Failure", failures, loading.As(optional, ignore), diagnostics)),
		procedure(3, "status-Message-Query",
			message("Message-Status-Query", messageID, oldSerial, areas),
			message("Message-Status-Query-Complete", messageID, oldSerial, completed, diagnostics),
			message("Message-Status-Query-Failure", messageID, failures, oldSerial, someCompleted, diagnostics)),
		procedure(4, "restart-Indication",
			message("Restart", areas.As(mandatory, ignore), recovery.As(optional, ignore))),
		procedure(5, "reset",
			message("Reset", areas),
			message("Reset-Complete", areas, diagnostics),
			message("Reset-Failure", failures, areas.As(optional, reject), diagnostics)),
		procedure(6, "failure-Indication",
			message("Failure", areas.As(mandatory, ignore))),
		procedure(7, "error-Indication",
			message("Error-Indication", messageID.As(mandatory, ignore), serial.As(optional, ignore),
				cause.As(optional, ignore), diagnostics)),
	))
}
