package compat

import (
	"sync"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/policy"
)

// workspace holds the memory that one call needs, so that the next can reuse it.
type workspace struct {
	sent    core.PDU // as its sender meant it
	read    core.PDU // as its receiver takes it
	built   core.PDU // a transcoded PDU, or a reply
	builder core.Builder
	encoded []byte

	findings findingList
	repair   findingList        // of the trial transcoding within a check
	faults   []core.Fault       // those that the receiver reports in its reply
	met      []policy.Situation // if it has a behaviour of its own
}

// largestPooled is the size of the largest PDU whose memory is kept for reuse.
const largestPooled = 1 << 16

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func borrow() *workspace { return workspaces.Get().(*workspace) }

// release returns w to the pool, unless a PDU of this size has made it large.
func (w *workspace) release(size int) {
	if size < largestPooled {
		workspaces.Put(w)
	}
}
