package render

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fatih/color"

	"github.com/sabpcompat/sabpcompat/compat"
)

// Text writes for a terminal. It leaves write errors to its buffered Writer, whose owner checks them.
type Text struct {
	io.Writer
	Colour  bool
	Width   int // at which lines are wrapped; 0 for never
	Entries int // how many of a list are shown; 0 for all
}

// Linef writes one line, in which any control character is escaped.
func (t Text) Linef(format string, args ...any) { t.styled(nil, fmt.Sprintf(format, args...)) }

func (t Text) styled(style []color.Attribute, line string) {
	if (t.Width == 0 || len(line) <= t.Width) && (!t.Colour || style == nil) && isPlain(line) {
		t.flow(line, "")
		return
	}
	indent := indentOf(line)
	t.flow(indent+t.paint(style, Escape(line[len(indent):])), indent+"  ")
}

// flow writes a line that is safe already. Where it is wrapped, it goes on after hang.
func (t Text) flow(line, hang string) {
	_, _ = io.WriteString(t.Writer, wrap(line, hang, t.Width))
	_, _ = io.WriteString(t.Writer, "\n")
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
	if isPlain(s) || utf8.ValidString(s) && !strings.ContainsFunc(s, unsafeRune) {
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

// Problem writes an error or a warning.
func (t Text) Problem(indent string, isError bool, message string) {
	if isError {
		t.styled(red, indent+"error: "+message)
	} else {
		t.styled(yellow, indent+"warning: "+message)
	}
}
