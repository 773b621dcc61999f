// Package proxy sits on a live SABP link and transcodes both directions.
package proxy

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// The defaults of the limits.
const (
	DefaultMaxConnections = 1024
	DefaultPDUTimeout     = 30 * time.Second
	DefaultDialTimeout    = 5 * time.Second
	DefaultDrainTimeout   = 3 * time.Second
)

// Route is a listener and where its connections go.
type Route struct {
	From         compat.Side // who connects
	Listen, Dial string
}

// Config says what a proxy does. Every limit must be positive.
type Config struct {
	CBC, RNC *schema.Version
	Options  compat.Options
	Observe  bool // forward the bytes unchanged, and log what the receiver makes of them

	Routes  []Route
	Allow   []netip.Prefix // who may connect; if empty, every listener must be on loopback
	Metrics string         // address of the metrics and health endpoint, if any
	Record  string         // pcapng file, if any
	Log     *slog.Logger

	MaxConnections int
	MaxPDUSize     int
	PDUTimeout     time.Duration // for a started PDU to arrive, or to be written
	DialTimeout    time.Duration
	DrainTimeout   time.Duration // for the PDUs under way when a link ends
}

func (c *Config) validate() error {
	switch {
	case c.CBC.Protocol().Profile().SCTP || c.RNC.Protocol().Profile().SCTP:
		return errors.New("the proxy is for SABP only: SBc-AP runs on SCTP")
	case len(c.Routes) == 0:
		return errors.New("give --listen-cbc with --dial-rnc, --listen-rnc with --dial-cbc, or both pairs; there is no default address")
	case c.MaxConnections <= 0 || c.PDUTimeout <= 0 || c.DialTimeout <= 0 || c.DrainTimeout <= 0:
		return errors.New("the limits on connections and time must be positive")
	case c.MaxPDUSize <= 0 || c.MaxPDUSize > core.MaxPDUSize:
		return fmt.Errorf("the limit on a PDU's size must be from 1 to %d octets", core.MaxPDUSize)
	}
	for _, r := range c.Routes {
		if _, port, err := net.SplitHostPort(r.Dial); err != nil || port == "" {
			return fmt.Errorf("the address to dial, %q, is not HOST:PORT", r.Dial)
		}
		if slices.ContainsFunc(c.Routes, func(other Route) bool { return reaches(r.Dial, other.Listen) }) {
			return fmt.Errorf("%s is the proxy's own address, so dialling it would loop", r.Dial)
		}
	}
	return nil
}

// reaches reports whether dialling one address is sure to reach a listener on the other.
func reaches(dial, listen string) bool {
	_, port, _ := net.SplitHostPort(dial)
	if _, own, _ := net.SplitHostPort(listen); own != port {
		return false
	}
	to, errTo := net.ResolveTCPAddr("tcp", dial)
	own, errOwn := net.ResolveTCPAddr("tcp", listen)
	return errTo == nil && errOwn == nil && (to.IP.Equal(own.IP) || to.IP.IsLoopback() && (own.IP == nil || own.IP.IsUnspecified()))
}

// listen refuses to open a port to the network unless told who may use it.
func (c *Config) listen(address string) (*net.TCPListener, error) {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: %w", address, err)
	}
	if !resolved.IP.IsLoopback() && len(c.Allow) == 0 {
		return nil, fmt.Errorf("%s is not a loopback address, and SABP has no authentication: "+
			"whoever reaches the proxy can send a public warning, so say who may with --allow CIDR", address)
	}
	return net.ListenTCP("tcp", resolved)
}

func (c *Config) allows(source netip.Addr) bool {
	source = source.Unmap().WithZone("")
	return len(c.Allow) == 0 || slices.ContainsFunc(c.Allow, func(p netip.Prefix) bool { return p.Contains(source) })
}
