// Package rel4 holds SABP (3GPP TS 25.419) Release 4: versions 4.0.0, 4.1.0 and
// 4.4.0, which are three different wire formats.
package rel4

import (
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases/r99"
)

var (
	v400 = sync.OnceValue(func() *schema.Version { return r99.V340().Renamed("4.0.0", schema.Documented) })
	// The CRs of June 2001 went into R99 and Rel-4 alike.
	v410 = sync.OnceValue(func() *schema.Version { return r99.V350().Renamed("4.1.0", schema.Documented) })
	v440 = sync.OnceValue(func() *schema.Version {
		return schema.Must(v410().Derive("4.4.0", schema.Inferred, march2002()...))
	})
)

func march2002() []schema.CR {
	bits := func(name string, size schema.Range) schema.Edit {
		return schema.ReplaceType(schema.BitStringType(size).Named(name))
	}
	return []schema.CR{
		{
			Number: "090", Evidence: schema.Inferred, Compatible: false,
			Title: "Mismatch the type of some IE between 24.419 and 25.324",
			Edits: []schema.Edit{
				bits("Broadcast-Message-Content", schema.Between(1, 9968)),
				bits("Serial-Number", schema.Exactly(16)),
				bits("Message-Identifier", schema.Exactly(16)),
				bits("Data-Coding-Scheme", schema.Exactly(8)),
			},
		},
		{
			Number: "094", Evidence: schema.Inferred, Compatible: true,
			Title: "Error Indication correction",
			Edits: []schema.Edit{schema.SetPresence("Error-Indication", "Message-Identifier", schema.Optional)},
		},
	}
}

// V400 returns version 4.0.0, which is 3.4.0 under a new number.
func V400() *schema.Version { return v400() }

// V410 returns version 4.1.0, which the name rel4 stands for. It has the definition of 3.5.0.
func V410() *schema.Version { return v410() }

// V440 returns version 4.4.0, whose content is a BIT STRING. It is inferred.
func V440() *schema.Version { return v440() }

// Decode reads one PDU of version 4.1.0.
func Decode(data []byte) (*core.PDU, error) { return core.Decode(V410(), data) }

// Encode writes a PDU of version 4.1.0. It refuses one of another definition,
// which needs transcoding.
func Encode(p *core.PDU) ([]byte, error) { return core.Encode(V410(), p) }
