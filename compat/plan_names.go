package compat

import (
	"strings"
	"sync"
	"unicode"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Names are not on the wire, but they are all that a schema says of meaning. Two are the
// same if they differ only in case and hyphens, or if a built-in change request renames
// one to the other. A name that has moved is a break, and any other new name is open.

// fold removes the differences of spelling between one module and the next.
func fold(name string) string { return strings.ToLower(strings.ReplaceAll(name, "-", "")) }

// laterNames gives the folded name that each built-in rename ends in.
var laterNames = sync.OnceValue(func() map[string]string {
	// Both specifications misspell this cause in their ASN.1, and not in their text.
	later := map[string]string{"unspecifederror": "unspecifiederror"}
	for _, protocol := range schema.Protocols() {
		all := releases.All(protocol)
		for _, cr := range all[len(all)-1].History() {
			for before, after := range cr.Renames {
				later[fold(before)] = fold(after)
			}
		}
	}
	return later
})

// canonical returns what all spellings of one name have in common.
func canonical(name string) string {
	name = fold(name)
	if later, renamed := laterNames()[name]; renamed {
		return later
	}
	return name
}

func sameName(a, b string) bool { return a == b || canonical(a) == canonical(b) }

// nameIndex finds the members of a type by name, in any spelling.
type nameIndex struct {
	typ          *schema.Type
	exact, loose map[string]int // made when first needed, as most types never need them
}

// find returns -1 if there is no such member.
func (x *nameIndex) find(name string) int {
	if x.exact == nil {
		x.exact, x.loose = map[string]int{}, map[string]int{}
		for i := x.typ.Len() - 1; i >= 0; i-- {
			x.exact[x.typ.MemberName(i)] = i
			x.loose[canonical(x.typ.MemberName(i))] = i
		}
	}
	if i, ok := x.exact[name]; ok {
		return i
	}
	if i, ok := x.loose[canonical(name)]; ok {
		return i
	}
	return -1
}

// related reports whether one name is a longer form of the other.
func related(a, b string) bool {
	a, b = fold(a), fold(b)
	return a != "" && b != "" && (strings.Contains(a, b) || strings.Contains(b, a))
}

var truths = map[string]bool{
	"yes": true, "true": true, "on": true, "enabled": true,
	"no": false, "false": false, "off": false, "disabled": false,
}

// contradict reports whether two values are opposites, or differ only in a number, as ms8
// and ms25 do. It only ever turns an open rename into a break.
func contradict(a, b string) bool {
	a, b = fold(a), fold(b)
	truthA, okA := truths[a]
	truthB, okB := truths[b]
	if okA && okB {
		return truthA != truthB
	}
	for _, denial := range []string{"not", "non", "no", "un", "dis", "in", "de"} {
		if a == denial+b || b == denial+a {
			return true
		}
	}
	stemA, stemB := withoutDigits(a), withoutDigits(b)
	return a != b && stemA == stemB && stemA != a && stemB != b
}

func withoutDigits(name string) string {
	return strings.Join(strings.FieldsFunc(name, unicode.IsDigit), "")
}

// indexOf finds one member by its name, in any spelling. It returns -1 if there is none.
func indexOf(t *schema.Type, name string) int { return (&nameIndex{typ: t}).find(name) }
