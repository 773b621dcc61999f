package compose

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// table says how a spreadsheet's export is laid out.
type table struct {
	header    int // the index of its line
	separator rune
	names     []string // of each column, as columnNames has them; "" for any other
	hex       []bool   // of each column, whether its heading says so
}

// wholeArea is the name of a column that has all of an area in each cell.
const wholeArea = "area"

// columnNames gives the name for each heading, in lower case and without spaces.
var columnNames = map[string]string{
	"mcc": "MCC", "mnc": "MNC", "plmn": "PLMN", "mccmnc": "PLMN",
	"lac": "LAC", "locationareacode": "LAC", "sac": "SAC", "serviceareacode": "SAC", "tac": "TAC", "trackingareacode": "TAC",
	"mobilecountrycode": "MCC", "mobilenetworkcode": "MNC", "plmnid": "PLMN",
}

var baseInHeading = regexp.MustCompile(`(hex(adecimal)?|dec(imal)?)$`)

// mostTitleLines is how far down a header is looked for.
const mostTitleLines = 20

// findTable looks for a header among the lines before the first area.
func findTable(lines []string) (table, bool) {
	last := -1 // the last line of words so far
	for i, line := range lines[:min(len(lines), mostTitleLines)] {
		data, err := uncommented(line)
		// A header may stand in a comment, if the numbers below it are in columns.
		isComment := strings.TrimSpace(data) == "" && !numberColumn.MatchString(line)
		t := headerOf(i, line)
		if t.namesCodes() && !holdsArea(line) && (!isComment || t.separator != 0 && !startsList(lines[i+1:])) {
			return t, true
		}
		switch {
		case err != nil:
			return table{}, false
		case holdsArea(data):
			return tableOfWholeAreas(lines, last, i)
		case strings.ContainsFunc(data, unicode.IsLetter):
			last = i
		}
	}
	return table{}, false
}

// startsList reports whether the first of some lines that is no comment has whole areas.
func startsList(lines []string) bool {
	for _, line := range lines {
		if data, _ := uncommented(line); strings.TrimSpace(data) != "" {
			return holdsArea(data)
		}
	}
	return false
}

var numberColumn = regexp.MustCompile(`^#[,;\t]`)

func (t table) namesCodes() bool {
	return slices.ContainsFunc(t.names, func(name string) bool { return name != "" })
}

func separatorOf(line string) rune {
	var best rune
	for _, c := range "\t;,|" {
		if strings.Count(line, string(c)) > strings.Count(line, string(best)) {
			best = c
		}
	}
	return best
}

func headerOf(index int, line string) table {
	t := table{header: index, separator: separatorOf(line)}
	cells, _ := t.reader(line).Read() // a line that is no CSV has no names
	for _, cell := range cells {
		heading := strings.Map(func(c rune) rune {
			if !unicode.IsLetter(c) {
				return -1
			}
			return unicode.ToLower(c)
		}, cell)
		base := baseInHeading.FindString(heading)
		t.names = append(t.names, columnNames[strings.TrimSuffix(heading, base)])
		t.hex = append(t.hex, strings.HasPrefix(base, "hex"))
	}
	return t
}

// textFormula is how an export keeps the zeros in front of a number. It is not legal CSV.
var textFormula = regexp.MustCompile(`\B="(\w+)"`)

func (t table) reader(text string) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(textFormula.ReplaceAllString(text, "$1")))
	if t.separator != 0 {
		reader.Comma = t.separator
	}
	reader.FieldsPerRecord = -1
	return reader
}

var dashedArea = regexp.MustCompile(`\b\d{3}-\d{2,3}-\w`)

func holdsArea(text string) bool { return dashedArea.MatchString(text) }

// tableOfWholeAreas takes the line of words before the first area for a header, if one column has the areas.
func tableOfWholeAreas(lines []string, header, first int) (table, bool) {
	if header < 0 || strings.ContainsFunc(lines[header], unicode.IsDigit) {
		return table{}, false
	}
	t := headerOf(header, lines[header])
	cells, _ := t.reader(lines[first]).Read()
	at := slices.IndexFunc(cells, holdsArea)
	if at < 0 || at >= len(t.names) {
		return table{}, false
	}
	t.names[at] = wholeArea
	return t, true
}

// columns returns the position of each column that an area is made of.
func (r *AreaReader) columns(t table) ([]int, error) {
	wanted := r.parts()
	switch {
	case slices.Contains(t.names, wholeArea):
		wanted = []string{wholeArea}
	case slices.Contains(t.names, "PLMN") && !slices.Contains(t.names, "MCC"):
		wanted = slices.Concat([]string{"PLMN"}, wanted[2:])
	}
	var columns []int
	for _, name := range wanted {
		at := slices.Index(t.names, name)
		if at < 0 {
			return nil, fmt.Errorf("the header has no column %s, and an area of %s is %s", name, r.Protocol, r.form())
		}
		if slices.Contains(t.names[at+1:], name) {
			return nil, fmt.Errorf("the header has two columns %s; remove one", name)
		}
		columns = append(columns, at)
	}
	return columns, nil
}

func (r *AreaReader) addTable(t table, lines []string) error {
	for i, line := range lines[:t.header] {
		r.at(i + 1)
		data, _ := uncommented(line) // findTable has looked at them
		switch title := strings.Trim(data, ",;\t \""); {
		case title == "" || strings.HasPrefix(title, "sep="):
		case strings.ContainsFunc(title, unicode.IsLetter):
			r.warnf("%.40q is taken for a title, and not for an area", title)
		default:
			return fmt.Errorf("%.40q stands above the header", title)
		}
	}
	r.at(t.header + 1)
	columns, err := r.columns(t)
	if err != nil {
		return err
	}
	if t.names[columns[0]] == wholeArea {
		r.warnf("%.40q is taken for a header, and not for an area", lines[t.header])
	}
	return r.addRows(t, columns, lines)
}

func (r *AreaReader) addRows(t table, columns []int, lines []string) error {
	rows := t.reader(strings.Join(lines[t.header+1:], "\n"))
	for {
		cells, err := rows.Read()
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			r.at(t.header + 1 + syntax.StartLine)
			return syntax.Err
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		line, _ := rows.FieldPos(0)
		r.at(t.header + 1 + line)
		if err := r.addRow(t, columns, cells); err != nil {
			return err
		}
	}
}

func (r *AreaReader) addRow(t table, columns []int, cells []string) error {
	for i := range cells {
		if err := checkCell(cells[i]); err != nil {
			return err
		}
		if strings.Contains(cells[i], "\n") && strings.Count(cells[i], string(t.separator)) >= len(t.names)-1 {
			return errors.New("a cell in quotes runs over what look like further rows; is a quote not closed?")
		}
		cells[i] = bareCell(cells[i])
	}
	isFilled := func(cell string) bool { return cell != "" }
	// A name may start with #, so only a row that cannot be an area is a comment.
	isComment := strings.HasPrefix(cells[0], "#") && (slices.Contains(columns, 0) || len(cells) < len(t.names))
	switch {
	case isComment && strings.Trim(cells[0], "#") == "" && len(cells[0]) > 1 && slices.ContainsFunc(cells[1:], isFilled):
		return errors.New("### is what a spreadsheet shows of a number that does not fit its column")
	case isComment || !slices.ContainsFunc(cells, isFilled):
		return nil
	case strings.HasPrefix(cells[0], "#"):
		return errors.New("the row starts with #, and may be a comment or an area; remove the # or the row")
	case len(cells) > len(t.names) && slices.ContainsFunc(cells[len(t.names):], isFilled):
		return fmt.Errorf("the row has %d cells, and the header %d", len(cells), len(t.names))
	}
	var parts []string
	for _, at := range columns {
		if at >= len(cells) || cells[at] == "" {
			return fmt.Errorf("the row has no %s", t.names[at])
		}
		parts = append(parts, cells[at])
		if t.hex[at] && at != columns[0] && t.names[at] != "MNC" {
			parts[len(parts)-1] = "0x" + strings.TrimPrefix(strings.ToLower(cells[at]), "0x")
		}
	}
	switch t.names[columns[0]] {
	case wholeArea:
		return r.addWholeArea(parts[0], cells)
	case "PLMN":
		return r.add(append(splitPLMN(parts[0]), parts[1:]...))
	}
	if err := r.restoreZeros(parts); err != nil {
		return err
	}
	return r.add(parts)
}

func (r *AreaReader) addWholeArea(text string, row []string) error {
	if len(dashedArea.FindAllString(strings.Join(row, " "), 2)) > 1 {
		return errors.New("the row has more than one area; under a header, give one to a row")
	}
	return r.Add(text)
}

var wholeNumber = regexp.MustCompile(`^(\d+)[.,]00?$`)

// bareCell removes what spreadsheets put around a number: ="001", '001 and 12.0.
func bareCell(cell string) string {
	cell = strings.Trim(strings.TrimPrefix(strings.TrimSpace(cell), "="), `"'`)
	return wholeNumber.ReplaceAllString(cell, "$1")
}

// splitPLMN reads "262-01" or "26201".
func splitPLMN(text string) []string {
	const mccDigits = 3
	if mcc, mnc, found := strings.Cut(text, "-"); found {
		return []string{mcc, mnc}
	}
	cut := min(len(text), mccDigits)
	return []string{text[:cut], text[cut:]}
}

// threeDigitMNCs matches the countries in which an MNC has three digits, or may have.
var threeDigitMNCs = regexp.MustCompile(`^(3\d\d|405|7[0-5]\d)$`)

// restoreZeros puts back those that a spreadsheet takes off the front of an MCC and an MNC.
func (r *AreaReader) restoreZeros(parts []string) error {
	parts[0] = strings.Repeat("0", max(3-len(parts[0]), 0)) + parts[0]
	mcc, mnc := parts[0], parts[1]
	mayBeLonger := threeDigitMNCs.MatchString(mcc)
	switch {
	case len(mnc) == 1 && mayBeLonger:
		return fmt.Errorf("MNC %s has lost its zeros, and under MCC %s it may be 0%[1]s or 00%[1]s; save the column as text", mnc, mcc)
	case len(mnc) == 1:
		parts[1] = "0" + mnc
		r.warnf("MNC %s is read as 0%[1]s", mnc)
	case len(mnc) == 2 && mayBeLonger:
		r.warnf("MNC %s is read with two digits; if it is 0%[1]s, save the column as text", mnc)
	}
	return nil
}
