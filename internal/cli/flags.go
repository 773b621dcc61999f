package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/accept"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/setting"
)

func stringFlag(name, usage string) cli.Flag { return &cli.StringFlag{Name: name, Usage: usage} }

func boolFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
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

func transcodeFlags() []cli.Flag { return settingFlags(setting.Transcoding) }

// judgingFlags are those of transcodeFlags, for a command whose --strict also decides its exit status.
func judgingFlags() []cli.Flag {
	specs := slices.Clone(setting.Transcoding)
	strict := slices.IndexFunc(specs, func(spec setting.Spec) bool { return spec.Name == "strict" })
	specs[strict].Usage = "exit 1 for an open result too, and count a lossy repair as none"
	return settingFlags(specs)
}

// transcodeOptions reads the flags of transcodeFlags.
func transcodeOptions(c *cli.Context) (compat.Options, error) {
	r := settings(c, setting.Transcoding)
	options := r.Options()
	return options, r.Err
}

func strictFlag() cli.Flag { return boolFlag("strict", "exit 1 for an open result too") }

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
