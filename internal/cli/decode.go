package cli

import (
	"errors"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func (s *session) decodeCommand() *cli.Command {
	return &cli.Command{
		Name: "decode", Usage: "show PDUs", ArgsUsage: "[INPUT...]",
		Description: `Without --release, each PDU is read in the version that detect finds likeliest for
its sender. From a pipe, only the PDUs so far can count for that.

It also reads a warning's content with no PDU around it: CB Data, and a modem's +CBM pages.

Examples:
  sabpcompat decode --release r99 testdata/samples/write-replace-r99.hex
  sabpcompat decode 00050010000001000f0009000000f11000010002
  tcpdump -U -w - port 3452 | sabpcompat decode`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("release", "read the PDUs in version `V`"),
			stringFlag("dcs", "data coding scheme `N` of content that has no PDU around it"),
			boolFlag("octets", "show which octets and bits hold each field"),
		}, inputFlags(), s.reportFlags()),
		Action: s.decode,
	}
}

// maxOctetsShown bounds the memory of --octets, which keeps a path for every value.
const maxOctetsShown = 1 << 20

func (s *session) decode(c *cli.Context) error {
	v, err := s.optionalVersion(c, "release")
	if err != nil {
		return err
	}
	in, err := s.newInputs(c, c.Args().Slice(), v)
	if err != nil {
		return err
	}
	defer in.close()
	in.options.Modem = true
	if v == nil {
		in.takeStations()
	}
	scheme, err := contentScheme(c)
	if err != nil {
		return err
	}
	s.out.ShowOctets = c.Bool("octets")
	s.out.Batched = in.rereadable()
	decoder := traffic.Decoder{Version: v, Salvages: true}
	if v == nil && in.rereadable() {
		if err := in.survey(&decoder.Senders); err != nil {
			return err
		}
	}
	return in.each(func(p traffic.PDU) error {
		if content, ok := traffic.ContentOf(p, scheme); ok {
			s.failIf(content.Err != nil)
			return s.out.Content(content)
		}
		if s.out.ShowOctets && p.Err == nil && len(p.Data) > maxOctetsShown {
			p.Data, p.Err = nil, errors.New("--octets shows PDUs of up to 1 MiB; decode this one without it")
		}
		decoded := decoder.Decode(p)
		s.failIf(decoded.Err != nil || decoded.LacksPart)
		return s.out.Decoded(decoded)
	})
}

// contentScheme reads --dcs. It returns nil if that is not given.
func contentScheme(c *cli.Context) (*cbs.Scheme, error) {
	if !c.IsSet("dcs") {
		return nil, nil
	}
	n, err := parseNumber("dcs", c.String("dcs"), 0, math.MaxUint8)
	return new(cbs.Scheme(n)), err
}
