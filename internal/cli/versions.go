package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/releases"
)

func (s *session) versionsCommand() *cli.Command {
	return &cli.Command{
		Name: "versions", Usage: "list the built-in versions, their aliases and their evidence",
		Description: `Example:
  sabpcompat versions`,
		Flags:  outputFlags(),
		Action: s.versions,
	}
}

type versionRecord struct {
	Release  string   `json:"release"`
	Protocol string   `json:"protocol"`
	Aliases  []string `json:"aliases"`
	Evidence string   `json:"evidence"`
	Summary  string   `json:"summary"`
}

func (s *session) versions(*cli.Context) error {
	const row = "%-18s%-12s%s"
	var aliases []string
	if s.format == formatText {
		s.text.Linef(row, "VERSION", "EVIDENCE", "WHAT IS NEW")
	}
	for _, entry := range releases.Catalogue() {
		if s.format == formatText {
			s.text.Linef(row, render.Versions(entry.Versions), entry.Versions[0].Evidence(), entry.Summary)
		}
		for _, v := range entry.Versions {
			own := []string{}
			if alias := releases.Alias(v); alias != "" {
				own, aliases = []string{alias}, append(aliases, fmt.Sprint(alias, "=", v))
			}
			if s.format != formatJSON {
				continue
			}
			if err := s.records.Write(versionRecord{v.String(), v.Protocol().String(), own, v.Evidence().String(), entry.Summary}); err != nil {
				return err
			}
		}
	}
	if s.format == formatText {
		s.text.Linef("")
		for line := range slices.Chunk(aliases, 5) {
			s.text.Linef("aliases: %s", strings.Join(line, " "))
		}
		s.text.Linef("")
		s.text.Linef("inferred: the change is certain, but the CR and version that brought it are read")
		s.text.Linef("from the change history. For another version, give the path of its ASN.1.")
	}
	return nil
}
