package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/releases"
)

type format string

const (
	formatText     format = "text"
	formatJSON     format = "json"
	formatMarkdown format = "markdown"
	formatJUnit    format = "junit"
)

// outputFlags returns --format, for text, JSON and any others, and --color.
func outputFlags(others ...format) []cli.Flag {
	names := []string{string(formatText), string(formatJSON)}
	for _, f := range others {
		names = append(names, string(f))
	}
	choices := strings.Join(names, ", ")
	return []cli.Flag{
		&cli.StringFlag{Name: "format", Value: names[0], Usage: "`FORMAT` of the result: " + choices,
			Action: func(_ *cli.Context, name string) error {
				if !slices.Contains(names, name) {
					return fmt.Errorf("--format %s: this command writes %s", name, choices)
				}
				return nil
			}},
		&cli.StringFlag{Name: "color", Value: "auto", Usage: "`WHEN` to colour: auto (on a terminal, unless NO_COLOR is set), always, never"},
	}
}

func inputFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "input", Value: string(input.Auto), Usage: "`FORM` of the input: " + input.Forms},
		&cli.IntSliceFlag{Name: "port", Usage: "also read this `PORT` of a capture"},
	}
}

func transcodeFlags() []cli.Flag {
	return []cli.Flag{
		boolFlag("strict", "refuse a PDU rather than lose part of it"),
		&cli.IntFlag{Name: "repetition-period", Usage: "`SECONDS` (1 to 4096) for a Write-Replace that has none", DefaultText: "refuse it"},
		stringFlag("plmn", "`MCC-MNC` for the two-octet TAIs of sbcap:8.1.0"),
	}
}

func stringFlag(name, usage string) cli.Flag { return &cli.StringFlag{Name: name, Usage: usage} }

func boolFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
}

func outputFileFlag() cli.Flag {
	return &cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write to `FILE`: .bin, .pcap, .pcapng, or else hex"}
}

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

// openVersion opens a version, and says so if it is inferred.
func (s *session) openVersion(name string) (*schema.Version, error) {
	v, err := releases.Open(name)
	if _, ok := errors.AsType[*releases.UnknownVersionError](err); ok {
		return nil, fmt.Errorf("%w. For any other, give the path of its ASN.1 in place of the name: an .asn file (./vendor.asn), "+
			"a folder of modules or the specification saved as text. To find a node's version from its traffic, run sabpcompat detect", err)
	} else if err != nil {
		return nil, err
	}
	if v.Evidence() == schema.Inferred {
		s.notes.Linef("note: version %s is inferred: its changes are certain, but the version that brought each is read from the change history", v)
	}
	if v.Protocol() == schema.OtherProtocol {
		s.notes.Linef("note: %s is neither SABP nor SBc-AP, so no rule about content or areas applies to it", v)
	}
	return v, nil
}

// versionsOf opens the versions that some flags name. Each must be given.
func (s *session) versionsOf(c *cli.Context, flags ...string) ([]*schema.Version, error) {
	versions := make([]*schema.Version, len(flags))
	for i, flag := range flags {
		if c.String(flag) == "" {
			return nil, fmt.Errorf("%s needs --%s; see %s --help", c.Command.Name, flag, c.Command.HelpName)
		}
		if isAuto(c.String(flag)) {
			return nil, fmt.Errorf("--%s cannot be auto here, as --from of transcode and check can; sabpcompat detect finds a node's version", flag)
		}
		var err error
		if versions[i], err = s.openVersion(c.String(flag)); err != nil {
			return nil, fmt.Errorf("--%s: %w", flag, err)
		}
	}
	return versions, nil
}

// optionalVersion returns nil if the flag is not given, or is "auto".
func (s *session) optionalVersion(c *cli.Context, flag string) (*schema.Version, error) {
	if !c.IsSet(flag) || isAuto(c.String(flag)) {
		return nil, nil
	}
	versions, err := s.versionsOf(c, flag)
	if err != nil {
		return nil, err
	}
	return versions[0], nil
}

func isAuto(name string) bool { return strings.EqualFold(name, "auto") }
