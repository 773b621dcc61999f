package traffic

import (
	"slices"
	"time"
)

// maxSearch bounds the search for the request of an answer that does not name it fully.
const maxSearch = 256

// Waiting is a request that has no answer yet.
type Waiting[T any] struct {
	Reference
	Sent  time.Time
	Value T

	older, newer *Waiting[T]
	removed      bool
}

// Pending holds the requests that one node has yet to answer. The zero value is empty.
type Pending[T any] struct {
	// Suspect, if set, marks the requests that an Error-Indication is most likely to be about.
	Suspect func(T) bool

	bySubject      map[Subject][]*Waiting[T] // nil while no two have waited at once, as on most of very many links
	only           [1]*Waiting[T]
	oldest, newest *Waiting[T]
	count          int
}

// Len returns the number of requests.
func (p *Pending[T]) Len() int { return p.count }

// Oldest returns the request that has waited longest, or nil.
func (p *Pending[T]) Oldest() *Waiting[T] { return p.oldest }

// Add notes a request.
func (p *Pending[T]) Add(request Reference, sent time.Time, value T) *Waiting[T] {
	w := &Waiting[T]{Reference: request, Sent: sent, Value: value, older: p.newest}
	if p.newest == nil {
		p.oldest = w
	} else {
		p.newest.newer = w
	}
	p.newest = w
	p.count++
	if p.bySubject == nil && p.count > 1 {
		p.bySubject = map[Subject][]*Waiting[T]{p.oldest.Subject: {p.oldest}}
	}
	if p.bySubject != nil {
		p.bySubject[w.Subject] = append(p.bySubject[w.Subject], w)
	}
	return w
}

// alike returns the requests of a subject, oldest first. That is valid until the next call.
func (p *Pending[T]) alike(s Subject) []*Waiting[T] {
	if p.bySubject != nil || p.oldest == nil || p.oldest.Subject != s {
		return p.bySubject[s]
	}
	p.only[0] = p.oldest
	return p.only[:]
}

// Remove takes a request out. It reports false if that was done before.
func (p *Pending[T]) Remove(w *Waiting[T]) bool {
	if w.removed {
		return false
	}
	w.removed = true
	p.count--
	p.unlink(w)
	switch alike := p.bySubject[w.Subject]; {
	case len(alike) == 0:
		p.only[0] = nil
	case len(alike) == 1:
		delete(p.bySubject, w.Subject)
	case alike[0] == w:
		p.bySubject[w.Subject] = alike[1:]
	default:
		at := len(alike) - 1
		for alike[at] != w {
			at--
		}
		p.bySubject[w.Subject] = slices.Delete(alike, at, at+1)
	}
	return true
}

func (p *Pending[T]) unlink(w *Waiting[T]) {
	if w.older == nil {
		p.oldest = w.newer
	} else {
		w.older.newer = w.newer
	}
	if w.newer == nil {
		p.newest = w.older
	} else {
		w.newer.older = w.older
	}
	w.older = nil
	w.newer = nil
}

// Answer takes out the request that a PDU answers, or returns nil. guessed is set if
// the PDU does not say which of several it means.
func (p *Pending[T]) Answer(answer Reference, at time.Time) (w *Waiting[T], guessed bool) {
	if answer.Part != Response && answer.Part != ErrorIndication {
		return nil, false
	}
	candidates := p.alike(answer.Subject)
	isVague := len(candidates) == 0
	if isVague {
		candidates = p.fitting(answer.Subject)
	}
	if len(candidates) == 0 {
		return nil, false
	}
	w = p.likeliest(candidates[max(len(candidates)-maxSearch, 0):], answer, at)
	if len(candidates) > maxSearch && isRecent(candidates[0].Sent, at) {
		w = p.likeliest(candidates[:maxSearch], answer, at)
	}
	p.Remove(w)
	return w, isVague && len(candidates) > 1
}

// Has reports whether a request has the subject of an answer, and whether one of the latest has its areas too.
func (p *Pending[T]) Has(answer Reference) (subject, areas bool) {
	alike := p.alike(answer.Subject)
	return len(alike) > 0, slices.ContainsFunc(alike[max(len(alike)-maxSearch, 0):], func(w *Waiting[T]) bool { return w.Areas == answer.Areas })
}

// Any reports whether one of the latest requests is of some kind.
func (p *Pending[T]) Any(is func(T) bool) bool {
	for w, n := p.newest, 0; w != nil && n < maxSearch; w, n = w.older, n+1 {
		if is(w.Value) {
			return true
		}
	}
	return false
}

// fitting returns the latest requests that an answer could be for, oldest first.
func (p *Pending[T]) fitting(answer Subject) []*Waiting[T] {
	var found []*Waiting[T]
	for w, n := p.newest, 0; w != nil && n < maxSearch; w, n = w.older, n+1 {
		if w.fits(answer) {
			found = append(found, w)
		}
	}
	slices.Reverse(found)
	return found
}

// isRecent reports whether a node may still be working through a request. One that it
// has left for longer was probably dropped, and a repetition is what gets the answer.
func isRecent(sent, now time.Time) bool { return now.Sub(sent) < 2*time.Second }

// likeliest goes by the areas, then by suspicion, and then takes a node to answer in order.
func (p *Pending[T]) likeliest(candidates []*Waiting[T], answer Reference, at time.Time) *Waiting[T] {
	var best *Waiting[T]
	bestScore := -1
	for _, w := range candidates {
		score := 0
		if w.Areas == answer.Areas && answer.Part == Response {
			score++
		}
		if answer.Part == ErrorIndication && p.Suspect != nil && p.Suspect(w.Value) {
			score++
		}
		if score > bestScore || score == bestScore && !isRecent(best.Sent, at) {
			best = w
			bestScore = score
		}
	}
	return best
}
