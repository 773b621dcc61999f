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

func markdownTable(w io.Writer, header []string, rows [][]string) {
	row := func(cells []string) {
		for _, cell := range cells {
			fmt.Fprintf(w, "| %s ", markdown(cell))
		}
		fmt.Fprintln(w, "|")
	}
	row(header)
	fmt.Fprintln(w, strings.Repeat("| --- ", len(header))+"|")
	for _, cells := range rows {
		row(cells)
	}
	fmt.Fprintln(w)
}
