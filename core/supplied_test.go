package core_test

import (
	"os"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases"
)

// BenchmarkSupplied decodes the PDUs of a hex file in turn. scripts/compare.sh runs it on NGAP.
func BenchmarkSupplied(b *testing.B) {
	if os.Getenv("BENCH_ASN1") == "" {
		b.Skip("BENCH_ASN1 and BENCH_HEX name the ASN.1 and its PDUs")
	}
	v, err := releases.Load(os.Getenv("BENCH_ASN1"))
	testkit.Check(b, err)
	text, err := os.ReadFile(os.Getenv("BENCH_HEX"))
	testkit.Check(b, err)
	var pdus [][]byte
	for line := range strings.FieldsSeq(string(text)) {
		pdus = append(pdus, testkit.Hex(b, line))
	}
	var p core.PDU
	for i := 0; b.Loop(); i++ {
		if err := p.Decode(v, pdus[i%len(pdus)]); err != nil {
			b.Fatal(err)
		}
	}
}
