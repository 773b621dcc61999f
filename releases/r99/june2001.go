package r99

import "github.com/sabpcompat/sabpcompat/core/schema"

// June2001 returns the change requests that turned 3.4.0 into 3.5.0 and, under
// other numbers, 4.0.0 into 4.1.0.
//
// Plumbing: [schema.Version.History] gives the change requests of any version.
func June2001() []schema.CR {
	typeOfError := namedIE(17, "TypeOfError", schema.EnumeratedType("not-understood", "missing").Extended())
	return []schema.CR{
		{
			R99Number: "035", Number: "036", Evidence: schema.Documented, Compatible: false,
			Title: "Corrections and introduction of an appendix for usage of Criticality Diagnostics IE",
			Edits: []schema.Edit{
				schema.RetypeField(diagnosticsItem, "repetitionNumber", integer(0, 255).Named("RepetitionNumber0")),
				schema.AddExtension(diagnosticsItem, typeOfError.As(mandatory, ignore)),
			},
		},
		{
			R99Number: "037", Number: "038", Evidence: schema.Documented, Compatible: true,
			Title: "Reporting of Logical Error with Error Indication Procedure",
		},
		{
			R99Number: "039", Number: "040", Evidence: schema.Documented, Compatible: true,
			Title: "Clarification of IEs order rule",
		},
		{
			R99Number: "041", Number: "042", Evidence: schema.Documented, Compatible: true,
			Title: "Corrections to the SABP",
			Edits: []schema.Edit{
				schema.Rename("No-of-Broadcasts-Requested", "Number-of-Broadcasts-Requested"),
				schema.Rename("No-of-Broadcasts-Completed-List", "Number-of-Broadcasts-Completed-List"),
				schema.Rename("no-of-broadcasts-compl", "number-of-broadcasts-completed"),
				schema.Rename("no-of-broadcasts-compl-info", "number-of-broadcasts-completed-info"),
			},
		},
		{
			R99Number: "045", Number: "043", Evidence: schema.Documented, Compatible: false,
			Title: "Alignment of 25.419 with 23.041",
			Edits: []schema.Edit{
				schema.SetPresence("Write-Replace", "Repetition-Period", mandatory),
				schema.SetCriticality("Write-Replace", "Repetition-Period", reject),
			},
		},
		{
			R99Number: "046", Number: "044", Evidence: schema.Documented, Compatible: false,
			Title: "Changing of 'Broadcast Message Content' IE maximum size",
			Edits: []schema.Edit{
				schema.ReplaceType(schema.OctetStringType(schema.Between(1, 1246)).Named("Broadcast-Message-Content")),
			},
		},
		{
			R99Number: "047", Number: "048", Evidence: schema.Documented, Compatible: true,
			Title: "Corrections in 25.419 due to terminology of PLMN Identity as requested by SA1",
			Edits: []schema.Edit{schema.Rename("plmn-id", "pLMNidentity")},
		},
		{
			R99Number: "049", Number: "050", Evidence: schema.Documented, Compatible: true,
			Title: "Reference to superseded versions of ASN.1 documents",
		},
	}
}
