package report

import (
	"github.com/sabpcompat/sabpcompat/internal/traffic"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// heldBack holds the requests that the proxy has got, and has neither passed on nor answered.
type heldBack map[traffic.Subject][]*Exchange

// see takes each request. If the proxy has sent it, see returns the one that it was made from. The
// proxy passes one on at once, so that is the latest of its subject.
func (h heldBack) see(e *Exchange) (given *Exchange) {
	if alike := h[e.Subject]; e.Hop.From.IsProxy && len(alike) > 0 {
		given = alike[len(alike)-1]
		h.release(given)
	}
	if e.Hop.To.IsProxy {
		h[e.Subject] = append(h[e.Subject], e)
	}
	return given
}

// compare notes what a start has lost in the proxy. Each leg is sound by itself then, so no verdict shows that.
func (r *Report) compare(given, sent *Exchange) {
	if given.text == nil || sent.text == nil || sent.isMisread() {
		return
	}
	w := r.byName[sent.order.Name]
	if given.order.Schedule.Pages && !sent.order.Schedule.Pages {
		w.Problems = warning.WithProblem(w.Problems, PagingLost, warning.Yes, sent.Request.mark())
	}
	if !sent.order.BroadcastsLike(given.order.Request) || (!given.text.IsData && given.text.digest != sent.text.digest) {
		w.Problems = warning.WithProblem(w.Problems, Changed, warning.Yes, sent.Request.mark())
	}
}

// release reports whether the proxy still had the request.
func (h heldBack) release(e *Exchange) bool {
	alike := h[e.Subject]
	for i := len(alike) - 1; i >= 0; i-- {
		if alike[i] != e {
			continue
		}
		if h[e.Subject] = append(alike[:i], alike[i+1:]...); len(alike) == 1 {
			delete(h, e.Subject)
		}
		return true
	}
	return false
}
