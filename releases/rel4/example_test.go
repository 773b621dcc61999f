package rel4_test

import (
	"encoding/hex"
	"fmt"
	"log"

	"github.com/sabpcompat/sabpcompat/releases/rel4"
)

func Example() {
	data, _ := hex.DecodeString("0007400e00000200064002111b000240010c")
	p, err := rel4.Decode(data)
	if err != nil {
		log.Fatal(err)
	}
	again, err := rel4.Encode(p)
	fmt.Println(p.Version(), p.Name(), p.Get("Cause"), len(again), err)
	// Output: 4.1.0 Error-Indication transfer-syntax-error (12) 18 <nil>
}
