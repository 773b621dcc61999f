package traffic

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Decoded is a PDU, read as far as it goes.
type Decoded struct {
	Input     PDU
	PDU       core.PDU
	Err       error // the input's damage, or a [*DecodeError]
	Warnings  []string
	Faults    int              // how many of them, from the first, make it invalid in its own version
	Findings  []compat.Finding // its sender's mistakes, and what keeps phones from showing it; each is among the warnings too
	LacksPart bool             // an IE that matters to a warning does not decode
}

// Decoder reads PDUs in a named version or, without one, in the version that fits their sender.
type Decoder struct {
	Version *schema.Version // nil to work it out
	// Senders may be given all of the traffic beforehand. If not, each PDU is judged by those before it.
	Senders Tracker
	// Salvages says to read on after an IE of criticality ignore that does not decode.
	Salvages bool
	result   Decoded
	other    core.PDU // the PDU in hand, in another version that its sender may have
}

// Decode reads one PDU. The result is valid until the next call.
func (d *Decoder) Decode(p PDU) *Decoded {
	result := &d.result
	result.Input = p
	result.Warnings = nil
	result.Faults = 0
	result.Findings = nil
	result.LacksPart = false

	var sender *Party
	if v := cmp.Or(d.Version, p.Version); v != nil || len(p.Data) == 0 {
		result.Err = d.decodeIn(v)
	} else {
		sender = d.Senders.Sender(p)
		result.Err = d.decodeFrom(sender)
	}
	result.Err = cmp.Or(p.Err, result.Err)
	if result.Err != nil {
		return result
	}
	result.Warnings = faultsOf(&result.PDU)
	result.Faults = len(result.Warnings)
	result.Findings = append(compat.MistakeFindings(&result.PDU), EnvelopeFindings(&p.Origin)...)
	if !result.LacksPart {
		result.Findings = append(result.Findings, compat.PhoneFindings(&result.PDU)...)
	}
	for _, f := range result.Findings {
		result.Warnings = append(result.Warnings, Worded(f))
	}
	if sender != nil && !sender.doubted {
		d.warnOfDoubt(sender)
	}
	return result
}

// decodeFrom reads the PDU in hand in the version that its sender most likely has.
func (d *Decoder) decodeFrom(sender *Party) error {
	pdu := &d.result.PDU
	data := d.result.Input.Data
	if sender.settled != nil && pdu.Decode(sender.settled, data) == nil && pdu.Body().Known() {
		return nil
	}
	v, err := sender.add(d.result.Input)
	if errors.Is(err, compat.ErrUnknownProcedure) {
		*pdu = core.PDU{} // it must not be shown as being of any version
		return fmt.Errorf("%w; if it is a vendor's or another protocol's, name its version or its ASN.1", err)
	}
	return d.decodeIn(v)
}

func (d *Decoder) decodeIn(v *schema.Version) error {
	pdu := &d.result.PDU
	data := d.result.Input.Data
	err := pdu.Decode(v, data)
	if err == nil || !d.Salvages || v == nil {
		return Explain(err, v, data)
	}
	// Octets that are left over stay an error, since they are the usual sign of a wrong version.
	isLeftOver := func(m core.Mistake) bool { return m.Kind == core.LeftOver }
	if !compat.Salvage(&d.other, v, data) || slices.ContainsFunc(d.other.Mistakes(), isLeftOver) {
		return Explain(err, v, data)
	}
	*pdu, d.other = d.other, *pdu
	d.result.LacksPart = !hasAllThatMatters(pdu)
	return nil
}

// warnOfDoubt says, once for each sender, that another of its possible versions reads a PDU differently.
func (d *Decoder) warnOfDoubt(sender *Party) {
	for _, v := range sender.candidates() {
		difference, differs := d.readIn(v)
		if !differs {
			continue
		}
		sender.doubted = true
		d.result.Warnings = append(d.result.Warnings, fmt.Sprintf(
			"the sender could also be %s, where %s is %s; name the version to be sure",
			v, difference.Path, cmp.Or(difference.B, "absent")))
		return
	}
}

// readIn returns the first thing that version v would read differently in the PDU in hand.
func (d *Decoder) readIn(v *schema.Version) (compat.Difference, bool) {
	pdu := &d.result.PDU
	data := d.result.Input.Data
	if v == pdu.Version() {
		return compat.Difference{}, false
	}
	pair, err := compat.NewPair(pdu.Version(), v)
	if err != nil || pair.Alike(pdu) {
		return compat.Difference{}, false
	}
	// A check costs far less than a diff, and mostly settles it.
	var checked compat.Checked
	_ = pair.Check(&checked, data, compat.Options{Brief: true}) // the PDU has just been decoded
	if checked.Verdict == compat.OK || d.other.Decode(v, data) != nil {
		return compat.Difference{}, false
	}
	comparison, _ := compat.Diff(pdu, &d.other)
	if len(comparison.Differences) == 0 {
		return compat.Difference{}, false
	}
	return comparison.Differences[0], true
}

// faultsOf words the missing, repeated and misordered IEs of a PDU.
func faultsOf(p *core.PDU) []string {
	const most = 20
	var faults []string
	for f := range p.Faults {
		if !f.Invalid() {
			continue
		}
		if len(faults) == most {
			return append(faults, "there are more such faults")
		}
		faults = append(faults, f.Path()+": "+f.String())
	}
	return faults
}

// DecodeError is the error of a PDU that does not decode, with the versions in which it would.
type DecodeError struct {
	Err       error
	Version   *schema.Version
	DecodesIn []*schema.Version
}

func (e *DecodeError) Unwrap() error { return e.Err }

func (e *DecodeError) Error() string {
	text := fmt.Sprintf("does not decode in %s: %v", e.Version, e.Err)
	if len(e.DecodesIn) > 0 {
		text += "; it does in " + phrase.Versions(e.DecodesIn)
	}
	return text
}

// Explain turns the error of decoding data in v into a [*DecodeError].
func Explain(err error, v *schema.Version, data []byte) error {
	if err == nil || v == nil {
		return err
	}
	// SABP and SBc-AP are easily taken for each other, but not for any further protocol.
	protocol := v.Protocol()
	if protocol != schema.OtherProtocol && !protocol.Profile().Partial {
		protocol = compat.Identify(data)
	}
	var p core.PDU
	var tried *schema.Version
	decodes := false
	others := slices.DeleteFunc(releases.All(protocol), func(other *schema.Version) bool {
		// Most neighbours share a definition, which is tried once.
		if tried == nil || !tried.SameDefinition(other) {
			tried = other
			decodes = p.Decode(other, data) == nil && p.Body().Known()
		}
		return !decodes
	})
	return &DecodeError{err, v, others}
}
