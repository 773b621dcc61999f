package cli

import (
	"encoding/hex"
	"errors"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/internal/render"
)

func (s *session) encodeCommand() *cli.Command {
	return &cli.Command{
		Name: "encode", Usage: "turn JSON into PDUs", ArgsUsage: "[INPUT...]",
		Description: `Takes bare PDUs in X.697 JSON, or the records of decode --format json, one to a
line or indented. PDUs in any other form are checked and written as they are.

Example:
  sabpcompat encode --release rel13 testdata/samples/kill-rel13.json`,
		Flags: slices.Concat([]cli.Flag{
			stringFlag("release", "write the PDUs in version `V`"),
			boolFlag("allow-invalid", "write a PDU with missing, repeated or misordered IEs"),
			outputFileFlag(),
		}, inputFlags(), outputFlags()),
		Action: s.encode,
	}
}

type encodeRecord struct {
	recordHead
	Release  string   `json:"release"`
	Message  string   `json:"message,omitempty"`
	Hex      string   `json:"hex,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

func (s *session) encode(c *cli.Context) error {
	versions, err := s.versionsOf(c, "release")
	if err != nil {
		return err
	}
	r := reading{version: versions[0]}
	in, err := s.newInputs(c, c.Args().Slice(), r.version)
	if err != nil {
		return err
	}
	in.options.PreferJER = true
	out, err := s.newSink(c, in, r.version)
	if err != nil {
		return err
	}
	defer out.discard()
	written, allowInvalid := 0, c.Bool("allow-invalid")
	err = in.each(func(p pdu) error {
		problem := r.decode(p)
		if problem == nil && len(r.warnings) > 0 && !allowInvalid {
			problem = errors.New(strings.Join(r.warnings, "; ") + "; --allow-invalid writes it all the same")
		}
		if err := s.reportEncoded(p, &r, problem); err != nil || problem != nil {
			return err
		}
		written++
		return out.write(p, p.Data)
	})
	if err != nil {
		return err
	}
	if s.format == formatText {
		s.notes.Linef("%s encoded in %s", render.Count(written, "PDU"), render.Version(r.version))
	}
	return out.commit()
}

func (s *session) reportEncoded(p pdu, r *reading, problem error) error {
	record := encodeRecord{recordHead: p.head(), Release: r.version.String(), Message: r.pdu.Name()}
	if problem != nil {
		s.found, record.Error = true, problem.Error()
	} else {
		record.Hex, record.Warnings = hex.EncodeToString(p.Data), r.warnings
	}
	if s.format == formatJSON {
		return s.records.Write(record)
	}
	if problem != nil {
		s.notes.Problem("", true, p.place()+": "+record.Error)
	}
	for _, warning := range record.Warnings {
		s.notes.Problem("", false, p.place()+": "+warning)
	}
	return nil
}
