package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	stdunicode "unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// wideEncoding returns the UTF-16 or UTF-32 that head is in, or nil.
func wideEncoding(head []byte) encoding.Encoding {
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00") || has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe") || has("\xfe\xff") || isUnmarkedUTF16(head, 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case isUnmarkedUTF16(head, 1):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// isUnmarkedUTF16 reports whether head starts with characters at the even (or
// odd) offsets and zeros between, which no PDU does.
func isUnmarkedUTF16(head []byte, parity int) bool {
	const enough = 16
	for i, c := range head[:min(len(head), enough)] {
		if i%2 == parity && isControl(c) || i%2 != parity && c != 0 {
			return false
		}
	}
	return len(head) >= 4
}

func isControl(c byte) bool {
	return c < ' ' && (c < '\t' || c > '\r') && c != escapeChar && c != ctrlZ
}

const (
	escapeChar = 0x1b // starts a colour in a log
	ctrlZ      = 0x1a // ends a DOS file
)

// isBinary looks for a control character where every PDU has one: among its first
// octets. Further on, one is a stray character in a text.
func isBinary(head []byte) bool {
	const start = 8
	if wideEncoding(head) != nil {
		return false
	}
	if formatOf(head) != "" {
		return true
	}
	controls := 0
	for _, c := range head {
		if isControl(c) {
			controls++
		}
	}
	return slices.ContainsFunc(head[:min(len(head), start)], isControl) || controls > len(head)/16+1
}

func decodeText(in *bufio.Reader, head []byte) *bufio.Reader {
	if wide := wideEncoding(head); wide != nil {
		return bufio.NewReaderSize(wide.NewDecoder().Reader(in), bufferSize)
	}
	return in
}

// maxLine holds the largest PDU as spaced hex.
const maxLine = 64 << 20

var errLongLine = errors.New("the line is over the limit of 64 MiB")

// lineReader splits a text at LF, CRLF or CR.
type lineReader struct {
	in      *bufio.Reader
	number  int
	buf     []byte
	afterCR bool // the last line ended with one, so an LF that follows is no new line
}

func newLineReader(in *bufio.Reader) *lineReader { return &lineReader{in: in} }

// next returns a line, which the caller may change, or io.EOF. After errLongLine it can go on.
func (l *lineReader) next() ([]byte, error) {
	l.number++
	l.buf = l.buf[:0]
	size := 0
	for ended := false; !ended; {
		if _, err := l.in.Peek(1); err != nil && (size == 0 || !errors.Is(err, io.EOF)) {
			return nil, err
		} else if err != nil {
			break
		}
		var part []byte
		part, ended = l.upToLineEnd()
		if size += len(part); size <= maxLine {
			l.buf = append(l.buf, part...)
		}
	}
	if size > maxLine {
		return nil, errLongLine
	}
	return bytes.TrimSuffix(bytes.TrimPrefix(l.buf, []byte("\ufeff")), []byte{ctrlZ}), nil
}

// upToLineEnd takes what is buffered of the line, and reports whether that is the end of it.
func (l *lineReader) upToLineEnd() (part []byte, ended bool) {
	const window = 4096 // a text that has only CR must not be searched far for an LF
	part, _ = l.in.Peek(min(l.in.Buffered(), window))
	used := len(part)
	if lf := bytes.IndexByte(part, '\n'); lf >= 0 {
		part, used, ended = part[:lf], lf+1, lf > 0 || !l.afterCR
	}
	cr := bytes.IndexByte(part, '\r')
	if l.afterCR = cr >= 0; l.afterCR {
		part, used, ended = part[:cr], cr+1, true
	}
	_, _ = l.in.Discard(used) // it is buffered
	return part, ended
}

var colourPattern = pattern("\x1b\\[[0-9;]*m")

// plainSpaces undoes what web pages, word processors and coloured logs do to a
// line. Each character keeps its column.
func plainSpaces(line []byte) []byte {
	if !slices.ContainsFunc(line, func(c byte) bool { return c >= utf8.RuneSelf || c == escapeChar }) {
		return line
	}
	line = colourPattern().ReplaceAllFunc(line, func(code []byte) []byte { return bytes.Repeat([]byte{' '}, len(code)) })
	out := line[:0]
	for rest := line; len(rest) > 0; {
		r, n := utf8.DecodeRune(rest)
		const windowsSpace = 0xa0 // the no-break space of Windows-1252
		switch {
		case stdunicode.IsSpace(r) && r != '\t', stdunicode.Is(stdunicode.Cf, r), n == 1 && rest[0] == windowsSpace:
			out = append(out, ' ')
		case r == '‘' || r == '’':
			out = append(out, '\'')
		case r == '“' || r == '”':
			out = append(out, '"')
		default:
			out = append(out, rest[:n]...)
		}
		rest = rest[n:]
	}
	return out
}

// Text returns all of a small text file in UTF-8, whatever encoding it marks.
func Text(r io.Reader) (string, error) {
	const limit = 8 << 20
	in := bufio.NewReaderSize(r, bufferSize)
	head, err := peek(in)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(io.LimitReader(decodeText(in, head), limit+1))
	if len(text) > limit {
		return "", errors.New("it is over the limit of 8 MiB")
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(string(text)), err
}
