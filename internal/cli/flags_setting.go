package cli

import (
	"errors"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/internal/setting"
)

// once is the value of a flag that must not be repeated, since the last would silently win.
type once struct {
	text  string
	given bool
}

func (o *once) String() string { return o.text }

func (o *once) Set(text string) error {
	if o.given && text != o.text {
		return errors.New("it is given twice, and takes one value")
	}
	o.text = text
	o.given = true
	return nil
}

// texts is the value of a flag that may be repeated, and that is not split at commas.
type texts []string

func (t *texts) String() string { return strings.Join(*t, "; ") }

func (t *texts) Set(text string) error {
	*t = append(*t, text)
	return nil
}

// settingFlags returns a flag for each setting.
func settingFlags(specs []setting.Spec) []cli.Flag {
	var flags []cli.Flag
	for _, spec := range specs {
		switch {
		case spec.Kind == setting.Switch:
			flags = append(flags, boolFlag(spec.Name, spec.Usage))
		case spec.Kind == setting.List:
			flags = append(flags, &cli.StringSliceFlag{Name: spec.Name, Usage: spec.Usage})
		case spec.Kind == setting.Texts:
			flags = append(flags, &cli.GenericFlag{Name: spec.Name, Usage: spec.Usage, Value: new(texts)})
		case spec.Alias != "":
			flags = append(flags, &cli.StringFlag{
				Name: spec.Name, Aliases: []string{spec.Alias}, Usage: spec.Usage, DefaultText: spec.Default,
			})
		case spec.Once:
			flags = append(flags, &cli.GenericFlag{Name: spec.Name, Usage: spec.Usage, Value: new(once)})
		default:
			flags = append(flags, &cli.StringFlag{Name: spec.Name, Usage: spec.Usage, DefaultText: spec.Default})
		}
	}
	return flags
}

// settings returns a Reader of the flags of settingFlags.
func settings(c *cli.Context, specs []setting.Spec) *setting.Reader {
	values := setting.Values{}
	for _, spec := range specs {
		switch {
		case !c.IsSet(spec.Name):
		case spec.Kind == setting.Switch:
			values[spec.Name] = setting.Value{Texts: []string{strconv.FormatBool(c.Bool(spec.Name))}}
		case spec.Kind == setting.List:
			values[spec.Name] = setting.Value{Texts: c.StringSlice(spec.Name)}
		case spec.Kind == setting.Texts:
			values[spec.Name] = setting.Value{Texts: *c.Generic(spec.Name).(*texts)}
		default:
			values[spec.Name] = setting.Value{Texts: []string{c.String(spec.Name)}}
		}
	}
	return &setting.Reader{Values: values, Specs: specs}
}
