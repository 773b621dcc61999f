package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/accept"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func stringFlag(name, usage string) cli.Flag { return &cli.StringFlag{Name: name, Usage: usage} }

func boolFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
}

// outputFlags returns --format, for text, JSON and any others, and --color.
func outputFlags(others ...render.Format) []cli.Flag {
	names := []string{string(render.FormatText), string(render.FormatJSON)}
	for _, f := range others {
		names = append(names, string(f))
	}
	choices := strings.Join(names, ", ")
	validate := func(_ *cli.Context, name string) error {
		if !slices.Contains(names, name) {
			return fmt.Errorf("--format %s: this command writes %s", name, choices)
		}
		return nil
	}
	return []cli.Flag{
		&cli.StringFlag{Name: "format", Value: names[0], Action: validate, Usage: "`FORMAT` of the result: " + choices},
		&cli.StringFlag{
			Name: "color", Value: "auto",
			Usage: "`WHEN` to colour: auto (on a terminal, unless NO_COLOR is set), always, never",
		},
	}
}

func transcodeFlags() []cli.Flag {
	return []cli.Flag{
		boolFlag("strict", "refuse a PDU rather than lose part of it"),
		&cli.IntFlag{
			Name: "repetition-period", DefaultText: "refuse it",
			Usage: "`SECONDS` (1 to 4096) for a Write-Replace that has none",
		},
		stringFlag("plmn", "`MCC-MNC` for the two-octet TAIs of sbcap:8.1.0"),
	}
}

// transcodeOptions reads the flags of transcodeFlags.
func transcodeOptions(c *cli.Context) (compat.Options, error) {
	o := compat.Options{Strict: c.Bool("strict"), RepetitionPeriod: c.Int("repetition-period")}
	if c.IsSet("repetition-period") && (o.RepetitionPeriod < 1 || o.RepetitionPeriod > 4096) {
		return o, fmt.Errorf("--repetition-period %d: expected seconds in 1..4096", o.RepetitionPeriod)
	}
	if c.IsSet("plmn") {
		plmn, err := cbs.ParsePLMN(c.String("plmn"))
		if err != nil {
			return o, fmt.Errorf("--plmn: %w", err)
		}
		o.PLMN = &plmn
	}
	return o, nil
}

func acceptFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "accept", Usage: "show `RULE`, or RULE:FIELD, but do not fail for it"}
}

// accepted reads --accept for one of the library's jobs, and points out a rule of another.
func (s *session) accepted(c *cli.Context, job string) (accept.List, error) {
	list, err := accept.Parse(c.StringSlice("accept"))
	if err != nil {
		return nil, fmt.Errorf("--accept %w", err)
	}
	for _, entry := range list.Foreign(job) {
		s.out.Notef("--accept %s matches nothing here: it is a rule of %s",
			entry.Rule.ID, strings.Join(entry.Rule.Commands, " and "))
	}
	return list, nil
}
