package releases

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases/internal/ran"
	"github.com/sabpcompat/sabpcompat/releases/r99"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
	"github.com/sabpcompat/sabpcompat/releases/rel4"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
)

// family is the built-in versions of one protocol.
type family struct {
	protocol schema.Protocol
	rows     []row // in version order
	// definitions returns the definitions that the rows name.
	definitions func() []*schema.Version
	aliases     map[string]string // from a release's name to a version number
	// tolerated holds go-version ranges within which a number that was never published
	// is still taken, as the nearest published one below it.
	tolerated []string
	// lost holds the numbers that were published before the first whose ASN.1 is known.
	lost []string
}

// row is a run of published versions that share a definition and its evidence.
type row struct {
	numbers    string
	definition string // the number under which it is written
	evidence   schema.Evidence
	summary    string
	caveat     string // what else a user of an inferred version should know
}

const (
	documented = schema.Documented
	inferred   = schema.Inferred

	mirrored = "The change history lists the CRs of a later release only. That this release got " +
		"them too rests on gaps in the CR numbers, and on the dates of publication"
	looseTitle = "The title of the CR fits the change only loosely"
	notSeen    = "Its text was not to be had, so it is taken as 16.0.0"
)

// families starts with the one whose versions need no prefix.
var families = []*family{
	{
		protocol: schema.SABP,
		definitions: func() []*schema.Version {
			return []*schema.Version{
				r99.V340(), r99.V350(), rel4.V400(), rel4.V410(), rel4.V440(),
				rel13.V520(), rel13.V700(), rel13.V800(), rel13.V810(), rel13.V1300(),
			}
		},
		rows: []row{
			{"3.4.0", "3.4.0", documented, "content is exactly 1246 octets", ""},
			{"3.5.0", "3.5.0", documented, "content is 1..1246 octets; TypeOfError", ""},
			{"3.6.0 3.7.0", "3.5.0", inferred, "as 3.5.0", mirrored},
			{"3.8.0 3.9.0", "4.4.0", inferred, "as 4.4.0", mirrored},
			{"3.10.0 3.11.0", "5.2.0", inferred, "as 5.2.0", mirrored},
			{"4.0.0", "4.0.0", documented, "as 3.4.0", ""},
			{"4.1.0", "4.1.0", documented, "as 3.5.0", ""},
			{"4.2.0 4.3.0", "4.1.0", inferred, "as 4.1.0", ""},
			{"4.4.0 4.5.0 4.5.1", "4.4.0", inferred, "content is a BIT STRING", ""},
			{"4.6.0 4.7.0 4.8.0 4.9.0 4.10.0", "5.2.0", inferred, "as 5.2.0", mirrored},
			{"5.0.0 5.1.0", "4.4.0", inferred, "as 4.4.0", ""},
			{"5.2.0 5.3.0 5.4.0 5.5.0 5.6.0 5.7.0 6.0.0 6.1.0 6.2.0", "5.2.0", inferred,
				"class 1 procedures are marked reject", ""},
			{"7.0.0", "7.0.0", documented, "as 5.2.0 on the wire", ""},
			{"8.0.0", "8.0.0", inferred, "ETWS paging", ""},
			{"8.1.0 8.2.0", "8.1.0", inferred, "content validity indicator", ""},
			{"9.0.0 9.0.1 9.1.0 10.0.0 10.1.0 10.2.0 11.0.0 11.1.0 12.0.0 12.1.0 13.0.0 14.0.0 15.0.0 16.0.0",
				"13.0.0", documented, "as 8.1.0", ""},
			{"17.0.0 18.0.0 19.0.0", "13.0.0", inferred, "taken as 16.0.0", notSeen},
		},
		aliases:   sabpAliases(),
		lost:      []string{"3.0.0", "3.1.0", "3.2.0", "3.3.0"},
		tolerated: []string{">= 4.2.0, <= 7.0.0", ">= 8.1.0, <= 16.0.0"},
	},
	{
		protocol:    schema.SBcAP,
		definitions: sbcap.Definitions,
		rows: []row{
			{"8.1.0", "8.1.0", documented, "extension markers are reconstructed", ""},
			{"8.2.0", "8.2.0", inferred, "whole TAIs; one kind of warning area", looseTitle},
			{"8.3.0 8.4.0", "8.3.0", inferred, "Omc-Id", ""},
			{"9.0.0", "9.0.0", inferred, "Stop-Warning; concurrent warnings", ""},
			{"9.1.0 9.2.0", "9.1.0", inferred, "broadcasts count from 0", ""},
			{"9.3.0", "9.3.0", documented, "Extended-Repetition-Period", ""},
			{"9.4.0 9.5.0 9.6.0", "9.3.0", inferred, "as 9.3.0", ""},
			{"10.0.0 10.1.0 10.2.0 10.3.0 10.3.1 11.0.0 11.1.0 11.2.0 11.3.0 11.4.0 11.5.0", "10.0.0", inferred,
				"Error-Indication", ""},
			{"12.0.0 12.1.0 12.2.0", "12.0.0", inferred, "reports of delivery; unknown areas", ""},
			{"12.3.0 12.3.1", "12.3.0", inferred, "reports of stopping; Stop-All", ""},
			{"12.4.0", "12.4.0", inferred, "Broadcast-Empty-Area-List", ""},
			{"12.5.0", "12.5.0", inferred, "PWS-Restart-Indication", ""},
			{"12.6.0 12.7.0 12.8.0 12.9.0 12.10.0", "12.6.0", inferred, "a request for one eNodeB", looseTitle},
			{"13.0.0 13.1.0", "13.0.0", inferred, "Cause is marked reject", ""},
			{"13.2.0 13.3.0 14.0.0 14.1.0", "13.2.0", inferred, "PWS-Failure-Indication", ""},
			{"14.2.0", "14.2.0", inferred, "short and long eNodeB ids", ""},
			{"15.0.0", "15.0.0", inferred, "5GS", ""},
			{"15.1.0 16.0.0", "15.1.0", documented, "Warning-Area-Coordinates", ""},
			{"17.0.0", "17.0.0", inferred, "empty areas in reports of delivery", ""},
			{"17.1.0", "17.1.0", inferred, "Test-Flag-5GS", ""},
			{"18.0.0 19.0.0", "17.1.0", documented, "as 17.1.0", ""},
		},
		lost: []string{"8.0.0"},
		// Each release's last version.
		aliases: map[string]string{
			"rel8": "8.4.0", "rel9": "9.6.0", "rel10": "10.3.1", "rel11": "11.5.0", "rel12": "12.10.0",
			"rel13": "13.3.0", "rel14": "14.2.0", "rel15": "15.1.0", "rel16": "16.0.0", "rel17": "17.1.0",
			"rel18": "18.0.0", "rel19": "19.0.0",
		},
	},
	{
		protocol:    schema.S1AP,
		definitions: ran.S1AP,
		rows: []row{
			{"9.10.0", "9.10.0", documented, "write-replace and kill", ""},
			{"15.0.0 15.1.0 15.2.0", "15.0.0", documented, "restart and failure indications; kill-all", ""},
			{"15.3.0", "15.3.0", documented, "warning area coordinates", ""},
			{"17.4.0", "17.4.0", documented, "more causes", ""},
		},
	},
	{
		protocol:    schema.NGAP,
		definitions: ran.NGAP,
		rows: []row{
			{"15.0.0", "15.0.0", documented, "write-replace, cancel, restart and failure", ""},
			{"15.1.0", "15.1.0", documented, "other procedure codes and IE ids", ""},
			{"15.2.0", "15.2.0", documented, "warning area coordinates; causes shift", ""},
			{"15.3.0 15.4.0 15.5.0", "15.3.0", documented, "more causes", ""},
			{"17.4.0", "17.4.0", documented, "more causes and kinds of node", ""},
			{"19.2.0", "19.2.0", documented, "more causes", ""},
		},
	},
}

// sabpAliases makes each release from Rel-5 on stand for its first version.
func sabpAliases() map[string]string {
	aliases := map[string]string{"r99": "3.4.0", "rel4": "4.1.0"}
	for n := 5; n <= 19; n++ {
		aliases[fmt.Sprint("rel", n)] = fmt.Sprint(n, ".0.0")
	}
	return aliases
}
