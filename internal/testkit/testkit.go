// Package testkit holds what the tests of several packages share: the reference
// vectors, and generators of random PDUs.
package testkit

import (
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/core/asn1"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Check stops the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Root returns the folder of the module.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	Check(t, err)
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the test")
	return ""
}

// Path returns the path of a file in testdata.
func Path(t testing.TB, name string) string {
	t.Helper()
	return filepath.Join(Root(t), "testdata", name)
}

// Read returns a file in testdata.
func Read(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(Path(t, name))
	Check(t, err)
	return data
}

// Hex decodes hex digits, with any white space between them.
func Hex(t testing.TB, digits string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.Join(strings.Fields(digits), ""))
	Check(t, err)
	return data
}

// Version looks up a built-in version.
func Version(t testing.TB, name string) *schema.Version {
	t.Helper()
	v, err := releases.Lookup(name)
	Check(t, err)
	return v
}

// Definitions returns one version of each built-in definition of a protocol.
func Definitions(p schema.Protocol) []*schema.Version {
	var distinct []*schema.Version
next:
	for _, v := range releases.All(p) {
		for _, seen := range distinct {
			if seen.SameDefinition(v) {
				continue next
			}
		}
		distinct = append(distinct, v)
	}
	return distinct
}

// Protocols lists the protocols that have built-in versions.
var Protocols = []schema.Protocol{schema.SABP, schema.SBcAP}

// Bytes is octets that JSON has as hex.
type Bytes []byte

// UnmarshalText decodes the hex.
func (b *Bytes) UnmarshalText(digits []byte) (err error) {
	*b, err = hex.AppendDecode(nil, digits)
	return err
}

// Vector is one line of any of the vector files.
type Vector struct {
	Name, File, Release, From, To string
	Hex, Want                     Bytes
	PDUs                          []Bytes
	PDU                           json.RawMessage
	Flags                         []string
	Outcome, Verdict, Reply, Text string
	Exit                          []int
	Errors                        *int
	Warns, Quiet                  bool
	OrReported                    bool `json:"or_reported"`
	Language, Time                string
	Clean                         bool
}

// Vectors reads a file of vectors in testdata, which must not be empty.
func Vectors(t testing.TB, name string) []Vector {
	t.Helper()
	var r io.Reader = bytes.NewReader(Read(t, name))
	if strings.HasSuffix(name, ".gz") {
		unzipped, err := gzip.NewReader(r)
		Check(t, err)
		r = unzipped
	}
	var vectors []Vector
	for lines := json.NewDecoder(r); lines.More() || len(vectors) == 0; {
		var v Vector
		Check(t, lines.Decode(&v))
		vectors = append(vectors, v)
	}
	return vectors
}

// Tshark runs tshark and returns its output. Without tshark it skips the test, except in CI.
func Tshark(t testing.TB, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath("tshark"); err != nil && os.Getenv("CI") == "" {
		t.Skip("tshark is not installed")
	}
	out, err := exec.CommandContext(t.Context(), "tshark", args...).Output()
	Check(t, err)
	return string(out)
}

// EveryType returns a made-up protocol that has every kind of type.
func EveryType(t testing.TB) *schema.Version {
	t.Helper()
	v, err := releases.Load(Path(t, "every-type"))
	Check(t, err)
	return v
}

// LittleNGAP is a made-up module in testdata that has the constructs of S1AP and NGAP.
const LittleNGAP = "ran/Little-NGAP.asn"

// Versions returns one version of each definition: the built-in ones, EveryType and LittleNGAP.
func Versions(t testing.TB) []*schema.Version {
	t.Helper()
	return append(append(Definitions(schema.SABP), Definitions(schema.SBcAP)...), EveryType(t), Edited(t, LittleNGAP))
}

// Edited returns a module in testdata with some texts replaced, given in pairs.
func Edited(t testing.TB, module string, oldAndNew ...string) *schema.Version {
	t.Helper()
	text := string(Read(t, module))
	for i := 0; i < len(oldAndNew); i += 2 {
		if !strings.Contains(text, oldAndNew[i]) {
			t.Fatalf("%s does not have %q", module, oldAndNew[i])
		}
		text = strings.Replace(text, oldAndNew[i], oldAndNew[i+1], 1)
	}
	v, err := releases.Parse("edited", asn1.File{Name: module, Data: []byte(text)})
	Check(t, err)
	return v
}

// EachBitFlip calls f with data in which one bit is flipped, for each bit.
func EachBitFlip(data []byte, f func([]byte)) {
	data = bytes.Clone(data)
	for bit := range 8 * len(data) {
		data[bit/8] ^= 1 << (bit % 8)
		f(data)
		data[bit/8] ^= 1 << (bit % 8)
	}
}

// FieldFiles returns the small files of testdata/field, as seeds for fuzzing.
func FieldFiles(f *testing.F) (files [][]byte) {
	f.Helper()
	paths, err := filepath.Glob(Path(f, "field/*"))
	Check(f, err)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		Check(f, err)
		if len(data) < 3000 {
			files = append(files, data)
		}
	}
	return files
}
