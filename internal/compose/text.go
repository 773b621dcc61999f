package compose

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/language"

	"github.com/sabpcompat/sabpcompat/core/cbs"
)

// checkText refuses a text that would go on the air as nothing, or as garbage.
func checkText(text string) error {
	if strings.ContainsRune(text, utf8.RuneError) {
		return errors.New("the text is not valid UTF-8, or has lost a character on its way here")
	}
	isStray := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\r' }
	if at := strings.IndexFunc(text, isStray); at >= 0 {
		r, _ := utf8.DecodeRuneInString(text[at:])
		const stray = "character %d of the text is the control character %U; if this is a file in UTF-16, save it as UTF-8"
		return fmt.Errorf(stray, utf8.RuneCountInString(text[:at])+1, r)
	}
	if !strings.ContainsFunc(text, isVisible) {
		return errors.New("the text is blank")
	}
	return nil
}

func isVisible(r rune) bool {
	const brailleBlank = '\u2800'
	isFiller := unicode.In(r, unicode.Other_Default_Ignorable_Code_Point, unicode.Mark) || r == brailleBlank
	return unicode.IsGraphic(r) && !unicode.IsSpace(r) && !isFiller
}

func isLanguage(code string) bool {
	_, err := language.ParseBase(code)
	return err == nil
}

// OutsideGSM7 returns the characters that make a text take UCS-2, each once.
func OutsideGSM7(text string) []rune {
	var outside []rune
	for _, r := range text {
		if slices.Contains(outside, r) {
			continue
		}
		// Between two letters, no character is taken for padding.
		if s, _, err := cbs.Encode("a"+string(r)+"a", ""); err != nil || s.Alphabet() != cbs.GSM7 {
			outside = append(outside, r)
		}
	}
	return outside
}
