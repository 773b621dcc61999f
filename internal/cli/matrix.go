package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/matrix"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func (s *session) matrixCommand() *cli.Command {
	return &cli.Command{
		Name: "matrix", Usage: "show which versions can talk to which", ArgsUsage: "[V...]",
		Description: `Versions with one wire format share a row. With no argument it shows every built-in
version and exits 0; with versions named, it exits 1 if anything breaks between them.

Example:
  sabpcompat matrix r99 rel4 rel13`,
		Flags:  append([]cli.Flag{strictFlag(), acceptFlag()}, s.reportFlags(render.FormatMarkdown, render.FormatHTML)...),
		Action: s.matrix,
	}
}

func (s *session) matrix(c *cli.Context) error {
	accepted, err := s.accepted(c, "changes") // a matrix is made of changes
	if err != nil {
		return err
	}
	if !c.Args().Present() {
		all, err := matrix.BuiltIn(accepted)
		if err != nil {
			return err
		}
		return s.out.Matrices(all)
	}
	var versions []*schema.Version
	for _, name := range c.Args().Slice() {
		v, err := s.openVersion(name, schema.OtherProtocol)
		if err != nil {
			return err
		}
		for _, earlier := range versions {
			s.noteUnused(c, accepted, earlier, v)
		}
		versions = append(versions, v)
	}
	m, err := matrix.New(versions, accepted)
	if err != nil {
		return err
	}
	s.failIf(m.Failing())
	s.failIf(c.Bool("strict") && m.Open())
	return s.out.Matrices([]matrix.Matrix{m})
}
