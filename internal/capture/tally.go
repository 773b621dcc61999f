package capture

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gopacket/gopacket/layers"

	"github.com/sabpcompat/sabpcompat/internal/phrase"
)

// fate is what became of a packet. Every step of opening one returns it, so none can go uncounted.
type fate struct {
	kind   fateKind
	reason string // why it was not opened
}

type fateKind uint8

const (
	fateNotOpened fateKind = iota
	fateRead
	fateOther
	fateWaiting // an IP fragment, which will share the fate of its whole packet
)

var (
	wasRead      = fate{kind: fateRead}
	otherTraffic = fate{kind: fateOther}
	waiting      = fate{kind: fateWaiting}
	cutShort     = notOpened("cut short or malformed")
	encrypted    = notOpened("encrypted with IPsec ESP")
)

func notOpened(reason string) fate { return fate{fateNotOpened, reason} }

// unknownKind is the fate of a packet that has a number of which nothing is known.
func unknownKind(format string, number int) fate {
	return notOpened("of unknown " + fmt.Sprintf(format, number))
}

// Tally accounts for every packet. Read, Other and NotOpened add up to Packets.
type Tally struct {
	Packets   int
	Read      int       // they belong to a link that is read
	Other     int       // they are known to be other traffic
	NotOpened int       // they may hold PDUs
	Latest    time.Time // of any packet

	reasons []reasonCount
	ports   map[service]int // of the other traffic
}

type reasonCount struct {
	reason     string
	packets    int
	firstFrame int
}

type service struct {
	transport layers.IPProtocol
	port      uint16
}

// maxReasons keeps the note short, and the tally small.
const maxReasons = 8

// add counts some packets that share a fate.
func (t *Tally) add(f fate, packets, frame int) {
	switch f.kind {
	case fateRead:
		t.Read += packets
	case fateOther:
		t.Other += packets
	case fateNotOpened:
		t.NotOpened += packets
		t.addReason(f.reason, packets, frame)
	case fateWaiting:
	}
}

func (t *Tally) addReason(reason string, packets, frame int) {
	i := slices.IndexFunc(t.reasons, func(c reasonCount) bool { return c.reason == reason })
	if i < 0 && len(t.reasons) >= maxReasons {
		reason = "for other reasons"
		i = slices.IndexFunc(t.reasons, func(c reasonCount) bool { return c.reason == reason })
	}
	if i < 0 {
		i = len(t.reasons)
		t.reasons = append(t.reasons, reasonCount{reason: reason, firstFrame: frame})
	}
	t.reasons[i].packets += packets
}

// otherPort notes the port of other traffic. The lower of the two is taken for the server's.
func (t *Tally) otherPort(transport layers.IPProtocol, src, dst uint16) fate {
	if t.ports == nil {
		t.ports = map[service]int{}
	}
	port := min(src, dst)
	if max(src, dst) == cbspPort && port >= firstDynamicPort {
		port = cbspPort
	}
	t.ports[service{transport, port}]++
	return otherTraffic
}

// Why says which packets were not opened, and why. unit is what a frame's number counts.
func (t *Tally) Why(unit string) string {
	var reasons []string
	for _, c := range t.reasons {
		reasons = append(reasons, fmt.Sprintf("%d %s (from %s %d)", c.packets, c.reason, unit, c.firstFrame))
	}
	return fmt.Sprintf("%d of %s could not be opened, and may hold PDUs: %s",
		t.NotOpened, phrase.Count(t.Packets, "packet"), strings.Join(reasons, ", "))
}

// NothingFound explains why packets gave no PDU.
func (t *Tally) NothingFound() error {
	const shown = 10
	services := slices.SortedFunc(maps.Keys(t.ports), func(a, b service) int {
		return cmp.Or(t.ports[b]-t.ports[a], cmp.Compare(a.port, b.port), cmp.Compare(a.transport, b.transport))
	})
	var seen []string
	for _, s := range services[:min(len(services), shown)] {
		seen = append(seen, fmt.Sprintf("%s %d (%s)", s.transport, s.port, phrase.Count(t.ports[s], "packet")))
	}
	if len(services) > shown {
		seen = append(seen, fmt.Sprint(len(services)-shown, " more"))
	}
	if n := t.CBSP(); n > 0 {
		return fmt.Errorf("no %s data in %s; %s", whereProtocolsAre(), phrase.Count(t.Packets, "packet"), CBSPWords(n))
	}
	advice := "no other port was seen"
	if len(seen) > 0 {
		advice = "ports seen: " + strings.Join(seen, ", ") + "; name another port with --port"
	}
	return fmt.Errorf("no %s data in %s; %s", whereProtocolsAre(), phrase.Count(t.Packets, "packet"), advice)
}

// CBSP returns how many packets are of the 2G link (TS 48.049), which is not read.
func (t *Tally) CBSP() int { return t.ports[service{layers.IPProtocolTCP, cbspPort}] }

const (
	cbspPort         = 48049
	firstDynamicPort = 10_000 // below this, the lower port is more likely the server's
)

// CBSPWords tells of so many packets of it.
func CBSPWords(packets int) string {
	return fmt.Sprintf("CBSP, the link to a 2G BSC, is not read (%s on TCP port %d)", phrase.Count(packets, "packet"), cbspPort)
}
