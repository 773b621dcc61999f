package cli

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func (s *session) encodeCommand() *cli.Command {
	return &cli.Command{
		Name: "encode", Usage: "turn JSON into PDUs", ArgsUsage: "[INPUT...]",
		Description: `Takes bare PDUs in X.697 JSON, or the records of decode --format json, one to a
line or indented. PDUs in any other form are checked and written as they are.

Example:
  sabpcompat encode --release rel13 testdata/samples/kill-rel13.json`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("release", "write the PDUs in version `V`; without it, in the one that each record names"),
			boolFlag("allow-invalid", "write a PDU with missing, repeated or misordered IEs"),
			outputFileFlag(),
		}, inputFlags(), outputFlags()),
		Action: s.encode,
	}
}

func (s *session) encode(c *cli.Context) error {
	allowInvalid := c.Bool("allow-invalid")
	v, err := s.optionalVersion(c, "release")
	if err != nil {
		return err
	}
	in, err := s.newInputs(c, c.Args().Slice(), v)
	if err != nil {
		return err
	}
	defer in.close()
	in.options.PreferJER = true
	pdus, err := s.newSink(c)
	if err != nil {
		return err
	}
	defer pdus.discard()

	decoder := traffic.Decoder{Version: v}
	written := 0
	err = in.each(func(p traffic.PDU) error {
		own := cmp.Or(v, p.Version)
		if own == nil && (p.Err == nil || errors.Is(p.Err, input.ErrNoVersion)) {
			return errors.New("encode needs --release, unless each record names a built-in release")
		}
		decoded := decoder.Decode(p)
		if decoded.Err == nil && decoded.Faults > 0 && !allowInvalid {
			faults := strings.Join(decoded.Warnings[:decoded.Faults], "; ")
			decoded.Err = errors.New(faults + "; --allow-invalid writes it all the same")
		}
		s.failIf(decoded.Err != nil)
		if err := s.out.Encoded(decoded, own); err != nil || decoded.Err != nil {
			return err
		}
		written++
		return pdus.write(p, own, p.Data)
	})
	if err != nil {
		return err
	}
	s.out.EncodeSummary(written, v)
	return pdus.commit()
}
