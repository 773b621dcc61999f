package cli_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/cli"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// The PDUs of a file are handled in concurrent batches, and those of a pipe one by one.
func TestConcurrentBatchesGiveWhatAPipeGives(t *testing.T) {
	var text strings.Builder
	for i := range 5000 {
		switch {
		case i%1500 == 7:
			text.WriteString("00050010000001000f0009000100f11000010002\n") // it lacks its second area
		case i%3 == 0:
			text.Write(testkit.Read(t, "bench/write-replace.hex"))
		default:
			fmt.Fprintf(&text, "00050010000001000f0009000000f1100001%04x\n", i)
		}
	}
	path := filepath.Join(t.TempDir(), "many.hex")
	testkit.Check(t, os.WriteFile(path, []byte(text.String()), 0o600))
	for _, command := range []string{"decode --release rel13", "check --cbc rel13 --rnc rel4"} {
		run := func(input string) string {
			var out bytes.Buffer
			status := cli.Run(append(strings.Fields(command), input), strings.NewReader(text.String()), &out, &out)
			return fmt.Sprint(status, out.String())
		}
		if file, pipe := run(path), run("-"); file != pipe || !strings.Contains(file, "5000") {
			t.Errorf("%s: %d characters from a file, and %d from a pipe", command, len(file), len(pipe))
		}
	}
}
