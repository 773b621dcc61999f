package cli

import (
	"cmp"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/report"
)

func (s *session) reportCommand() *cli.Command {
	return &cli.Command{
		Name: "report", Usage: "tell what became of each request on a link", ArgsUsage: "[INPUT...]",
		Description: `It pairs each request with its answer, follows each warning, and ends with what to do.
A version that is not named is detected. It concludes ok, open (something may be wrong,
or was not looked at) or trouble. The exit status is 1 for trouble, and with --strict
for open too.

Examples:
  sabpcompat report testdata/samples/link.pcap
  sabpcompat report --cbc rel4 --rnc rel13 link.pcap -o report.html`,
		Flags: slices.Concat(linkFlags(", if it is known"), judgingFlags(), inputFlags(),
			s.reportFlags(render.FormatMarkdown, render.FormatHTML)),
		Action: s.report,
	}
}

func (s *session) report(c *cli.Context) error {
	options, err := transcodeOptions(c)
	if err != nil {
		return err
	}
	link, err := s.link(c)
	if err != nil {
		return err
	}
	in, err := s.routedInputs(c, link)
	if err != nil {
		return err
	}
	defer in.close()
	parties, err := in.parties(link)
	if err != nil {
		return err
	}

	story := report.New(parties, options)
	if s.out.Format == render.FormatJSON {
		story.Emit = s.out.Exchange
	}
	var ends []time.Time // another goroutine may add to it, until the reading is over
	in.options.Ended = func(t time.Time) { ends = append(ends, t) }
	err = in.eachJudged(story.Checks.Checker(), story.Add)
	for _, end := range ends {
		story.EndsAt(end)
	}
	if err = cmp.Or(err, story.Finish()); err != nil {
		return err
	}
	conclusion := story.Conclusion(s.out.HasPassedOver())
	s.failIf(conclusion == report.Trouble)
	s.failIf(conclusion == report.Open && options.Strict)
	var names []string
	for _, src := range in.sources {
		names = append(names, src.name)
	}
	return s.out.Report(story, names)
}
