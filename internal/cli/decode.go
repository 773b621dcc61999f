package cli

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func (s *session) decodeCommand() *cli.Command {
	return &cli.Command{
		Name: "decode", Usage: "show PDUs", ArgsUsage: "[INPUT...]",
		Description: `Without --release, each PDU is read in the newest version that fits its sender.

Examples:
  sabpcompat decode --release r99 testdata/samples/write-replace-r99.hex
  sabpcompat decode 00050010000001000f0009000000f11000010002
  tcpdump -U -w - port 3452 | sabpcompat decode`,
		Flags:  slices.Concat([]cli.Flag{stringFlag("release", "read the PDUs in version `V`")}, inputFlags(), outputFlags()),
		Action: s.decode,
	}
}

func (s *session) decode(c *cli.Context) error {
	v, err := s.optionalVersion(c, "release")
	if err != nil {
		return err
	}
	in, err := s.newInputs(c, c.Args().Slice(), v)
	if err != nil {
		return err
	}
	r := reading{version: v}
	return in.each(func(p pdu) error {
		err := r.decode(p)
		s.found = s.found || err != nil
		if s.format == formatJSON {
			return s.records.Write(newDecodeRecord(p, &r, err))
		}
		s.showPDU(p, &r, err)
		return nil
	})
}

func (s *session) showPDU(p pdu, r *reading, err error) {
	if r.pdu.Body().Exists() {
		if p.index > 1 {
			s.text.Linef("")
		}
		route := ""
		if p.Src.IsValid() {
			route = fmt.Sprintf("%s %s > %s", p.Time.UTC().Format("2006-01-02T15:04:05.000000Z"), p.Src, p.Dst)
		}
		s.text.PDU(p.place(), route, &r.pdu)
	}
	if err != nil {
		s.notes.Problem("", true, p.place()+": "+err.Error())
	}
	for _, warning := range r.warnings {
		s.notes.Problem("", false, p.place()+": "+warning)
	}
}

type decodeRecord struct {
	recordHead
	Release  string          `json:"release,omitempty"`
	Inferred bool            `json:"inferred,omitempty"`
	Message  string          `json:"message,omitempty"`
	Hex      string          `json:"hex,omitempty"`
	PDU      json.RawMessage `json:"pdu,omitempty"`
	Text     *string         `json:"text,omitempty"`
	Language string          `json:"language,omitempty"`
	Warnings []string        `json:"warnings,omitempty"`

	// After an error:
	Path      string   `json:"path,omitempty"`
	Offset    *int     `json:"offset,omitempty"`
	Read      []string `json:"read,omitempty"`
	DecodesIn []string `json:"decodes_in,omitempty"`
}

func newDecodeRecord(p pdu, r *reading, err error) decodeRecord {
	record := decodeRecord{recordHead: p.head(), Message: r.pdu.Name(), Hex: hex.EncodeToString(p.Data), Warnings: r.warnings}
	if v := r.pdu.Version(); v != nil {
		record.Release, record.Inferred = v.String(), v.Evidence() == schema.Inferred
	}
	if err == nil {
		record.PDU, _ = r.pdu.MarshalJSON() // it was decoded whole
		if alert, ok := r.pdu.Alert(); ok {
			record.Text, record.Language = &alert.Text, alert.Language
		}
		return record
	}
	record.Error = err.Error()
	if failed, ok := errors.AsType[*decodeError](err); ok {
		record.DecodesIn = names(failed.others)
	}
	if cause, ok := errors.AsType[*core.Error](err); ok && cause.Offset >= 0 {
		record.Path, record.Offset = cause.Path, &cause.Offset
	}
	var tree strings.Builder
	render.Text{Writer: &tree}.Fields("", &r.pdu)
	record.Read = strings.FieldsFunc(tree.String(), func(c rune) bool { return c == '\n' })
	return record
}
