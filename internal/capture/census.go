package capture

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gopacket/gopacket/layers"
)

// census counts the traffic that was passed over, to explain a capture with no PDUs.
type census struct {
	ports       map[service]int
	unreadLinks []int
}

type service struct {
	transport layers.IPProtocol
	port      uint16
}

// count takes the lower port for the server's.
func (c *census) count(transport layers.IPProtocol, src, dst uint16) {
	if c.ports == nil {
		c.ports = map[service]int{}
	}
	c.ports[service{transport, min(src, dst)}]++
}

func (c *census) skipLink(link layers.LinkType) {
	if !slices.Contains(c.unreadLinks, int(link)) {
		c.unreadLinks = append(c.unreadLinks, int(link))
	}
}

func (c *census) String() string {
	const shown = 10
	services := slices.SortedFunc(maps.Keys(c.ports), func(a, b service) int {
		return cmp.Or(c.ports[b]-c.ports[a], cmp.Compare(a.port, b.port), cmp.Compare(a.transport, b.transport))
	})
	var seen []string
	for _, s := range services[:min(len(services), shown)] {
		seen = append(seen, fmt.Sprintf("%s %d (%d packets)", s.transport, s.port, c.ports[s]))
	}
	if len(services) > shown {
		seen = append(seen, fmt.Sprint(len(services)-shown, " more"))
	}
	switch {
	case len(seen) > 0:
		return "ports seen: " + strings.Join(seen, ", ") + "; name another port with --port"
	case c.unreadLinks != nil:
		return fmt.Sprintf("link type %v is not one that can be read", c.unreadLinks)
	}
	return "no other port was seen"
}
