package transport

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strings"
)

// Allowed says who may connect to a listener. If it is empty, the listener must be on loopback.
type Allowed []netip.Prefix

// Add reads a CIDR or an address.
func (a *Allowed) Add(text string) error {
	const mappedBits = 96
	if strings.Contains(text, "%") {
		return fmt.Errorf("%s: a zone cannot be honoured; listen on that interface's own address instead", text)
	}
	prefix, err := netip.ParsePrefix(text)
	if address, notOne := netip.ParseAddr(text); notOne == nil {
		prefix, err = address.Prefix(address.BitLen())
	}
	if err != nil || prefix.Addr().Is4In6() && prefix.Bits() < mappedBits {
		return fmt.Errorf("%s: expected a CIDR such as 192.0.2.0/24, or an address", text)
	}
	if prefix.Addr().Is4In6() {
		prefix = netip.PrefixFrom(prefix.Addr().Unmap(), prefix.Bits()-mappedBits)
	}
	*a = append(*a, prefix)
	return nil
}

// Has reports whether a source may connect.
func (a Allowed) Has(source netip.Addr) bool {
	source = source.Unmap().WithZone("")
	return len(a) == 0 || slices.ContainsFunc(a, func(p netip.Prefix) bool { return p.Contains(source) })
}

// Guards returns an error if a listener would be open to the network with nothing to
// say who may use it. remedy names the setting that says so.
func (a Allowed) Guards(ctx context.Context, listener Address, remedy string) error {
	private, err := listener.IsPrivate(ctx)
	if err != nil {
		return fmt.Errorf("cannot listen on %s: %w", listener, err)
	}
	if !private && len(a) == 0 {
		return fmt.Errorf("%s is not a loopback address, and nothing authenticates whoever reaches it, "+
			"so say who may with %s", listener, remedy)
	}
	return nil
}
