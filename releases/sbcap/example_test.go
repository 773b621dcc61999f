package sbcap_test

import (
	"encoding/hex"
	"fmt"
	"log"

	"github.com/sabpcompat/sabpcompat/releases/sbcap"
)

func Example() {
	data, _ := hex.DecodeString("0001000f000002000500021112000b00024000")
	p, err := sbcap.Decode(data)
	if err != nil {
		log.Fatal(err)
	}
	again, err := sbcap.Encode(p)
	fmt.Println(p.Version(), p.Name(), p.Get("Serial-Number"), len(again), err)
	// Output: sbcap:15.1.0 Stop-Warning-Request 0x4000 (PLMN-wide, code 0, update 0) 19 <nil>
}
