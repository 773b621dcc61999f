package r99_test

import (
	"encoding/hex"
	"fmt"
	"log"

	"github.com/sabpcompat/sabpcompat/releases/r99"
)

func Example() {
	data, _ := hex.DecodeString("00054010000001000f0009000000f11000010002")
	p, err := r99.Decode(data)
	if err != nil {
		log.Fatal(err)
	}
	again, err := r99.Encode(p)
	fmt.Println(p.Version(), p.Name(), p.Get("Service-Areas-List[0].plmn-id"), len(again), err)
	// Output: 3.4.0 Reset 001-01 20 <nil>
}
