package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func (s *session) transcodeCommand() *cli.Command {
	return &cli.Command{
		Name: "transcode", Usage: "convert PDUs from one version to another", ArgsUsage: "[INPUT...]",
		Description: `Writes hex, a PDU to a line, and explains each change on standard error. A PDU
whose meaning cannot be kept is refused. With --cbc and --rnc (or --mme), each PDU
of a two-way capture is written as its receiver needs it.

Examples:
  sabpcompat transcode --from r99 --to rel13 testdata/samples/write-replace-r99.hex
  sabpcompat transcode --from auto --to rel13 old.pcap -o new.pcap`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("from", "version `V` of the input, or auto to detect it"),
			stringFlag("to", "version `V` to write"),
		}, linkFlags(""), ranFlags(), []cli.Flag{
			outputFileFlag(),
			acceptFlag(),
			boolFlag("verbose", "explain every PDU of a long input"),
		}, transcodeFlags(), inputFlags(), outputFlags()),
		Action: s.transcode,
	}
}

func (s *session) transcode(c *cli.Context) error {
	if isAuto(c.String("cbc")) || isAuto(c.String("rnc")) || isAuto(c.String("mme")) {
		return errors.New("transcode must be told each receiver's version; sabpcompat detect helps to find it")
	}
	r, err := s.route(c)
	if err != nil {
		return err
	}
	options, err := transcodeOptions(c)
	if err != nil {
		return err
	}
	accepted, err := s.accepted(c, "transcode")
	if err != nil {
		return err
	}
	if err := accepted.OnlyRenames(); err != nil {
		return fmt.Errorf("--accept %w", err)
	}
	in, err := s.routedInputs(c, r)
	if err != nil {
		return err
	}
	defer in.close()
	pdus, err := s.newSink(c)
	if err != nil {
		return err
	}
	defer pdus.discard()
	router, err := in.router(r)
	if err != nil {
		return err
	}

	transcoder := &traffic.Transcoder{Router: router, To: r.to, Options: options, Accepted: accepted}
	report := render.TranscodeReport{Output: s.out, Transcoder: transcoder, Verbose: c.Bool("verbose")}
	err = in.each(func(p traffic.PDU) error {
		result := transcoder.Transcode(p, report.Brief())
		if err := report.Add(result); err != nil || !result.Written() {
			return err
		}
		return pdus.write(p, result.To, result.Data)
	})
	if err != nil {
		return err
	}
	s.failIf(transcoder.Failed())
	report.Finish(r.words())
	return pdus.commit()
}
