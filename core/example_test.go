package core_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
)

// Any PDU of either protocol can be read by field name.
func ExamplePDU_Get() {
	data, _ := hex.DecodeString("2000001400000300050002111b000b0002763c0001000104")
	p, err := core.Decode(sbcap.V1510(), data)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Name())
	fmt.Println(p.Get("Cause"))
	fmt.Println(p.Get("Message-Identifier").Int())
	fmt.Println(p.Get("Criticality-Diagnostics.procedureCode").Exists())
	// Output:
	// Write-Replace-Warning-Response
	// tracking-area-not-valid (4)
	// 4379
	// false
}

// A Reader splits a TCP stream, and one PDU serves for all that it holds.
func ExampleReader() {
	stream, _ := hex.DecodeString("00050010000001000f0009000000f11000010002" + "00020010000001000f0009000000f11000010003")
	r := core.NewReader(bytes.NewReader(stream))
	var p core.PDU
	for {
		data, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		if err := p.Decode(rel13.V1300(), data); err != nil {
			log.Print(err)
			continue
		}
		fmt.Println(p.Name(), p.Get("Service-Areas-List[0]"))
	}
	// Output:
	// Reset PLMN 001-01, LAC 1 (0x0001), SAC 2 (0x0002)
	// Load-Query PLMN 001-01, LAC 1 (0x0001), SAC 3 (0x0003)
}

// A Builder makes a PDU of any version. For SABP, package sabp is easier.
func ExampleBuilder() {
	var p core.PDU
	var b core.Builder
	b.Start(&p, sbcap.V1510(), core.Header{Kind: schema.Initiating, Code: 1, Criticality: schema.Reject})
	b.Begin()          // Stop-Warning-Request
	b.Field(0).Begin() // protocolIEs
	b.IE(5, schema.Reject).Int(4370)
	b.IE(11, schema.Reject).Int(0x4000)
	b.End()
	b.End()
	if err := b.Finish(); err != nil {
		log.Fatal(err)
	}
	data, _ := p.MarshalBinary()
	fmt.Printf("%x\n", data)
	// Output: 0001000f000002000500021112000b00024000
}
