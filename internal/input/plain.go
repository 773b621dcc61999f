package input

import (
	"bytes"
	"encoding/hex"
)

// A text counts as plain hex until a line shows that it is more. In plain hex every
// line is meant as octets, so whatever is wrong with one is an error that gives its column.

var timestampPattern = pattern(`\d{4}[-/]\d\d[-/]\d\d[ T_]\d\d:|^\s*[\[<]?\d\d:\d\d:\d\d[ .,\]]|[A-Z][a-z]{2} [ \d]\d \d\d:`)

func hasTimestamp(line []byte) bool { return timestampPattern().Match(line[:min(len(line), 64)]) }

var emptyRowPattern = pattern(`^[1-9]\d*[\t,;]+\s*$`)

// isEmptyRow reports whether a line is a row of a table that has its number and nothing else.
func isEmptyRow(line []byte) bool { return len(line) < 16 && emptyRowPattern().Match(line) }

// plainLine takes a line of a text that has been plain hex so far.
func (t *textReader) plainLine(line []byte) {
	var err error
	if t.octets, err = hex.AppendDecode(t.octets[:0], line); err == nil && t.comment == 0 {
		t.line(t.number, t.octets) // the usual line has digits and nothing else
		return
	}
	if t.comment == 0 && t.form == Auto && (hasTimestamp(line) || len(t.pending) == 0 && isEmptyRow(line)) {
		t.turnToWords(line)
		return
	}
	undecorate(line)
	if lengthOfArray().Match(line[:min(len(line), 256)]) {
		return
	}
	openComment := t.comment
	octets, fault := t.scanSource(nil, line)
	if fault != nil && openComment == 0 {
		t.comment = 0 // a /* among words, as in a file's name, opens nothing
	}
	if t.form == Auto && openComment == 0 && t.holdsMoreThanHex(line, octets, fault) {
		t.turnToWords(line)
		return
	}
	if fault == nil {
		t.line(t.number, octets)
		return
	}
	startsWithWords := t.out.sent == 0 && len(t.pending) == 0 && !isStrayWord(line)
	switch {
	case t.form == Hex || t.isMistyped(line, octets):
		t.fail(t.number, octets, fault.in(t.number, line))
	case startsWithWords, bytes.HasSuffix(bytes.TrimSpace(line), []byte{':'}): // a title ends with a colon
		t.turnToWords(line)
	default:
		t.doubtful = doubtfulLine{t.number, fault.in(t.number, line)}
	}
}

// isMistyped reports whether a line with a fault was meant as hex: it starts like a PDU,
// goes on with one, or is nearly all hex. octets are those before the fault.
func (t *textReader) isMistyped(line, octets []byte) bool {
	const telling = 3
	fits := len(t.pending) > 0 || couldStartPDU(octets)
	return fits && (len(octets) >= telling || len(octets) > 0 && !isMostlyWords(line)) || isNearlyHex(line)
}

var (
	oneWord    = pattern(`^\s*[[:alnum:]]+\s*$`)
	columnName = pattern(`(?i)pdu|hex|payload|data|octets|bytes|raw|wire|message|msg|packet|request|response|sabp|sbcap`)
)

// isStrayWord tells a word that does not belong in a file of hex from the heading of its one column.
func isStrayWord(line []byte) bool {
	return len(line) < 64 && oneWord().Match(line) && !columnName().Match(line)
}

func (t *textReader) turnToWords(line []byte) {
	t.amongWords = true
	if !t.tsharkLine(line) {
		t.wordsLine(line)
	}
}

// holdsMoreThanHex reports whether a line has a PDU beside something else, such as a
// row's number. octets and fault are from reading all of it as hex.
func (t *textReader) holdsMoreThanHex(line, octets []byte, fault *syntaxError) bool {
	if fault == nil && (wholePDUs(octets) == len(octets) || len(t.pending) > 0) {
		return false
	}
	found := t.findRun(line, 0)
	if found == nil {
		return false
	}
	own := found.read(nil, untilWhole)
	if fault == nil {
		// A number beside the PDU is a column of its own only if it is written differently.
		return len(own) < len(octets) && (!bytes.HasPrefix(octets, own) || found.longWord && isWholePDU(own))
	}
	// A short word after the octets is more likely a mistyped one.
	rest := bytes.TrimSpace(line[found.at:])
	isTypo := len(rest) > 0 && len(rest) <= 2 && isAlphanumeric(rest[0]) && line[found.at] == ' '
	return !bytes.HasPrefix(own, octets[:min(len(octets), len(own))]) || len(octets) == 0 ||
		wholePDUs(own) == len(own) && found.fault == nil && !isTypo
}

// isNearlyHex reports whether a line would be hex as long as a small PDU, but for a typing error or two.
func isNearlyHex(line []byte) bool {
	const smallest, typos = 14, 2
	digits, others := 0, 0
	for _, c := range line {
		if _, ok := hexDigit(c); ok {
			digits++
		} else if bytes.IndexByte([]byte(sourceSeparators+"x"), c) < 0 {
			others++
		}
	}
	return digits >= smallest && others <= typos
}

// doubtfulLine is a line of words in what has been plain hex. Alone it is an error.
// If more words follow, the text is a log or a letter after all.
type doubtfulLine struct {
	number int
	err    error // nil if there is no such line
}

// isMostlyWords reports whether a line has several letters that hex has not.
func isMostlyWords(line []byte) bool {
	letters := 0
	for _, c := range line {
		if _, isHex := hexDigit(c); !isHex && c != 'x' && isAlphanumeric(c) {
			letters++
		}
	}
	return letters > 2 && !isBlankOrComment(line)
}

func (t *textReader) settleDoubt(moreWords bool) {
	switch {
	case t.doubtful.err == nil:
	case moreWords:
		t.amongWords = true
		t.prose.add(t.doubtful.number)
	default:
		t.fail(t.doubtful.number, nil, t.doubtful.err)
	}
	t.doubtful = doubtfulLine{}
}
