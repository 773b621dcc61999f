package render

import (
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/releases"
)

type versionRecord struct {
	Release  string   `json:"release"`
	Protocol string   `json:"protocol"`
	Aliases  []string `json:"aliases"`
	Evidence string   `json:"evidence"`
	Summary  string   `json:"summary"`
}

// Catalogue lists the built-in versions.
func (o *Output) Catalogue(entries []releases.Entry) error {
	if o.Format != FormatJSON {
		o.Results.catalogue(entries)
		return nil
	}
	for _, entry := range entries {
		for _, v := range entry.Versions {
			err := o.Records.Write(versionRecord{
				Release:  v.String(),
				Protocol: v.Protocol().String(),
				Aliases:  append([]string{}, strings.Fields(releases.Alias(v))...),
				Evidence: v.Evidence().String(),
				Summary:  entry.Summary,
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (t Text) catalogue(entries []releases.Entry) {
	const row = "%-18s%-12s%s"
	var aliases []string
	t.Linef(row, "VERSION", "EVIDENCE", "WHAT IS NEW")
	for _, entry := range entries {
		t.Linef(row, phrase.Versions(entry.Versions), entry.Versions[0].Evidence(), entry.Summary)
		for _, v := range entry.Versions {
			if alias := releases.Alias(v); alias != "" {
				aliases = append(aliases, alias+"="+v.String())
			}
		}
	}
	t.Linef("")
	for line := range slices.Chunk(aliases, 5) {
		t.Linef("aliases: %s", strings.Join(line, " "))
	}
	t.Linef("")
	t.Linef("inferred: the change is certain, but the CR and version that brought it are read")
	t.Linef("from the change history. For another version, give the path of its ASN.1.")
}
