package render

import (
	_ "embed" // for the page
	"html/template"
	"strings"
	"sync"
)

//go:embed page.html
var pageSource string

var page = sync.OnceValue(func() *template.Template {
	functions := template.FuncMap{"safe": Escape, "alert": escapeAlert, "tone": cellTone}
	return template.Must(template.New("page").Funcs(functions).Parse(pageSource))
})

// escapeAlert is Escape for a warning in a box of its own. It keeps its line ends, and
// the joiners without which Persian and Indic words would change.
func escapeAlert(text string) string {
	var out strings.Builder
	for _, r := range strings.ReplaceAll(text, "\r\n", "\n") {
		if r == '\n' || r == '\u200c' || r == '\u200d' {
			out.WriteRune(r)
		} else {
			out.WriteString(Escape(string(r)))
		}
	}
	return out.String()
}

// cellTone names the style of a table's cell that holds a verdict or a status.
func cellTone(cell string) string {
	switch strings.TrimSuffix(cell, "*") {
	case "misread", "rejected", longWords.both, wholeWords.both, "breaking", "fail":
		return "bad"
	case "ignored", "open":
		return "doubt"
	}
	return ""
}
