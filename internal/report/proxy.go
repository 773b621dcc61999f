package report

import "github.com/sabpcompat/sabpcompat/internal/traffic"

// heldBack holds the requests that the proxy has got, and has neither passed on nor answered.
type heldBack map[traffic.Subject][]*Exchange

// see takes each request. The proxy passes one on at once, so that is the latest of its subject.
func (h heldBack) see(e *Exchange) {
	if alike := h[e.Subject]; e.Hop.From.IsProxy && len(alike) > 0 {
		h.release(alike[len(alike)-1])
	}
	if e.Hop.To.IsProxy {
		h[e.Subject] = append(h[e.Subject], e)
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
