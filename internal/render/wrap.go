package render

import (
	"regexp"
	"strings"
	"sync"

	"github.com/rivo/uniseg"
)

// DefaultWidth is that of text that does not go to a terminal.
const DefaultWidth = 80

// minRoom is the fewest columns that are left for words, however deep the indent.
const minRoom = 20

var colourCode = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("\x1b\\[[0-9;]*m") })

// columns returns how wide a text is in a terminal.
func columns(s string) int {
	if isPlain(s) {
		return len(s)
	}
	return uniseg.StringWidth(colourCode().ReplaceAllString(s, ""))
}

// isPlain reports whether a text has nothing but printable ASCII.
func isPlain[T string | []byte](s T) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

func indentOf(line string) string { return line[:len(line)-len(strings.TrimLeft(line, " "))] }

// wrap breaks a line between words. Each further line starts with hang. A width of 0 means no limit.
func wrap(line, hang string, width int) string {
	if width == 0 || len(line) <= width {
		return line
	}
	room := max(width-len(hang), minRoom)
	var out strings.Builder
	out.Grow(len(line) + 2*len(hang))
	out.WriteString(indentOf(line))
	column := out.Len()
	start := column // of the line's first word
	gap := ""
	add := func(piece string) {
		size := columns(piece)
		if column > start && size > 0 && column+len(gap)+size > len(hang)+room {
			out.WriteByte('\n')
			out.WriteString(hang)
			column = len(hang)
			start = column
			gap = ""
		}
		out.WriteString(gap)
		out.WriteString(piece)
		column += len(gap) + size
		gap = ""
	}
	for word := range strings.SplitSeq(line[column:], " ") {
		if len(word) <= room {
			add(word)
		} else {
			for _, piece := range pieces(word, room) {
				add(piece)
			}
		}
		gap = " "
	}
	return out.String()
}

// pieces cuts a word that is too long for a line: a field's path after its dots, and
// any other where it must. Hex and the paths of files stay whole, so that they can be copied.
func pieces(word string, room int) []string {
	isHex := strings.Trim(word, "0123456789abcdef") == ""
	if isHex || strings.Contains(word, "/") && isPlain(word) || strings.Contains(word, "\x1b") {
		return []string{word}
	}
	var all []string
	for part := range strings.SplitAfterSeq(word, ".") {
		if columns(part) <= room {
			all = append(all, part)
			continue
		}
		for state := -1; part != ""; {
			var letter string
			letter, part, _, state = uniseg.FirstGraphemeClusterInString(part, state)
			all = append(all, letter)
		}
	}
	return all
}
