package typed

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Family is the typed messages of one protocol. M is the interface that they all have.
//
// A message is built in one neutral version and then transcoded, so that the rules
// for each version stand in one place.
type Family[M comparable] struct {
	// Neutral returns a version that can hold whatever the messages can.
	Neutral func() *schema.Version
	// Messages has a nil pointer of each type, by procedure code and kind.
	Messages [][3]M
	// Bind pairs each field of a message with its IE, in wire order.
	Bind func(M, *Codec)
	// Refused returns the package's own error.
	Refused func(*schema.Version, []compat.Finding) error
	// MayLose, if set, reports whether a loss takes nothing from what a message says.
	MayLose func(*core.PDU, []compat.Finding) bool

	// pairs keeps the plans between the neutral version and each built-in one.
	pairs sync.Map
}

func (f *Family[M]) body(m M) Format[struct{}] {
	return Record(func(c *Codec, _ *struct{}) {
		c.Container(0)
		f.Bind(m, c)
	})
}

// build writes a message in a version, with no regard to what that lacks.
func (f *Family[M]) build(p *core.PDU, v *schema.Version, m M) error {
	for code, kinds := range f.Messages {
		kind := slices.IndexFunc(kinds[:], func(none M) bool { return reflect.TypeOf(m) == reflect.TypeOf(none) && m != none })
		if kind < 0 {
			continue
		}
		procedure, _ := v.Procedure(uint8(code))
		var b core.Builder
		b.Start(p, v, core.Header{Kind: schema.MessageKind(kind), Code: uint8(code), Criticality: procedure.Criticality})
		f.body(m).Write(&b, struct{}{})
		return b.Finish()
	}
	return errors.New("no message given")
}

// inTermsOf rewords the error of a field that is out of range, so that it names that field's type in v.
func (f *Family[M]) inTermsOf(v *schema.Version, m M, err error) error {
	neutral, isRange := errors.AsType[*core.Error](err)
	own, isToo := errors.AsType[*core.Error](f.build(new(core.PDU), v, m))
	if isRange && isToo && errors.Is(own, core.ErrRange) && strings.EqualFold(own.Path, neutral.Path) {
		return own
	}
	return err
}

// Encode returns the PDU that says m in version v.
func (f *Family[M]) Encode(v *schema.Version, m M) ([]byte, error) {
	var p core.PDU
	if err := f.build(&p, f.Neutral(), m); err != nil {
		return nil, f.inTermsOf(v, m, err)
	}
	data, err := p.MarshalBinary()
	if err != nil {
		return nil, err
	}
	result, err := f.transcode(data, f.Neutral(), v, compat.Options{Strict: true})
	switch {
	case err != nil || result.Outcome != compat.Refused:
	case f.MayLose != nil && f.MayLose(&p, result.Findings):
		result, err = f.transcode(data, f.Neutral(), v, compat.Options{})
	default:
		return nil, f.refusal(v, result.Findings)
	}
	return result.Data, err
}

// Decode reads a PDU of version v, unless a node of that version would reject it.
func (f *Family[M]) Decode(v *schema.Version, data []byte) (M, error) {
	var none M
	result, err := f.transcode(data, v, f.Neutral(), compat.Options{})
	if err != nil {
		return none, err
	}
	if result.Outcome == compat.Refused {
		return none, f.refusal(v, result.Findings)
	}
	checked, err := compat.Check(data, v, v, compat.Options{})
	if err != nil {
		return none, err
	}
	p, err := core.Decode(f.Neutral(), result.Data)
	if err != nil {
		return none, err
	}
	m := f.Read(p)
	if m == none || checked.Verdict >= compat.Misread {
		return none, f.refusal(v, checked.Findings)
	}
	return m, nil
}

// Read returns the fields of a PDU as they stand, or nil if it is no message of the family.
func (f *Family[M]) Read(p *core.PDU) M {
	var none M
	h := p.Header()
	if !p.Body().Known() || int(h.Code) >= len(f.Messages) || f.Messages[h.Code][h.Kind] == none {
		return none
	}
	m := reflect.New(reflect.TypeOf(f.Messages[h.Code][h.Kind]).Elem()).Interface().(M)
	f.body(m).Read(p.Body())
	return m
}

func (f *Family[M]) transcode(data []byte, from, to *schema.Version, o compat.Options) (compat.Transcoded, error) {
	var result compat.Transcoded
	key := [2]*schema.Version{from, to}
	pair, kept := f.pairs.Load(key)
	if !kept {
		var err error
		if pair, err = compat.NewPair(from, to); err != nil {
			return result, err
		}
		all := append(releases.All(f.Neutral().Protocol()), f.Neutral())
		if slices.Contains(all, from) && slices.Contains(all, to) {
			f.pairs.Store(key, pair)
		}
	}
	err := pair.(*compat.Pair).Transcode(&result, data, o)
	return result, err
}

func (f *Family[M]) refusal(v *schema.Version, findings []compat.Finding) error {
	return f.Refused(v, slices.DeleteFunc(findings, func(f compat.Finding) bool { return f.Effect < compat.EffectLossy }))
}

// Reasons words a refusal.
func Reasons(v *schema.Version, findings []compat.Finding) string {
	reasons := make([]string, len(findings))
	for i, f := range findings {
		reasons[i] = f.Path + ": " + f.Message
	}
	return fmt.Sprintf("refused in version %s: %s", v, strings.Join(reasons, "; "))
}
