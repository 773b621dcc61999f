// Command sabpcompat decodes, transcodes, compares and checks the PDUs of SABP and
// SBc-AP across versions. Run it with --help for its commands.
package main

import (
	"os"
	"runtime/debug"

	"github.com/sabpcompat/sabpcompat/internal/cli"
)

// softLimit makes the collector work harder where input is near the limits, so that 1 GiB is enough.
const softLimit = 384 << 20

func main() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(softLimit)
	}
	os.Exit(cli.Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
