package releases

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/go-version"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// UnknownVersionError reports a name that is not in the catalogue.
type UnknownVersionError struct {
	Name string
	// Before and After are the nearest known versions, if Name is a version number.
	Before, After string
	// Instead is the name of the version with that number, if only another protocol has one.
	Instead string

	protocol, other schema.Protocol // of Name, and of Instead
}

func (e *UnknownVersionError) Error() string {
	nearest := strings.Join(strings.Fields(e.Before+" "+e.After), " and ")
	switch {
	case e.Instead != "":
		return fmt.Sprintf("%s never had a version %s (nearest: %s), but %s has: write %s for that",
			e.protocol, e.Name[strings.LastIndexByte(e.Name, ':')+1:], nearest, e.other, e.Instead)
	case nearest != "" && e.protocol.Profile().Partial:
		return fmt.Sprintf("version %s is not built in (nearest: %s)", e.Name, nearest)
	case nearest != "":
		return fmt.Sprintf("the ASN.1 of version %s is not known (nearest: %s); %s", e.Name, nearest, known())
	}
	return fmt.Sprintf("unknown version %q; %s", e.Name, known())
}

func known() string {
	var spans []string
	for _, f := range families {
		if f.protocol.Profile().Partial {
			continue
		}
		numbers := f.numbers()
		spans = append(spans, fmt.Sprintf("%s %s%s to %[2]s%[4]s", f.protocol, f.prefix(), numbers[0], numbers[len(numbers)-1]))
	}
	return "the known versions are " + strings.Join(spans, " and ") + ", and releases such as r99 or sbcap:rel9"
}

// numbers returns the family's published version numbers, in order.
func (f *family) numbers() []string {
	var numbers []string
	for _, r := range f.rows {
		numbers = append(numbers, strings.Fields(r.numbers)...)
	}
	return numbers
}

// Lookup returns a built-in version by number or alias, in any letter case:
// "3.5.0", "v4.1.0", "r99", "Rel-4", "13", "sbcap:8.1.0", "sbcap:rel9". Its error is an
// [*UnknownVersionError].
//
// A number from SABP 4.2.0 to 16.0.0 that was never published is taken as the
// nearest one below it, unless SBc-AP has it. [All] does not list such a version.
func Lookup(name string) (*schema.Version, error) {
	f, text := familyOf(strings.ToLower(strings.TrimSpace(name)))
	if number, ok := f.aliases[strings.Replace(text, "-", "", 1)]; ok {
		text = number
	} else if number := cmp.Or(f.aliases["rel"+text], f.aliases["r"+text]); number != "" && text != "4" {
		text = number
	}
	number, ok := parseNumber(text)
	if !ok {
		return nil, &UnknownVersionError{Name: name}
	}
	if v := named(All(f.protocol), f.prefix()+number.String()); v != nil {
		return v, nil
	}
	unknown := f.unknown(name, number)
	if unknown.Instead != "" || !f.tolerates(number) {
		return nil, unknown
	}
	below := named(All(f.protocol), unknown.Before)
	v := below.Renamed(f.prefix()+number.String(), schema.Inferred)
	stored, _ := unpublished.LoadOrStore(v.String(), v)
	return stored.(*schema.Version), nil
}

// unpublished keeps one Version for each tolerated number, as there is for each published one.
var unpublished sync.Map

// familyOf returns the family that a name's prefix stands for, and the rest of the name.
func familyOf(name string) (*family, string) {
	for _, f := range families {
		if rest, ok := strings.CutPrefix(name, f.protocol.Profile().Prefix+":"); ok {
			return f, rest
		}
	}
	return families[0], name
}

// parseNumber refuses a bare "4": it could be 4.0.0 or rel4, which are different wire formats.
func parseNumber(text string) (*version.Version, bool) {
	number, err := version.NewVersion(text)
	if err != nil || !strings.Contains(text, ".") {
		return nil, false
	}
	return number, len(number.Segments()) == 3 && number.Prerelease() == "" && number.Metadata() == ""
}

// unknown describes a number that the family does not have.
func (f *family) unknown(name string, number *version.Version) *UnknownVersionError {
	e := &UnknownVersionError{Name: name, protocol: f.protocol}
	for _, published := range f.numbers() {
		if number.LessThan(version.Must(version.NewVersion(published))) {
			e.After = f.prefix() + published
			break
		}
		e.Before = f.prefix() + published
	}
	wasPublished := slices.Contains(f.lost, number.String())
	for _, other := range families {
		// Of S1AP and NGAP only some versions are known, so a gap says nothing.
		isComparable := !f.protocol.Profile().Partial && !other.protocol.Profile().Partial
		if isComparable && !wasPublished && slices.Contains(other.numbers(), number.String()) {
			e.Instead = other.prefix() + number.String()
			e.other = other.protocol
		}
	}
	return e
}

func (f *family) tolerates(number *version.Version) bool {
	return slices.ContainsFunc(f.tolerated, func(numbers string) bool {
		return version.MustConstraints(version.NewConstraint(numbers)).Check(number)
	})
}
