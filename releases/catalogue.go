// Package releases is the catalogue of versions. It turns a name such as "r99",
// "4.1.0" or "sbcap:9.3.0", or the path of some ASN.1, into a [schema.Version].
package releases

import (
	"slices"
	"strings"
	"sync"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Entry is a run of published versions that share a definition.
type Entry struct {
	Versions []*schema.Version // oldest first
	Summary  string            // what sets them apart from those before
	Caveat   string            // a further doubt about inferred versions, if there is one
}

// built is the versions of a family. There is one Version for each name, so that
// callers can compare and cache by pointer.
type built struct {
	entries  []Entry
	versions []*schema.Version
}

// builtFamilies builds each family when it is first used: most runs need only one.
var builtFamilies = func() map[schema.Protocol]func() built {
	all := map[schema.Protocol]func() built{}
	for _, f := range families {
		all[f.protocol] = sync.OnceValue(f.build)
	}
	return all
}()

func (f *family) build() built {
	var b built
	definitions := f.definitions()
	for _, r := range f.rows {
		definition := named(definitions, f.prefix()+r.definition)
		entry := Entry{Summary: r.summary, Caveat: r.caveat}
		for number := range strings.FieldsSeq(r.numbers) {
			v := definition
			if number != r.definition {
				v = definition.Renamed(f.prefix()+number, r.evidence)
			}
			entry.Versions = append(entry.Versions, v)
		}
		b.entries = append(b.entries, entry)
		b.versions = append(b.versions, entry.Versions...)
	}
	return b
}

// named returns the version of the given name, or nil.
func named(versions []*schema.Version, name string) *schema.Version {
	for _, v := range versions {
		if v.String() == name {
			return v
		}
	}
	return nil
}

// prefix returns what stands in front of the family's version numbers. The first family has nothing.
func (f *family) prefix() string {
	if f == families[0] {
		return ""
	}
	return f.protocol.Profile().Prefix + ":"
}

// Catalogue returns the built-in versions: those of SABP, SBc-AP, S1AP and NGAP, each oldest first.
// The last two have only the procedures for warnings: see [schema.Profile].
func Catalogue() []Entry {
	var entries []Entry
	for _, f := range families {
		for _, entry := range builtFamilies[f.protocol]().entries {
			entry.Versions = slices.Clone(entry.Versions)
			entries = append(entries, entry)
		}
	}
	return entries
}

// All returns the published versions of a protocol, in the order of their numbers.
func All(p schema.Protocol) []*schema.Version {
	build, ok := builtFamilies[p]
	if !ok {
		return nil
	}
	return slices.Clone(build().versions)
}

// Alias returns the release name that stands for v, such as "rel4" or "sbcap:rel9", or "".
func Alias(v *schema.Version) string {
	for _, f := range families {
		prefix := f.prefix()
		for alias, number := range f.aliases {
			if prefix+number == v.String() {
				return prefix + alias
			}
		}
	}
	return ""
}
