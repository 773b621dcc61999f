package proxy

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/setting"
)

// Opener opens a version. A name that has no protocol is of the given one, if that is known.
type Opener func(name string, protocol schema.Protocol) (*schema.Version, error)

// Configure reads the one link of a command line.
func Configure(ctx context.Context, flags setting.Values, open Opener) (Config, error) {
	r := &setting.Reader{Values: flags, Specs: Settings}
	link := readLink(ctx, r, open)
	config := readProcess(ctx, r)
	config.Links = []Link{link}
	if r.Err == nil {
		checkAgainst(ctx, r, &link, nil)
	}
	return config, r.Err
}

func readProcess(ctx context.Context, r *setting.Reader) Config {
	config := Config{JSONLog: r.Text("format") == "json"}
	if format := r.Text("format"); format != "text" && format != "json" {
		r.Failf("format", "%s %s: the log is text or json", r.Key("format"), format)
	}
	if r.Text("metrics") != "" {
		address, allowed := r.Listener(ctx, "metrics", schema.OtherProtocol, "allow")
		config.Metrics = &address
		config.AllowMetrics = allowed
	}
	return config
}

func readLink(ctx context.Context, r *setting.Reader, open Opener) Link {
	l := Link{
		Options: r.Options(),
		Observe: r.Switch("observe"),
		Record:  r.Record(),

		MaxConnections: r.Number("max-connections", 1, math.MaxInt32),
		MaxPDUSize:     r.Number("max-pdu-size", 1, core.MaxPDUSize),
		PDUTimeout:     r.Duration("pdu-timeout"),
		AnswerTimeout:  r.Duration("answer-timeout"),
		DialTimeout:    r.Duration("dial-timeout"),
		DrainTimeout:   r.Duration("drain-timeout"),
	}
	node := nodeOf(r)
	l.readVersions(r, node, open)
	if r.Err != nil {
		return l
	}
	if route, ok := l.readRoute(ctx, r, compat.CBC, "cbc", node); ok {
		route.DialFrom = r.LocalAddresses("dial-from", l.protocol())
		l.Routes = append(l.Routes, route)
	}
	if route, ok := l.readRoute(ctx, r, compat.RAN, node, "cbc"); ok {
		l.Routes = append(l.Routes, route)
	}
	if len(l.Routes) == 0 {
		r.Failf("", "give %s with %s; there is no default address", r.Key("listen-cbc"), r.Key("dial-"+node))
	}
	r.Allowed("allow-cbc") // a fault in a list that nothing uses today is still a fault
	r.Allowed("allow-rnc")
	return l
}

// nodeOf returns "rnc" or "mme". A file may give both versions to all its links, so the address decides.
func nodeOf(r *setting.Reader) string {
	toRNC := r.Has("dial-rnc") || r.Has("listen-rnc") || r.Has("dial-cbc")
	isMixed := r.Has("dial-mme") && toRNC || r.Line == 0 && r.Has("rnc") && r.Has("mme")
	switch {
	case isMixed:
		r.Failf("dial-mme", "a link goes to an RNC or to an MME, and an MME never connects to its CBC")
	case toRNC && r.Has("mme") && !r.Has("rnc"):
		r.Failf("mme", "%s goes with %s", r.Key("mme"), r.Key("dial-mme"))
	case r.Has("dial-mme"), r.Has("mme") && !toRNC:
		return "mme"
	}
	return "rnc"
}

func (l *Link) readVersions(r *setting.Reader, node string, open Opener) {
	implied := schema.OtherProtocol
	if node == "mme" {
		implied = schema.ProtocolOfNode(node)
	}
	version := func(name string) *schema.Version {
		if r.Text(name) == "" {
			r.Failf(name, "the proxy needs %s, the version of the %s", r.Key(name), name)
			return nil
		}
		v, err := open(r.Text(name), implied)
		if err != nil {
			r.Failf(name, "%s: %w", r.Key(name), err)
		}
		return v
	}
	l.CBC = version("cbc")
	l.RAN = version(node)
	if r.Err != nil {
		return
	}
	if _, err := compat.NewPair(l.CBC, l.RAN); err != nil {
		r.Failf("cbc", "%w", err)
	}
	if l.sideName(compat.RAN) != node {
		r.Failf(node, "%s %s is a version of %s. The proxy is for SABP, with %s, and for SBc-AP, with %s",
			r.Key(node), l.RAN, l.protocol(), r.Key("rnc"), r.Key("mme"))
	}
}

// readRoute reads the way from the node that connects to the other, if there is one.
func (l *Link) readRoute(ctx context.Context, r *setting.Reader, from compat.Side, near, far string) (Route, bool) {
	listen := "listen-" + near
	dial := "dial-" + far
	if (r.Text(listen) == "") != (r.Text(dial) == "") {
		r.Failf(listen, "%s and %s go together", r.Key(listen), r.Key(dial))
	}
	if r.Text(listen) == "" || r.Err != nil {
		return Route{}, false
	}
	route := Route{From: from, Dial: r.Address(dial, l.protocol())}
	route.Listen, route.Allow = r.Listener(ctx, listen, l.protocol(), "allow-"+near)
	return route, true
}

// checkAgainst looks for what clashes between a link and those before it, or within it.
func checkAgainst(ctx context.Context, r *setting.Reader, l *Link, earlier []Link) {
	var routes []Route // on the same transport
	for _, other := range earlier {
		if l.Record.Path != "" && other.Record.Path == l.Record.Path && other.Record != l.Record {
			r.Failf("record", "link %s has the same record, with another size or number to keep", other.Name)
		}
		if other.isSCTP() == l.isSCTP() {
			routes = append(routes, other.Routes...)
		}
	}
	for _, route := range l.Routes {
		clashes := func(other Route) bool {
			return route.Listen.Reaches(ctx, other.Listen) || other.Listen.Reaches(ctx, route.Listen)
		}
		if route.Listen.Port != 0 && slices.ContainsFunc(routes, clashes) {
			r.Check("listen-"+l.sideName(route.From), fmt.Errorf("%s is in use by another listener", route.Listen))
		}
		routes = append(routes, route)
	}
	for _, route := range l.Routes {
		if loops(ctx, route, routes) {
			r.Failf("dial-"+l.sideName(opposite(route.From)),
				"%s is the proxy's own address, so dialling it would loop", route.Dial)
		}
	}
}

// loops reports whether a route leads back to itself. One link may well lead into another.
func loops(ctx context.Context, start Route, all []Route) bool {
	for route, hops := start, 0; hops <= len(all); hops++ {
		next := slices.IndexFunc(all, func(other Route) bool { return route.Dial.Reaches(ctx, other.Listen) })
		if next < 0 {
			return false
		}
		route = all[next]
	}
	return true
}
