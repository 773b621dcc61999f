package cli

import (
	"cmp"
	"errors"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/accept"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/releases"
)

func (s *session) changesCommand() *cli.Command {
	return &cli.Command{
		Name: "changes", Usage: "list every difference between two versions", ArgsUsage: "[V V]",
		Description: `Each change is judged in both directions. It is compatible only if that can be
argued from the two definitions. A new name in an old place is open. All else is
breaking, and the exit status is then 1.

Examples:
  sabpcompat changes 3.4.0 3.5.0 --examples
  sabpcompat changes --from old/ --to new/ --format markdown`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("from", "the first version, `V`"),
			stringFlag("to", "the second version, `V`"),
			boolFlag("examples", "give each breaking change a PDU that shows it"),
			strictFlag(),
			acceptFlag(),
		}, settingFlags(behaviourSetting), s.reportFlags(render.FormatMarkdown, render.FormatHTML)),
		Action: s.changes,
	}
}

func (s *session) changes(c *cli.Context) (err error) {
	list := render.ChangeList{Examples: c.Bool("examples")}
	if err := versionsAsFlags(c); err != nil {
		return err
	}
	if list.From, list.To, err = s.versionPair(c, "from", "to"); err != nil {
		return err
	}
	if list.Accepted, err = s.accepted(c, "changes"); err != nil {
		return err
	}
	behaviour, err := s.behaviour(c, list.From.Protocol())
	if err != nil {
		return err
	}
	if list.Changes, err = compat.ChangesWith(list.From, list.To, behaviour); err != nil {
		return err
	}
	s.failIf(list.Accepted.Failing(list.Changes) > 0)
	s.failIf(c.Bool("strict") && list.Accepted.Unconfirmed(list.Changes) > 0)
	s.noteUnused(c, list.Accepted, list.From, list.To)
	list.Other = inOtherProtocol(c.String("from"), c.String("to"), list.From.Protocol())
	return s.out.Changes(list)
}

// noteUnused names the changed definitions that have not been compared. They are as open as a rename.
func (s *session) noteUnused(c *cli.Context, accepted accept.List, from, to *schema.Version) {
	names := from.UnusedChanges(to)
	if len(names) == 0 {
		return
	}
	s.out.NotCompared(from, to, names)
	s.failIf(c.Bool("strict") && slices.ContainsFunc(names, func(name string) bool { return !accepted.Unused(name) }))
}

// inOtherProtocol returns the changes between two names that name no protocol, in another one that has both. It may be nil.
func inOtherProtocol(from, to string, taken schema.Protocol) *render.ChangeList {
	for _, p := range schema.Protocols() {
		a, errA := releases.Lookup(p.Profile().Prefix + ":" + from)
		b, errB := releases.Lookup(p.Profile().Prefix + ":" + to)
		if p == taken || errA != nil || errB != nil {
			continue
		}
		if changes, err := compat.Changes(a, b); err == nil {
			return &render.ChangeList{From: a, To: b, Changes: changes}
		}
	}
	return nil
}

// versionsAsFlags takes two arguments for --from and --to.
func versionsAsFlags(c *cli.Context) error {
	switch {
	case !c.Args().Present():
		return nil
	case c.NArg() != 2 || c.IsSet("from") || c.IsSet("to"):
		return errors.New("changes takes two versions, as arguments or as --from and --to")
	}
	return cmp.Or(c.Set("from", c.Args().Get(0)), c.Set("to", c.Args().Get(1)))
}
