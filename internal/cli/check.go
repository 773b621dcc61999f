package cli

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

func (s *session) checkCommand() *cli.Command {
	return &cli.Command{
		Name: "check", Usage: "say what a receiver does with each PDU", ArgsUsage: "[INPUT...]",
		Description: `The verdicts are ok, ignored, misread and rejected. With --cbc and --rnc (or --mme),
each PDU is judged in its own direction. The transcode flags are those of a repair.

Examples:
  sabpcompat check --cbc rel4 --rnc rel13 testdata/captures/legacy-4.1.0.pcap
  sabpcompat check --from r99 --to rel13 --format junit testdata/samples/write-replace-r99.hex`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("from", "version `V` of the sender, or auto to detect it"), stringFlag("to", "version `V` of the receiver"),
			stringFlag("cbc", "version `V` of the CBC"), stringFlag("rnc", "version `V` of the RNC"), stringFlag("mme", "version `V` of the MME"),
			&cli.StringFlag{Name: "fail-on", Value: "misread", Usage: "exit 1 for this `VERDICT` or worse: ignored, misread, rejected, never"},
			acceptFlag(), boolFlag("verbose", "list each PDU instead of grouping equal findings"),
		}, transcodeFlags(), inputFlags(), outputFlags(formatMarkdown, formatJUnit)),
		Action: s.check,
	}
}

// never is a verdict that no PDU reaches.
const never = compat.Rejected + 1

func parseFailOn(name string) (compat.Verdict, error) {
	for v := compat.Ignored; v < never; v++ {
		if strings.EqualFold(name, v.String()) {
			return v, nil
		}
	}
	if strings.EqualFold(name, "never") {
		return never, nil
	}
	return 0, fmt.Errorf("--fail-on %s: use ignored, misread, rejected or never", name)
}

// judge checks one PDU, and returns the pair in which it did, if any.
type judge func(p pdu, result *compat.Checked, o compat.Options) (*compat.Pair, error)

func (s *session) check(c *cli.Context) error {
	report, err := s.newCheckReport(c)
	if err != nil {
		return err
	}
	defer report.close()
	var in *inputs
	if c.IsSet("cbc") || c.IsSet("rnc") || c.IsSet("mme") {
		in, report.judge, err = s.judgeLink(c)
	} else {
		in, report.judge, err = s.judgeOneWay(c)
	}
	if in != nil {
		defer in.close()
	}
	if err != nil {
		return err
	}
	if err := in.each(report.add); err != nil {
		return err
	}
	return report.finish()
}

func (s *session) judgeOneWay(c *cli.Context) (*inputs, judge, error) {
	from, to, err := s.fromAndTo(c)
	if err != nil {
		return nil, nil, err
	}
	in, err := s.newInputs(c, c.Args().Slice(), from)
	if err != nil {
		return nil, nil, err
	}
	pairsOf, err := in.pairsTo(from, to)
	return in, func(p pdu, result *compat.Checked, o compat.Options) (*compat.Pair, error) {
		pairs := pairsOf(p)
		err := pairs.Check(result, p.Data, o)
		if len(pairs) == 0 {
			return nil, err
		}
		return pairs[0], err
	}, err
}

func (s *session) judgeLink(c *cli.Context) (*inputs, judge, error) {
	flag, wrong := "rnc", schema.SBcAP
	if c.IsSet("mme") {
		flag, wrong = "mme", schema.SABP
	}
	if c.IsSet("from") || c.IsSet("to") || c.IsSet("rnc") && c.IsSet("mme") {
		return nil, nil, errors.New("give --from and --to, or --cbc with one of --rnc and --mme")
	}
	versions, err := s.versionsOf(c, "cbc", flag)
	if err != nil {
		return nil, nil, err
	}
	l := &link{sides: map[netip.AddrPort]compat.Side{}}
	if l.down, err = compat.NewPair(versions[0], versions[1]); err != nil {
		return nil, nil, err
	}
	if versions[1].Protocol() == wrong {
		return nil, nil, fmt.Errorf("--%s %s is a version of %s: an RNC speaks SABP, and an MME SBc-AP, whose versions are named as in sbcap:9.3.0", flag, versions[1], wrong)
	}
	if l.up, err = compat.NewPair(versions[1], versions[0]); err != nil {
		return nil, nil, err
	}
	in, err := s.newInputs(c, c.Args().Slice(), nil)
	if err == nil {
		in.protocol = versions[0].Protocol()
	}
	return in, l.judge, err
}
