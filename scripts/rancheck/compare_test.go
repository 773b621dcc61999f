package main

import (
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

func TestItFindsWhatSetsTwoVersionsApart(t *testing.T) {
	for _, c := range [][3]string{
		{"ngap:15.3.0", "ngap:15.5.0", ""},
		{"ngap:15.0.0", "ngap:15.1.0", "code 48"},
		{"ngap:15.1.0", "ngap:15.2.0", "protocolIEs.AMF-UE-NGAP-ID"},
		{"s1ap:9.10.0", "s1ap:15.0.0", "pWSRestartIndication"},
		{"s1ap:15.2.0", "s1ap:15.3.0", "WarningAreaCoordinates/286"},
		{"s1ap:15.3.0", "s1ap:17.4.0", "S-TMSI"},
	} {
		found := strings.Join(compare(testkit.Version(t, c[0]), testkit.Version(t, c[1])).differences, "\n")
		if !strings.Contains(found, c[2]) || (found == "") != (c[2] == "") {
			t.Errorf("%s and %s: got %q, want %q", c[0], c[1], found, c[2])
		}
	}
}
