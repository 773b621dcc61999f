package node

import (
	"fmt"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// MaySend returns an error for an address at which there may be a real node, unless live is set.
func MaySend(to transport.Address, live bool) error {
	if live || to.IsLoopback() {
		return nil
	}
	return fmt.Errorf("%s is not a loopback address, and a real node would alert the public; if that is meant, add --live", to)
}

// Guard stands between a sender and a node that may be real. A nil Guard admits everything.
type Guard struct {
	// Warn is told of each PDU that could do wide harm.
	Warn func(text string)
	// Ask puts a question to the user, before the first such PDU. It is nil if nobody is there to answer.
	Ask func(question string) (yes bool)

	confirmed bool
}

// Admit returns an error if a PDU, and all after it, must not be sent.
func (g *Guard) Admit(p *core.PDU, place string, to transport.Address) error {
	if g == nil {
		return nil
	}
	hazards := compat.Hazards(p)
	if len(hazards) == 0 {
		return nil
	}
	g.Warn(fmt.Sprintf("%s is for a live node, and %s", place, strings.Join(hazards, "; ")))
	if g.Ask == nil || g.confirmed {
		return nil
	}
	g.confirmed = g.Ask(fmt.Sprintf("Send it to %s, and all PDUs after it?", to))
	if !g.confirmed {
		return fmt.Errorf("%s and all after it were not sent, since the answer was not yes", place)
	}
	return nil
}
