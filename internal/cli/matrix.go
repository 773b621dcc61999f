package cli

import (
	"cmp"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/releases"
)

func (s *session) matrixCommand() *cli.Command {
	return &cli.Command{
		Name: "matrix", Usage: "show which versions can talk to which", ArgsUsage: "[V...]",
		Description: `Versions with one wire format share a row. With no argument it shows every built-in
version and exits 0; with versions named, it exits 1 if anything breaks between them.

Example:
  sabpcompat matrix r99 rel4 rel13`,
		Flags:  append([]cli.Flag{acceptFlag()}, outputFlags(formatMarkdown)...),
		Action: s.matrix,
	}
}

func (s *session) matrix(c *cli.Context) error {
	accepted, err := s.acceptance(c)
	if err != nil {
		return err
	}
	sets := [][]*schema.Version{releases.All(schema.SABP), releases.All(schema.SBcAP)}
	if c.Args().Present() {
		var named []*schema.Version
		for _, name := range c.Args().Slice() {
			v, err := s.openVersion(name)
			if err != nil {
				return err
			}
			if !slices.Contains(named, v) {
				named = append(named, v)
			}
		}
		// Oldest first, so that the rule ids are those of an upgrade. Files keep their order, at the end.
		builtIn := slices.Concat(sets...)
		slices.SortStableFunc(named, func(a, b *schema.Version) int {
			return cmp.Compare(uint(slices.Index(builtIn, a)), uint(slices.Index(builtIn, b)))
		})
		sets = [][]*schema.Version{named}
	}
	for i, versions := range sets {
		m, err := newMatrix(versions, accepted)
		if err != nil {
			return err
		}
		for _, row := range m.Cells {
			s.found = s.found || c.Args().Present() && slices.ContainsFunc(row, render.Cell.Failing)
		}
		if i > 0 && s.format != formatJSON {
			s.text.Linef("")
		}
		if err := s.showMatrix(m); err != nil {
			return err
		}
	}
	return nil
}

func newMatrix(versions []*schema.Version, accepted func(compat.Finding) bool) (render.Matrix, error) {
	m := render.Matrix{Groups: compat.Formats(versions)}
	for range m.Groups {
		m.Cells = append(m.Cells, make([]render.Cell, len(m.Groups)))
	}
	for i, senders := range m.Groups {
		for j, receivers := range m.Groups[:i] {
			changes, err := compat.Changes(receivers[0], senders[0])
			if err != nil {
				return m, err
			}
			for _, change := range changes {
				m.Cells[j][i].Add(change.Forward, acceptsChange(accepted, change))
				m.Cells[i][j].Add(change.Backward, acceptsChange(accepted, change))
			}
		}
	}
	return m, nil
}

type matrixRecord struct {
	Senders   []string       `json:"senders"`
	Receivers []string       `json:"receivers"`
	Verdict   compat.Verdict `json:"verdict"`
	Breaking  bool           `json:"breaking"`
	render.Cell
}

func (s *session) showMatrix(m render.Matrix) error {
	switch s.format {
	case formatMarkdown:
		render.MatrixMarkdown(s.out, m)
	case formatJSON:
		for i, row := range m.Cells {
			for j, cell := range row {
				record := matrixRecord{names(m.Groups[i]), names(m.Groups[j]), cell.Verdict(), cell.Verdict() >= compat.Misread, cell}
				if err := s.records.Write(record); err != nil {
					return err
				}
			}
		}
	default:
		s.text.Matrix(m)
	}
	return nil
}
