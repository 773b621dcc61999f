package render

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/fatih/color"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/matrix"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// Matrices writes one grid after another.
func (o *Output) Matrices(all []matrix.Matrix) error {
	for i, m := range all {
		if i > 0 && o.Format != FormatJSON {
			o.Results.Linef("")
		}
		switch o.Format {
		case FormatJSON:
			if err := o.matrixRecords(m); err != nil {
				return err
			}
		case FormatMarkdown:
			matrixMarkdown(o.Results, m)
		default:
			o.Results.matrix(m)
		}
	}
	return nil
}

type matrixRecord struct {
	Senders   []string       `json:"senders"`
	Receivers []string       `json:"receivers"`
	Verdict   compat.Verdict `json:"verdict"`
	Breaking  bool           `json:"breaking"`
	matrix.Cell
}

func (o *Output) matrixRecords(m matrix.Matrix) error {
	for i, row := range m.Cells {
		for j, cell := range row {
			err := o.Records.Write(matrixRecord{
				Senders:   phrase.Names(m.Groups[i]),
				Receivers: phrase.Names(m.Groups[j]),
				Verdict:   cell.Verdict(),
				Breaking:  cell.Verdict() >= compat.Misread,
				Cell:      cell,
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func cellWord(c matrix.Cell) string {
	word := c.Verdict().String()
	if c.Misread > 0 && c.Rejected > 0 {
		word = "both"
	}
	if c.Accepted > 0 && !c.Failing() {
		word += "*"
	}
	return word
}

var verdictStyles = map[compat.Verdict][]color.Attribute{
	compat.Ignored:  yellow,
	compat.Misread:  red,
	compat.Rejected: red,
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

func groupName(group []*schema.Version) string {
	return phrase.Versions(group) + phrase.Inferred(group)
}

func keyOf(m matrix.Matrix) string {
	for _, row := range m.Cells {
		if slices.ContainsFunc(row, func(c matrix.Cell) bool { return strings.HasSuffix(cellWord(c), "*") }) {
			return matrixKey + "\n*: every break is accepted."
		}
	}
	return matrixKey
}

// matrix writes the grid, in blocks that fit 80 columns.
func (t Text) matrix(m matrix.Matrix) {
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
				line += t.paint(verdictStyles[c.Verdict()], cellWord(c)) + strings.Repeat(" ", width-len(cellWord(c)))
			}
			fmt.Fprintln(t, strings.TrimRight(line, " "))
		}
	}
	fmt.Fprintf(t, "\n%s\n", keyOf(m))
}

// matrixMarkdown writes the grid as a table.
func matrixMarkdown(w io.Writer, m matrix.Matrix) {
	fmt.Fprintf(w, "## %s\n\n", m.Groups[0][0].Protocol())
	grid := newTable("Sender (down) to receiver (across)")
	for i, group := range m.Groups {
		grid.header = append(grid.header, groupName(group))
		row := []string{groupName(group)}
		for _, c := range m.Cells[i] {
			row = append(row, cellWord(c))
		}
		grid.add(row...)
	}
	grid.write(w)
	fmt.Fprintln(w, markdownEscapes.Replace(keyOf(m)))
}
