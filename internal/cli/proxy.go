package cli

import (
	"fmt"
	"log/slog"
	"math"
	"net/netip"
	"os/signal"
	"slices"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/output"
	"github.com/sabpcompat/sabpcompat/internal/proxy"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func (s *session) proxyCommand() *cli.Command {
	return &cli.Command{
		Name: "proxy", Usage: "transcode a live SABP link",
		Description: `SABP has no authentication, so a listen address that is not loopback needs --allow.
The log goes to standard error. SIGTERM and SIGINT finish the PDUs under way and exit 0.

Example:
  sabpcompat proxy --cbc rel13 --rnc r99 --listen-cbc 127.0.0.1:3452 --dial-rnc 192.0.2.7:3452`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("cbc", "version `V` of the CBC"), stringFlag("rnc", "version `V` of the RNC"),
			stringFlag("listen-cbc", "accept the CBC on `ADDR`"), stringFlag("dial-rnc", "and connect it to the RNC at `ADDR`"),
			stringFlag("listen-rnc", "accept the RNC on `ADDR`"), stringFlag("dial-cbc", "and connect it to the CBC at `ADDR`"),
			&cli.StringSliceFlag{Name: "allow", Usage: "accept connections only from this `CIDR` or address"},
			boolFlag("observe", "forward the bytes unchanged, and log what the receiver makes of them"),
			stringFlag("record", "save both sides' traffic in `FILE`.pcapng"),
			stringFlag("metrics", "serve /metrics and /healthz on `ADDR`"),
			&cli.StringFlag{Name: "format", Aliases: []string{"log-format"}, Value: "text", Usage: "`FORMAT` of the log: text, json"},
			numberFlag("max-connections", proxy.DefaultMaxConnections, "accept at most `N` at once"),
			numberFlag("max-pdu-size", core.MaxPDUSize, "close a connection whose PDU is over `OCTETS`"),
			&cli.DurationFlag{Name: "pdu-timeout", Value: proxy.DefaultPDUTimeout, Usage: "`TIME` for a started PDU to arrive, or to be written"},
			&cli.DurationFlag{Name: "dial-timeout", Value: proxy.DefaultDialTimeout, Usage: "`TIME` to reach the other end"},
			&cli.DurationFlag{Name: "drain-timeout", Value: proxy.DefaultDrainTimeout, Usage: "`TIME` for the PDUs under way when a link ends"},
		}, transcodeFlags()),
		Action: s.proxy,
	}
}

func (s *session) proxy(c *cli.Context) error {
	var log *slog.Logger
	queue := proxy.NewLogQueue(s.stderr, func(dropped int) { log.Error("the log's reader stalled", "lines_dropped", dropped) })
	defer queue.Close()
	switch s.out.Format {
	case render.FormatText:
		log = slog.New(slog.NewTextHandler(queue, nil))
	case render.FormatJSON:
		log = slog.New(slog.NewJSONHandler(queue, nil))
		s.out.Notes.Writer = slog.NewLogLogger(slog.NewJSONHandler(s.stderr, nil), slog.LevelWarn).Writer()
	default:
		return fmt.Errorf("--format %s: the log is text or json", s.out.Format)
	}
	config, err := s.proxyConfig(c, log)
	if err != nil {
		return err
	}
	// A log reader that goes away must not take the link down with it.
	signal.Ignore(syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(c.Context, output.EndSignals()...)
	defer stop()
	server, err := proxy.Listen(config)
	if err != nil {
		return err
	}
	server.Serve(ctx)
	return nil
}

func (s *session) proxyConfig(c *cli.Context, log *slog.Logger) (config proxy.Config, err error) {
	config = proxy.Config{
		Log: log, Observe: c.Bool("observe"), Record: c.String("record"), Metrics: c.String("metrics"),
		PDUTimeout: c.Duration("pdu-timeout"), DialTimeout: c.Duration("dial-timeout"), DrainTimeout: c.Duration("drain-timeout"),
	}
	if config.MaxConnections, err = number(c, "max-connections", 1, math.MaxInt32); err != nil {
		return config, err
	}
	if config.MaxPDUSize, err = number(c, "max-pdu-size", 1, core.MaxPDUSize); err != nil {
		return config, err
	}
	if config.CBC, config.RNC, err = s.versionPair(c, "cbc", "rnc"); err != nil {
		return config, err
	}
	if config.Options, err = transcodeOptions(c); err != nil {
		return config, err
	}
	for _, r := range []proxy.Route{
		{From: compat.CBC, Listen: "listen-cbc", Dial: "dial-rnc"}, {From: compat.RAN, Listen: "listen-rnc", Dial: "dial-cbc"},
	} {
		switch listen, dial := c.String(r.Listen), c.String(r.Dial); {
		case listen != "" && dial != "":
			config.Routes = append(config.Routes, proxy.Route{From: r.From, Listen: listen, Dial: dial})
		case listen != "" || dial != "":
			return config, fmt.Errorf("--%s and --%s go together", r.Listen, r.Dial)
		}
	}
	for _, allowed := range c.StringSlice("allow") {
		prefix, err := parsePrefix(allowed)
		if err != nil {
			return config, fmt.Errorf("--allow %s: expected a CIDR such as 192.0.2.0/24, or an address", allowed)
		}
		config.Allow = append(config.Allow, prefix)
	}
	return config, nil
}

func parsePrefix(text string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(text); err == nil {
		return address.Prefix(address.BitLen())
	}
	return netip.ParsePrefix(text)
}
