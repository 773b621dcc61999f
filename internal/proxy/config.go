// Package proxy sits on live links of SABP or SBc-AP, and transcodes both directions.
//
// A link is a pair of versions and the addresses between which they are spoken. Each
// connection that it accepts gets one to the other end, and a pump for each direction.
// Every request that is read ends in one of three ways: its answer is passed on, it
// is refused with a failure, or it is reported as unanswered.
package proxy

import (
	"net/netip"
	"reflect"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/record"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// Config says what a proxy does. [Configure] and [Load] return valid ones.
type Config struct {
	Links        []Link
	Metrics      *transport.Address // of the metrics and health endpoint, if any
	AllowMetrics transport.Allowed
	JSONLog      bool
}

// Link is the traffic between one CBC and one RNC or MME.
type Link struct {
	Name     string // empty for the one link of a command line
	CBC, RAN *schema.Version
	Options  compat.Options
	Observe  bool // forward the bytes unchanged, and log what the receiver makes of them
	Routes   []Route
	Record   record.Config // with no path, there is none

	MaxConnections int
	MaxPDUSize     int
	PDUTimeout     time.Duration // for a started PDU to arrive, or to be written
	AnswerTimeout  time.Duration
	DialTimeout    time.Duration
	DrainTimeout   time.Duration // for the answers that are owed when a connection ends
}

// Route is a listener and where its connections go.
type Route struct {
	From         compat.Side // who connects
	Listen, Dial transport.Address
	DialFrom     []netip.Addr
	Allow        transport.Allowed
}

func (l *Link) protocol() schema.Protocol { return l.RAN.Protocol() }

func (l *Link) isSCTP() bool { return len(l.Routes) > 0 && l.Routes[0].Listen.IsSCTP(l.protocol()) }

// sideName names a node as flags, logs and metrics do.
func (l *Link) sideName(s compat.Side) string {
	switch {
	case s == compat.CBC:
		return "cbc"
	case l.protocol() == schema.OtherProtocol:
		return "rnc"
	}
	return strings.ToLower(l.protocol().Profile().Nodes[1])
}

func opposite(s compat.Side) compat.Side {
	if s == compat.CBC {
		return compat.RAN
	}
	return compat.CBC
}

// same reports whether a reload leaves a link as it is. A version that is read from a file may have changed.
func (l Link) same(other Link) bool {
	if !sameVersion(l.CBC, other.CBC) || !sameVersion(l.RAN, other.RAN) {
		return false
	}
	l.CBC = other.CBC
	l.RAN = other.RAN
	return reflect.DeepEqual(l, other)
}

func sameVersion(a, b *schema.Version) bool {
	if a.String() != b.String() {
		return false
	}
	changes, err := compat.Changes(a, b)
	return err == nil && len(changes) == 0
}
