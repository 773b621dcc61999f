// Package render words results for people and for pipelines: text, Markdown, JUnit and JSON.
package render

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fatih/color"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Text writes for a terminal. It leaves write errors to its buffered Writer, whose owner checks them.
type Text struct {
	io.Writer
	Colour bool
}

// Linef writes one line, in which any control character is escaped.
func (t Text) Linef(format string, args ...any) { t.styled(nil, fmt.Sprintf(format, args...)) }

func (t Text) styled(style []color.Attribute, line string) {
	fmt.Fprintln(t, t.paint(style, Escape(line)))
}

func (t Text) paint(style []color.Attribute, s string) string {
	if !t.Colour || style == nil {
		return s
	}
	c := color.New(style...)
	c.EnableColor()
	return c.Sprint(s)
}

var (
	bold   = []color.Attribute{color.Bold}
	red    = []color.Attribute{color.FgRed}
	green  = []color.Attribute{color.FgGreen}
	yellow = []color.Attribute{color.FgYellow}
	cyan   = []color.Attribute{color.FgCyan}
)

func styleOf(e compat.Effect) []color.Attribute {
	switch e {
	case compat.EffectRefused, compat.EffectMisread, compat.EffectRejected:
		return red
	case compat.EffectWarning, compat.EffectLossy, compat.EffectIgnored:
		return yellow
	default:
		return nil
	}
}

func unsafeRune(r rune) bool { return !unicode.IsGraphic(r) }

// Escape writes control and formatting characters as Go does, so that text stays text.
func Escape(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, unsafeRune) {
		return s
	}
	var out strings.Builder
	for _, r := range s {
		if unsafeRune(r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToGraphic(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Version names v, and says so if it is inferred.
func Version(v *schema.Version) string { return v.String() + Inferred([]*schema.Version{v}) }

// Inferred returns what to put after the names of versions if any is inferred.
func Inferred(versions []*schema.Version) string {
	switch inferred := func(v *schema.Version) bool { return v.Evidence() == schema.Inferred }; {
	case !slices.ContainsFunc(versions, inferred):
		return ""
	case slices.ContainsFunc(versions, func(v *schema.Version) bool { return !inferred(v) }):
		return " (partly inferred)"
	}
	return " (inferred)"
}

// Versions names built-in versions, with each run of neighbours as a range.
func Versions(versions []*schema.Version) string {
	var parts []string
	for len(versions) > 0 {
		all := releases.All(versions[0].Protocol())
		at, n := slices.Index(all, versions[0]), 1
		for at >= 0 && n < len(versions) && at+n < len(all) && all[at+n] == versions[n] {
			n++
		}
		if n > 2 {
			parts = append(parts, versions[0].String()+" to "+versions[n-1].String())
		} else {
			parts, n = append(parts, versions[0].String()), 1
		}
		versions = versions[n:]
	}
	return strings.Join(parts, ", ")
}

// Count returns a number and a noun that agrees with it.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// citation returns "CR 046", or the versions for a change that has no known number.
func citation(f compat.Finding) string {
	switch {
	case f.CR == "":
		return ""
	case strings.Contains(f.CR, " to "):
		return "changed from " + f.CR
	case f.Inferred:
		return "CR " + f.CR + ", inferred"
	}
	return "CR " + f.CR
}

func tags(f compat.Finding) string {
	if cited := citation(f); cited != "" {
		return string(f.Rule) + "; " + cited
	}
	return string(f.Rule)
}

func (t Text) heading(indent string, f compat.Finding, suffix string) {
	if f.More > 0 {
		suffix += fmt.Sprintf(" (and %d more like it)", f.More)
	}
	fmt.Fprintf(t, "%s%s %s\n", indent, t.paint(styleOf(f.Effect), f.Effect.String()+":"), Escape(strings.TrimSpace(f.Path+" ["+tags(f)+"]"+suffix)))
}

// Finding writes a finding: where and which rule, then what happened.
func (t Text) Finding(indent string, f compat.Finding, suffix string) {
	t.heading(indent, f, suffix)
	if f.Sent == "" {
		t.Linef("%s  %s", indent, f.Message)
		return
	}
	t.Linef("%s  sent: %s", indent, f.Sent)
	t.Linef("%s  read: %s", indent, f.Read)
}
