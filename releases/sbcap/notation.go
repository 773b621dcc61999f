package sbcap

import "github.com/sabpcompat/sabpcompat/core/schema"

// Short names, so that the definitions read like the specification's.

const (
	reject, ignore = schema.Reject, schema.Ignore

	request  = "Write-Replace-Warning-Request"
	response = "Write-Replace-Warning-Response"

	stopRequest  = "Stop-Warning-Request"
	stopResponse = "Stop-Warning-Response"

	indication        = "Write-Replace-Warning-Indication"
	stopIndication    = "Stop-Warning-Indication"
	restartIndication = "PWS-Restart-Indication"
	failureIndication = "PWS-Failure-Indication"
)

// compatible returns a change request that breaks nothing. Each change is certain, since it
// stands between two documented versions, but its number is inferred from the titles in annex A.
func compatible(number, title string, edits ...schema.Edit) schema.CR {
	return schema.CR{Number: number, Title: title, Evidence: schema.Inferred, Compatible: true, Edits: edits}
}

// breaking returns a change request after which an older node misreads or rejects something.
func breaking(number, title string, edits ...schema.Edit) schema.CR {
	cr := compatible(number, title, edits...)
	cr.Compatible = false
	return cr
}

var field, optionalField = schema.Field, schema.OptionalField

func integer(lo, hi int64) *schema.Type { return schema.IntegerType(schema.Between(lo, hi)) }

func octets(lo, hi int64) *schema.Type { return schema.OctetStringType(schema.Between(lo, hi)) }

func bits(n int64) *schema.Type { return schema.BitStringType(schema.Exactly(n)) }

func flag() *schema.Type { return schema.EnumeratedType("true") }

func listOf(n int64, t *schema.Type) *schema.Type { return schema.ListType(schema.Between(1, n), t) }

// closedRecord returns a sequence of fields and iE-Extensions, with no extension marker.
func closedRecord(fields ...schema.Member) *schema.Type {
	return schema.SequenceType(append(fields, schema.ExtensionsField())...)
}

func record(fields ...schema.Member) *schema.Type { return closedRecord(fields...).Extended() }

func mandatory(id uint16, name string, c schema.Criticality, t *schema.Type) schema.Member {
	return schema.IE(id, name, t.Named(name)).As(schema.Mandatory, c)
}

func optional(id uint16, name string, c schema.Criticality, t *schema.Type) schema.Member {
	return mandatory(id, name, c, t).As(schema.Optional, c)
}

func procedure(code uint8, name string, c schema.Criticality, messages ...*schema.Type) schema.Procedure {
	p := schema.Procedure{Name: name, Code: code, Criticality: c}
	copy(p.Messages[:], messages)
	return p
}
