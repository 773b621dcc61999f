package compat

import (
	"errors"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Detection is what one sender's traffic says about its version.
type Detection struct {
	Protocol    schema.Protocol
	PDUs        int
	Undecodable int               // PDUs that no version decodes, which count for nothing
	Versions    []*schema.Version // consistent with every PDU, oldest first; none if the traffic contradicts itself
	Likely      []*schema.Version // those of them that assign the criticalities that were sent
	Formats     int               // how many wire formats Versions has; more than 1 if the traffic cannot tell
	Evidence    []Clue
}

// Clue is the first PDU of its kind that speaks against some versions.
type Clue struct {
	Rule    Rule
	PDU     int // from 1, among those of this sender
	Path    string
	Message string
	Against []*schema.Version
	Hint    bool // it does not rule them out
}

// Detect returns the built-in versions that could have sent all of the PDUs.
func Detect(pdus ...[]byte) Detection {
	protocol := schema.SABP
	if len(pdus) > 0 {
		protocol = Identify(pdus[0])
	}
	d := NewDetector(protocol)
	for _, data := range pdus {
		_, _ = d.Add(data) // the Detection counts what does not decode
	}
	return d.Result()
}

// Detector is [Detect] for a stream: it takes one sender's PDUs in constant memory.
// The zero value takes its protocol from the first PDU. It is not safe for concurrent use.
type Detector struct {
	protocol          schema.Protocol
	candidates        []candidate
	pdus, undecodable int
	clues             []Clue
	pdu               core.PDU
}

// objection is a reason to doubt a version, from the strongest down.
type objection uint8

const (
	undecodable objection = iota
	foreign
	incomplete
	unusual
	objections
)

var objectionRules = [objections]Rule{ruleUndecodable, ruleForeign, ruleIncomplete, ruleUnusualCriticality}

// candidate is the versions that share a definition, oldest first.
type candidate struct {
	versions []*schema.Version
	doubted  [objections]bool // by any PDU so far
	now      [objections]int  // how often by the last PDU
}

func (c *candidate) ruledOut() bool { return c.doubted[undecodable] || c.doubted[foreign] }

func (c *candidate) newest() *schema.Version { return c.versions[len(c.versions)-1] }

// NewDetector returns a Detector for the built-in versions of a protocol.
func NewDetector(p schema.Protocol) *Detector {
	if p != schema.SBcAP {
		p = schema.SABP
	}
	d := &Detector{protocol: p}
	for _, versions := range Formats(releases.All(p)) {
		d.candidates = append(d.candidates, candidate{versions: versions})
	}
	return d
}

// Add takes one PDU, and returns the newest version that fits it and, if possible,
// the PDUs before it. If no version decodes it, the error is that of the one returned.
func (d *Detector) Add(data []byte) (*schema.Version, error) {
	if d.candidates == nil {
		*d = *NewDetector(Identify(data))
	}
	d.pdus++
	for i := range d.candidates {
		c := &d.candidates[i]
		c.now = [objections]int{}
		d.examine(c.newest(), data, func(o objection, _ func() (string, string)) { c.now[o]++ })
	}
	// An objection counts only where another version does better.
	best := d.all()
	var fitting []*candidate
	for o := range objections {
		least := slices.MinFunc(best, func(a, b *candidate) int { return a.now[o] - b.now[o] }).now[o]
		if o == undecodable && least > 0 {
			d.undecodable++
			return d.furthest(data)
		}
		for _, c := range best {
			if c.now[o] > least && !c.doubted[o] && !c.ruledOut() {
				c.doubted[o] = true
				d.addClue(c, o, data)
			}
		}
		if o < incomplete {
			best = slices.DeleteFunc(best, func(c *candidate) bool { return c.now[o] > least })
		} else if o == incomplete {
			fitting = narrow(best, func(c *candidate) bool { return c.now[o] == least })
		}
	}
	alive := d.alive()
	fitting = narrow(narrow(best, func(c *candidate) bool { return slices.Contains(alive, c) }),
		func(c *candidate) bool { return slices.Contains(fitting, c) })
	return fitting[len(fitting)-1].newest(), nil
}

// furthest returns the version that reads most of a damaged PDU, and its error.
func (d *Detector) furthest(data []byte) (v *schema.Version, err error) {
	reached := -2
	for _, c := range narrow(d.all(), func(c *candidate) bool { return !c.ruledOut() }) {
		var cause *core.Error
		if e := d.pdu.Decode(c.newest(), data); errors.As(e, &cause) && cause.Offset >= reached {
			v, err, reached = c.newest(), e, cause.Offset
		}
	}
	return v, err
}

func (d *Detector) all() []*candidate {
	all := make([]*candidate, len(d.candidates))
	for i := range all {
		all[i] = &d.candidates[i]
	}
	return all
}

// narrow returns those that pass, or all of them if none does.
func narrow(all []*candidate, pass func(*candidate) bool) []*candidate {
	if !slices.ContainsFunc(all, pass) {
		return all
	}
	return slices.DeleteFunc(slices.Clone(all), func(c *candidate) bool { return !pass(c) })
}

func (d *Detector) alive() []*candidate {
	alive := slices.DeleteFunc(d.all(), (*candidate).ruledOut)
	return narrow(alive, func(c *candidate) bool { return !c.doubted[incomplete] })
}

func (d *Detector) likely() []*candidate {
	return narrow(d.alive(), func(c *candidate) bool { return !c.doubted[unusual] })
}

func (d *Detector) addClue(c *candidate, o objection, data []byte) {
	clue := Clue{Rule: objectionRules[o], PDU: d.pdus, Hint: o == unusual}
	d.examine(c.newest(), data, func(raised objection, words func() (string, string)) {
		if raised == o && clue.Message == "" {
			clue.Path, clue.Message = words()
		}
	})
	i := slices.IndexFunc(d.clues, func(k Clue) bool { return k.PDU == clue.PDU && k.Path == clue.Path && k.Message == clue.Message })
	if i < 0 {
		i, d.clues = len(d.clues), append(d.clues, clue)
	}
	d.clues[i].Against = d.inOrder(append(d.clues[i].Against, c.versions...))
}

func (d *Detector) inOrder(versions []*schema.Version) []*schema.Version {
	return slices.DeleteFunc(releases.All(d.protocol), func(v *schema.Version) bool { return !slices.Contains(versions, v) })
}

func (d *Detector) versionsOf(candidates []*candidate) []*schema.Version {
	var versions []*schema.Version
	for _, c := range candidates {
		versions = append(versions, c.versions...)
	}
	return d.inOrder(versions)
}

// Clues returns how many clues there are so far, so that a caller can tell which PDU gave one.
func (d *Detector) Clues() int { return len(d.clues) }

// Result returns what the PDUs so far say.
func (d *Detector) Result() Detection {
	result := Detection{Protocol: d.protocol, PDUs: d.pdus, Undecodable: d.undecodable, Evidence: slices.Clone(d.clues)}
	if d.undecodable < d.pdus || d.pdus == 0 {
		result.Versions, result.Likely, result.Formats = d.versionsOf(d.alive()), d.versionsOf(d.likely()), len(d.alive())
	}
	return result
}

// Candidates returns the newest version of each wire format that is consistent
// with the PDUs so far: the likely ones first, and the newest of those first.
func (d *Detector) Candidates() []*schema.Version {
	var versions []*schema.Version
	for _, group := range [][]*candidate{d.likely(), d.alive()} {
		for _, c := range slices.Backward(group) {
			if !slices.Contains(versions, c.newest()) {
				versions = append(versions, c.newest())
			}
		}
	}
	return versions
}
