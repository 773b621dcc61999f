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

var identifiers = []struct {
	name string
	id   cbs.MessageID
}{
	{"presidential", 4370}, {"extreme", 4371}, {"severe", 4373}, {"amber", 4379}, {"monthly-test", 4380},
	{"exercise", 4381}, {"operator", 4382}, {"public-safety", 4396}, {"local-test", 4398},
	{"eu-alert-1", 4370}, {"eu-alert-2", 4371}, {"eu-alert-3", 4373}, {"eu-alert-4", 4396}, {"eu-info", 6400},
	{"earthquake", 4352}, {"tsunami", 4353}, {"earthquake-and-tsunami", 4354}, {"etws-test", 4355},
	{"other-emergency", 4356},
}

// Names lists the names of identifiers.
func Names() string {
	var names []string
	for _, known := range identifiers {
		names = append(names, known.name)
	}
	return strings.Join(names, ", ")
}

// ParseID reads a number, a short name, or the name that decoding shows. It never guesses from part of a name.
func ParseID(text string) (cbs.MessageID, error) {
	if text != "" && unicode.IsDigit(rune(text[0])) {
		n, err := phrase.ParseNumber(text, 0, math.MaxUint16)
		return cbs.MessageID(n), err
	}
	for _, known := range identifiers {
		if letters(text) == letters(known.name) || letters(text) == letters(known.id.Name()) {
			return known.id, nil
		}
	}
	return 0, fmt.Errorf("%s: expected a number, or one of %s", text, Names())
}

func letters(name string) string {
	return strings.NewReplacer(" ", "", "-", "", "_", "", ",", "").Replace(strings.ToLower(name))
}
