package setting

import (
	"context"
	"fmt"
	"math"
	"net/netip"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/record"
	"github.com/sabpcompat/sabpcompat/internal/transport"
)

// This file has the settings that several commands share.

// Transcoding are the settings that [Reader.Options] reads.
var Transcoding = []Spec{
	{Name: "strict", Kind: Switch, Usage: "refuse a PDU rather than lose part of it"},
	{Name: "repetition-period", Usage: "`SECONDS` (1 to 4096) for a Write-Replace that has none"},
	{Name: "plmn", Usage: "`MCC-MNC` for the two-octet TAIs of sbcap:8.1.0"},
}

// Options returns how to transcode.
func (r *Reader) Options() compat.Options {
	o := compat.Options{Strict: r.Switch("strict"), RepetitionPeriod: r.Number("repetition-period", 1, 4096)}
	if r.Has("plmn") {
		plmn, err := cbs.ParsePLMN(r.Text("plmn"))
		if err != nil {
			r.Failf("plmn", "%s: %w", r.Key("plmn"), err)
		}
		o.PLMN = &plmn
	}
	return o
}

// Recording are the settings that [Reader.Record] reads.
var Recording = []Spec{
	{Name: "record", Usage: "save the traffic in `FILE`.pcapng"},
	{Name: "record-size", Default: "256M", Usage: "start a new record at this `SIZE`, in octets or with K, M or G"},
	{Name: "record-keep", Usage: "keep only the latest `N` earlier records"},
}

// Record returns where to record.
func (r *Reader) Record() record.Config {
	return record.Config{
		Path: r.Text("record"),
		Size: r.size("record-size"),
		Keep: r.Number("record-keep", 1, math.MaxInt32),
	}
}

func (r *Reader) size(name string) int {
	digits := strings.TrimRight(strings.ToUpper(r.Text(name)), "IB")
	shift := 0
	for i, unit := range []string{"K", "M", "G"} {
		if rest, ok := strings.CutSuffix(digits, unit); ok && shift == 0 {
			digits = rest
			shift = 10 * (i + 1)
		}
	}
	n, err := strconv.Atoi(strings.TrimSpace(digits))
	if err != nil || n <= 0 || n > math.MaxInt>>shift {
		r.Failf(name, "%s %s: expected a size such as 500000, 64M or 2G", r.Key(name), r.Text(name))
	}
	return n << shift
}

// Transport is the setting by which [Reader.Address] may leave a protocol's own.
var Transport = Spec{Name: "transport", Once: true, Usage: "`tcp` carries SBc-AP without SCTP, between two of these commands"}

func (r *Reader) isOverTCP(p schema.Protocol) bool {
	switch name := strings.ToLower(r.Text("transport")); {
	case name == "tcp":
		return p.Profile().SCTP
	case name == "sctp" && p != schema.OtherProtocol && !p.Profile().SCTP:
		r.Failf("transport", "%s sctp: %s runs on TCP", r.Key("transport"), p)
	case name != "" && name != "sctp":
		r.Failf("transport", "%s %s: expected tcp or sctp", r.Key("transport"), r.Text("transport"))
	}
	return false
}

// Address returns an address on a protocol's transport.
func (r *Reader) Address(name string, p schema.Protocol) transport.Address {
	a, err := transport.ParseAddress(p, r.Text(name))
	r.Check(name, err)
	if a.OverTCP = r.isOverTCP(p); a.OverTCP && len(a.Hosts) > 1 {
		r.Failf(name, "%s has several addresses, and TCP takes one", r.Key(name))
	}
	return a
}

// LocalAddresses returns the IP addresses to connect from.
func (r *Reader) LocalAddresses(name string, p schema.Protocol) []netip.Addr {
	var all []netip.Addr
	for _, text := range r.Values[name].Texts {
		ip, err := netip.ParseAddr(text)
		if err != nil {
			r.Failf(name, "%s %s: expected an IP address, with no port", r.Key(name), text)
		}
		all = append(all, ip.Unmap())
	}
	if len(all) > 1 && (!p.Profile().SCTP || r.isOverTCP(p)) {
		r.Failf(name, "%s has several addresses, and TCP takes one", r.Key(name))
	}
	return all
}

// Allowed returns a list of who may connect.
func (r *Reader) Allowed(name string) transport.Allowed {
	var allowed transport.Allowed
	for _, text := range r.Values[name].Texts {
		r.Check(name, allowed.Add(text))
	}
	return allowed
}

// Listener returns an address to listen on, and who may connect to it: those of the setting
// allow or, without that, of the plain "allow". One of them is needed for all but loopback.
func (r *Reader) Listener(ctx context.Context, name string, p schema.Protocol, allow string) (transport.Address, transport.Allowed) {
	address := r.Address(name, p)
	allowed := r.Allowed("allow")
	if r.Has(allow) {
		allowed = r.Allowed(allow)
	}
	if r.Err == nil {
		r.Check(name, allowed.Guards(ctx, address, fmt.Sprint(r.Key(allow), " CIDR")))
	}
	return address, allowed
}
