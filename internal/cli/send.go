package cli

import (
	"cmp"
	"errors"
	"slices"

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
	{Name: "timeout", Default: "5s", Usage: "`TIME` to connect, and for each answer"},
	{Name: "live", Kind: setting.Switch, Usage: "allow an address that is not loopback; a real node alerts the public"},
	{Name: "yes", Kind: setting.Switch, Usage: "with --live, do not ask before a PDU that could do harm"},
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

var errNotOnePDU = errors.New("not sent: it is not one whole PDU")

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

	decoder := traffic.Decoder{Version: sender.Version}
	others := 0
	err = in.each(func(p traffic.PDU) error {
		if size, err := core.Size(p.Data); p.Err != nil || err != nil || size != len(p.Data) {
			s.failIf(true)
			return s.out.NotSent(p, cmp.Or(p.Err, errNotOnePDU))
		}
		if !sender.Sends(p) {
			others++
			return nil
		}
		if decoded := decoder.Decode(p); decoded.Err != nil {
			s.out.Notes.Problem("", false, p.Place()+" is sent, but "+decoded.Err.Error())
		}
		return sender.Send(c.Context, p)
	})
	missing, finishErr := sender.Finish()
	if others > 0 {
		what := phrase.Count(others, "PDU") + " that a CBC did not send"
		s.out.Note(input.Note{Text: "passed over " + what, PassedOver: what})
	}
	if missing > 0 {
		s.out.Notef("%s that was asked for did not come", phrase.Count(missing, "indication"))
	}
	s.failIf(sender.Failed > 0 || sender.Sent == 0)
	return cmp.Or(err, finishErr)
}
