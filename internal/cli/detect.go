package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func (s *session) detectCommand() *cli.Command {
	return &cli.Command{
		Name: "detect", Usage: "find the versions that could have sent some traffic", ArgsUsage: "[INPUT...]",
		Description: `In a capture each address is a sender; all other input counts as one. The exit status
is 1 if a sender contradicts itself, or a PDU decodes in no version.

Example:
  sabpcompat detect testdata/captures/legacy-3.4.0.pcap`,
		Flags:  append(inputFlags(), s.reportFlags()...),
		Action: s.detect,
	}
}

func (s *session) detect(c *cli.Context) error {
	in, err := s.newInputs(c, c.Args().Slice(), nil)
	if err != nil {
		return err
	}
	defer in.close()
	in.takeStations()
	var senders traffic.Tracker
	damaged := 0
	err = in.each(func(p traffic.PDU) error {
		if err := senders.Add(p); err != nil {
			damaged++
			s.out.Unreadable(p, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	s.failIf(damaged > 0)
	if len(senders.All()) == 0 {
		return s.out.NoSender()
	}
	if damaged > 0 {
		what := phrase.Count(damaged, "PDU")
		s.out.Note(input.Note{Text: "passed over " + what + " that could not be read", PassedOver: what})
	}
	for _, sender := range senders.All() {
		s.failIf(len(sender.Detection().Versions) == 0)
		if err := s.out.Sender(sender); err != nil {
			return err
		}
	}
	var args []string
	for _, port := range c.StringSlice("port") {
		args = append(args, "--port", port)
	}
	s.out.NextStep(senders.All(), append(args, c.Args().Slice()...))
	return nil
}
