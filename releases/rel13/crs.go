package rel13

import "github.com/sabpcompat/sabpcompat/core/schema"

func class1Criticality() []schema.CR {
	return []schema.CR{{
		Number: "106", Evidence: schema.Inferred, Compatible: true,
		Title: "Correction to ASN.1 coding: criticality information missing",
		Edits: []schema.Edit{
			schema.SetProcedureCriticality("write-Replace", schema.Reject),
			schema.SetProcedureCriticality("kill", schema.Reject),
			schema.SetProcedureCriticality("status-Load-Enquiry", schema.Reject),
			schema.SetProcedureCriticality("status-Message-Query", schema.Reject),
			schema.SetProcedureCriticality("reset", schema.Reject),
		},
	}}
}

func writeReplaceExtension(id uint16, name string, t *schema.Type) schema.Edit {
	return schema.AddExtension("Write-Replace", schema.IE(id, name, t).As(schema.Optional, schema.Ignore))
}

// etws has CR 136 first, because its IE goes first on the wire. CR 135 is not
// compatible: an older RNC ignores its IEs, and pages no phone.
func etws() []schema.CR {
	return []schema.CR{
		{
			Number: "136", Evidence: schema.Inferred, Compatible: true,
			Title: "CR on Security Information for Primary Notification",
			Edits: []schema.Edit{
				writeReplaceExtension(20, "WarningSecurityInfo", schema.OctetStringType(schema.Exactly(50))),
			},
		},
		{
			Number: "135", Evidence: schema.Inferred, Compatible: false,
			Title: "CR on ETWS support in UTRAN SABP",
			Edits: []schema.Edit{
				writeReplaceExtension(18, "Paging-ETWS-Indicator", schema.EnumeratedType("paging").Extended()),
				writeReplaceExtension(19, "Warning-Type", schema.OctetStringType(schema.Exactly(2))),
			},
		},
	}
}

// contentValidity is not compatible: an older RNC ignores the IE and broadcasts void content.
func contentValidity() []schema.CR {
	return []schema.CR{{
		Number: "138", Evidence: schema.Inferred, Compatible: false,
		Title: "Correction of ETWS for Rel8 HSPA",
		Edits: []schema.Edit{
			writeReplaceExtension(21, "Broadcast-Message-Content-Validity-Indicator",
				schema.EnumeratedType("broadcast-Message-Content-not-valid").Extended()),
		},
	}}
}

// procedureNames holds two renames that no title in the change history points to.
func procedureNames() []schema.CR {
	return []schema.CR{{
		Span: "4.1.0 to 7.0.0", Evidence: schema.Documented, Compatible: true,
		Title: "Two procedures renamed",
		Edits: []schema.Edit{
			schema.RenameProcedure("status-Load-Enquiry", "load-Status-Enquiry"),
			schema.RenameProcedure("status-Message-Query", "message-Status-Query"),
		},
	}}
}
