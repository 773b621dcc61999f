// Package sabp has the 18 SABP messages as Go structs, the same for every version.
//
// [Encode] writes one for a given version, or refuses with a reason if that
// version cannot say all of it. [Decode] reads one back. To pass on PDUs with
// vendor extensions intact, use package compat instead.
package sabp

import (
	"slices"
	"sync"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/typed"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
)

// Message is a pointer to one of this package's 18 message types.
type Message interface {
	// bind pairs each field with its IE, in wire order.
	bind(c *typed.Codec)
}

// neutral can hold whatever any built-in version can. Messages are built in it and
// then transcoded, so that the rules for each version stand in one place.
var neutral = sync.OnceValue(func() *schema.Version {
	return schema.Must(rel13.V1300().Derive("sabp.Message", schema.Documented, schema.CR{
		Title: "Every version's values",
		Edits: []schema.Edit{
			schema.SetPresence("Write-Replace", "Repetition-Period", schema.Optional),
			schema.ReplaceType(schema.IntegerType(schema.Between(0, 256)).Named("RepetitionNumber0")),
			schema.ReplaceType(schema.OctetStringType(schema.Between(1, cbs.MaxSize)).Named("Broadcast-Message-Content")),
		},
	}))
})

var family = typed.Family[Message]{
	Neutral:  neutral,
	Messages: messages,
	Bind:     Message.bind,
	Refused:  func(v *schema.Version, why []compat.Finding) error { return &RefusedError{v, why} },
	MayLose:  losesOnlyTheDefault,
}

// RefusedError says why a message cannot be written in a version, or read from it.
type RefusedError struct {
	Version  *schema.Version
	Findings []compat.Finding
}

func (e *RefusedError) Error() string { return typed.Reasons(e.Version, e.Findings) }

// Encode returns the PDU that says m in version v. A field outside its range is a
// [*core.Error]. If v would lose part of m, or needs something that m lacks, the
// error is a [*RefusedError].
func Encode(v *schema.Version, m Message) ([]byte, error) { return family.Encode(v, m) }

// Decode reads a PDU of version v. Like a node, it passes over an unknown IE of
// criticality ignore or notify, and gives a [*RefusedError] for a PDU that a node
// would reject. A mandatory IE of criticality ignore may be missing, as it may for
// a node: its field is then the zero value. A PDU that does not decode gives a [*core.Error].
func Decode(v *schema.Version, data []byte) (Message, error) { return family.Decode(v, data) }

// Read returns the fields of a PDU as its own version has them, and refuses nothing.
// It returns nil for a message that is not one of this package's.
//
// Plumbing: the stand-in RNC acts on what it has misread. Use [Decode] instead.
func Read(p *core.PDU) Message { return family.Read(p) }

// losesOnlyTheDefault reports whether all that would be lost is that IEs were not
// understood. [IEDiagnostic] says that by default, and an old version's "not
// understood or missing" covers it.
func losesOnlyTheDefault(p *core.PDU, losses []compat.Finding) bool {
	for _, entry := range p.Find(schema.RoleDiagnostics).Get("iEsCriticalityDiagnostics").All() {
		if typed.TypeOfError.Read(entry.Get("TypeOfError")) {
			return false
		}
	}
	return !slices.ContainsFunc(losses, func(f compat.Finding) bool { return f.Rule != compat.RuleTypeOfErrorDropped })
}
