package compat

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Detection is what one sender's traffic says about its version.
type Detection struct {
	Protocol    schema.Protocol
	PDUs        int
	Undecodable int // PDUs that no version decodes, which count for nothing
	// Versions are consistent with every PDU, oldest first. There is none if the traffic contradicts itself.
	Versions []*schema.Version
	// Likely are those of them that assign the criticalities that were sent.
	Likely []*schema.Version
	// Formats is how many wire formats Versions has: more than 1 if the traffic cannot tell.
	Formats  int
	Evidence []Clue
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
	var first []byte
	if len(pdus) > 0 {
		first = pdus[0]
	}
	d := NewDetector(Identify(first))
	for _, data := range pdus {
		_, _ = d.Add(data) // the Detection counts what does not decode
	}
	return d.Result()
}

// Detector is [Detect] for a stream: it takes one sender's PDUs in constant memory.
// The zero value takes its protocol from the first PDU. It is not safe for concurrent use.
type Detector struct {
	protocol          schema.Protocol
	candidates        []candidate // oldest first
	pdus, undecodable int
	clues             []Clue
	pdu               *core.PDU // borrowed for one call, since a capture may have thousands of senders
	isTolerant        bool      // of the PDU in hand
	routine           *routine
}

// candidate is the versions that have one wire format, and what speaks against them.
type candidate struct {
	versions []*schema.Version // oldest first
	best     *schema.Version   // the one that stands for them all
	doubted  [objections]bool  // by any PDU so far
	now      [objections]int32 // how often by the PDU in hand
}

func (c *candidate) ruledOut() bool {
	return c.doubted[undecodable] || c.doubted[noProcedure] || c.doubted[foreign]
}

// NewDetector returns a Detector for the built-in versions of a protocol. For a
// protocol that has none, it takes those of the first protocol that has.
func NewDetector(p schema.Protocol) *Detector {
	if len(builtInFormats(p)) == 0 {
		p = schema.Protocols()[0]
	}
	d := &Detector{protocol: p, candidates: make([]candidate, 0, len(builtInFormats(p)))}
	for _, versions := range builtInFormats(p) {
		d.candidates = append(d.candidates, candidate{versions: versions, best: newestDocumented(versions)})
	}
	return d
}

// newestDocumented returns the last of some versions that is documented or, if none is, the last.
func newestDocumented(versions []*schema.Version) *schema.Version {
	for _, v := range slices.Backward(versions) {
		if v.Evidence() == schema.Documented {
			return v
		}
	}
	return versions[len(versions)-1]
}

// ErrUnknownProcedure reports a PDU whose message no built-in version has.
var ErrUnknownProcedure = errors.New("no built-in version has this message")

// Add takes one PDU, and returns the version that fits it best. That is the first of
// [Detector.Candidates], unless the PDU contradicts those before it.
//
// A PDU that no version decodes is no evidence. The error is then that of the version
// returned, which has the message. If none has, it is [ErrUnknownProcedure].
func (d *Detector) Add(data []byte) (*schema.Version, error) {
	if d.candidates == nil {
		*d = *NewDetector(Identify(data))
	}
	d.pdus++
	w := borrow()
	d.pdu = &w.sent
	defer func() {
		d.pdu = nil
		d.isTolerant = false
		w.release(len(data))
	}()
	if d.isRoutine(data) {
		return d.routine.best, nil
	}
	d.examineAll(data)
	// A version that lacks the message decodes anything, as octets. That is no fit.
	knowing := slices.DeleteFunc(d.all(), func(c *candidate) bool { return lacksMessage(c.best, data) })
	if len(knowing) == 0 {
		d.undecodable++
		h, _ := core.ParseHeader(data)
		return bestOf(d.all()), fmt.Errorf("%w (procedure code %d, %s)", ErrUnknownProcedure, h.Code, h.Kind)
	}
	if fewest(knowing, undecodable) > 0 {
		d.undecodable++
		return d.furthest(knowing, data)
	}
	// Only the versions that can have sent this PDU are held against each other on the lesser points.
	able := d.weigh(d.all(), undecodable, data)
	able = d.weigh(able, noProcedure, data)
	able = d.weigh(able, foreign, data)
	complete := d.weigh(able, incomplete, data)
	usual := d.weigh(able, unusual, data)

	d.routine = d.newRoutine()

	likely := d.likely()
	if slices.ContainsFunc(likely, among(able)) {
		return bestOf(prefer(likely, among(able))), nil
	}
	// The PDU contradicts those before it, so it has to speak for itself.
	return bestOf(prefer(prefer(able, among(complete)), among(usual))), nil
}

// examineAll counts the objections of a PDU to each candidate.
func (d *Detector) examineAll(data []byte) {
	count := func() {
		for _, c := range d.all() {
			c.now = [objections]int32{}
			d.examine(c.best, data, func(o objection, _ wording) { c.now[o]++ })
		}
	}
	count()
	// If no version reads all of it, an IE that its sender has spoilt must not speak for those that do not know that IE.
	fits := func(c *candidate) bool { return c.now[undecodable]+c.now[noProcedure]+c.now[foreign] == 0 }
	if d.isTolerant = !slices.ContainsFunc(d.all(), fits); d.isTolerant {
		count()
	}
}

// lacksMessage reports whether a PDU has a sound header, and v has no such message.
func lacksMessage(v *schema.Version, data []byte) bool {
	h, err := core.ParseHeader(data)
	return err == nil && v.Message(h.Code, h.Kind) == nil
}

// bestOf returns the version that stands for some candidates.
func bestOf(candidates []*candidate) *schema.Version { return ranked(candidates)[0] }

// ranked returns the best version of each candidate: the documented ones first, and the newest of those first.
func ranked(candidates []*candidate) []*schema.Version {
	var versions []*schema.Version
	for _, c := range slices.Backward(candidates) {
		versions = append(versions, c.best)
	}
	slices.SortStableFunc(versions, func(a, b *schema.Version) int { return cmp.Compare(a.Evidence(), b.Evidence()) })
	return versions
}

// weigh doubts the candidates to which the PDU in hand raises an objection more
// often than it must, and returns the others. An objection that all share tells nothing.
func (d *Detector) weigh(candidates []*candidate, o objection, data []byte) []*candidate {
	least := fewest(candidates, o)
	var best []*candidate
	for _, c := range candidates {
		if c.now[o] == least {
			best = append(best, c)
		} else if !c.doubted[o] && !c.ruledOut() {
			c.doubted[o] = true
			d.addClue(c, o, data)
		}
	}
	return best
}

// fewest returns how often the PDU in hand raises an objection to the candidate that it fits best.
func fewest(candidates []*candidate, o objection) int32 {
	return slices.MinFunc(candidates, func(a, b *candidate) int { return int(a.now[o] - b.now[o]) }).now[o]
}

// furthest returns the version that reads most of a damaged PDU, and its error.
func (d *Detector) furthest(candidates []*candidate, data []byte) (best *schema.Version, bestErr error) {
	reached := math.MinInt
	for _, v := range ranked(prefer(prefer(candidates, among(d.alive())), among(d.likely()))) {
		err := d.pdu.Decode(v, data)
		if cause, ok := errors.AsType[*core.Error](err); ok && cause.Offset > reached {
			best = v
			bestErr = err
			reached = cause.Offset
		}
	}
	return best, bestErr
}

func (d *Detector) all() []*candidate {
	all := make([]*candidate, len(d.candidates))
	for i := range all {
		all[i] = &d.candidates[i]
	}
	return all
}

// prefer returns those that pass, or all of them if none does.
func prefer(all []*candidate, pass func(*candidate) bool) []*candidate {
	if !slices.ContainsFunc(all, pass) {
		return all
	}
	return slices.DeleteFunc(slices.Clone(all), func(c *candidate) bool { return !pass(c) })
}

func among(set []*candidate) func(*candidate) bool {
	return func(c *candidate) bool { return slices.Contains(set, c) }
}

// alive returns the candidates that are consistent with every PDU so far.
func (d *Detector) alive() []*candidate {
	alive := slices.DeleteFunc(d.all(), (*candidate).ruledOut)
	return prefer(alive, func(c *candidate) bool { return !c.doubted[incomplete] })
}

// likely returns those of them that assign the criticalities that were sent.
func (d *Detector) likely() []*candidate {
	return prefer(d.alive(), func(c *candidate) bool { return !c.doubted[unusual] })
}

// addClue words an objection of the PDU in hand. Candidates that get the same words share a clue.
func (d *Detector) addClue(c *candidate, o objection, data []byte) {
	clue := Clue{Rule: objectionRules[o], PDU: d.pdus, Hint: o == unusual}
	d.examine(c.best, data, func(raised objection, words wording) {
		if raised == o && clue.Message == "" {
			clue.Path, clue.Message = words()
		}
	})
	i := slices.IndexFunc(d.clues, func(other Clue) bool {
		return other.PDU == clue.PDU && other.Path == clue.Path && other.Message == clue.Message
	})
	if i < 0 {
		i = len(d.clues)
		d.clues = append(d.clues, clue)
	}
	d.clues[i].Against = d.inOrder(append(d.clues[i].Against, c.versions...))
}

// inOrder returns versions in the order of the catalogue.
func (d *Detector) inOrder(versions []*schema.Version) []*schema.Version {
	isOther := func(v *schema.Version) bool { return !slices.Contains(versions, v) }
	return slices.DeleteFunc(releases.All(d.protocol), isOther)
}

func (d *Detector) versionsOf(candidates []*candidate) []*schema.Version {
	var versions []*schema.Version
	for _, c := range candidates {
		versions = append(versions, c.versions...)
	}
	return d.inOrder(versions)
}

// Clues returns how many clues there are so far, so that a caller can tell which PDU gave one.
//
// Plumbing: [Detector.Result] has the clues themselves.
func (d *Detector) Clues() int { return len(d.clues) }

// Result returns what the PDUs so far say.
func (d *Detector) Result() Detection {
	result := Detection{
		Protocol:    d.protocol,
		PDUs:        d.pdus,
		Undecodable: d.undecodable,
		Evidence:    slices.Clone(d.clues),
	}
	if d.pdus > 0 && d.undecodable == d.pdus {
		return result
	}
	result.Versions = d.versionsOf(d.alive())
	result.Likely = d.versionsOf(d.likely())
	result.Formats = len(d.alive())
	return result
}

// Candidates returns a version for each wire format that is consistent with the PDUs
// so far. The likely ones come first, and among them the newest that is documented.
func (d *Detector) Candidates() []*schema.Version {
	likely := d.likely()
	return slices.Concat(ranked(likely), ranked(slices.DeleteFunc(d.alive(), among(likely))))
}
