package cli_test

import (
	"bytes"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/cli"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// BenchmarkCapture runs whole commands on a capture of Write-Replaces and their answers.
func BenchmarkCapture(b *testing.B) {
	const pairs = 20_000
	pair := string(testkit.Read(b, "bench/write-replace.hex")) + string(testkit.Read(b, "bench/complete.hex"))
	files := map[string]string{}
	for _, release := range []string{"rel4", "rel13"} {
		files[release] = filepath.Join(b.TempDir(), "traffic.pcap")
		var log bytes.Buffer
		args := []string{"transcode", "--from", "rel13", "--to", release, "-o", files[release]}
		if cli.Run(args, strings.NewReader(strings.Repeat(pair, pairs)), io.Discard, &log) != 0 {
			b.Fatal(&log)
		}
	}
	for name, args := range map[string][]string{
		"check-ok":       {"check", "--cbc", "rel13", "--rnc", "rel13", files["rel13"]},
		"check-misread":  {"check", "--cbc", "rel4", "--rnc", "rel13", files["rel4"]},
		"check-rejected": {"check", "--cbc", "rel13", "--rnc", "rel4", files["rel13"]},
		"transcode":      {"transcode", "--from", "rel4", "--to", "rel13", files["rel4"]},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if cli.Run(args, nil, io.Discard, io.Discard) > 1 {
					b.Fatal("could not run")
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(2*pairs*b.N), "ns/PDU")
		})
	}
}
