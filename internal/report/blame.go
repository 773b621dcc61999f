package report

import (
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// This file holds an Error-Indication back. It seldom names its request, and
// one that the node goes on to answer has not failed by it.

// blameTime is how long that may take.
const blameTime = time.Minute

// blame is an Error-Indication, and the request that it seems to be for.
type blame struct {
	reply
	of    *Exchange
	alone *Exchange // what it is if it is for no request
}

func (r *Report) blame(l *link, b *blame) {
	if l.blamed == nil {
		l.blamed = map[traffic.Subject]*blame{}
	}
	l.blamed[b.of.Subject] = b
	b.of.blame = b
	r.blames = append(r.blames, b)
}

// release reports whether the Error-Indication was still held.
func (r *Report) release(b *blame) bool {
	if b.of.blame == nil {
		return false
	}
	b.of.blame = nil
	r.heldBytes -= len(b.Data)
	if l := b.of.link; l.blamed[b.of.Subject] == b {
		delete(l.blamed, b.of.Subject)
	}
	return true
}

// uphold makes an Error-Indication the answer to its request.
func (r *Report) uphold(b *blame) {
	if r.release(b) {
		r.answer(b.of, b.reply)
	}
}

// upholdOld takes those that no answer has followed in time.
func (r *Report) upholdOld(now time.Time) {
	isYoung := func(b *blame) bool { return b.of.blame != nil && now.Sub(b.Time) < blameTime }
	old := slices.IndexFunc(r.blames, isYoung)
	if old < 0 {
		old = len(r.blames)
	}
	for _, b := range r.blames[:old] {
		r.uphold(b)
	}
	clear(r.blames[:old])
	r.blames = r.blames[old:]
}

// acquitted returns the blame of the request that a response answers after all, or nil.
func (l *link) acquitted(ref traffic.Reference) *blame {
	b := l.blamed[ref.Subject]
	if b == nil || ref.Part != traffic.Response {
		return nil
	}
	isAwaited, hasAreas := l.pending.Has(ref)
	if !isAwaited || (!hasAreas && b.of.waiting.Areas == ref.Areas) {
		return b
	}
	return nil
}

// acquit lets an Error-Indication stand alone.
func (r *Report) acquit(b *blame) {
	r.release(b)
	r.group(b.alone)
}
