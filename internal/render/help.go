package render

import (
	"fmt"
	"strings"
)

// Help is the help of the program, or of one command.
type Help struct {
	Usage, Summary string
	// Description has paragraphs, whose line ends mean nothing, and indented examples.
	Description string
	Heading     string // over the entries
	Entries     [][2]string
}

// Help writes a help text to fit the width.
func (t Text) Help(h Help) {
	t.flow("Usage: "+h.Usage, "    ")
	t.Linef("")
	t.flow(capitalised(h.Summary)+".", "")
	for paragraph := range strings.SplitSeq(h.Description, "\n\n") {
		t.Linef("")
		words, examples, _ := strings.Cut(strings.ReplaceAll(paragraph, " \\\n   ", ""), "\n  ")
		t.flow(strings.Join(strings.Fields(words), " "), "")
		for example := range strings.Lines(examples) {
			const continued = ` \`
			lines := wrap("  "+strings.TrimSpace(example), "    ", max(t.Width-len(continued), 0))
			fmt.Fprintln(t, strings.ReplaceAll(lines, "\n", continued+"\n"))
		}
	}
	t.Linef("")
	t.Linef("%s", h.Heading)
	column := 0
	for _, entry := range h.Entries {
		column = max(column, len(entry[0]))
	}
	for _, entry := range h.Entries {
		if t.Width > 0 && t.Width-column < 2*minRoom {
			t.Linef("  %s", entry[0])
			t.flow("      "+entry[1], "      ")
			continue
		}
		t.flow(fmt.Sprintf("  %-*s  %s", column, entry[0], entry[1]), strings.Repeat(" ", column+4))
	}
}

func capitalised(s string) string {
	if s == "" {
		return ""
	}
	return strings.ToUpper(s[:1]) + s[1:]
}
