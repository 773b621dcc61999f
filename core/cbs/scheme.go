package cbs

import "fmt"

// Scheme is a Data Coding Scheme (TS 23.038 section 5).
type Scheme uint8

// Alphabet is how the pages of a message are coded.
type Alphabet uint8

// The alphabets.
const (
	GSM7       Alphabet = iota // the GSM 7-bit default alphabet
	UCS2                       // 16-bit characters
	Binary                     // 8-bit data, I1 and WAP messages
	Compressed                 // TS 23.042
)

func (a Alphabet) String() string {
	return [...]string{"GSM 7-bit", "UCS-2", "8-bit data", "compressed"}[a&3]
}

func (a Alphabet) isText() bool { return a == GSM7 || a == UCS2 }

const (
	schemeUnspecified  Scheme = 0x0f
	schemeGSM7Prefixed Scheme = 0x10
	schemeUCS2Prefixed Scheme = 0x11
	schemeUCS2         Scheme = 0x48
	groupWithHeader           = 0x9
)

// languages holds the ISO 639 code that each scheme of groups 0 and 2 stands for.
var languages = [...]string{
	"de", "en", "it", "fr", "es", "nl", "sv", "da", "pt", "fi", "no", "el", "tr", "hu", "pl",
	0x20: "cs", "he", "ar", "ru", "is",
}

// Alphabet returns the coding of the pages. Reserved schemes mean GSM 7-bit, as
// the specification tells a receiver to assume.
func (s Scheme) Alphabet() Alphabet {
	switch group := s >> 4; {
	case s == schemeUCS2Prefixed || s.disputed():
		return UCS2
	case group == 0x6 || group == 0x7:
		return Compressed
	case group == 0x4 || group == 0x5 || group == groupWithHeader:
		return [...]Alphabet{GSM7, Binary, UCS2, GSM7}[s>>2&3]
	case group == 0xd || group == 0xe || group == 0xf && s&4 != 0:
		return Binary
	}
	return GSM7
}

// Language returns the ISO 639 code of the language that s itself names, or "".
func (s Scheme) Language() string {
	if int(s) < len(languages) {
		return languages[s]
	}
	return ""
}

func (s Scheme) prefixed() bool { return s == schemeGSM7Prefixed || s == schemeUCS2Prefixed }

// disputed reports whether s is Hebrew, Arabic or Russian. They meant GSM 7-bit until
// TS 23.038 Rel-18 made them UCS-2, and phones of both kinds are in use.
func (s Scheme) disputed() bool { return s >= 0x21 && s <= 0x23 }

// String describes s, such as "0x01 (GSM 7-bit, en)".
func (s Scheme) String() string {
	detail := ""
	switch {
	case s.disputed():
		detail = ", or GSM 7-bit before Rel-18, " + s.Language()
	case s.Language() != "":
		detail = ", " + s.Language()
	case s.prefixed():
		detail = ", language in front of the text"
	case s>>4 == groupWithHeader:
		detail = ", with a user data header"
	}
	return fmt.Sprintf("0x%02x (%s%s)", uint8(s), s.Alphabet(), detail)
}
