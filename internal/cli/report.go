package cli

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/report"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func (s *session) reportCommand() *cli.Command {
	return &cli.Command{
		Name: "report", Usage: "tell what became of each request on a link", ArgsUsage: "[INPUT...]",
		Description: `It pairs each request with its answer, follows each warning, and ends with what to do.
Where the input has S1AP or NGAP, it follows a warning on to each base station. Several
captures are read side by side. A version that is not named is detected.

It concludes ok, open (something may be wrong, or was not looked at) or trouble. The exit
status is 1 for trouble, and with --strict for open too.

Examples:
  sabpcompat report testdata/samples/link.pcap
  sabpcompat report --cbc rel4 --rnc rel13 link.pcap -o report.html
  sabpcompat report sbc.pcap s1.pcap`,
		Flags: slices.Concat(linkFlags(", if it is known"), []cli.Flag{
			stringFlag("enb", "version `V` of the eNBs' S1AP, if it is known"),
			stringFlag("gnb", "version `V` of the gNBs' NGAP, if it is known"),
		}, judgingFlags(), inputFlags(), s.reportFlags(render.FormatMarkdown, render.FormatHTML)),
		Action: s.report,
	}
}

const manyNodes = 5000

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
	parties, err := s.surveyHops(c, in, link)
	if err != nil {
		return err
	}

	if len(parties.All()) > manyNodes {
		// What is known of each node stays to the end, and the collector would double that.
		defer debug.SetGCPercent(debug.SetGCPercent(30))
	}
	story := report.New(parties, options)
	story.Shifts = in.align()
	if s.out.Format == render.FormatJSON {
		story.Emit = s.out.Exchange
	}
	ends := map[string]time.Time{} // another goroutine may add to it, until the reading is over
	in.ended = func(source string, at time.Time) { ends[source] = at }
	in.other = story.AddOther
	err = in.eachJudged(story.Checks.Checker(), story.Add)
	for source, at := range ends {
		story.CaptureEndsAt(source, at)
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

// surveyHops reads the inputs once, to find the nodes of the link and of the hop after it.
func (s *session) surveyHops(c *cli.Context, in *inputs, link route) (*traffic.Tracker, error) {
	parties, err := traffic.NewTracker(link.from, link.to, link.protocol)
	if err != nil {
		return nil, err
	}
	in.takeStations()
	in.sieve.Supplied = map[schema.Protocol]*schema.Version{}
	parties.Stations = map[schema.Protocol]*schema.Version{}
	for _, flag := range []string{"enb", "gnb"} {
		v, err := s.optionalVersion(c, flag)
		protocol := schema.ProtocolOfNode(flag)
		switch {
		case err != nil:
			return nil, err
		case v != nil && v.Protocol() != protocol:
			return nil, fmt.Errorf("%s is a version of %s, and --%s is for %s", v, v.Protocol(), flag, protocol)
		case isWholeOfPartial(v):
			in.sieve.Supplied[protocol] = v
		}
		parties.Stations[protocol] = v
	}
	for _, src := range in.sources {
		if len(in.sources) > 1 {
			src.span = new(traffic.Span)
		}
	}
	in.other = func(*input.Item) { parties.HasOtherTraffic = true }
	return parties, in.survey(parties)
}

// align puts the inputs on one clock and in the order of time, once they have been surveyed.
func (in *inputs) align() (shifts []report.Shift) {
	if len(in.sources) == 1 {
		return nil
	}
	var spans []*traffic.Span
	numbered := 0
	for _, src := range in.sources {
		spans = append(spans, src.span)
		src.numbered = numbered
		numbered += src.span.PDUs
	}
	traffic.Align(spans)
	in.isByTime = traffic.IsInterleaved(spans)
	for _, src := range in.sources {
		if src.span.Shift != 0 {
			shifts = append(shifts, report.Shift{Source: src.name, By: src.span.Shift})
		}
	}
	return shifts
}
