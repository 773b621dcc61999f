package releases_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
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
		"4.0.0": "3.4.0", "4.1.0": "3.5.0", "4.3.0": "4.1.0", "4.9.0": "4.4.0", "rel5": "4.4.0", "5.1.0": "4.4.0", "rel6": "5.2.0",
		"rel7": "5.2.0", "rel9": "8.1.0", "rel11": "8.1.0", "11.1.0": "13.0.0", "rel16": "13.0.0", "13.0": "13.0.0",
	} {
		if !testkit.Version(t, name).SameDefinition(testkit.Version(t, like)) {
			t.Errorf("%s is not defined as %s", name, like)
		}
	}
	for name, want := range map[string]schema.Evidence{"4.1.0": schema.Documented, "4.2.0": schema.Inferred, "11.0.0": schema.Inferred, "11.1.0": schema.Documented} {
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
		"3.3.0": {"", "3.4.0"}, "3.6.0": {"3.5.0", "4.0.0"}, "7.1.0": {"7.0.0", "8.0.0"}, "17.0.0": {"16.0.0", ""},
		"sbcap:12.0.0": {"sbcap:9.3.0", "sbcap:15.1.0"}, "4": {}, "rel17": {}, "": {}, "4.1.0-beta": {}, "sbcap:rel9": {},
	} {
		_, err := releases.Open(name)
		if e, ok := errors.AsType[*releases.UnknownVersionError](err); !ok || [2]string{e.Before, e.After} != want {
			t.Errorf("%q: got %v, want the neighbours %q", name, err, want)
		}
	}
}

func TestEachModuleIsItsBuiltInVersion(t *testing.T) {
	paths, err := filepath.Glob(testkit.Path(t, "asn1/*.asn"))
	if err != nil || len(paths) != 8 {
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
	if _, err := releases.Open(testkit.Path(t, "asn1")); err == nil || !strings.Contains(err.Error(), "one version at a time") {
		t.Errorf("a folder of eight versions gave %v", err)
	}
	if _, err := releases.Open("nowhere.asn"); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
}
