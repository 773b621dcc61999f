package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/accept"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func stringFlag(name, usage string) cli.Flag { return &cli.StringFlag{Name: name, Usage: usage} }

func boolFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
}

// numberFlag returns a flag for number. urfave/cli's own would read 060 as octal.
func numberFlag(name string, value int, usage string) cli.Flag {
	text := strconv.Itoa(value)
	return &cli.StringFlag{Name: name, Value: text, DefaultText: text, Usage: usage}
}

// number reads a flag that holds a number. It returns 0 if the flag is not given and has no default.
func number(c *cli.Context, flag string, least, most int) (int, error) {
	if !c.IsSet(flag) && c.String(flag) == "" {
		return 0, nil
	}
	return parseNumber(flag, c.String(flag), least, most)
}

// parseNumber reads decimal digits, whatever zeros lead them, or hex after 0x.
func parseNumber(flag, text string, least, most int) (int, error) {
	n, err := phrase.ParseNumber(text, least, most)
	if err != nil {
		return 0, fmt.Errorf("--%s %w", flag, err)
	}
	return n, nil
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
		stringFlag("repetition-period", "`SECONDS` (1 to 4096) for a Write-Replace that has none"),
		stringFlag("plmn", "`MCC-MNC` for the two-octet TAIs of sbcap:8.1.0"),
	}
}

// transcodeOptions reads the flags of transcodeFlags.
func transcodeOptions(c *cli.Context) (compat.Options, error) {
	period, err := number(c, "repetition-period", 1, 4096)
	o := compat.Options{Strict: c.Bool("strict"), RepetitionPeriod: period}
	if err != nil {
		return o, err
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
