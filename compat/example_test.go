package compat_test

import (
	"encoding/hex"
	"fmt"
	"log"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/releases/r99"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
)

// broadcastOnce is a Write-Replace-Warning-Request of an 8.1.0 CBC that asks for one broadcast.
var broadcastOnce, _ = hex.DecodeString("0000001b000004000500021112000b00024010000a0002003c000700020000")

func ExampleTranscode() {
	result, err := compat.Transcode(broadcastOnce, sbcap.V810(), sbcap.V930(), compat.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %x\n", result.Outcome, result.Data)
	for _, f := range result.Findings {
		fmt.Println(f.Rule, f.Path)
	}
	// Output:
	// converted 0000001b000004000500021112000b00024010000a0002003c000700020001
	// re-encoded Write-Replace-Warning-Request.Number-of-Broadcasts-Requested
}

func ExampleCheck() {
	result, err := compat.Check(broadcastOnce, sbcap.V810(), sbcap.V930(), compat.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, result.Repairable)
	fmt.Println(result.Findings[0].Message)
	// Output:
	// misread true
	// sbcap:8.1.0 sends 1; sbcap:9.3.0 reads 0 (until it is stopped), and reports no error
}

func ExampleDiff() {
	a, _ := core.Decode(sbcap.V810(), broadcastOnce)
	b, _ := core.Decode(sbcap.V930(), broadcastOnce)
	comparison, err := compat.Diff(a, b)
	if err != nil {
		log.Fatal(err)
	}
	for _, d := range comparison.Differences {
		fmt.Println(d.Path, d.Message)
	}
	// Output: Write-Replace-Warning-Request.Number-of-Broadcasts-Requested 1 becomes 0 (until it is stopped)
}

func ExampleChanges() {
	changes, err := compat.Changes(r99.V340(), r99.V350())
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range changes {
		if c.Breaking {
			fmt.Println(c.CR, c.Rule, c.Forward, c.Backward)
		}
	}
	// Output:
	// 045 presence-changed rejected harmless
	// 046 size-changed misread rejected
	// 035 range-changed misread misread
	// 035 ie-added ignored misread
}

func ExampleDetect() {
	stop, _ := hex.DecodeString("0001000f000002000500021112000b00024000")
	fmt.Println("the oldest that fits:", compat.Detect(broadcastOnce).Versions[0])
	fmt.Println("with a Stop-Warning:", compat.Detect(broadcastOnce, stop).Versions[0])
	// Output:
	// the oldest that fits: sbcap:8.1.0
	// with a Stop-Warning: sbcap:9.0.0
}
