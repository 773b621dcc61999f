package render

import (
	"fmt"
	"strings"

	"github.com/fatih/color"

	"github.com/sabpcompat/sabpcompat/compat"
)

var opStyles = map[compat.Op][]color.Attribute{compat.First: red, compat.Second: green}

// Comparison writes the differences as a unified diff, then any word diff of the text.
func (t Text) Comparison(nameA, nameB string, c compat.Comparison) {
	if len(c.Hunks) == 0 {
		return
	}
	t.styled(bold, "--- "+nameA)
	t.styled(bold, "+++ "+nameB)
	for _, h := range c.Hunks {
		t.styled(cyan, fmt.Sprintf("@@ -%d,%d +%d,%d @@", h.StartA, h.CountA, h.StartB, h.CountB))
		for _, line := range h.Lines {
			t.styled(opStyles[line.Op], string(line.Op)+line.Text)
		}
	}
	for _, d := range c.Differences {
		if d.Words != nil {
			fmt.Fprintln(t, "text:", t.Words(d.Words))
		}
	}
}

// Words returns a word diff, with [-what went-] and {+what came+}.
func (t Text) Words(runs []compat.Line) string {
	marks := map[compat.Op][2]string{compat.First: {"[-", "-]"}, compat.Second: {"{+", "+}"}}
	var out strings.Builder
	for _, run := range runs {
		out.WriteString(t.paint(opStyles[run.Op], marks[run.Op][0]+Escape(run.Text)+marks[run.Op][1]))
	}
	return out.String()
}

// Note writes a difference that is only encoding.
func (t Text) Note(f compat.Finding) {
	suffix := ""
	if cited := citation(f); cited != "" {
		suffix = " [" + cited + "]"
	}
	t.Linef("note: %s: %s%s", f.Field(), f.Message, suffix)
}
