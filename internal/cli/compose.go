package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/setting"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

var composeSettings = []setting.Spec{
	{Name: "id", Once: true, Usage: "message identifier: a number `N`, or a name such as monthly-test"},
	{Name: "text", Once: true, Usage: "the `TEXT` of the warning"},
	{Name: "text-file", Once: true, Usage: "take the text from `FILE`"},
	{Name: "language", Usage: "the text's language `LL`, in two letters"},
	{Name: "area", Kind: setting.List, Usage: "warn this `AREA`: MCC-MNC-LAC-SAC, or MCC-MNC-TAC for SBc-AP"},
	{Name: "area-file", Once: true, Usage: "warn the areas in `FILE`, one to a line"},
	{Name: "everywhere", Kind: setting.Switch, Usage: "warn every cell (SBc-AP)"},
	{Name: "serial", Default: "0x4000", Usage: "serial number `N`; phones show each only once"},
	{Name: "period", Default: "60", Usage: "`SECONDS` between broadcasts"},
	{Name: "count", Default: "1", Usage: "broadcast `N` times; 0 means until stopped"},
	{Name: "etws", Kind: setting.Switch, Usage: "also page the phones, with the ETWS warning type of the identifier"},
	{Name: "replace", Usage: "replace the warning of serial number `N` (SABP)"},
	{Name: "concurrent", Kind: setting.Switch, Usage: "go on the air beside other warnings, not in their place (SBc-AP)"},
	{Name: "indication", Kind: setting.Switch, Usage: "ask the MME where it went out, or was stopped (SBc-AP)"},
	{Name: "stop", Kind: setting.Switch, Usage: "write the Kill or Stop-Warning for the warning"},
}

func (s *session) composeCommand() *cli.Command {
	return &cli.Command{
		Name: "compose", Usage: "write a warning request, or the one that stops it",
		Description: "The text is written in GSM 7-bit if that can say it, and else in UCS-2. " +
			"The names for --id are " + compose.Names() + `.

Example:
  sabpcompat compose --release rel13 --id monthly-test --text Test --area 001-01-1-2`,
		Flags: slices.Concat(
			[]cli.Flag{stringFlag("release", "write the request in version `V`")},
			settingFlags(composeSettings), []cli.Flag{outputFileFlag()}, outputFlags()),
		Action: s.compose,
	}
}

// labVersion opens the version of --release, which must be of SABP or SBc-AP.
func (s *session) labVersion(c *cli.Context) (*schema.Version, error) {
	v, err := s.version(c, "release")
	if err != nil {
		return nil, err
	}
	return v, compose.Supported(v)
}

func (s *session) compose(c *cli.Context) error {
	v, err := s.labVersion(c)
	if err != nil {
		return err
	}
	r := settings(c, composeSettings)
	warning := readWarning(r, v.Protocol())
	if r.Err != nil {
		return r.Err
	}
	data, err := compose.Encode(v, warning)
	if err != nil {
		return err
	}
	request, err := core.Decode(v, data)
	if err != nil {
		return err
	}
	pdus, err := s.newSink(c)
	if err != nil {
		return err
	}
	defer pdus.discard()
	if err := s.out.Composed(request, data, len(warning.Areas)); err != nil {
		return err
	}
	if err := pdus.write(traffic.PDU{Item: new(input.Item)}, v, data); err != nil {
		return err
	}
	return pdus.commit()
}

func readWarning(r *setting.Reader, p schema.Protocol) compose.Warning {
	w := compose.Warning{
		Serial:     cbs.SerialNumber(r.Number("serial", 0, math.MaxUint16)),
		Areas:      readAreas(r, p, "area", "area-file"),
		Everywhere: r.Switch("everywhere"),
		Stop:       r.Switch("stop"),
		Text:       r.Text("text"),
		Language:   strings.ToLower(r.Text("language")),
		Period:     r.Number("period", 0, math.MaxInt32),
		Count:      uint16(r.Number("count", 0, math.MaxUint16)),
		ETWS:       r.Switch("etws"),
		Concurrent: r.Switch("concurrent"),
		Indication: r.Switch("indication"),
	}
	if !r.Has("id") {
		r.Failf("id", "compose needs --id: a number, or one of %s", compose.Names())
	}
	var err error
	w.ID, err = compose.ParseID(r.Text("id"))
	r.Check("id", err)
	if r.Has("replace") {
		w.Replaces = new(cbs.SerialNumber(r.Number("replace", 0, math.MaxUint16)))
	}
	if r.Has("text-file") {
		if r.Has("text") {
			r.Failf("text", "give --text or --text-file, not both")
		}
		w.Text = strings.TrimRight(readTextFile(r, "text-file"), "\n")
	}
	if strings.ContainsRune(w.Text, '\uFFFD') {
		r.Failf("text", "the text is not valid UTF-8, or has lost a character on its way here")
	}
	return w
}

// readAreas reads a repeated flag, and a file if that flag has a name.
func readAreas(r *setting.Reader, p schema.Protocol, flag, fileFlag string) []compose.Area {
	var areas []compose.Area
	for _, text := range r.Values[flag].Texts {
		a, err := compose.ParseArea(p, text)
		r.Check(flag, err)
		areas = append(areas, a)
	}
	if r.Has(fileFlag) {
		listed, err := compose.ParseAreas(p, readTextFile(r, fileFlag))
		if err == nil && len(listed) == 0 {
			err = errors.New("it has no area")
		}
		if err != nil {
			r.Check(fileFlag, fmt.Errorf("%s: %w", r.Text(fileFlag), err))
		}
		areas = append(areas, listed...)
	}
	return compose.Distinct(areas)
}

func readTextFile(r *setting.Reader, flag string) string {
	file, err := os.Open(r.Text(flag))
	var text string
	if err == nil {
		text, err = input.Text(file)
		err = cmp.Or(err, file.Close())
	}
	if err != nil {
		r.Failf(flag, "--%s: %w", flag, err)
	}
	return text
}
