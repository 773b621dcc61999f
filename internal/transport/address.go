package transport

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Address is a port on one host or, in SCTP, on several addresses of one host.
type Address struct {
	Hosts []string // names or IP addresses; none means every local address
	Port  uint16
	// OverTCP carries a protocol of SCTP as a plain stream of PDUs, for a lab that has no SCTP.
	OverTCP bool
}

// IsSCTP reports whether a protocol runs on SCTP at this address.
func (a Address) IsSCTP(p schema.Protocol) bool { return p.Profile().SCTP && !a.OverTCP }

// ParseAddress reads HOST:PORT. For a protocol of SCTP it also reads HOST,HOST:PORT.
func ParseAddress(p schema.Protocol, text string) (Address, error) {
	var a Address
	parts := strings.Split(text, ",")
	if len(parts) > 1 && !p.Profile().SCTP {
		return a, fmt.Errorf("%q has several addresses, and TCP takes one", text)
	}
	_, port, err := net.SplitHostPort(parts[len(parts)-1])
	if err != nil || port == "" {
		return a, fmt.Errorf("%q is not HOST:PORT", text)
	}
	number, err := net.DefaultResolver.LookupPort(context.Background(), "tcp", port)
	if err != nil {
		return a, fmt.Errorf("%q has no port from 0 to 65535", text)
	}
	a.Port = uint16(number)
	for _, part := range parts {
		host, own, err := net.SplitHostPort(strings.TrimSpace(part))
		switch {
		case err != nil:
			host = strings.Trim(part, "[] ")
		case own != port:
			return a, fmt.Errorf("%q has several ports, and an association has one", text)
		}
		if host == "" && len(parts) > 1 {
			return a, fmt.Errorf("%q has an empty address in its list", text)
		}
		if host != "" {
			a.Hosts = append(a.Hosts, host)
		}
	}
	return a, nil
}

func (a Address) String() string {
	port := strconv.Itoa(int(a.Port))
	if len(a.Hosts) == 0 {
		return ":" + port
	}
	last := len(a.Hosts) - 1
	return strings.Join(append(slices.Clone(a.Hosts[:last]), net.JoinHostPort(a.Hosts[last], port)), ",")
}

// resolve returns one IP address for each host. Like package net, it prefers IPv4.
func (a Address) resolve(ctx context.Context) ([]netip.Addr, error) {
	var all []netip.Addr
	for _, host := range a.Hosts {
		if ip, err := netip.ParseAddr(host); err == nil {
			all = append(all, ip.Unmap())
			continue
		}
		found, err := net.DefaultResolver.LookupNetIP(ctx, "ip", host)
		if err != nil {
			return nil, err
		}
		first4 := slices.IndexFunc(found, func(ip netip.Addr) bool { return ip.Unmap().Is4() })
		all = append(all, found[max(first4, 0)].Unmap())
	}
	return all, nil
}

// IsLoopback reports whether every host is written as a loopback address, or as localhost.
// It asks no name server, whose next answer could be another.
func (a Address) IsLoopback() bool {
	isOther := func(host string) bool {
		ip, err := netip.ParseAddr(host)
		return host != "localhost" && (err != nil || !ip.Unmap().IsLoopback())
	}
	return len(a.Hosts) > 0 && !slices.ContainsFunc(a.Hosts, isOther)
}

// IsPrivate reports whether a listener on the address can be reached from this machine only.
func (a Address) IsPrivate(ctx context.Context) (bool, error) {
	hosts, err := a.resolve(ctx)
	isOpen := func(ip netip.Addr) bool { return !ip.IsLoopback() }
	return len(hosts) > 0 && !slices.ContainsFunc(hosts, isOpen), err
}

// Reaches reports whether dialling the address is sure to reach a listener on another.
func (a Address) Reaches(ctx context.Context, listener Address) bool {
	if a.Port != listener.Port {
		return false
	}
	to, errTo := a.resolve(ctx)
	own, errOwn := listener.resolve(ctx)
	if errTo != nil || errOwn != nil {
		return false
	}
	isLocal := func(ip netip.Addr) bool { return ip.IsLoopback() || ip.IsUnspecified() }
	if len(own) == 0 || own[0].IsUnspecified() {
		return len(to) == 0 || slices.ContainsFunc(to, isLocal)
	}
	return slices.ContainsFunc(to, func(ip netip.Addr) bool { return slices.Contains(own, ip) })
}
