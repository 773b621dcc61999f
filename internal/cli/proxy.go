package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/internal/journal"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/proxy"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func (s *session) proxyCommand() *cli.Command {
	return &cli.Command{
		Name: "proxy", Usage: "transcode live links of SABP or SBc-AP",
		Description: `Neither protocol has authentication, so a listen address that is not loopback needs --allow-cbc or --allow-rnc. ` +
			`In SBc-AP, ADDR may have several addresses: 192.0.2.5,198.51.100.5:29168. The log goes to standard error. ` +
			`SIGTERM and SIGINT forward no new request, deliver the answers owed and exit 0. SIGHUP reopens a record that has been moved, and reloads --config.

Examples:
  sabpcompat proxy --config testdata/samples/links.yaml --check
  sabpcompat proxy --cbc rel13 --rnc r99 \
    --listen-cbc 127.0.0.1:3452 --dial-rnc 192.0.2.7:3452`,
		Flags: slices.Concat([]cli.Flag{
			&cli.GenericFlag{Name: "config", Value: new(once), Usage: "run the links of this YAML `FILE`"},
			boolFlag("check", "only check the settings, and open no port"),
		}, settingFlags(proxy.Settings)),
		Action: s.proxy,
	}
}

func (s *session) proxy(c *cli.Context) error {
	outlastsHangUp := signal.Ignored(syscall.SIGHUP) // as under nohup
	// A signal that comes early must not find the default, which ends the process.
	reload := make(chan os.Signal, 1)
	signal.Notify(reload, syscall.SIGHUP)
	defer signal.Stop(reload)
	ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
	defer stop()

	config, notes, err := loadProxy(ctx, c)
	if faults, ok := errors.AsType[*proxy.FileError](err); ok && len(faults.Lines()) > 1 {
		for _, line := range faults.Lines() {
			s.out.Notes.Problem("", true, line)
		}
		return fmt.Errorf("%s has %s", faults.Path, phrase.Count(len(faults.Lines()), "fault"))
	}
	if err != nil {
		return err
	}
	if c.Bool("check") {
		for _, note := range notes {
			s.out.Notes.Linef("%s", note)
		}
		s.out.Results.Linef("ok: %s", phrase.Count(len(config.Links), "link"))
		return nil
	}

	signal.Ignore(syscall.SIGPIPE) // a log reader that goes away must not take the links down with it
	log := journal.New(s.stderr, config.JSONLog)
	defer log.Close()
	server, err := proxy.Start(ctx, config, log)
	if err != nil {
		return err
	}
	defer server.Stop()
	for _, note := range notes {
		log.Warn(note)
	}
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-reload:
		}
		isReopened := server.ReopenRecords()
		switch {
		case c.IsSet("config"):
			_ = server.Reload(ctx, func() (proxy.Config, error) { // it logs how that went
				config, _, err := loadProxy(ctx, c)
				return config, err
			})
		case !isReopened && !outlastsHangUp:
			return nil // the terminal has gone
		}
	}
}

// loadProxy reads the flags and the file. It holds back the notes on versions, which go in the log.
func loadProxy(ctx context.Context, c *cli.Context) (config proxy.Config, notes []string, err error) {
	var held bytes.Buffer
	quiet := &session{out: render.NewOutput(&held, &held)}
	flags := settings(c, proxy.Settings).Values
	if c.IsSet("config") {
		config, err = proxy.Load(ctx, c.String("config"), flags, quiet.openVersion)
	} else {
		config, err = proxy.Configure(ctx, flags, quiet.openVersion)
	}
	for line := range strings.Lines(held.String()) {
		if line = strings.TrimSpace(line); !slices.Contains(notes, line) {
			notes = append(notes, line)
		}
	}
	return config, notes, err
}
