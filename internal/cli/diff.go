package cli

import (
	"cmp"
	"errors"
	"iter"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

func (s *session) diffCommand() *cli.Command {
	return &cli.Command{
		Name: "diff", Usage: "compare two PDUs, or two lists of them, by meaning", ArgsUsage: "A B",
		Description: `What is only encoding is a note, and exits 0. A version that is not named is detected.

Example:
  sabpcompat diff testdata/samples/write-replace-r99.hex testdata/samples/update-rel13.hex`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("from", "version `V` of A"),
			stringFlag("to", "version `V` of B"),
			stringFlag("release", "version `V` of both"),
		}, inputFlags(), s.reportFlags()),
		Action: s.diff,
	}
}

// diffVersions returns the versions of A and B. One that is not named is nil.
func (s *session) diffVersions(c *cli.Context) (a, b *schema.Version, err error) {
	both, err := s.optionalVersion(c, "release")
	if err != nil {
		return nil, nil, err
	}
	if a, err = s.optionalVersion(c, "from"); err != nil {
		return nil, nil, err
	}
	if b, err = s.optionalVersion(c, "to"); err != nil {
		return nil, nil, err
	}
	a, b = cmp.Or(a, both), cmp.Or(b, both)
	if a != nil && b != nil {
		_, err = compat.NewPair(a, b) // refuses two protocols before anything is read
	} else if named := cmp.Or(a, b); named != nil && named.Protocol().Profile().Partial {
		err = errUndetectable(named.Protocol())
	}
	return a, b, err
}

func (s *session) diff(c *cli.Context) error {
	if c.NArg() != 2 || c.Args().Get(0) == "-" && c.Args().Get(1) == "-" {
		return errors.New("diff takes two inputs, A and B, of which one may be -; see sabpcompat diff --help")
	}
	from, to, err := s.diffVersions(c)
	if err != nil {
		return err
	}
	a, err := s.openDiffSide(c, c.Args().Get(0), from, to)
	if err != nil {
		return err
	}
	defer a.close()
	b, err := s.openDiffSide(c, c.Args().Get(1), to, from)
	if err != nil {
		return err
	}
	defer b.close()

	var comparer traffic.Comparer
	report := s.out.NewDiffReport()
	for {
		first, second := a.next(), b.next()
		if err := cmp.Or(a.err, b.err); err != nil {
			return err
		}
		if first == nil && second == nil {
			break
		}
		if err := report.Add(comparer.Compare(first, second)); err != nil {
			return err
		}
	}
	s.failIf(comparer.Different+comparer.Unread > 0)
	report.Finish(&comparer)
	return nil
}

// diffSide is one of the two inputs, read a PDU at a time.
type diffSide struct {
	in      *inputs
	decoder traffic.Decoder
	pull    func() (traffic.PDU, bool)
	stop    func()
	err     error // that ended the reading
}

var errEnough = errors.New("no more PDUs are wanted")

// openDiffSide opens an input of version v. If that is nil, the other side's version still gives the protocol.
func (s *session) openDiffSide(c *cli.Context, arg string, v, other *schema.Version) (*diffSide, error) {
	in, err := s.newInputs(c, []string{arg}, v)
	if err != nil {
		return nil, err
	}
	if named := cmp.Or(v, other); named != nil {
		in.protocol = named.Protocol()
	}
	side := &diffSide{in: in, decoder: traffic.Decoder{Version: v}}
	if v == nil {
		side.decoder.Senders.Protocol = in.protocol
		if err := in.survey(&side.decoder.Senders); err != nil {
			in.close()
			return nil, err
		}
	}
	side.pull, side.stop = iter.Pull(func(yield func(traffic.PDU) bool) {
		side.err = in.each(func(p traffic.PDU) error {
			if !yield(p) {
				return errEnough
			}
			return nil
		})
	})
	return side, nil
}

// next returns nil at the end of the input.
func (d *diffSide) next() *traffic.Decoded {
	p, ok := d.pull()
	if !ok {
		return nil
	}
	return d.decoder.Decode(p)
}

func (d *diffSide) close() {
	d.stop()
	d.in.close()
}
