package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/releases"
)

func (s *session) versionsCommand() *cli.Command {
	return &cli.Command{
		Name: "versions", Usage: "list the built-in versions, their aliases and their evidence",
		Description: `Example:
  sabpcompat versions`,
		Flags:  s.reportFlags(),
		Action: func(*cli.Context) error { return s.out.Catalogue(releases.Catalogue()) },
	}
}
