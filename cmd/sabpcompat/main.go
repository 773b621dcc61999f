// Command sabpcompat decodes, transcodes, compares and checks the PDUs of SABP and
// SBc-AP across versions. Run it with --help for its commands.
package main

import (
	"os"

	"github.com/sabpcompat/sabpcompat/internal/cli"
)

func main() { os.Exit(cli.Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
