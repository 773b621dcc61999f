package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/signal"
	"slices"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/setting"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

var sendSettings = []setting.Spec{
	{Name: "dial", Once: true, Usage: "send to the node at `ADDR`"},
	setting.Transport,
	{Name: "timeout", Default: "5s", Usage: "`TIME` to connect, and for each answer"},
	{Name: "live", Kind: setting.Switch, Usage: "allow an address that is not loopback; a real node alerts the public"},
	{Name: "yes", Kind: setting.Switch, Usage: "with --live, do not ask before a PDU that could do harm"},
	{Name: "allow-invalid", Kind: setting.Switch, Usage: "also send bytes that are not one whole PDU"},
}

func (s *session) sendCommand() *cli.Command {
	return &cli.Command{
		Name: "send", Usage: "send PDUs to a node, and show its answers", ArgsUsage: "[INPUT...]",
		Description: "The PDUs go out as they are, each once the request before has its answer. " +
			"None is ever sent twice. From a capture, only what the CBC sent is taken. " +
			"On a terminal, --live asks before the first PDU that has a public warning identifier, " +
			"no area, Stop-All or Reset." + `

Example:
  sabpcompat send --release rel13 --dial 127.0.0.1:3452 alert.hex`,
		Flags: slices.Concat(
			[]cli.Flag{stringFlag("release", "version `V` of the PDUs and of the answers")},
			settingFlags(sendSettings), inputFlags(), outputFlags()),
		Action: s.send,
	}
}

func (s *session) newSender(c *cli.Context) (*node.Sender, error) {
	v, err := s.version(c, "release")
	if err != nil {
		return nil, err
	}
	r := settings(c, sendSettings)
	if !r.Has("dial") {
		r.Failf("dial", "send needs --dial ADDR; there is no default address")
	}
	sender := &node.Sender{Version: v, To: r.Address("dial", v.Protocol()), Timeout: r.Duration("timeout")}
	sender.Show = func(a traffic.Arrival) error {
		return cmp.Or(s.out.Arrived(a), s.out.Records.Release(), s.stdout.Flush())
	}
	if r.Switch("live") {
		sender.Guard = &node.Guard{Warn: func(text string) { s.out.Notes.Problem("", false, text) }}
		if !r.Switch("yes") {
			sender.Guard.Ask = s.asker(!c.Args().Present() || slices.Contains(c.Args().Slice(), "-"))
		}
	}
	return sender, cmp.Or(r.Err, node.MaySend(sender.To, r.Switch("live")))
}

var errNotOnePDU = errors.New("not sent: it is not one whole PDU; --allow-invalid sends it all the same")

func (s *session) send(c *cli.Context) error {
	sender, err := s.newSender(c)
	if err != nil {
		return err
	}
	in, err := s.newInputs(c, c.Args().Slice(), sender.Version)
	if err != nil {
		return err
	}
	defer in.close()
	in.originalsOnly = true

	run := sending{session: s, sender: sender, allowInvalid: settings(c, sendSettings).Switch("allow-invalid")}
	run.decoder.Version = sender.Version
	run.copies.Version = sender.Version
	// A closed output must be an error that can be told, and not the end of the process.
	signal.Ignore(syscall.SIGPIPE)
	in.outlastsOutput = true
	err = in.each(func(p traffic.PDU) error { return run.take(c.Context, p) })
	return cmp.Or(err, run.finish())
}

// sending is one run of send.
type sending struct {
	*session
	sender       *node.Sender
	allowInvalid bool
	decoder      traffic.Decoder
	copies       traffic.Copies

	others, copied int
	unsent         int // since the output was closed
	firstUnsent    string
}

func (r *sending) take(ctx context.Context, p traffic.PDU) error {
	size, err := core.Size(p.Data)
	isWhole := p.Err == nil && err == nil && size == len(p.Data)
	switch {
	case !isWhole && (!r.allowInvalid || len(p.Data) == 0):
		r.failIf(true)
		_ = r.out.NotSent(p, cmp.Or(p.Err, errNotOnePDU)) // a closed output is seen before the next PDU is sent
		return nil
	case r.copies.IsCopy(p):
		r.copied++
		return nil
	case !r.sender.Sends(p):
		r.others++
		return nil
	case r.isOutputClosed():
		r.unsent++ // nobody would see its answer
		r.firstUnsent = cmp.Or(r.firstUnsent, p.Place())
		return nil
	}
	if decoded := r.decoder.Decode(p); decoded.Err != nil {
		r.out.Notes.Problem("", false, p.Place()+" is sent, but "+decoded.Err.Error())
	}
	if isWhole {
		err = r.sender.Send(ctx, p)
	} else {
		err = r.sender.SendUnframed(ctx, p)
	}
	if r.isOutputClosed() {
		return nil // the rest is read on, to be counted
	}
	return err
}

func (r *sending) isOutputClosed() bool { return r.stdout.Flush() != nil }

func (r *sending) finish() error {
	missing, err := r.sender.Finish()
	if r.others > 0 {
		what := phrase.Count(r.others, "PDU") + " that a CBC did not send"
		r.out.Note(input.Note{Text: "passed over " + what, PassedOver: what})
	}
	if r.copied > 0 {
		what := phrase.Count(r.copied, "request") + " that a proxy passed on"
		r.out.Note(input.Note{Text: "passed over " + what + ", since the input has each on both legs", PassedOver: what})
	}
	if missing > 0 {
		r.out.Notef("%s that was asked for did not come", phrase.Count(missing, "indication"))
	}
	if r.unsent > 0 {
		r.out.Notes.Problem("", true, fmt.Sprintf("the output is closed; sent: %s; not sent: %s, from %s on",
			phrase.Count(r.sender.Sent, "PDU"), phrase.Count(r.unsent, "PDU"), r.firstUnsent))
	}
	r.failIf(r.sender.Failed > 0 || r.sender.Sent == 0)
	return err
}
