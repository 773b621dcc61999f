package rel13_test

import (
	"encoding/hex"
	"fmt"
	"log"

	"github.com/sabpcompat/sabpcompat/releases/rel13"
)

func Example() {
	data, _ := hex.DecodeString("00044015000002000f4009000000f11000010002000c400100")
	p, err := rel13.Decode(data)
	if err != nil {
		log.Fatal(err)
	}
	again, err := rel13.Encode(p)
	fmt.Println(p.Version(), p.Name(), p.Get("Recovery-Indication"), len(again), err)
	// Output: 13.0.0 Restart data-lost 25 <nil>
}
