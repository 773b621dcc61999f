package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"os/signal"
	"path/filepath"
	"slices"
	"sync/atomic"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/journal"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/output"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/probe"
	"github.com/sabpcompat/sabpcompat/internal/record"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/setting"
)

var reportSetting = setting.Spec{Name: "report", Kind: setting.Texts, Usage: "also write the result to `FILE`: .html, .xml, .json, .md or text"}

var probeSettings = slices.Concat([]setting.Spec{
	{Name: "dial", Once: true, Usage: "probe the node at `ADDR`"},
	setting.Transport,
	{Name: "area", Kind: setting.List, Usage: "name this `AREA` in each request"},
	{Name: "id", Default: fmt.Sprint(uint16(probe.DefaultID)), Usage: "the message identifier `N`, which no real message may have"},
	{Name: "with-warnings", Kind: setting.Switch, Usage: "in a lab: also start test warnings, and stop them"},
	{Name: "dry-run", Kind: setting.Switch, Usage: "list the PDUs, and send none"},
	{Name: "live", Kind: setting.Switch, Usage: "allow an address that is not loopback"},
	{Name: "yes", Kind: setting.Switch, Usage: "with --live and --with-warnings, do not ask"},
	{Name: "timeout", Default: "2s", Usage: "`TIME` to connect, and for each answer"},
	{Name: "rate", Default: "20", Usage: "send at most `N` PDUs a second"},
	{Name: "output", Alias: "o", Usage: "save the node's behaviour in `FILE`.json, for --behaviour"},
	reportSetting,
}, setting.Recording)

var probeFormats = []render.Format{render.FormatMarkdown, render.FormatHTML, render.FormatJUnit}

func (s *session) probeCommand() *cli.Command {
	return &cli.Command{
		Name: "probe", Usage: "test an RNC or MME, and find its version",
		Description: "It sends each fault of the specification's error handling, and holds the answer against check. " +
			"Unless --with-warnings is given, no PDU could start a warning or end a real one." + `

Examples:
  sabpcompat probe --release rel13 --area 001-01-1-2 --dry-run
  sabpcompat probe --release rel13 --area 001-01-1-2 --dial 127.0.0.1:3452`,
		Flags: slices.Concat(
			[]cli.Flag{stringFlag("release", "version `V` that the node should have")}, settingFlags(probeSettings), outputFlags(probeFormats...)),
		Action: s.probe,
	}
}

func (s *session) probePlan(c *cli.Context, r *setting.Reader) (*probe.Plan, error) {
	v, err := s.labVersion(c)
	if err != nil {
		return nil, err
	}
	setup := probe.Setup{Version: v, ID: cbs.MessageID(r.Number("id", 0, math.MaxUint16)), WithWarnings: r.Switch("with-warnings")}
	areas := readAreas(r, v.Protocol(), "area", "")
	if len(areas.Areas) != 1 {
		r.Failf("area", "probe needs one --area, which each request names; there is no default")
	}
	if r.Err != nil {
		return nil, r.Err
	}
	for _, warning := range areas.Warnings {
		s.out.Notes.Problem("", false, warning)
	}
	setup.Area = areas.Areas[0]
	return probe.NewPlan(setup)
}

// probeLink reads where the node is, and returns an error unless it may be probed.
func (s *session) probeLink(r *setting.Reader, plan *probe.Plan) (*probe.Link, error) {
	if !r.Has("dial") {
		r.Failf("dial", "probe needs --dial ADDR; there is no default address")
	}
	link := &probe.Link{To: r.Address("dial", plan.Version.Protocol()), Timeout: r.Duration("timeout"), Rate: r.Number("rate", 1, 10_000)}
	if err := cmp.Or(r.Err, node.MaySend(link.To, r.Switch("live"))); err != nil {
		return nil, err
	}
	if !plan.WithWarnings || !r.Switch("live") {
		return link, nil
	}
	s.out.Notes.Problem("", false, fmt.Sprintf("a live node will broadcast test warnings in %s, and they may take the place of others there", plan.Area))
	if ask := s.asker(false); ask != nil && !r.Switch("yes") && !ask(fmt.Sprintf("Probe %s with warnings?", link.To)) {
		return nil, errors.New("nothing was sent, since the answer was not yes")
	}
	return link, nil
}

func (s *session) probe(c *cli.Context) error {
	r := settings(c, probeSettings)
	plan, err := s.probePlan(c, r)
	if err != nil {
		return err
	}
	if r.Switch("dry-run") {
		return s.out.Planned(plan)
	}
	link, err := s.probeLink(r, plan)
	if err != nil {
		return err
	}
	saved := r.Text("output")
	if format := formatOfFile(saved); format != render.FormatJSON && format != render.FormatText {
		return fmt.Errorf("-o %s: that saves the node's behaviour, as JSON; for a page, use --report", saved)
	}
	recording := r.Record()
	if err := cmp.Or(r.Err, checkTargets(c, r, saved, recording.Path)); err != nil {
		return err
	}
	// From here on neither a signal nor a closed pipe may end the process, or a test warning would not be stopped.
	ctx, stop := signal.NotifyContext(c.Context, append(output.EndSignals(), syscall.SIGQUIT)...)
	defer stop()
	signal.Ignore(syscall.SIGPIPE)
	if recording.Path != "" {
		log := journal.New(s.stderr, false)
		defer log.Close()
		link.Recorder = record.Start(recording, log.Logger, new(atomic.Int64))
		defer link.Recorder.Close()
	}
	outcome, err := plan.Run(ctx, link)
	if err != nil {
		return err
	}
	return s.finishProbe(r, outcome, saved)
}

func (s *session) finishProbe(r *setting.Reader, outcome *probe.Outcome, saved string) error {
	if len(outcome.Unstopped) > 0 {
		s.out.Notes.Problem("", false, render.UnstoppedWords(outcome))
	}
	s.failIf(outcome.Conclusion() == probe.Fail || outcome.Cut != nil || outcome.IsLeftOn())
	err := s.showAndReport(r, func(o *render.Output) error { return o.Probed(outcome) })
	switch {
	case saved == "":
		return err
	case outcome.Cut != nil:
		s.out.Notef("%s is not written, since the run ended early", saved)
		return err
	case outcome.IsRuledOut():
		s.failIf(true)
		s.out.Notef("%s is not written, since the node is not of %s; probe it as the version that was found", saved, outcome.Version)
		return err
	}
	note := fmt.Sprintf("Found with %s, as %s. Whatever was not tried is taken to be as the specification says.",
		phrase.Count(len(outcome.Cases), "case"), outcome.Version)
	return cmp.Or(writeFile(saved, outcome.Behaviour.File(note)), err)
}

// checkTargets tries the files of --report and any others before a run, so that its result is not lost to a wrong path.
func checkTargets(c *cli.Context, r *setting.Reader, saved, recorded string) error {
	reports := r.Values["report"].Texts
	for _, path := range reports {
		if format := formatOfFile(path); format != render.FormatText && format != render.FormatJSON && !slices.Contains(probeFormats, format) {
			return fmt.Errorf("--report %s: a probe does not write %s", path, format)
		}
	}
	taken := map[string]bool{}
	for _, path := range slices.Concat(reports, []string{saved, recorded}) {
		switch {
		case path == "":
			continue
		case taken[filepath.Clean(path)], isInput(c, nil, path):
			return fmt.Errorf("%s is named twice; write to another file", path)
		case path == recorded:
			return record.Check(path)
		}
		taken[filepath.Clean(path)] = true
		file, err := output.Create(path)
		if err != nil {
			return err
		}
		file.Discard()
	}
	return nil
}

// showAndReport writes a result to each file of --report, and to standard output.
func (s *session) showAndReport(r *setting.Reader, show func(*render.Output) error) (err error) {
	for _, path := range r.Values["report"].Texts {
		var page bytes.Buffer
		o := render.NewOutput(&page, s.out.Notes)
		o.Format = formatOfFile(path)
		o.Results.Width = render.DefaultWidth
		err = cmp.Or(err, show(o), o.Close(), writeFile(path, page.Bytes()))
	}
	return cmp.Or(err, show(s.out))
}

func writeFile(path string, data []byte) error {
	file, err := output.Create(path)
	if err != nil {
		return err
	}
	if _, err := file.Write(data); err != nil {
		file.Discard()
		return err
	}
	return file.Commit()
}
