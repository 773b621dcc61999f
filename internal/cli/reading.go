package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/releases"
)

// reading decodes PDUs in a named version or, without one, in the newest that fits their sender.
type reading struct {
	version  *schema.Version
	senders  senders
	pdu      core.PDU
	other    core.PDU
	warnings []string
}

// decode reads p into r.pdu, as far as it goes.
func (r *reading) decode(p pdu) error {
	r.warnings = nil
	v := cmp.Or(r.version, p.Version)
	var from *sender
	if v == nil && len(p.Data) > 0 {
		from = r.senders.of(p)
		v, _ = from.detector.Add(p.Data) // Decode gives the same error
	}
	if err := r.pdu.Decode(v, p.Data); err != nil || p.Err != nil {
		return cmp.Or(p.Err, explain(err, v, p.Data))
	}
	r.warnings = faultsOf(&r.pdu)
	if from != nil && !from.warned {
		r.warnOfDoubt(from, p.Data)
	}
	return nil
}

// warnOfDoubt says, once for each sender, that another of its possible versions reads a PDU differently.
func (r *reading) warnOfDoubt(from *sender, data []byte) {
	for _, v := range from.detector.Candidates() {
		if v == r.pdu.Version() {
			continue
		}
		// A check costs far less than a diff, and mostly settles it.
		if c, _ := compat.Check(data, r.pdu.Version(), v, compat.Options{Brief: true}); c.Verdict == compat.OK || r.other.Decode(v, data) != nil {
			continue
		}
		if c, _ := compat.Diff(&r.pdu, &r.other); len(c.Differences) > 0 {
			d := c.Differences[0]
			from.warned = true
			r.warnings = append(r.warnings, fmt.Sprintf("the sender could also be %s, where %s is %s; name the version to be sure", v, d.Path, cmp.Or(d.B, "absent")))
			return
		}
	}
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

// decodeError is a PDU that does not decode, and the versions in which it would.
type decodeError struct {
	error
	version *schema.Version
	others  []*schema.Version
}

func (e *decodeError) Unwrap() error { return e.error }

func (e *decodeError) Error() string {
	text := fmt.Sprintf("does not decode in %s: %v", e.version, e.error)
	if len(e.others) > 0 {
		text += "; it does in " + render.Versions(e.others)
	}
	return text
}

// explain adds to the error of decoding data in v the versions that would decode it.
func explain(err error, v *schema.Version, data []byte) error {
	if err == nil || v == nil {
		return err
	}
	var p core.PDU
	var last *schema.Version
	decodes := false
	others := slices.DeleteFunc(releases.All(compat.Identify(data)), func(other *schema.Version) bool {
		if last == nil || !last.SameDefinition(other) {
			last, decodes = other, p.Decode(other, data) == nil && p.Body().Known()
		}
		return !decodes
	})
	return &decodeError{err, v, others}
}

func names(versions []*schema.Version) []string {
	all := make([]string, len(versions))
	for i, v := range versions {
		all[i] = v.String()
	}
	return all
}
