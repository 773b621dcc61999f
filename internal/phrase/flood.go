package phrase

import (
	"fmt"
	"regexp"
	"sync"
)

// maxKinds is how many kinds of message a Flood tells apart. Any more count as one.
const maxKinds = 100

// particulars is what differs between like messages: numbers, octets and quoted text.
var particulars = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\[^']*)'|\b[0-9a-f]{2}\b|[0-9]+`)
})

// Likeness returns what like messages have in common.
func Likeness(message string) string { return particulars().ReplaceAllString(message, "") }

// Flood cuts a run of like messages short. The zero value is ready for use.
type Flood struct {
	byLikeness map[string]*floodKind
	kinds      []*floodKind // in the order first seen
}

type floodKind struct {
	admitted, heldBack int
	firstHeld          string
}

// Admit reports whether a message is among the first few of its kind.
func (f *Flood) Admit(message string, few int) bool {
	likeness := Likeness(message)
	if f.byLikeness[likeness] == nil && len(f.kinds) >= maxKinds {
		likeness = ""
	}
	kind := f.byLikeness[likeness]
	if kind == nil {
		if f.byLikeness == nil {
			f.byLikeness = map[string]*floodKind{}
		}
		kind = new(floodKind)
		f.byLikeness[likeness] = kind
		f.kinds = append(f.kinds, kind)
	}
	if kind.admitted < few {
		kind.admitted++
		return true
	}
	if kind.heldBack == 0 {
		kind.firstHeld = message
	}
	kind.heldBack++
	return false
}

// HeldBack says, for each kind, how many messages were not admitted.
func (f *Flood) HeldBack() []string {
	var all []string
	for _, kind := range f.kinds {
		if kind.heldBack > 0 {
			all = append(all, fmt.Sprintf("%d more of this kind, not listed: %s", kind.heldBack, kind.firstHeld))
		}
	}
	return all
}
