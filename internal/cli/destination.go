package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/internal/output"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

// formatsByEnding picks a report's format by the name of its file.
var formatsByEnding = map[string]render.Format{
	".json": render.FormatJSON, ".jsonl": render.FormatJSON, ".md": render.FormatMarkdown, ".markdown": render.FormatMarkdown,
	".html": render.FormatHTML, ".htm": render.FormatHTML, ".xml": render.FormatJUnit,
	".pcap": "pcap", ".pcapng": "pcapng", ".pdf": "pdf",
}

// reportFlags is outputFlags for a command whose result is a report, and so can go to a file.
func (s *session) reportFlags(others ...render.Format) []cli.Flag {
	formats := append([]render.Format{render.FormatText, render.FormatJSON}, others...)
	return append(outputFlags(others...), &cli.StringFlag{
		Name: "output", Aliases: []string{"o"},
		Usage:  "write the result to `FILE`, whose ending picks the format",
		Action: func(c *cli.Context, path string) error { return s.redirect(c, path, formats) },
	})
}

func formatOfFile(path string) render.Format {
	return cmp.Or(formatsByEnding[strings.ToLower(filepath.Ext(path))], render.FormatText)
}

// redirect sends the results to a file, which appears once the command has run to its end.
func (s *session) redirect(c *cli.Context, path string, formats []render.Format) (err error) {
	if path == "-" || path == "" {
		return nil
	}
	if isInput(c, s.stdin, path) {
		return fmt.Errorf("-o %s is also an input; write to another file", path)
	}
	if !c.IsSet("format") {
		format := formatOfFile(path)
		if !slices.Contains(formats, format) {
			return fmt.Errorf("-o %s: %s does not write %s; see %s --help", path, c.Command.Name, format, c.Command.HelpName)
		}
		s.out.Format = format
	}
	if s.file, err = output.Create(path); err != nil {
		return err
	}
	s.results = s.file
	s.stdoutIsTerminal = false
	s.out.Results.Width = widthOf(s.file)
	s.out.Results.Colour = c.String("color") == "always"
	return nil
}

// finishFile commits the file of redirect, or drops it if the command has failed.
func (s *session) finishFile(err error) error {
	switch {
	case s.file == nil:
	case err != nil:
		s.file.Discard()
	default:
		return s.file.Commit()
	}
	return err
}

// isInput reports whether the command reads the file at path, for PDUs, a version or anything else.
func isInput(c *cli.Context, stdin io.Reader, path string) bool {
	target, err := os.Stat(path)
	if err != nil || !target.Mode().IsRegular() {
		return false
	}
	isTarget := func(info os.FileInfo, err error) bool { return err == nil && os.SameFile(info, target) }
	if f, ok := stdin.(*os.File); ok && isTarget(f.Stat()) {
		return true
	}
	names := c.Args().Slice()
	for _, flag := range []string{"release", "from", "to", "cbc", "rnc", "mme", "text-file", "area-file", "behaviour"} {
		names = append(names, c.String(flag))
	}
	return slices.ContainsFunc(names, func(name string) bool { return isTarget(os.Stat(name)) })
}
