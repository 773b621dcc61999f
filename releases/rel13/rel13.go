// Package rel13 holds SABP (3GPP TS 25.419) from Release 5 on. The ASN.1 of
// version 13.0.0 is that of every version from 9.0.0 to 16.0.0.
package rel13

import (
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases/rel4"
)

var (
	v520  = derive(rel4.V440, "5.2.0", schema.Inferred, class1Criticality)
	v700  = derive(v520, "7.0.0", schema.Documented, procedureNames)
	v800  = derive(v700, "8.0.0", schema.Inferred, etws)
	v810  = derive(v800, "8.1.0", schema.Inferred, contentValidity)
	v1300 = sync.OnceValue(func() *schema.Version { return v810().Renamed("13.0.0", schema.Documented) })
)

func derive(base func() *schema.Version, name string, e schema.Evidence, crs func() []schema.CR) func() *schema.Version {
	return sync.OnceValue(func() *schema.Version { return schema.Must(base().Derive(name, e, crs()...)) })
}

// V520 returns version 5.2.0, whose class 1 procedures have criticality reject. It is inferred.
func V520() *schema.Version { return v520() }

// V700 returns version 7.0.0, the last without ETWS.
func V700() *schema.Version { return v700() }

// V800 returns version 8.0.0, which adds ETWS. It is inferred.
func V800() *schema.Version { return v800() }

// V810 returns version 8.1.0, which adds the content validity indicator. It is inferred.
func V810() *schema.Version { return v810() }

// V1300 returns version 13.0.0, which the name rel13 stands for.
func V1300() *schema.Version { return v1300() }

// Decode reads one PDU of version 13.0.0.
func Decode(data []byte) (*core.PDU, error) { return core.Decode(V1300(), data) }

// Encode writes a PDU of version 13.0.0. It refuses one of another definition,
// which needs transcoding.
func Encode(p *core.PDU) ([]byte, error) { return core.Encode(V1300(), p) }
