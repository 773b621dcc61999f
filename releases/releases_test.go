package releases_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases"
)

func ExampleLookup() {
	for _, name := range []string{"R99", "Rel-4", "v5.2.0", "SBCAP:9.3.0"} {
		v, err := releases.Lookup(name)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(v, v.Protocol(), v.Evidence())
	}
	// Output:
	// 3.4.0 SABP documented
	// 4.1.0 SABP documented
	// 5.2.0 SABP inferred
	// sbcap:9.3.0 SBc-AP documented
}

func TestEachNumberHasItsRow(t *testing.T) {
	for name, like := range map[string]string{
		"4.0.0": "3.4.0", "4.1.0": "3.5.0", "4.3.0": "4.1.0", "4.5.1": "4.4.0", "4.9.0": "5.2.0", "rel5": "4.4.0", "5.1.0": "4.4.0", "rel6": "5.2.0",
		"3.7.0": "3.5.0", "3.9.0": "4.4.0", "3.11.0": "5.2.0", "rel19": "13.0.0", "4.11.0": "5.2.0", "13.5.0": "13.0.0",
		"sbcap:rel9": "sbcap:9.3.0", "sbcap:11.5.0": "sbcap:10.0.0", "sbcap:Rel-12": "sbcap:12.6.0", "sbcap:19.0.0": "sbcap:17.1.0",
		"rel9": "8.1.0", "rel11": "8.1.0", "11.1.0": "13.0.0", "rel16": "13.0.0", "13.0": "13.0.0",
	} {
		if !testkit.Version(t, name).SameDefinition(testkit.Version(t, like)) {
			t.Errorf("%s is not defined as %s", name, like)
		}
	}
	for name, want := range map[string]schema.Evidence{"4.1.0": schema.Documented, "4.2.0": schema.Inferred,
		"7.0.0": schema.Documented, "8.2.0": schema.Inferred, "9.0.0": schema.Documented, "17.0.0": schema.Inferred,
		"13.5.0": schema.Inferred, "sbcap:16.0.0": schema.Documented, "sbcap:17.1.0": schema.Inferred, "sbcap:18.0.0": schema.Documented,
	} {
		if got := testkit.Version(t, name).Evidence(); got != want {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
	if formats := compat.Formats(releases.All(schema.SABP)); len(formats) != 6 {
		t.Errorf("got %d wire formats of SABP, want 6", len(formats))
	}
}

func TestUnknownVersionsNameTheirNeighbours(t *testing.T) {
	for name, want := range map[string][2]string{
		"3.3.0": {"", "3.4.0"}, "3.12.0": {"3.11.0", "4.0.0"}, "7.1.0": {"7.0.0", "8.0.0"}, "20.0.0": {"19.0.0", ""},
		"sbcap:8.0.0": {"", "sbcap:8.1.0"}, "sbcap:9.7.0": {"sbcap:9.6.0", "sbcap:10.0.0"},
		"4": {}, "rel20": {}, "": {}, "4.1.0-beta": {}, "sbcap:r99": {},
	} {
		_, err := releases.Open(name)
		if e, ok := errors.AsType[*releases.UnknownVersionError](err); !ok || [2]string{e.Before, e.After} != want {
			t.Errorf("%q: got %v, want the neighbours %q", name, err, want)
		}
	}
}

func TestEachModuleIsItsBuiltInVersion(t *testing.T) {
	paths, err := filepath.Glob(testkit.Path(t, "asn1/*.asn"))
	if err != nil || len(paths) != 10 {
		t.Fatalf("found %d modules (%v)", len(paths), err)
	}
	vectors := testkit.Vectors(t, "vectors/codec.jsonl")
	for _, path := range paths {
		name := strings.NewReplacer("SABP-V", "", "SBCAP-V", "sbcap:", "-", ".", ".asn", "").Replace(filepath.Base(path))
		builtIn := testkit.Version(t, name)
		loaded, err := releases.Open(path)
		testkit.Check(t, err)
		if changes, err := compat.Changes(loaded, builtIn); err != nil || len(changes) > 0 || loaded.Protocol() != builtIn.Protocol() {
			t.Errorf("%s (%s) differs: %+v (%v)", name, loaded.Protocol(), changes, err)
		}
		for _, c := range vectors {
			if c.Release != name {
				continue
			}
			p, err := core.DecodeJSON(loaded, c.PDU)
			testkit.Check(t, err)
			if data, _ := p.MarshalBinary(); !bytes.Equal(data, c.Hex) || p.Decode(loaded, c.Hex) != nil {
				t.Errorf("%s fails the vector %s", path, c.Name)
			}
		}
	}
}

func TestFolders(t *testing.T) {
	dir := t.TempDir()
	if _, err := releases.Open(dir); err == nil || !strings.Contains(err.Error(), "no .asn") {
		t.Errorf("an empty folder gave %v", err)
	}
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "SABP.ASN"), testkit.Read(t, "asn1/SABP-V4-1-0.asn"), 0o600))
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "notes.txt"), []byte("From the vendor."), 0o600))
	if v, err := releases.Open(dir); err != nil || v.Evidence() != schema.Supplied {
		t.Errorf("got %v", err)
	}
	if _, err := releases.Open(testkit.Path(t, "asn1")); err == nil || !strings.Contains(err.Error(), "SABP-V7-0-0.asn") {
		t.Errorf("a folder of ten versions gave %v", err)
	}
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "copy.asn"), testkit.Read(t, "asn1/SABP-V4-1-0.asn"), 0o600))
	want := "choosing from " + filepath.Join(dir, "SABP.ASN") + ", " + filepath.Join(dir, "copy.asn")
	if _, err := releases.Open(dir); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("two copies of a module gave %v", err)
	}
	if _, err := releases.Open("nowhere.asn"); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
}

func TestANumberOfTheOtherProtocolNamesItsSpelling(t *testing.T) {
	for name, want := range map[string]string{
		"9.3.0": "sbcap:9.3.0", "v15.1.0": "sbcap:15.1.0", "17.1.0": "sbcap:17.1.0", "sabp:12.3.1": "sbcap:12.3.1",
		"sbcap:9.0.1": "9.0.1", "sbcap:4.1.0": "4.1.0", "sbcap:8.0.0": "",
	} {
		_, err := releases.Lookup(name)
		if e, ok := errors.AsType[*releases.UnknownVersionError](err); !ok || e.Instead != want || !strings.Contains(e.Error(), want) {
			t.Errorf("%s: got %v, want it to name %q", name, err, want)
		}
	}
}

func TestEveryVersionAndAliasResolvesToItself(t *testing.T) {
	for protocol, count := range map[schema.Protocol]int{schema.SABP: 52, schema.SBcAP: 48} {
		all := releases.All(protocol)
		if len(all) != count {
			t.Errorf("%s has %d versions, want %d", protocol, len(all), count)
		}
		for _, v := range all {
			alias := releases.Alias(v)
			if testkit.Version(t, v.String()) != v || alias != "" && testkit.Version(t, alias) != v {
				t.Errorf("%s, or its alias %q, is another version", v, alias)
			}
		}
	}
}

// Someone must have looked at each optional IE, and said by which clause it matters or not.
func TestTheProfileSaysWhatEachOptionalIEHasAtStake(t *testing.T) {
	for _, v := range slices.Concat(testkit.Definitions(schema.SABP), testkit.Definitions(schema.SBcAP)) {
		var walk func(*schema.Type)
		walk = func(typ *schema.Type) {
			for i := 0; typ.Open() && i < max(typ.Len(), 1); i++ {
				if typ.Kind() == schema.Container && typ.Optional(i) && v.Protocol().Meaning(typ, i).Clause == "" {
					t.Errorf("%s: the profile says nothing of %s", v, typ.Member(i).Name)
				}
				walk(typ.Child(i))
			}
		}
		for _, p := range v.Procedures() {
			for _, message := range p.Messages {
				walk(message)
			}
		}
	}
}
