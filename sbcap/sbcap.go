// Package sbcap has the nine SBc-AP messages as Go structs, the same for every version.
//
// [Encode] writes one for a given version, or refuses with a reason if that
// version cannot say all of it. [Decode] reads one back. To pass on PDUs with
// vendor extensions intact, use package compat instead.
package sbcap

import (
	"slices"
	"sync"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/typed"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Message is a pointer to one of this package's nine message types.
type Message interface {
	// bind pairs each field with its IE, in wire order.
	bind(c *typed.Codec)
}

var family = typed.Family[Message]{
	Neutral: sync.OnceValue(func() *schema.Version {
		all := releases.All(schema.SBcAP)
		return all[len(all)-1] // the newest holds whatever the others do
	}),
	Messages: messages,
	Bind:     Message.bind,
	Refused:  func(v *schema.Version, why []compat.Finding) error { return &RefusedError{v, why} },
	MayLose:  losesOnlyTheOwnPLMN,
}

// losesOnlyTheOwnPLMN lets 8.1.0 list tracking areas of one network by their codes alone.
func losesOnlyTheOwnPLMN(_ *core.PDU, losses []compat.Finding) bool {
	isOther := func(f compat.Finding) bool { return f.Hint != compat.HintAllowLoss || f.Rule != compat.RulePLMNDropped }
	return !slices.ContainsFunc(losses, isOther)
}

// RefusedError says why a message cannot be written in a version, or read from it.
type RefusedError struct {
	Version  *schema.Version
	Findings []compat.Finding
}

func (e *RefusedError) Error() string { return typed.Reasons(e.Version, e.Findings) }

// Encode returns the PDU that says m in version v. A field outside its range is a
// [*core.Error]. If v would lose part of m, or needs something that m lacks, the
// error is a [*RefusedError]. In 8.1.0, a request's TAIs are written without their
// PLMN, and so must all have the same.
func Encode(v *schema.Version, m Message) ([]byte, error) { return family.Encode(v, m) }

// Decode reads a PDU of version v. Like a node, it passes over an unknown IE of
// criticality ignore or notify, and gives a [*RefusedError] for a PDU that a node
// would reject. It also refuses a request of 8.1.0 that lists TAIs, since that does
// not say their PLMN. A PDU that does not decode gives a [*core.Error].
func Decode(v *schema.Version, data []byte) (Message, error) { return family.Decode(v, data) }

// Read returns the fields of a PDU as its own version has them, and refuses nothing.
// It returns nil for a message that is not one of this package's.
//
// Plumbing: the stand-in MME acts on what it has misread. Use [Decode] instead.
func Read(p *core.PDU) Message { return family.Read(p) }
