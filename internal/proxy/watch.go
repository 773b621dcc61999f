package proxy

import (
	"hash/maphash"
	"log/slog"
	"slices"
	"sync"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// This file notices a node that is not of the version that it was given. The proxy would garble its PDUs itself.

// maxRemembered bounds the shapes, and the kinds of evidence, of one node.
const maxRemembered = 1024

// watch holds the PDUs of one node against its version.
type watch struct {
	mu      sync.RWMutex
	misfits map[uint64]bool // by shape, since the detector is slow and a node sends few
	told    map[evidence]bool
}

// evidence is a kind of clue.
type evidence struct {
	rule compat.Rule
	path string
}

var seed = maphash.MakeSeed()

// shapeOf digests all that the detector goes by in a PDU that decodes.
func shapeOf(p *core.PDU) uint64 {
	type part struct {
		before      uint64
		key, remark int
	}
	shape := maphash.Comparable(seed, p.Header())
	for container := p.Body().First(); container.Exists(); container = container.Next() {
		for ie := container.First(); ie.Exists(); ie = ie.Next() {
			shape = maphash.Comparable(seed, part{shape, ie.Key(), int(ie.Criticality())})
		}
	}
	for f := range p.Faults {
		shape = maphash.Comparable(seed, part{shape, int(f.ID), int(f.Kind)})
	}
	return shape
}

// see takes a PDU, and reports whether it speaks against its sender's version. shape is 0 if it does not decode in that.
func (w *watch) see(p *pdu, shape uint64) bool {
	v := p.from.pair.From()
	if v.Evidence() == schema.Supplied {
		return false // the detector knows only the built-in ones
	}
	w.mu.RLock()
	misfits, isKnown := w.misfits[shape]
	w.mu.RUnlock()
	if isKnown {
		return misfits
	}
	detector := compat.NewDetector(v.Protocol())
	_, _ = detector.Add(p.body) // what no version decodes is no evidence
	found := detector.Result()
	misfits = len(found.Likely) > 0 && !traffic.HasFormatOf(found.Likely, v)

	w.mu.Lock()
	defer w.mu.Unlock()
	if w.misfits == nil || len(w.misfits) == maxRemembered {
		w.misfits = map[uint64]bool{}
	}
	if shape != 0 {
		w.misfits[shape] = misfits
	}
	if misfits {
		w.tell(p, found, v)
	}
	return misfits
}

// tell logs the first clue of the strongest sort against a version, unless it has been told.
func (w *watch) tell(p *pdu, found compat.Detection, own *schema.Version) {
	isHint := traffic.HasFormatOf(found.Versions, own)
	at := slices.IndexFunc(found.Evidence, func(c compat.Clue) bool { return c.Hint == isHint && traffic.HasFormatOf(c.Against, own) })
	if at < 0 {
		return
	}
	clue := found.Evidence[at]
	kind := evidence{clue.Rule, clue.Path}
	if w.told[kind] || len(w.told) == maxRemembered {
		return
	}
	if w.told == nil {
		w.told = map[evidence]bool{}
	}
	w.told[kind] = true
	text := "version mismatch: the node is not of its configured version, so its PDUs may be garbled"
	fitting := found.Versions
	if isHint {
		text = "version mismatch, by a mere hint: the node may not be of its configured version"
		fitting = found.Likely
	}
	p.logWhole(slog.LevelError, text, slog.String("configured", p.from.pair.From().String()),
		slog.String("fits", phrase.Versions(fitting)), slog.Bool("hint", isHint),
		slog.String("evidence", "["+string(clue.Rule)+"] "+clue.Path+": "+clue.Message))
}
