package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/releases"
)

type versionRecord struct {
	Release  string   `json:"release"`
	Protocol string   `json:"protocol"`
	Aliases  []string `json:"aliases"`
	Evidence string   `json:"evidence"`
	Summary  string   `json:"summary"`
	Caveat   string   `json:"caveat,omitempty"`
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
				Caveat:   entry.Caveat,
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (t Text) catalogue(entries []releases.Entry) {
	const row = "%-19s%-12s%s"
	for _, protocol := range schema.Protocols() {
		versions := releases.All(protocol)
		heading := fmt.Sprintf("%s, named as in %s", protocol, versions[0])
		if protocol.Profile().Partial {
			heading += "; only these versions, and only their procedures for warnings"
		}
		t.styled(bold, heading)
		t.Linef(row, "VERSION", "EVIDENCE", "WHAT IS NEW")
		for _, e := range entries {
			if first := e.Versions[0]; first.Protocol() == protocol {
				line := fmt.Sprintf(row, phrase.Bare(phrase.Versions(e.Versions), protocol), first.Evidence(), e.Summary)
				t.flow(line, strings.Repeat(" ", len(line)-len(e.Summary)))
			}
		}
		var aliases []string
		for _, v := range versions {
			if alias := releases.Alias(v); alias != "" {
				aliases = append(aliases, alias+"="+phrase.Bare(v.String(), protocol))
			}
		}
		for line := range slices.Chunk(aliases, 3) {
			t.Linef("aliases: %s", strings.Join(line, " "))
		}
		t.Linef("")
	}
	t.Linef("inferred: the change is certain, but the CR and version that brought it are read " +
		"from the change history. For another version, give the path of its ASN.1.")
}
