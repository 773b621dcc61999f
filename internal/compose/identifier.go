package compose

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// The identifiers of ETWS have the order of its warning types (TS 23.041 9.4.1.2.2).
const firstETWS, lastETWS = 4352, 4356

// additional follows a name to give its identifier for an additional language.
const additional = "-additional-language"

var identifiers = []struct {
	name           string
	id, additional cbs.MessageID // the second is 0 where there is none
}{
	{"presidential", 4370, 4383},
	{"extreme", 4371, 4384},
	{"severe", 4373, 4386},
	{"amber", 4379, 4392},
	{"monthly-test", 4380, 4393},
	{"exercise", 4381, 4394},
	{"operator", 4382, 4395},
	{"public-safety", 4396, 4397},
	{"local-test", 4398, 4399},
	{"eu-alert-1", 4370, 4383},
	{"eu-alert-2", 4371, 4384},
	{"eu-alert-3", 4373, 4386},
	{"eu-alert-4", 4396, 4397},
	{"eu-info", 6400, 0},
	{"earthquake", 4352, 0},
	{"tsunami", 4353, 0},
	{"earthquake-and-tsunami", 4354, 0},
	{"etws-test", 4355, 0},
	{"other-emergency", 4356, 0},
}

// Names lists the names of identifiers.
func Names() string {
	var names []string
	for _, known := range identifiers {
		names = append(names, known.name)
	}
	return strings.Join(names, ", ") + "; those up to eu-alert-4 also with " + additional + " after them"
}

// ParseID reads a number, a short name, or the name that decoding shows. It never guesses from part of a name.
func ParseID(text string) (cbs.MessageID, error) {
	if text != "" && unicode.IsDigit(rune(text[0])) {
		n, err := phrase.ParseNumber(text, 0, math.MaxUint16)
		return cbs.MessageID(n), err
	}
	is := func(name string) bool { return letters(text) == letters(name) }
	for _, known := range identifiers {
		switch {
		case is(known.name), is(known.id.Name()):
			return known.id, nil
		case known.additional == 0:
		case is(known.name + additional), is(known.additional.Name()):
			return known.additional, nil
		}
	}
	return 0, fmt.Errorf("%s: expected a number, or one of %s", text, Names())
}

func letters(name string) string {
	return strings.NewReplacer(" ", "", "-", "", "_", "", ",", "").Replace(strings.ToLower(name))
}
