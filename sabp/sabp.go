// Package sabp has the 18 SABP messages as Go structs, the same for every version.
//
// [Encode] writes one for a given version, or refuses with a reason if that
// version cannot say all of it. [Decode] reads one back. To pass on PDUs with
// vendor extensions intact, use package compat instead.
package sabp

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
)

// Message is a pointer to one of this package's 18 message types.
type Message interface {
	// bind pairs each field with its IE, in wire order.
	bind(c *codec)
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

// pairs keeps the plans between the neutral version and each built-in one. Package
// compat keeps only those between two built-in versions.
var pairs sync.Map

func transcode(data []byte, from, to *schema.Version, o compat.Options) (compat.Transcoded, error) {
	var result compat.Transcoded
	key := [2]*schema.Version{from, to}
	pair, kept := pairs.Load(key)
	if !kept {
		var err error
		if pair, err = compat.NewPair(from, to); err != nil {
			return result, err
		}
		if all := releases.All(schema.SABP); slices.Contains(all, from) || slices.Contains(all, to) {
			pairs.Store(key, pair)
		}
	}
	err := pair.(*compat.Pair).Transcode(&result, data, o)
	return result, err
}

// RefusedError says why a message cannot be written in a version, or read from it.
type RefusedError struct {
	Version  *schema.Version
	Findings []compat.Finding
}

func (e *RefusedError) Error() string {
	reasons := make([]string, len(e.Findings))
	for i, f := range e.Findings {
		reasons[i] = f.Path + ": " + f.Message
	}
	return fmt.Sprintf("refused in version %s: %s", e.Version, strings.Join(reasons, "; "))
}

// Encode returns the PDU that says m in version v. A field outside its range is a
// [*core.Error]. If v would lose part of m, or needs something that m lacks, the
// error is a [*RefusedError].
func Encode(v *schema.Version, m Message) ([]byte, error) {
	header, ok := headerOf(m)
	if !ok {
		return nil, errors.New("no message given")
	}
	var p core.PDU
	var b core.Builder
	b.Start(&p, neutral(), header)
	body(m).write(&b, struct{}{})
	if err := b.Finish(); err != nil {
		return nil, err
	}
	data, err := p.MarshalBinary()
	if err != nil {
		return nil, err
	}
	result, err := transcode(data, neutral(), v, compat.Options{Strict: true})
	if err != nil {
		return nil, err
	}
	if result.Outcome == compat.Refused && !losesOnlyTheDefault(&p, result.Findings) {
		return nil, refusal(v, result.Findings)
	}
	if result.Outcome == compat.Refused {
		result, err = transcode(data, neutral(), v, compat.Options{})
	}
	return result.Data, err
}

// losesOnlyTheDefault reports whether all that would be lost is that IEs were not
// understood. [IEDiagnostic] says that by default, and an old version's "not
// understood or missing" covers it.
func losesOnlyTheDefault(p *core.PDU, losses []compat.Finding) bool {
	for _, entry := range p.Find(schema.RoleDiagnostics).Get("iEsCriticalityDiagnostics").All() {
		if typeOfError.read(entry.Get("TypeOfError")) {
			return false
		}
	}
	return !slices.ContainsFunc(losses, func(f compat.Finding) bool { return f.Rule != compat.RuleTypeOfErrorDropped })
}

func refusal(v *schema.Version, findings []compat.Finding) error {
	refused := &RefusedError{Version: v}
	for _, f := range findings {
		if f.Effect >= compat.EffectLossy {
			refused.Findings = append(refused.Findings, f)
		}
	}
	return refused
}

// Decode reads a PDU of version v. Like a node, it passes over an unknown IE of
// criticality ignore or notify, and gives a [*RefusedError] for a PDU that a node
// would reject. A mandatory IE of criticality ignore may be missing, as it may for
// a node: its field is then the zero value. A PDU that does not decode gives a [*core.Error].
func Decode(v *schema.Version, data []byte) (Message, error) {
	result, err := transcode(data, v, neutral(), compat.Options{})
	if err != nil {
		return nil, err
	}
	if result.Outcome == compat.Refused {
		return nil, refusal(v, result.Findings)
	}
	checked, err := compat.Check(data, v, v, compat.Options{})
	if err != nil {
		return nil, err
	}
	p, err := core.Decode(neutral(), result.Data)
	if err != nil {
		return nil, err
	}
	m := newMessage(p.Header())
	if m == nil || checked.Verdict >= compat.Misread {
		return nil, refusal(v, checked.Findings)
	}
	body(m).read(p.Body())
	return m, nil
}
