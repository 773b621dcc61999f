package render

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/fatih/color"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Matrix is what can happen between each sender and receiver of one protocol.
type Matrix struct {
	Groups [][]*schema.Version // each has one wire format
	Cells  [][]Cell            // by sender, then receiver
}

// Cell is the effects that the changes between two formats have in one direction.
type Cell struct {
	Ignored  int `json:"ignored"`
	Misread  int `json:"misread"`
	Rejected int `json:"rejected"`
	Accepted int `json:"accepted,omitempty"` // breaking changes that are not to fail the run
}

// Add counts one change.
func (c *Cell) Add(e compat.Effect, accepted bool) {
	switch e {
	case compat.EffectIgnored:
		c.Ignored++
	case compat.EffectMisread:
		c.Misread++
	case compat.EffectRejected:
		c.Rejected++
	default:
	}
	if accepted && e.Breaking() {
		c.Accepted++
	}
}

// Verdict returns the worst that can happen.
func (c Cell) Verdict() compat.Verdict {
	switch {
	case c.Rejected > 0:
		return compat.Rejected
	case c.Misread > 0:
		return compat.Misread
	case c.Ignored > 0:
		return compat.Ignored
	}
	return compat.OK
}

// Failing reports whether a break has not been accepted.
func (c Cell) Failing() bool { return c.Misread+c.Rejected > c.Accepted }

func (c Cell) word() string {
	word := c.Verdict().String()
	if c.Misread > 0 && c.Rejected > 0 {
		word = "both"
	}
	if c.Accepted > 0 && !c.Failing() {
		word += "*"
	}
	return word
}

const matrixKey = "ok: all is understood. ignored: the receiver may go on without something.\n" +
	"misread: it may act on what was not said. rejected: it may refuse a PDU.\n" +
	"both: misread and rejected. Run changes on a pair for the reasons."

func groupLetter(i int) string {
	if i < 26 {
		return string(rune('A' + i))
	}
	return fmt.Sprint(i + 1)
}

func groupName(group []*schema.Version) string { return Versions(group) + Inferred(group) }

func (m Matrix) key() string {
	for _, row := range m.Cells {
		if slices.ContainsFunc(row, func(c Cell) bool { return strings.HasSuffix(c.word(), "*") }) {
			return matrixKey + "\n*: every break is accepted."
		}
	}
	return matrixKey
}

// Matrix writes the grid, in blocks that fit 80 columns.
func (t Text) Matrix(m Matrix) {
	const perBlock, width = 7, 10
	t.styled(bold, fmt.Sprintf("%s: senders down, receivers across", m.Groups[0][0].Protocol()))
	for i, group := range m.Groups {
		t.Linef("  %-2s %s", groupLetter(i), groupName(group))
	}
	for first := 0; first < len(m.Groups); first += perBlock {
		last := min(first+perBlock, len(m.Groups))
		header := "\n     "
		for j := first; j < last; j++ {
			header += fmt.Sprintf("%-*s", width, groupLetter(j))
		}
		fmt.Fprintln(t, strings.TrimRight(header, " "))
		for i, row := range m.Cells {
			line := fmt.Sprintf("  %-2s ", groupLetter(i))
			for _, c := range row[first:last] {
				style := map[compat.Verdict][]color.Attribute{compat.Ignored: yellow, compat.Misread: red, compat.Rejected: red}[c.Verdict()]
				line += t.paint(style, c.word()) + strings.Repeat(" ", width-len(c.word()))
			}
			fmt.Fprintln(t, strings.TrimRight(line, " "))
		}
	}
	fmt.Fprintf(t, "\n%s\n", m.key())
}

// MatrixMarkdown writes the grid as a table.
func MatrixMarkdown(w io.Writer, m Matrix) {
	fmt.Fprintf(w, "## %s\n\n", m.Groups[0][0].Protocol())
	header := []string{"Sender (down) to receiver (across)"}
	var rows [][]string
	for i, group := range m.Groups {
		header = append(header, groupName(group))
		rows = append(rows, []string{groupName(group)})
		for _, c := range m.Cells[i] {
			rows[i] = append(rows[i], c.word())
		}
	}
	markdownTable(w, header, rows)
	fmt.Fprintln(w, markdownEscapes.Replace(m.key()))
}
