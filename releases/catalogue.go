// Package releases is the catalogue of versions. It turns a name such as "r99",
// "4.1.0" or "sbcap:9.3.0", or the path of some ASN.1, into a [schema.Version].
package releases

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/go-version"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases/r99"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
	"github.com/sabpcompat/sabpcompat/releases/rel4"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
)

const sbcapPrefix = "sbcap:"

// row is a run of version numbers that share a definition and its evidence.
type row struct {
	protocol   schema.Protocol
	numbers    string // a go-version constraint
	published  string // the versions in the specification's change history
	evidence   schema.Evidence
	definition func() *schema.Version
	summary    string
}

// table is in version order within each protocol.
var table = []row{
	{schema.SABP, "= 3.4.0", "3.4.0", schema.Documented, r99.V340, "content is exactly 1246 octets"},
	{schema.SABP, "= 3.5.0", "3.5.0", schema.Documented, r99.V350, "content is 1..1246 octets; TypeOfError"},
	{schema.SABP, "= 4.0.0", "4.0.0", schema.Documented, rel4.V400, "as 3.4.0"},
	{schema.SABP, "= 4.1.0", "4.1.0", schema.Documented, rel4.V410, "as 3.5.0"},
	{schema.SABP, ">= 4.2.0, <= 4.3.0", "4.2.0 4.3.0", schema.Inferred, rel4.V410, "as 4.1.0"},
	{schema.SABP, ">= 4.4.0, <= 5.1.0", "4.4.0 5.0.0 5.1.0", schema.Inferred, rel4.V440, "content is a BIT STRING"},
	{schema.SABP, ">= 5.2.0, <= 7.0.0", "5.2.0 5.3.0 5.4.0 5.5.0 5.6.0 6.0.0 6.1.0 6.2.0 7.0.0", schema.Inferred, rel13.V520,
		"class 1 procedures are marked reject"},
	{schema.SABP, "= 8.0.0", "8.0.0", schema.Inferred, rel13.V800, "ETWS paging"},
	{schema.SABP, ">= 8.1.0, <= 11.0.0", "8.1.0 9.0.0 9.0.1 10.0.0 10.1.0 10.2.0 11.0.0", schema.Inferred, rel13.V810,
		"content validity indicator"},
	{schema.SABP, ">= 11.1.0, <= 16.0.0", "11.1.0 12.0.0 12.1.0 13.0.0 14.0.0 15.0.0 16.0.0", schema.Documented, rel13.V1300,
		"as 8.1.0 on the wire"},
	{schema.SBcAP, "= 8.1.0", "8.1.0", schema.Documented, sbcap.V810, "extension markers are reconstructed"},
	{schema.SBcAP, "= 9.3.0", "9.3.0", schema.Documented, sbcap.V930, "Stop-Warning; broadcasts count from 0"},
	{schema.SBcAP, "= 15.1.0", "15.1.0", schema.Documented, sbcap.V1510, "Error-Indication, indications, 5GS"},
}

// aliases maps a release's name to its version. From Rel-5 on that is N.0.0.
var aliases = func() map[string]string {
	m := map[string]string{"r99": "3.4.0", "rel4": "4.1.0"}
	for n := 5; n <= 16; n++ {
		m[fmt.Sprint("rel", n)] = fmt.Sprint(n, ".0.0")
	}
	return m
}()

func prefixOf(p schema.Protocol) string {
	if p == schema.SBcAP {
		return sbcapPrefix
	}
	return ""
}

// versions keeps one Version for each name, so that callers can compare and cache by pointer.
var versions sync.Map

func (r row) version(number string) *schema.Version {
	name, v := prefixOf(r.protocol)+number, r.definition()
	if v.String() == name {
		return v
	}
	stored, _ := versions.LoadOrStore(name, v.Renamed(name, r.evidence))
	return stored.(*schema.Version)
}

// Entry is a run of published versions that share a definition.
type Entry struct {
	Versions []*schema.Version // oldest first
	Summary  string            // what sets them apart from those before
}

// Catalogue returns the built-in versions: those of SABP, then those of SBc-AP, oldest first.
func Catalogue() []Entry {
	entries := make([]Entry, len(table))
	for i, r := range table {
		entries[i].Summary = r.summary
		for number := range strings.FieldsSeq(r.published) {
			entries[i].Versions = append(entries[i].Versions, r.version(number))
		}
	}
	return entries
}

// Alias returns the release name that stands for v, such as "rel4", or "".
func Alias(v *schema.Version) string {
	for alias, number := range aliases {
		if number == v.String() {
			return alias
		}
	}
	return ""
}

// All returns the published versions of a protocol, oldest first.
func All(p schema.Protocol) []*schema.Version {
	var all []*schema.Version
	for _, r := range table {
		if r.protocol != p {
			continue
		}
		for number := range strings.FieldsSeq(r.published) {
			all = append(all, r.version(number))
		}
	}
	return all
}

// UnknownVersionError reports a name that is not in the catalogue.
type UnknownVersionError struct {
	Name string
	// Before and After are the nearest known versions, if Name is a version number.
	Before, After string
}

func (e *UnknownVersionError) Error() string {
	nearest := slices.DeleteFunc([]string{e.Before, e.After}, func(s string) bool { return s == "" })
	if len(nearest) > 0 {
		return fmt.Sprintf("the ASN.1 of version %s is not known (nearest: %s); %s", e.Name, strings.Join(nearest, " and "), known)
	}
	return fmt.Sprintf("unknown version %q; %s", e.Name, known)
}

const known = "the known versions are 3.4.0 (r99), 3.5.0, 4.0.0, 4.1.0 (rel4), 4.2.0 to 16.0.0 (rel5 to rel16), " +
	"sbcap:8.1.0, sbcap:9.3.0 and sbcap:15.1.0"

// Lookup returns a built-in version by number or alias, in any letter case:
// "3.5.0", "v4.1.0", "r99", "Rel-4", "sbcap:8.1.0". Its error is an [*UnknownVersionError].
func Lookup(name string) (*schema.Version, error) {
	unknown := &UnknownVersionError{Name: name}
	protocol, text := schema.SABP, strings.TrimPrefix(strings.ToLower(strings.TrimSpace(name)), "sabp:")
	if rest, ok := strings.CutPrefix(text, sbcapPrefix); ok {
		protocol, text = schema.SBcAP, rest
	} else if number, ok := aliases[strings.Replace(text, "-", "", 1)]; ok {
		text = number
	}
	number, err := version.NewVersion(text)
	// A bare "4" could be 4.0.0 or rel4, which are different wire formats.
	if err != nil || !strings.Contains(text, ".") || len(number.Segments()) != 3 || number.Prerelease()+number.Metadata() != "" {
		return nil, unknown
	}
	for _, r := range table {
		if r.protocol != protocol {
			continue
		}
		if version.MustConstraints(version.NewConstraint(r.numbers)).Check(number) {
			return r.version(number.String()), nil
		}
		published := strings.Fields(r.published)
		if number.LessThan(version.Must(version.NewVersion(published[0]))) {
			unknown.After = prefixOf(protocol) + published[0]
			break
		}
		unknown.Before = prefixOf(protocol) + published[len(published)-1]
	}
	return nil, unknown
}
