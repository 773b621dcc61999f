// Package ran holds what S1AP (3GPP TS 36.413) and NGAP (TS 38.413) have for warnings: the
// procedures that start, stop and report on them, and Error Indication. Of a base station's
// setup it has only the IEs that name it and its tracking areas.
//
// scripts/rancheck holds each version against its published module.
package ran

import (
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Short names, so that the definitions read like the specifications'.

const reject, ignore = schema.Reject, schema.Ignore

var field, optionalField = schema.Field, schema.OptionalField

func integer(lo, hi int64) *schema.Type { return schema.IntegerType(schema.Between(lo, hi)) }

func octets(lo, hi int64) *schema.Type { return schema.OctetStringType(schema.Between(lo, hi)) }

func bits(n int64) *schema.Type { return schema.BitStringType(schema.Exactly(n)) }

func listOf(n int64, t *schema.Type) *schema.Type { return schema.ListType(schema.Between(1, n), t) }

// record returns a sequence of fields, iE-Extensions and an extension marker.
func record(fields ...schema.Member) *schema.Type {
	return schema.SequenceType(append(fields, schema.ExtensionsField())...).Extended()
}

// enumerated takes the names in front of the extension marker and those behind it, with spaces between them.
func enumerated(root, additions string) *schema.Type {
	var later []schema.Member
	for name := range strings.FieldsSeq(additions) {
		later = append(later, schema.Member{Name: name})
	}
	return schema.EnumeratedType(strings.Fields(root)...).Extended(later...)
}

// mandatory takes no criticality, since all those here have reject.
func mandatory(id uint16, name string, t *schema.Type) schema.Member {
	return schema.IE(id, name, t).As(schema.Mandatory, reject)
}

func optional(id uint16, name string, c schema.Criticality, t *schema.Type) schema.Member {
	return schema.IE(id, name, t).As(schema.Optional, c)
}

// message has no protocolExtensions, unlike those of SABP.
func message(name string, ies ...schema.Member) *schema.Type {
	container := schema.ContainerType(schema.Between(0, 65535), "value", ies...)
	return schema.SequenceType(field("protocolIEs", container)).Extended().Named(name)
}

func procedure(code uint8, name string, c schema.Criticality, messages ...*schema.Type) schema.Procedure {
	p := schema.Procedure{Name: name, Code: code, Criticality: c}
	copy(p.Messages[:], messages)
	return p
}

// history gathers the versions of a protocol, oldest first.
type history []*schema.Version

// next adds a version by what sets it apart from the last. The change requests behind that are not known.
func (h *history) next(name string, changes ...schema.CR) {
	last := (*h)[len(*h)-1]
	_, from, _ := strings.Cut(last.String(), ":")
	_, to, _ := strings.Cut(name, ":")
	for i := range changes {
		changes[i].Span = from + " to " + to
	}
	*h = append(*h, schema.Must(last.Derive(name, schema.Documented, changes...)))
}

func compatible(title string, edits ...schema.Edit) schema.CR {
	return schema.CR{Title: title, Evidence: schema.Documented, Compatible: true, Edits: edits}
}

func breaking(title string, edits ...schema.Edit) schema.CR {
	return schema.CR{Title: title, Evidence: schema.Documented, Edits: edits}
}

// The types that the two protocols share.

func emergencyArea() *schema.Type { return octets(3, 3).Named("EmergencyAreaID") }

func nodeName() *schema.Type {
	return schema.OctetStringType(schema.Range{Min: 1, Max: 150, Extensible: true}).WithForm(schema.PrintableString)
}

func broadcasts() schema.Member { return field("numberOfBroadcasts", integer(0, 65535)) }

// misspeltOutcome is how both protocols first spelt it.
const misspeltOutcome = "unsuccessfull-outcome" //nolint:misspell // as published

func diagnostics() *schema.Type {
	criticality := schema.EnumeratedType("reject", "ignore", "notify")
	return record(
		optionalField("procedureCode", integer(0, 255)),
		optionalField("triggeringMessage", schema.EnumeratedType("initiating-message", "successful-outcome", misspeltOutcome)),
		optionalField("procedureCriticality", criticality),
		optionalField("iEsCriticalityDiagnostics", listOf(256, record(
			field("iECriticality", criticality),
			field("iE-ID", integer(0, 65535)),
			field("typeOfError", enumerated("not-understood missing", ""))))),
	).Named("CriticalityDiagnostics")
}

// causeGroups returns the alternatives of Cause. Those of transport and protocol have never changed.
func causeGroups(radio, nas, misc *schema.Type) []schema.Member {
	return []schema.Member{
		field("radioNetwork", radio),
		field("transport", enumerated("transport-resource-unavailable unspecified", "").Named("CauseTransport")),
		field("nas", nas),
		field("protocol", enumerated(`transfer-syntax-error abstract-syntax-error-reject
			abstract-syntax-error-ignore-and-notify message-not-compatible-with-receiver-state semantic-error
			abstract-syntax-error-falsely-constructed-message unspecified`, "").Named("CauseProtocol")),
		field("misc", misc),
	}
}
