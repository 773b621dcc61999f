package cli

import (
	"cmp"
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
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/setting"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

var composeSettings = []setting.Spec{
	{Name: "id", Once: true, Usage: "message identifier: a number `N`, or a name such as monthly-test"},
	{Name: "text", Once: true, Usage: "the `TEXT` of the warning"},
	{Name: "text-file", Once: true, Usage: "take the text from `FILE`"},
	{Name: "language", Usage: "the text's language `LL`, in two letters"},
	{Name: "area", Kind: setting.List, Usage: "warn this `AREA`: MCC-MNC-LAC-SAC, or MCC-MNC-TAC for SBc-AP"},
	{Name: "area-file", Once: true, Usage: "warn the areas in `FILE`: a list, or a spreadsheet's export"},
	{Name: "polygon", Kind: setting.Texts, Usage: "show it only within `\"LAT,LON LAT,LON ...\"` (SBc-AP)"},
	{Name: "circle", Kind: setting.Texts, Usage: "show it only within `\"LAT,LON KM\"` (SBc-AP)"},
	{Name: "everywhere", Kind: setting.Switch, Usage: "warn every cell (SBc-AP)"},
	{Name: "serial", Usage: "serial number `N`; phones show each only once (default: 0x4000, and 0x7000 in ETWS)"},
	{Name: "period", Default: "60", Usage: "`SECONDS` between broadcasts"},
	{Name: "count", Default: "1", Usage: "broadcast `N` times; 0 means until stopped"},
	{Name: "etws", Kind: setting.Switch, Usage: "also page the phones, with the ETWS warning type of the identifier"},
	{Name: "replace", Usage: "replace the warning of serial number `N` (SABP)"},
	{Name: "concurrent", Kind: setting.Switch, Usage: "go on the air beside other warnings; on, unless it is ETWS (SBc-AP)"},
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
	warning, doubts := readWarning(r, v.Protocol())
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
	if err := s.out.Composed(render.Composition{Asked: warning, Data: data, PDU: request, Warnings: doubts}); err != nil {
		return err
	}
	if err := pdus.write(traffic.PDU{Item: new(input.Item)}, v, data); err != nil {
		return err
	}
	return pdus.commit()
}

// readWarning also returns what the user should look at twice.
func readWarning(r *setting.Reader, p schema.Protocol) (compose.Warning, []string) {
	areas := readAreas(r, p, "area", "area-file")
	w := compose.Warning{
		Serial:     readSerial(r, "serial"),
		Replaces:   readSerial(r, "replace"),
		Areas:      areas.Areas,
		Everywhere: r.Switch("everywhere"),
		Stop:       r.Switch("stop"),
		Text:       readText(r),
		Language:   strings.ToLower(r.Text("language")),
		Period:     r.Number("period", 0, math.MaxInt32),
		Count:      uint16(r.Number("count", 0, math.MaxUint16)),
		ETWS:       r.Switch("etws"),
		Indication: r.Switch("indication"),
	}
	if !r.Has("id") {
		r.Failf("id", "compose needs --id: a number, or one of %s", compose.Names())
	}
	var err error
	w.ID, err = compose.ParseID(r.Text("id"))
	r.Check("id", err)
	if r.Has("concurrent") {
		w.Concurrent = new(r.Switch("concurrent"))
	}
	var doubts []string
	w.Shapes, doubts = readShapes(r)
	return w, slices.Concat(areas.Warnings, doubts, w.Doubts())
}

func readSerial(r *setting.Reader, flag string) *cbs.SerialNumber {
	if !r.Has(flag) {
		return nil
	}
	return new(cbs.SerialNumber(r.Number(flag, 0, math.MaxUint16)))
}

func readText(r *setting.Reader) *string {
	switch {
	case r.Has("text") && r.Has("text-file"):
		r.Failf("text", "give --text or --text-file, not both")
	case r.Has("text"):
		return new(r.Text("text"))
	case r.Has("text-file"):
		return new(strings.TrimRight(readTextFile(r, "text-file"), "\n"))
	}
	return nil
}

func readShapes(r *setting.Reader) (shapes []cbs.Shape, doubts []string) {
	for _, text := range r.Values["polygon"].Texts {
		shape, closed, err := compose.ParsePolygon(text)
		r.Check("polygon", err)
		if !closed && err == nil {
			doubts = append(doubts, fmt.Sprintf("a polygon does not end where it starts, at %s, and is closed", shape.Polygon[0]))
		}
		shapes = append(shapes, shape)
	}
	for _, text := range r.Values["circle"].Texts {
		shape, err := compose.ParseCircle(text)
		r.Check("circle", err)
		shapes = append(shapes, shape)
	}
	return shapes, doubts
}

// readAreas reads a repeated flag, and a file if that flag has a name.
func readAreas(r *setting.Reader, p schema.Protocol, flag, fileFlag string) *compose.AreaReader {
	areas := &compose.AreaReader{Protocol: p}
	for _, text := range r.Values[flag].Texts {
		r.Check(flag, areas.Add(text))
	}
	if r.Has(fileFlag) {
		if err := areas.AddFile(readTextFile(r, fileFlag)); err != nil {
			r.Check(fileFlag, fmt.Errorf("%s: %w", r.Text(fileFlag), err))
		}
	}
	return areas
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
