// Package sbcap holds SBc-AP (3GPP TS 29.168), the link from a CBC to a 4G MME,
// in versions 8.1.0, 9.3.0 and 15.1.0. No others are known, and neither are the
// numbers of the change requests between them.
package sbcap

import (
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

var (
	v810 = sync.OnceValue(baseline)
	v930 = sync.OnceValue(func() *schema.Version {
		return schema.Must(v810().Derive("sbcap:9.3.0", schema.Documented, release9()))
	})
	v1510 = sync.OnceValue(func() *schema.Version {
		return schema.Must(v930().Derive("sbcap:15.1.0", schema.Documented, release15()))
	})
)

// V810 returns version 8.1.0. Its extension markers are reconstructed.
func V810() *schema.Version { return v810() }

// V930 returns version 9.3.0.
func V930() *schema.Version { return v930() }

// V1510 returns version 15.1.0.
func V1510() *schema.Version { return v1510() }

// Decode reads one PDU of version 15.1.0.
func Decode(data []byte) (*core.PDU, error) { return core.Decode(V1510(), data) }

// Encode writes a PDU of version 15.1.0. It refuses one of another definition,
// which needs transcoding.
func Encode(p *core.PDU) ([]byte, error) { return core.Encode(V1510(), p) }
