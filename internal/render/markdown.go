package render

import (
	"fmt"
	"io"
	"strings"
)

// markdownEscapes keeps a PDU's text from becoming markup, a link, a mention or a new cell.
var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "#", `\#`, "!", `\!`, "$", `\$`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "@", "&#64;", "://", "&#58;//", "www.", "www&#46;",
)

func markdown(s string) string { return markdownEscapes.Replace(Escape(s)) }

// table is a Markdown table whose cells are plain text.
type table struct {
	header []string
	rows   [][]string
}

func newTable(header ...string) *table { return &table{header: header} }

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

// write writes nothing if there is no row.
func (t *table) write(w io.Writer) {
	if len(t.rows) == 0 {
		return
	}
	row := func(cells []string) {
		for _, cell := range cells {
			fmt.Fprintf(w, "| %s ", markdown(cell))
		}
		fmt.Fprintln(w, "|")
	}
	row(t.header)
	fmt.Fprintln(w, strings.Repeat("| --- ", len(t.header))+"|")
	for _, cells := range t.rows {
		row(cells)
	}
	fmt.Fprintln(w)
}
