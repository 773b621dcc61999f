package input

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sabpcompat/sabpcompat/core/cbs"
)

// A modem reports each page that it receives as a line "+CBM: ..." and a line of data
// (TS 27.005 3.4.1). In PDU mode the data is the page in hex, as in TS 23.041 9.4.1.2.

// Heard is a message as a modem has received it.
type Heard struct {
	ID     cbs.MessageID
	Serial cbs.SerialNumber
	Scheme *cbs.Scheme      // nil for an ETWS primary notification
	Type   *cbs.WarningType // nil for any other
	Pages  int
	Text   string // only if the modem has decoded it
}

// The layout of a page on the air.
const (
	pageHead       = 6
	pageOctets     = 82
	longestPrimary = 56 // octets of an ETWS primary notification
	mostWaiting    = 64 // messages that lack a page
)

var (
	cbmPDUMode  = pattern(`\+CBM: *(\d+)[ ,]*([[:xdigit:]]{12,})?\s*$`)
	cbmTextMode = pattern(`\+CBM: *(\d+), *(\d+), *(\d+), *(\d+), *(\d+)\s*$`)
)

// modemReader joins a modem's pages into messages. A nil one takes no line.
type modemReader struct {
	out     *emitter
	header  []string // the parts of the +CBM line whose data comes next
	line    int      // on which that stands
	data    []byte   // that has come of it
	lines   []string // the same, in text mode
	waiting []*heardMessage
}

// heardMessage is a message whose pages are being gathered.
type heardMessage struct {
	Heard
	line  int
	pages []*heardPage // nil where one is missing
}

// heardPage has octets, or a text that the modem has decoded.
type heardPage struct {
	octets []byte
	text   string
}

// differsFrom reports false for a page that has not come.
func (p *heardPage) differsFrom(other heardPage) bool {
	return p != nil && (p.text != other.text || !bytes.Equal(p.octets, other.octets))
}

// takes reports whether a line is part of a modem's report.
func (m *modemReader) takes(number int, line []byte) bool {
	switch {
	case m == nil:
		return false
	case bytes.Contains(line, []byte("+CBM:")):
		m.endPage()
		m.start(number, string(line))
		return true
	case m.header == nil:
		return false
	case len(m.header) > 1:
		return m.addText(string(line))
	}
	return m.addOctets(string(line))
}

// modemsOwn matches the lines that a modem writes between its reports.
var modemsOwn = pattern(`^(OK|ERROR|RING|NO CARRIER|(?i:AT[+&^]\S.*|AT)|[+^*#%$][A-Z]{3,}:.*)\s*$`)

// addText takes a line of text mode, in which a page may have line ends of its own. It reports false for one of the modem's.
func (m *modemReader) addText(line string) bool {
	const longestPage = 93 // characters
	length := len(m.lines) + utf8.RuneCountInString(strings.Join(m.lines, "")+strings.TrimRight(line, " "))
	if len(m.lines) > 0 && (modemsOwn().MatchString(line) || length > longestPage) {
		m.endPage()
		return false
	}
	m.lines = append(m.lines, line)
	return true
}

// endPage ends the report in hand.
func (m *modemReader) endPage() {
	if len(m.lines) == 0 {
		m.dropUnfinished()
		return
	}
	m.textPage(strings.Join(m.lines, "\n"))
	m.lines = nil
}

func (m *modemReader) start(number int, line string) {
	m.line = number
	if parts := cbmTextMode().FindStringSubmatch(line); parts != nil {
		m.header = parts[1:]
	} else if parts := cbmPDUMode().FindStringSubmatch(line); parts != nil {
		m.header = parts[1:2]
		m.addOctets(parts[2])
	} else {
		m.fail(errors.New("+CBM is followed neither by a length nor by five numbers"))
	}
}

func (m *modemReader) fail(err error) {
	m.out.fail(m.line, fmt.Errorf("line %d: %w", m.line, err))
	m.header = nil
	m.data = nil
}

// dropUnfinished reports a +CBM line whose data has not all come.
func (m *modemReader) dropUnfinished() {
	switch len(m.header) {
	case 0:
	case 1:
		m.fail(fmt.Errorf("+CBM announces %s octets, and %d follow in hex", m.header[0], len(m.data)))
	default:
		m.fail(errors.New("+CBM is not followed by its text"))
	}
}

// addOctets takes a line of PDU mode. It reports false for one that is not hex.
func (m *modemReader) addOctets(line string) bool {
	octets, err := hex.DecodeString(strings.Join(strings.Fields(strings.Trim(line, `" `)), ""))
	if err != nil {
		m.dropUnfinished()
		return false
	}
	m.data = append(m.data, octets...)
	switch length, _ := strconv.Atoi(m.header[0]); {
	case len(m.data) > length:
		m.dropUnfinished()
	case len(m.data) == length:
		m.pdu(m.data)
		m.header = nil
		m.data = nil
	}
	return true
}

func (m *modemReader) pdu(data []byte) {
	if len(data) < pageHead {
		m.fail(errors.New("+CBM has less than the six octets that start a page"))
		return
	}
	number := func(at int) uint16 { return binary.BigEndian.Uint16(data[at:]) }
	h := Heard{Serial: cbs.SerialNumber(number(0)), ID: cbs.MessageID(number(2))}
	const umtsMessage = 1
	switch {
	case len(data) > pageHead+pageOctets && data[0] == umtsMessage:
		// UMTS and later give all pages at once, in another order (9.4.2.2).
		h = Heard{ID: cbs.MessageID(number(1)), Serial: cbs.SerialNumber(number(3)), Scheme: new(cbs.Scheme(data[5]))}
		m.out.heard(m.line, &h, data[pageHead:], nil)
	case len(data) > pageHead+pageOctets:
		m.fail(fmt.Errorf("+CBM has %d octets, and a page has 88", len(data)))
	case len(data) <= longestPrimary && h.ID.IsETWS():
		h.Type = new(cbs.WarningType(number(4)))
		m.out.heard(m.line, &h, nil, nil)
	default:
		h.Scheme = new(cbs.Scheme(data[4]))
		m.page(h, int(data[5]>>4), int(data[5]&0xf), heardPage{octets: data[pageHead:]})
	}
}

// textPage takes the data of text mode. A modem gives all but GSM 7-bit in hex.
func (m *modemReader) textPage(line string) {
	var n [5]int
	for i, most := range [...]int{0xffff, 0xffff, 0xff, 0xf, 0xf} {
		var err error
		if n[i], err = strconv.Atoi(m.header[i]); err != nil || n[i] > most {
			m.fail(fmt.Errorf("+CBM has %s where a number up to %d belongs", m.header[i], most))
			return
		}
	}
	scheme := cbs.Scheme(n[2])
	p := heardPage{text: line}
	const prefixedText = 0x10
	if language, rest, found := strings.Cut(line, "\n"); found && len(language) == 2 && scheme == prefixedText {
		p.text = rest
	}
	if octets, err := hex.DecodeString(strings.TrimSpace(line)); err == nil && scheme.Alphabet() != cbs.GSM7 && len(octets) <= pageOctets {
		p = heardPage{octets: octets}
	}
	m.page(Heard{Serial: cbs.SerialNumber(n[0]), ID: cbs.MessageID(n[1]), Scheme: &scheme}, n[3], n[4], p)
	m.header = nil
}

// page files one page, and sends its message on once that is whole.
func (m *modemReader) page(h Heard, number, total int, p heardPage) {
	if number == 0 || total == 0 {
		number = 1 // 9.4.1.2.4
		total = 1
	}
	if number > total {
		m.fail(fmt.Errorf("+CBM has page %d of %d", number, total))
		return
	}
	h.Pages = total
	at := slices.IndexFunc(m.waiting, func(w *heardMessage) bool {
		return w.ID == h.ID && w.Serial == h.Serial && *w.Scheme == *h.Scheme && w.Pages == total
	})
	if at >= 0 && m.waiting[at].pages[number-1].differsFrom(p) {
		m.send(at) // the two cannot be parts of one text
		at = -1
	}
	if at < 0 {
		if len(m.waiting) == mostWaiting {
			m.send(0)
		}
		at = len(m.waiting)
		m.waiting = append(m.waiting, &heardMessage{h, m.line, make([]*heardPage, total)})
	}
	m.waiting[at].pages[number-1] = &p
	if !slices.Contains(m.waiting[at].pages, nil) {
		m.send(at)
	}
}

// send gives the pages of a waiting message the form of CB Data.
func (m *modemReader) send(at int) {
	w := m.waiting[at]
	m.waiting = slices.Delete(m.waiting, at, at+1)
	content := []byte{0}
	var missing []string
	for i, p := range w.pages {
		if p == nil {
			missing = append(missing, strconv.Itoa(i+1))
			continue
		}
		w.Text += p.text
		content[0]++
		content = append(content, p.octets...)
		content = append(content, make([]byte, pageOctets-len(p.octets))...)
		content = append(content, byte(len(p.octets)))
	}
	if w.Text != "" {
		content = nil
	}
	var err error
	if len(missing) > 0 {
		err = fmt.Errorf("the text is not whole: of its %d pages, the input lacks %s", w.Pages, strings.Join(missing, ", "))
	}
	m.out.heard(w.line, &w.Heard, content, err)
}

// finish reports what has not come whole.
func (m *modemReader) finish() {
	if m == nil {
		return
	}
	m.endPage()
	for len(m.waiting) > 0 {
		m.send(0)
	}
}
