package render

import (
	"fmt"
	"io"
	"strconv"
	"strings"
)

// markdownEscapes keeps a PDU's text from becoming markup, a link, a mention or a new cell.
var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "#", `\#`, "!", `\!`, "$", `\$`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "@", "&#64;", "://", "&#58;//", "www.", "www&#46;",
)

// markdown returns s as plain text for a line or a table's cell. Whatever stands in
// quotes goes into a code span: a PDU's text is always quoted, and outside a code
// span even an escaped address would become a link.
func markdown(s string) string {
	var out strings.Builder
	for s = Escape(s); s != ""; {
		at := strings.IndexByte(s, '"')
		if at < 0 {
			at = len(s)
		}
		out.WriteString(markdownEscapes.Replace(s[:at]))
		quoted, err := strconv.QuotedPrefix(s[at:])
		if err != nil {
			quoted = s[at:] // a quote that is cut short runs to the end
		}
		out.WriteString(codeSpan(quoted))
		s = s[at+len(quoted):]
	}
	return out.String()
}

// codeSpan fences a text that starts with a quote, with more backticks than it has in a row.
func codeSpan(text string) string {
	if text == "" {
		return ""
	}
	fence := "`"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	if strings.HasSuffix(text, "`") {
		text += " "
	}
	// A table splits its cells before it looks at spans.
	return fence + strings.ReplaceAll(text, "|", `\|`) + fence
}

// table is a table for Markdown or HTML, whose cells are plain text.
type table struct {
	Header []string
	Rows   [][]string
	IsForm bool // its empty cells are to be filled in by hand
}

func newTable(header ...string) *table { return &table{Header: header} }

func (t *table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

// write writes nothing if there is no row.
func (t *table) write(w io.Writer) {
	if len(t.Rows) == 0 {
		return
	}
	row := func(cells []string) {
		for _, cell := range cells {
			fmt.Fprintf(w, "| %s ", markdown(cell))
		}
		fmt.Fprintln(w, "|")
	}
	row(t.Header)
	fmt.Fprintln(w, strings.Repeat("| --- ", len(t.Header))+"|")
	for _, cells := range t.Rows {
		row(cells)
	}
	fmt.Fprintln(w)
}
