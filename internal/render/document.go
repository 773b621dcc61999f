package render

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
)

// document is a report in words. Text, Markdown and HTML show the same one.
type document struct {
	Title    string
	Sections []section
}

type section struct {
	Heading string
	Items   []item
	Table   *table
	Lines   []string // plain sentences, after the items and the table
	// Only HTML has these.
	Flows []flow
	PDUs  []pduView
}

// item is one thing that is said, and its particulars.
type item struct {
	Mark   string // a word in front of it, such as "misread"
	Effect compat.Effect
	Title  string
	Quotes []quote
	Facts  []string
	// Only HTML has these.
	Picture *picture
	Fence   *fenceView
}

// quote is the text of a warning.
type quote struct{ Label, Text, Remark string }

// Tone names the style of an item in HTML.
func (i item) Tone() string {
	switch style := styleOf(i.Effect); {
	case style == nil:
		return "fine"
	case style[0] == red[0]:
		return "bad"
	}
	return "doubt"
}

func (s *section) isEmpty() bool {
	return len(s.Items)+len(s.Lines)+len(s.Flows)+len(s.PDUs) == 0 && (s.Table == nil || len(s.Table.Rows) == 0)
}

func (s *section) hasWords() bool { return !s.isEmpty() && len(s.Flows)+len(s.PDUs) == 0 }

func (d *document) add(sections ...section) {
	for _, s := range sections {
		if !s.isEmpty() {
			d.Sections = append(d.Sections, s)
		}
	}
}

func (q quote) words() string {
	return strings.TrimSuffix(fmt.Sprintf("%s: %s; %s", q.Label, strconv.QuoteToGraphic(q.Text), q.Remark), "; ")
}

func (i item) details() []string {
	var lines []string
	for _, q := range i.Quotes {
		lines = append(lines, q.words())
	}
	return append(lines, i.Facts...)
}

func (o *Output) document(d *document) error {
	switch o.Format {
	case FormatHTML:
		return page().Execute(o.Results, d)
	case FormatMarkdown:
		o.Results.documentMarkdown(d)
	default:
		o.Results.document(d)
	}
	return nil
}

func (t Text) document(d *document) {
	t.styled(bold, d.Title)
	for _, s := range d.Sections {
		if !s.hasWords() {
			continue
		}
		t.Linef("")
		t.styled(bold, s.Heading)
		for _, i := range s.Items {
			if i.Mark == "" {
				t.flow("  "+Escape(i.Title), "      ")
			} else {
				t.labelled("  ", i.Effect, i.Mark, i.Title)
			}
			for _, line := range i.details() {
				t.Linef("    %s", line)
			}
		}
		for _, line := range s.Lines {
			t.Linef("  %s", line)
		}
	}
}

func (t Text) documentMarkdown(d *document) {
	fmt.Fprintf(t, "# %s\n", markdown(d.Title))
	for _, s := range d.Sections {
		if !s.hasWords() {
			continue
		}
		fmt.Fprintf(t, "\n## %s\n\n", markdown(s.Heading))
		for _, i := range s.Items {
			mark := ""
			if i.Mark != "" {
				mark = "**" + markdown(capitalised(i.Mark)) + ":** "
			}
			fmt.Fprintf(t, "- %s%s\n", mark, markdown(i.Title))
			for _, line := range i.details() {
				fmt.Fprintf(t, "  - %s\n", markdown(line))
			}
		}
		for _, line := range s.Lines {
			fmt.Fprintf(t, "- %s\n", markdown(line))
		}
	}
}
