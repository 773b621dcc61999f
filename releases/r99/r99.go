// Package r99 holds SABP (3GPP TS 25.419) Release 1999: version 3.4.0, from which
// all others derive, and the change requests of June 2001, which give 3.5.0.
package r99

import (
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

var (
	v340 = sync.OnceValue(baseline)
	v350 = sync.OnceValue(func() *schema.Version {
		return schema.Must(v340().Derive("3.5.0", schema.Documented, June2001()...))
	})
)

// V340 returns version 3.4.0, which the name r99 stands for.
func V340() *schema.Version { return v340() }

// V350 returns version 3.5.0, which differs from 3.4.0 on the wire.
func V350() *schema.Version { return v350() }

// Decode reads one PDU of version 3.4.0.
func Decode(data []byte) (*core.PDU, error) { return core.Decode(V340(), data) }

// Encode writes a PDU of version 3.4.0. It refuses one of another definition,
// which needs transcoding.
func Encode(p *core.PDU) ([]byte, error) { return core.Encode(V340(), p) }
