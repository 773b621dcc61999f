package cli

import (
	"cmp"
	"context"
	"os/signal"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/journal"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/output"
	"github.com/sabpcompat/sabpcompat/internal/probe"
	"github.com/sabpcompat/sabpcompat/internal/record"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/setting"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

var simulateSettings = slices.Concat([]setting.Spec{
	{Name: "listen", Once: true, Usage: "accept the CBC on `ADDR`"},
	setting.Transport,
	{Name: "allow", Kind: setting.List, Usage: "accept connections only from this `CIDR` or address"},
	{Name: "area", Kind: setting.List, Usage: "serve this `AREA`; without any, every area is served"},
	{Name: "area-file", Once: true, Usage: "serve the areas in `FILE`: a list, or a spreadsheet's export"},
	{Name: "fail-area", Kind: setting.List, Usage: "fail every request in this `AREA`"},
	{Name: "fail-cause", Usage: "the `CAUSE` of that, by name; without it, that broadcast is not operational"},
	{Name: "delay", Usage: "wait this `TIME` before each answer"},
	{Name: "silent", Kind: setting.Switch, Usage: "carry requests out, and never answer"},
	{Name: "restart", Kind: setting.Switch, Usage: "announce a restart of the areas on the first connection"},
	{Name: "probe", Kind: setting.Switch, Usage: "test the CBC: give each of its requests another odd answer"},
	reportSetting,
}, behaviourSetting, setting.Recording)

func (s *session) simulateCommand() *cli.Command {
	return &cli.Command{
		Name: "simulate", Usage: "stand in for an RNC or MME of any version",
		Description: "It reads PDUs as check says that such a node does, and carries out what it has read. " +
			"Standard output gets a line for each PDU, with the text that phones would show. " +
			"An address that is not loopback needs --allow." + `

Example:
  sabpcompat simulate --release rel13 --listen 127.0.0.1:3452`,
		Flags: slices.Concat(
			[]cli.Flag{stringFlag("release", "be a node of version `V`")}, settingFlags(simulateSettings), outputFlags(probeFormats...)),
		Action: s.simulate,
	}
}

func (s *session) simulate(c *cli.Context) error {
	ctx, stop := signal.NotifyContext(c.Context, output.EndSignals()...)
	defer stop()
	v, err := s.labVersion(c)
	if err != nil {
		return err
	}
	r := settings(c, simulateSettings)
	if !r.Has("listen") {
		r.Failf("listen", "simulate needs --listen ADDR; there is no default address")
	}
	address, allowed := r.Listener(ctx, "listen", v.Protocol(), "allow")
	setup := s.readSetup(r, v)
	recording := r.Record()
	server := &node.Server{Allow: allowed, Delay: r.Duration("delay"), Silent: r.Switch("silent")}
	isProbe := r.Switch("probe")
	if !isProbe && (r.Has("report") || slices.Contains(probeFormats, s.out.Format)) {
		r.Failf("report", "without --probe there is only a log, as text or JSON")
	}
	if isProbe && server.Silent {
		r.Failf("silent", "--probe changes the answers, and --silent has none")
	}
	if err = cmp.Or(r.Err, checkTargets(c, r, "", recording.Path)); err != nil {
		return err
	}
	if setup.Behaviour, err = s.behaviour(c, v.Protocol()); err != nil {
		return err
	}
	if server.StandIn, err = node.NewStandIn(setup); err == nil && r.Switch("restart") {
		server.Greeting, err = server.Restart()
	}
	if err != nil {
		return err
	}
	if server.Listener, err = transport.Listen(ctx, v.Protocol(), address); err != nil {
		return err
	}

	signal.Ignore(syscall.SIGPIPE)
	notes := journal.New(s.stderr, s.out.Format == render.FormatJSON)
	defer notes.Close()
	server.PDUs = notes.Logger // a probe has its result on standard output
	if !isProbe {
		pdus := journal.New(s.results, s.out.Format == render.FormatJSON)
		defer pdus.Close()
		server.PDUs = pdus.Logger
	}
	server.Notes = notes.Logger
	if recording.Path != "" {
		server.Recorder = record.Start(recording, notes.Logger, new(atomic.Int64))
		defer server.Recorder.Close()
	}
	notes.Info("listening", "address", server.Listener.Addr().String(), "release", v.String())
	if isProbe {
		return s.probeCBC(ctx, r, server)
	}
	server.Serve(ctx)
	return nil
}

// probeCBC serves until each case has had a request, or until a signal.
func (s *session) probeCBC(ctx context.Context, r *setting.Reader, server *node.Server) error {
	const lastReply = 2 * time.Second
	p := probe.NewOfCBC(server.Version)
	server.Meddle = p.Meddle
	server.Notes.Info("have the CBC send a request for each case", "cases", p.Cases())
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		select {
		case <-p.Done:
			time.AfterFunc(lastReply+server.Delay, stop)
		case <-ctx.Done():
		}
	}()
	server.Serve(ctx)
	outcome := p.Finish()
	s.failIf(outcome.Conclusion() == probe.Fail || outcome.Requests == 0)
	return s.showAndReport(r, func(o *render.Output) error { return o.ProbedCBC(outcome) })
}

func (s *session) readSetup(r *setting.Reader, v *schema.Version) node.Setup {
	p := v.Protocol()
	name := p.Profile().Refusal.Unavailable
	if r.Has("fail-cause") {
		name = r.Text("fail-cause")
	}
	cause := slices.IndexFunc(p.Causes(), func(known string) bool { return strings.EqualFold(known, name) })
	if cause < 0 {
		r.Failf("fail-cause", "--fail-cause %s: the causes of %s are %s", name, p, strings.Join(p.Causes(), ", "))
	}
	serves, fails := readAreas(r, p, "area", "area-file"), readAreas(r, p, "fail-area", "")
	for _, warning := range slices.Concat(serves.Warnings, fails.Warnings) {
		s.out.Notes.Problem("", false, warning)
	}
	return node.Setup{Version: v, Serves: serves.Areas, Fails: fails.Areas, Cause: uint8(cause)}
}
