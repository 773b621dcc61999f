package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func (s *session) checkCommand() *cli.Command {
	return &cli.Command{
		Name: "check", Usage: "say what a receiver does with each PDU", ArgsUsage: "[INPUT...]",
		Description: `The verdicts are ok, ignored, misread and rejected. With --cbc and --rnc (or --mme),
each PDU is judged in its own direction. check also says whether transcoding would mend
a PDU; --strict, --repetition-period and --plmn tell it how you would transcode.
With --strict, a PDU that touches an open rename fails too.

Examples:
  sabpcompat check --cbc rel4 --rnc rel13 testdata/captures/legacy-4.1.0.pcap
  sabpcompat check --from r99 --to rel13 --format junit testdata/samples/write-replace-r99.hex`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("from", "version `V` of the sender, or auto to detect it"),
			stringFlag("to", "version `V` of the receiver"),
		}, linkFlags(", or auto to detect it"), ranFlags(), []cli.Flag{
			&cli.StringFlag{
				Name: "fail-on", Value: "misread",
				Usage: "exit 1 for this `VERDICT` or worse: ignored, misread, rejected, never",
			},
			acceptFlag(),
			boolFlag("verbose", "list each PDU instead of grouping equal findings"),
		}, settingFlags(behaviourSetting), judgingFlags(), inputFlags(), s.reportFlags(render.FormatMarkdown, render.FormatJUnit)),
		Action: s.check,
	}
}

func parseFailOn(name string) (compat.Verdict, error) {
	for v := compat.Ignored; v <= compat.Rejected; v++ {
		if strings.EqualFold(name, v.String()) {
			return v, nil
		}
	}
	if strings.EqualFold(name, "never") {
		return traffic.NeverFail, nil
	}
	return 0, fmt.Errorf("--fail-on %s: use ignored, misread, rejected or never", name)
}

// newChecker reads the flags that say how to judge.
func (s *session) newChecker(c *cli.Context) (checker *traffic.Checker, err error) {
	checker = &traffic.Checker{Answers: new(traffic.Answers)}
	if checker.Options, err = transcodeOptions(c); err != nil {
		return nil, err
	}
	if checker.FailOn, err = parseFailOn(c.String("fail-on")); err != nil {
		return nil, err
	}
	checker.Accepted, err = s.accepted(c, "check")
	return checker, err
}

func (s *session) check(c *cli.Context) error {
	checker, err := s.newChecker(c)
	if err != nil {
		return err
	}
	r, err := s.route(c)
	if err != nil {
		return err
	}
	behaviour, err := s.behaviour(c, r.protocol)
	if err != nil {
		return err
	}
	in, err := s.routedInputs(c, r)
	if err != nil {
		return err
	}
	defer in.close()
	in.originalsOnly = true
	if checker.Router, err = in.router(r); err != nil {
		return err
	}
	if behaviour != nil {
		checker.Router = traffic.Behaving(checker.Router, behaviour)
	}
	var cases *scratch
	if s.out.Format == render.FormatJUnit {
		if cases, err = newScratch(); err != nil {
			return err
		}
		defer cases.discard()
	}

	report := s.out.NewCheckReport(checker, c.Bool("verbose"), cases)
	if report.Grouped() {
		err = in.eachJudged(checker, report.Add)
	} else {
		err = in.each(report.Add)
	}
	if err != nil {
		return err
	}
	s.failIf(checker.Summary.Failed > 0)
	return report.Finish()
}
