// Command rancheck shows that the built-in S1AP and NGAP agree with their published ASN.1.
//
//	go run ./scripts/rancheck s1ap-17.4.0.asn ngap-19.2.0.asn
//
// A file is named after its protocol and version. The exit status is 1 if anything differs.
package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/sabpcompat/sabpcompat/releases"
)

func main() {
	if len(os.Args) < 2 {
		fmt.Fprintln(os.Stderr, "usage: rancheck PROTOCOL-VERSION.asn...")
		os.Exit(2)
	}
	status := 0
	for _, path := range os.Args[1:] {
		c, err := check(path)
		if err != nil {
			fmt.Fprintln(os.Stderr, "rancheck:", err)
			os.Exit(2)
		}
		fmt.Printf("%s: %d messages, %d types, %d differences\n", filepath.Base(path), c.messages, c.types, len(c.differences))
		for _, difference := range c.differences {
			fmt.Println("  " + difference)
			status = 1
		}
	}
	os.Exit(status)
}

func check(path string) (*comparison, error) {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	ours, err := releases.Lookup(strings.Replace(name, "-", ":", 1))
	if err != nil {
		return nil, err
	}
	published, err := releases.Load(path)
	if err != nil {
		return nil, err
	}
	return compare(ours, published), nil
}
