// Package sbcap holds SBc-AP (3GPP TS 29.168), the link from a CBC to a 4G MME:
// version 8.1.0, and the change requests that lead from it to 19.0.0. Package
// releases finds any published version by its number.
package sbcap

import (
	"slices"
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// definitions derives each version that changed the ASN.1 from the one before it.
var definitions = sync.OnceValue(func() []*schema.Version {
	all := []*schema.Version{baseline()}
	next := func(number string, evidence schema.Evidence, crs ...schema.CR) {
		all = append(all, schema.Must(all[len(all)-1].Derive(prefix+number, evidence, crs...)))
	}
	next("8.2.0", schema.Inferred, cr0003())
	next("8.3.0", schema.Inferred, cr0008())
	next("9.0.0", schema.Inferred, cr0007())
	next("9.1.0", schema.Inferred, cr0011())
	next("9.3.0", schema.Documented, cr0014())
	next("10.0.0", schema.Inferred, cr0015())
	next("12.0.0", schema.Inferred, cr0029(), cr0030())
	next("12.3.0", schema.Inferred, cr0033(), cr0038())
	next("12.4.0", schema.Inferred, cr0044())
	next("12.5.0", schema.Inferred, cr0042())
	next("12.6.0", schema.Inferred, cr0050())
	next("13.0.0", schema.Inferred, cr0056())
	next("13.2.0", schema.Inferred, cr0058())
	next("14.2.0", schema.Inferred, cr0069())
	next("15.0.0", schema.Inferred, cr0070())
	next("15.1.0", schema.Documented, cr0071(), diagnosticsName())
	next("17.0.0", schema.Inferred, cr0075())
	next("17.1.0", schema.Inferred, cr0077())
	return all
})

const prefix = "sbcap:"

// Definitions returns each version whose ASN.1 differs from that of the one before it, oldest first.
func Definitions() []*schema.Version { return slices.Clone(definitions()) }

func definition(number string) *schema.Version {
	all := definitions()
	return all[slices.IndexFunc(all, func(v *schema.Version) bool { return v.String() == prefix+number })]
}

// V810 returns version 8.1.0. Its extension markers are reconstructed.
func V810() *schema.Version { return definition("8.1.0") }

// V930 returns version 9.3.0.
func V930() *schema.Version { return definition("9.3.0") }

// V1510 returns version 15.1.0.
func V1510() *schema.Version { return definition("15.1.0") }

// Decode reads one PDU of version 15.1.0.
func Decode(data []byte) (*core.PDU, error) { return core.Decode(V1510(), data) }

// Encode writes a PDU of version 15.1.0. It refuses one of another definition,
// which needs transcoding.
func Encode(p *core.PDU) ([]byte, error) { return core.Encode(V1510(), p) }
