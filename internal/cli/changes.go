package cli

import (
	"encoding/hex"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func (s *session) changesCommand() *cli.Command {
	return &cli.Command{
		Name: "changes", Usage: "list every difference between two versions",
		Description: `Each change is judged in both directions. One that is misread or rejected in either
is breaking, and the exit status is then 1.

Examples:
  sabpcompat changes --from 3.4.0 --to 3.5.0 --examples
  sabpcompat changes --from old/ --to new/ --format markdown`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("from", "the first version, `V`"), stringFlag("to", "the second version, `V`"),
			boolFlag("examples", "give each breaking change a PDU that shows it"), acceptFlag(),
		}, outputFlags(formatMarkdown)),
		Action: s.changes,
	}
}

type changeRecord struct {
	compat.Change
	From     string          `json:"from"`
	To       string          `json:"to"`
	Accepted bool            `json:"accepted,omitempty"`
	Examples []exampleRecord `json:"examples,omitempty"`
}

type exampleRecord struct {
	From     string         `json:"from"`
	To       string         `json:"to"`
	Hex      string         `json:"hex"`
	Verdict  compat.Verdict `json:"verdict"`
	Sent     string         `json:"sent"`
	Received string         `json:"received"`
}

func (s *session) changes(c *cli.Context) error {
	versions, err := s.versionsOf(c, "from", "to")
	if err != nil {
		return err
	}
	list := render.ChangeList{From: versions[0], To: versions[1], Examples: c.Bool("examples")}
	accepted, err := s.acceptance(c)
	if err != nil {
		return err
	}
	list.Accepted = func(change compat.Change) bool { return acceptsChange(accepted, change) }
	if list.Changes, err = compat.Changes(list.From, list.To); err != nil {
		return err
	}
	s.found = list.Failing() > 0
	switch s.format {
	case formatJSON:
		return s.changeRecords(list)
	case formatMarkdown:
		render.ChangesMarkdown(s.out, list)
	default:
		s.text.Changes(list)
	}
	return nil
}

func (s *session) changeRecords(list render.ChangeList) error {
	for _, change := range list.Changes {
		record := changeRecord{Change: change, From: list.From.String(), To: list.To.String(), Accepted: list.Accepted(change)}
		for _, e := range change.Examples {
			if sent, received := render.Example(e); list.Examples {
				record.Examples = append(record.Examples,
					exampleRecord{e.From.String(), e.To.String(), hex.EncodeToString(e.Data), e.Verdict, sent, received})
			}
		}
		if err := s.records.Write(record); err != nil {
			return err
		}
	}
	return nil
}
