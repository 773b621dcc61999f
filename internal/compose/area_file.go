package compose

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// An area file is a list or a table. Whatever in it is not understood is an error,
// since a skipped line would be an area that is not warned.

// AddFile reads a list of areas, or a table as a spreadsheet saves it.
func (r *AreaReader) AddFile(text string) error {
	defer func() { r.place = "" }()
	lines := strings.Split(text, "\n")
	before := r.named
	var err error
	if t, found := findTable(lines); found {
		err = r.addTable(t, lines)
	} else {
		err = r.addList(lines)
	}
	switch {
	case err != nil:
		return fmt.Errorf("%s%w", r.place, err)
	case r.named == before:
		return errors.New("it has no area")
	}
	return nil
}

func (r *AreaReader) at(line int) { r.place = fmt.Sprintf("line %d: ", line) }

var (
	// errorCell matches what a spreadsheet shows for a formula that has failed, in any language:
	// #N/A, #REF!, #DIV/0!, #NAME?, #NV, #¡VALOR!, #Н/Д.
	errorCell = lazily(`^#(?:[¡¿]?[\pL_. ]{1,16}[!?]|\pL{1,6}/[\pL0][!?]?|\p{Lu}[\p{Lu}_.]+)$`)
	// errorStart matches the commonest of them with anything after it.
	errorStart = lazily(`^#(?:\pL{1,6}/[\pL0]\b|[¡¿]?\p{Lu}{3,}[!?])`)
)

// checkCell returns an error for a cell whose formula has failed.
func checkCell(cell string) error {
	cell = strings.TrimSpace(cell)
	if strings.HasPrefix(cell, "# ") || !errorCell().MatchString(cell) && !errorStart().MatchString(cell) {
		return nil
	}
	return fmt.Errorf("%.20q is a spreadsheet's error, where an area may be missing; a comment has a space after its #", cell)
}

func isCellEnd(c rune) bool { return strings.ContainsRune(",;\t\"", c) }

// uncommented returns a line of a list without its comment.
func uncommented(line string) (string, error) {
	data, comment, found := strings.Cut(line, "#")
	if !found {
		return data, nil
	}
	if end := strings.IndexFunc(comment, isCellEnd); end >= 0 {
		comment = comment[:end]
	}
	return data, checkCell("#" + comment)
}

// addList reads areas with spaces, commas or line ends between them, and comments after #.
// A line may also have the numbers of one area in columns.
func (r *AreaReader) addList(lines []string) error {
	isGap := func(c rune) bool { return unicode.IsSpace(c) || isCellEnd(c) }
	for i, line := range lines {
		r.at(i + 1)
		data, err := uncommented(line)
		if err != nil {
			return err
		}
		if isOverflow(lines, i) {
			r.warnf("%.20s is taken for a comment; a spreadsheet writes it for a cell that does not fit its column", line)
		}
		words := strings.FieldsFunc(data, isGap)
		hasDash := func(word string) bool { return strings.Contains(word, "-") }
		if len(words) == len(r.parts()) && !slices.ContainsFunc(words, hasDash) && !hasEmptyCell(data) {
			words = []string{strings.Join(words, "-")}
			r.warnf("the columns have no header, and are read as %s", r.form())
		}
		for _, word := range words {
			if err := r.Add(word); err != nil {
				return err
			}
		}
	}
	return nil
}

var emptyCell = regexp.MustCompile(`[,;\t] *[,;\t]`)

// hasEmptyCell reports whether a cell is missing between the numbers of a line, which would shift the others.
func hasEmptyCell(line string) bool { return emptyCell.MatchString(strings.Trim(line, ",;\t ")) }

// isOverflow reports whether line i is nothing but #, and is no rule above or below a comment.
func isOverflow(lines []string, i int) bool {
	isRule := func(line string) bool { return strings.Trim(line, "# \t,;") == "" && strings.Contains(line, "###") }
	isComment := func(line string) bool { return strings.HasPrefix(line, "#") && !isRule(line) }
	return isRule(lines[i]) && !slices.ContainsFunc(lines[max(i-1, 0):min(i+2, len(lines))], isComment)
}

// lazily spares the other commands the time that it takes to compile classes of Unicode.
func lazily(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
