// Package phrase words the counts and versions that errors and reports share, and
// reads numbers as people write them.
package phrase

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Count returns a number and a noun that agrees with it.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Version names v with its protocol, and says so if it is inferred: "SBc-AP 9.1.0 (inferred)".
func Version(v *schema.Version) string { return Protocol(v) + Number(v) }

// Protocol returns the name of the protocol of v and a space, or "" if it is not known.
func Protocol(v *schema.Version) string {
	if v.Protocol() == schema.OtherProtocol {
		return ""
	}
	return v.Protocol().String() + " "
}

// Number is [Version] for a line that has named the protocol already.
func Number(v *schema.Version) string {
	return Bare(v.String(), v.Protocol()) + Inferred([]*schema.Version{v})
}

// Bare takes the protocol's prefix off the version names in a text.
func Bare(names string, p schema.Protocol) string {
	if p == schema.OtherProtocol {
		return names
	}
	return strings.ReplaceAll(names, p.Profile().Prefix+":", "")
}

// Route names a direction, and its protocol once: "SABP 4.1.0 -> 13.0.0".
func Route(from, to *schema.Version) string {
	return cmp.Or(Protocol(from), Protocol(to)) + Number(from) + " -> " + Number(to)
}

// Inferred returns what to put after the names of versions if any is inferred.
func Inferred(versions []*schema.Version) string {
	inferred := 0
	for _, v := range versions {
		if v.Evidence() == schema.Inferred {
			inferred++
		}
	}
	switch {
	case inferred == 0:
		return ""
	case inferred < len(versions):
		return " (partly inferred)"
	}
	return " (inferred)"
}

// Versions names versions. Three or more that are neighbours in the catalogue become a range.
func Versions(versions []*schema.Version) string {
	var parts []string
	for len(versions) > 0 {
		n := neighbours(versions)
		if n > 2 {
			parts = append(parts, versions[0].String()+" to "+versions[n-1].String())
		} else {
			parts = append(parts, Names(versions[:n])...)
		}
		versions = versions[n:]
	}
	return strings.Join(parts, ", ")
}

// neighbours returns how many versions at the start of a list follow each other in the catalogue.
func neighbours(versions []*schema.Version) int {
	all := releases.All(versions[0].Protocol())
	at := slices.Index(all, versions[0])
	n := 1
	for at >= 0 && n < len(versions) && at+n < len(all) && all[at+n] == versions[n] {
		n++
	}
	return n
}

// Names returns the name of each version. It is never nil, so JSON shows it as a list.
func Names(versions []*schema.Version) []string {
	names := make([]string, len(versions))
	for i, v := range versions {
		names[i] = v.String()
	}
	return names
}
