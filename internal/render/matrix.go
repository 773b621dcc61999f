package render

import (
	"cmp"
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
	if o.Format == FormatHTML {
		d := &document{Title: "Which versions can talk to which"}
		for _, m := range all {
			d.add(matrixSection(m))
		}
		return o.document(d)
	}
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

// vocabulary is the words of a grid's cells, at one width.
type vocabulary struct {
	width    int
	verdicts [compat.Rejected + 1]string
	both     string // some PDUs are misread, and others rejected
	open     string
}

// A grid takes the widest vocabulary that fits.
var (
	longWords  = vocabulary{18, [...]string{"ok", "ignored", "misread", "rejected"}, "misread+rejected", "open"}
	wholeWords = vocabulary{10, longWords.verdicts, "mis+rej", "open"}
	shortWords = vocabulary{4, [...]string{"ok", "ign", "mis", "rej"}, "m+r", "?"}
)

const labelWidth = 4 // of a row's letter

func (v vocabulary) columns(width int) int { return max((width-labelWidth)/v.width, 1) }

func (v vocabulary) word(c matrix.Cell) string {
	word := v.verdicts[c.Verdict()]
	if c.Misread > 0 && c.Rejected > 0 {
		word = v.both
	}
	if isWaived(c) {
		word += "*"
	}
	if c.Open > 0 && !c.Failing() {
		word = v.open
	}
	return word
}

func isWaived(c matrix.Cell) bool { return c.Accepted > 0 && !c.Failing() }

// key explains the words of a grid, a line each.
func (v vocabulary) key(m matrix.Matrix) []string {
	lines := []string{
		v.verdicts[compat.OK] + ": all is understood",
		v.verdicts[compat.Ignored] + ": the receiver may ignore something, and go on without it",
		v.verdicts[compat.Misread] + ": it may misread a PDU, and act on what was not said",
		v.verdicts[compat.Rejected] + ": it may reject a PDU",
		v.both + ": it may misread some PDUs, and reject others",
	}
	if slices.ContainsFunc(m.Cells, func(row []matrix.Cell) bool { return slices.ContainsFunc(row, isWaived) }) {
		lines = append(lines, "*: every break is accepted")
	}
	if m.Open() {
		lines = append(lines, v.open+": a name has changed, and may mean something else")
	}
	return lines
}

var verdictStyles = map[compat.Verdict][]color.Attribute{
	compat.Ignored:  yellow,
	compat.Misread:  red,
	compat.Rejected: red,
}

func groupLetter(i int) string {
	if i < 26 {
		return string(rune('A' + i))
	}
	return fmt.Sprint(i + 1)
}

func groupName(group []*schema.Version) string {
	return phrase.Bare(phrase.Versions(group), group[0].Protocol()) + phrase.Inferred(group)
}

// matrix writes the grid. If even short words do not fit, it goes on in another block.
func (t Text) matrix(m matrix.Matrix) {
	width := cmp.Or(t.Width, DefaultWidth)
	words := longWords
	for _, narrower := range []vocabulary{wholeWords, shortWords} {
		if len(m.Groups) > words.columns(width) {
			words = narrower
		}
	}
	t.styled(bold, fmt.Sprintf("%s: senders down, receivers across", m.Groups[0][0].Protocol()))
	for i, group := range m.Groups {
		t.Linef(" %-2s %s", groupLetter(i), groupName(group))
	}
	for first := 0; first < len(m.Groups); first += words.columns(width) {
		t.Linef("")
		t.matrixBlock(m, words, first, min(first+words.columns(width), len(m.Groups)))
	}
	t.Linef("")
	for _, line := range words.key(m) {
		t.Linef("%s", line)
	}
	t.Linef("sabpcompat changes --from V --to V gives the reasons.")
}

// matrixBlock writes the columns from first up to end.
func (t Text) matrixBlock(m matrix.Matrix, words vocabulary, first, end int) {
	header := strings.Repeat(" ", labelWidth)
	for j := first; j < end; j++ {
		header += fmt.Sprintf("%-*s", words.width, groupLetter(j))
	}
	fmt.Fprintln(t, strings.TrimRight(header, " "))
	for i, row := range m.Cells {
		line := fmt.Sprintf(" %-2s ", groupLetter(i))
		for _, c := range row[first:end] {
			word := words.word(c)
			line += t.paint(verdictStyles[c.Verdict()], word) + strings.Repeat(" ", words.width-len(word))
		}
		fmt.Fprintln(t, strings.TrimRight(line, " "))
	}
}

// matrixMarkdown writes the grid as a table.
func matrixMarkdown(w io.Writer, m matrix.Matrix) {
	fmt.Fprintf(w, "## %s\n\n", m.Groups[0][0].Protocol())
	matrixTable(m, longWords).write(w)
	for _, line := range longWords.key(m) {
		fmt.Fprintln(w, "-", markdown(line))
	}
}

// matrixSection fits a large grid to a page, with shorter words and only each group's first version across.
func matrixSection(m matrix.Matrix) section {
	const roomy = 8
	words := longWords
	if len(m.Groups) > roomy {
		words = wholeWords
	}
	grid := matrixTable(m, words)
	for i := 0; len(m.Groups) > roomy && i < len(m.Groups); i++ {
		grid.Header[1+i] = phrase.Bare(m.Groups[i][0].String(), m.Groups[i][0].Protocol())
	}
	return section{Heading: m.Groups[0][0].Protocol().String(), Table: grid, Lines: words.key(m)}
}

func matrixTable(m matrix.Matrix, words vocabulary) *table {
	grid := newTable("Sender (down) to receiver (across)")
	for i, group := range m.Groups {
		grid.Header = append(grid.Header, groupName(group))
		row := []string{groupName(group)}
		for _, c := range m.Cells[i] {
			row = append(row, words.word(c))
		}
		grid.add(row...)
	}
	return grid
}
