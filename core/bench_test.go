package core_test

import (
	"testing"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
)

func eachBenchmarkPDU(b *testing.B, run func(b *testing.B, data []byte)) {
	b.Helper()
	for _, name := range []string{"write-replace", "kill"} {
		data := testkit.Hex(b, string(testkit.Read(b, "bench/"+name+".hex")))
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			run(b, data)
		})
	}
}

func BenchmarkDecode(b *testing.B) {
	eachBenchmarkPDU(b, func(b *testing.B, data []byte) {
		var p core.PDU
		for v := rel13.V1300(); b.Loop(); {
			if err := p.Decode(v, data); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkEncode(b *testing.B) {
	eachBenchmarkPDU(b, func(b *testing.B, data []byte) {
		p, err := rel13.Decode(data)
		for buf := make([]byte, 0, 1024); err == nil && b.Loop(); {
			_, err = p.AppendBinary(buf)
		}
		testkit.Check(b, err)
	})
}
