package testkit

import (
	"testing"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// Message is one of sabp or of sbcap.
type Message any

// Encode returns a message as a version writes it.
func Encode(t testing.TB, v *schema.Version, m Message) (data []byte) {
	t.Helper()
	var err error
	switch m := m.(type) {
	case sabp.Message:
		data, err = sabp.Encode(v, m)
	case sbcap.Message:
		data, err = sbcap.Encode(v, m)
	default:
		t.Fatalf("%T is no message", m)
	}
	Check(t, err)
	return data
}

// SACs returns service areas of LAC 1 in the test PLMN.
func SACs(codes ...uint16) (areas []sabp.ServiceArea) {
	for _, code := range codes {
		areas = append(areas, sabp.ServiceArea{PLMN: cbs.PLMN{0, 0xf1, 0x10}, LAC: 1, SAC: code})
	}
	return areas
}
