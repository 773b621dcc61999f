package mast

import (
	"net/netip"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// This file says which MME on the CBC's side is which on that of the base stations. Many have
// another address on each, and no PDU links the two.

// core is an MME or AMF as its base stations see it.
type core struct {
	address  netip.Addr
	protocol schema.Protocol
	stations []*Station
	until    time.Time // when the last capture of its links ends
	// isKnown is set if a CBC reaches it at the same address.
	isKnown bool
	// hasPassed is set once it has sent on some request of a CBC.
	hasPassed bool
}

type coreKey struct {
	address  netip.Addr
	protocol schema.Protocol
}

type cores struct {
	all   []*core
	byKey map[coreKey]*core
	// strangers are the addresses that a CBC reaches, and at which no base station is seen.
	strangers map[netip.Addr]bool
}

func (l *Log) cores(stations []*Station) *cores {
	c := &cores{byKey: map[coreKey]*core{}, strangers: map[netip.Addr]bool{}}
	byAddress := map[netip.Addr][]*core{}
	for _, s := range stations {
		for _, own := range s.links {
			key := coreKey{own.Core.Addr(), own.Protocol}
			if c.byKey[key] == nil {
				c.byKey[key] = &core{address: key.address, protocol: key.protocol}
				c.all = append(c.all, c.byKey[key])
				byAddress[key.address] = append(byAddress[key.address], c.byKey[key])
			}
			c.byKey[key].add(s, latest(own.last, l.ends[own.Source]))
		}
	}
	for _, o := range l.orders {
		for _, same := range byAddress[o.MME] {
			same.isKnown = true
		}
		if byAddress[o.MME] == nil {
			c.strangers[o.MME] = true
		}
	}
	return c
}

func (c *core) add(s *Station, until time.Time) {
	if n := len(c.stations); n == 0 || c.stations[n-1] != s {
		c.stations = append(c.stations, s)
	}
	c.until = latest(c.until, until)
}

func (c *cores) of(l *link) *core { return c.byKey[coreKey{l.Core.Addr(), l.Protocol}] }

// mayBe reports whether the MME that has got an order may be this one.
func (c *cores) mayBe(o *Order, own *core) bool {
	if own.isKnown {
		return o.MME == own.address
	}
	// With no stranger, this is a further address of a known MME, or another MME of its pool.
	return len(c.strangers) == 0 || c.strangers[o.MME]
}

// behind returns the MMEs that may have to pass an order on, and whether its own is sure to be among them.
func (c *cores) behind(o *Order) (found []*core, isSure bool) {
	isStranger := c.strangers[o.MME]
	for _, own := range c.all {
		isCandidate := own.address == o.MME || (isStranger && !own.isKnown && own.hasPassed)
		if isCandidate && o.reachOver(own.protocol) != nil {
			found = append(found, own)
		}
	}
	return found, len(found) > 0 && (!isStranger || len(found) >= len(c.strangers))
}

// isFed reports whether the input holds a link on which a CBC may give it warnings. An AMF mostly gets them in another way.
func (c *cores) isFed(own *core) bool {
	return own.isKnown || own.hasPassed || (len(c.strangers) > 0 && own.protocol == schema.S1AP)
}

// linkTo returns the link of a base station that has been up longest after some time, or nil.
func (c *core) linkTo(s *Station, at time.Time) (found *link) {
	for _, l := range slices.Backward(s.links) {
		if l.Core.Addr() == c.address && !l.first.After(at) && (found == nil || l.last.After(found.last)) {
			found = l
		}
	}
	return found
}
