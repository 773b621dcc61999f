package input

import (
	"bytes"
	"slices"
)

// dumpOctets reads the hex of line[at:], up to the column that shows it as text.
func dumpOctets(dst, line []byte, at int, swapped bool) ([]byte, *syntaxError) {
	const widest = 256
	wide := -1 // how many octets stood before the last gap that could precede a text column
	for {
		rest := bytes.TrimLeft(line[at:], " \t")
		gap := len(line) - at - len(rest)
		at += gap
		n := hexDigits(rest)
		isHex := n > 0 && n%2 == 0 && (n == len(rest) || bytes.ContainsAny(rest[n:n+1], " \t-|\""))
		switch {
		case len(rest) == 0:
			return dst, nil
		case len(dst) > 0 && len(dst) <= widest && (gap > 1 || !isHex) && showsAsText(rest, dst):
			return dst, nil
		case len(dst) > 0 && (gap > 1 && len(rest) <= len(dst)+2 || bytes.ContainsAny(rest[:1], `|>["`)):
			wide = len(dst)
		}
		if !isHex {
			// The text column can disagree with the hex: it is not updated when a dump is edited.
			if wide >= 0 {
				return dst[:wide], nil
			}
			odd := n%2 == 1 && (n == len(rest) || rest[n] == ' ')
			if odd {
				n--
			}
			return dst, &syntaxError{at: at + n, oddDigit: odd}
		}
		dst = appendOctets(dst, rest[:n])
		at += n
		if swapped {
			slices.Reverse(dst[len(dst)-n/2:])
		}
		if at < len(line) && line[at] == '-' {
			at++
		}
	}
}

// showsAsText reports whether column is how a dump shows octets as characters.
func showsAsText(column, octets []byte) bool {
	var want []byte
	for _, c := range octets {
		if c < ' ' || c > '~' {
			c = '.'
		}
		want = append(want, c)
	}
	squeeze := func(text []byte) []byte { return bytes.Trim(bytes.ReplaceAll(text, []byte{' '}, nil), "|><") }
	return len(column) <= 2*len(octets)+2 && bytes.Equal(squeeze(column), squeeze(want))
}
