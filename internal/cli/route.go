package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// route is what a command's flags say of the versions that its PDUs go between.
type route struct {
	from, to *schema.Version // on a link, the CBC's and its peer's; nil for one to be detected
	isLink   bool
	protocol schema.Protocol
	router   traffic.Router // nil until versions have been detected
}

// linkFlags returns the flags that name the two ends of a link. more ends what each says.
func linkFlags(more string) []cli.Flag {
	return []cli.Flag{
		stringFlag("cbc", "version `V` of the CBC"+more),
		stringFlag("rnc", "version `V` of the RNC"+more),
		stringFlag("mme", "version `V` of the MME"+more),
	}
}

// route reads --from and --to, or the flags of a link.
func (s *session) route(c *cli.Context) (route, error) {
	if !c.IsSet("cbc") && !c.IsSet("rnc") && !c.IsSet("mme") {
		return s.oneWay(c)
	}
	if c.IsSet("from") || c.IsSet("to") || !c.IsSet("cbc") || c.IsSet("rnc") == c.IsSet("mme") {
		return route{}, errors.New("give --from and --to, or --cbc with one of --rnc and --mme")
	}
	return s.link(c)
}

func (s *session) oneWay(c *cli.Context) (r route, err error) {
	if isAuto(c.String("from")) {
		r.to, err = s.version(c, "to")
	} else if r.from, r.to, err = s.versionPair(c, "from", "to"); err == nil {
		r.router, err = traffic.OneWay(r.from, r.to)
	}
	if err == nil {
		r.protocol = r.to.Protocol()
	}
	return r, err
}

// link reads --cbc and the flag of the node at the other end. One that is missing is like auto.
func (s *session) link(c *cli.Context) (r route, err error) {
	r.isLink = true
	node := "rnc"
	if c.IsSet("mme") {
		node = "mme"
	}
	if c.IsSet("rnc") && c.IsSet("mme") {
		return r, errors.New("give one of --rnc and --mme")
	}
	if r.from, err = s.optionalVersion(c, "cbc"); err != nil {
		return r, err
	}
	if r.to, err = s.optionalVersion(c, node); err != nil {
		return r, err
	}
	if r.from != nil && r.to != nil {
		if r.router, err = traffic.NewLink(r.from, r.to); err != nil {
			return r, err
		}
	}
	if c.IsSet(node) {
		r.protocol = schema.ProtocolOfNode(node)
	}
	named := cmp.Or(r.to, r.from)
	if named == nil {
		return r, nil
	}
	if p := named.Protocol(); c.IsSet(node) && p != schema.OtherProtocol && p != r.protocol {
		return r, fmt.Errorf("%s is a version of %s, and --%s is for %s. An RNC speaks SABP, and an MME SBc-AP, "+
			"whose versions are named as in sbcap:9.3.0", named, p, node, r.protocol)
	}
	r.protocol = named.Protocol()
	return r, nil
}

// words names the versions of a route whose target is known.
func (r route) words() string {
	switch {
	case r.from == nil:
		return phrase.Protocol(r.to) + "auto -> " + phrase.Number(r.to)
	case r.isLink:
		return phrase.Version(r.from) + " <-> " + phrase.Number(r.to)
	}
	return phrase.Route(r.from, r.to)
}

// routedInputs returns the inputs of a command whose PDUs take a route. The caller defers close.
func (s *session) routedInputs(c *cli.Context, r route) (*inputs, error) {
	all := r.from
	if r.isLink {
		all = nil // the PDUs are of two versions
	}
	in, err := s.newInputs(c, c.Args().Slice(), all)
	if err == nil {
		in.protocol = r.protocol
	}
	return in, err
}

// router returns the route's Router. If the flags do not give one, it reads the
// inputs once to detect each sender's versions.
func (in *inputs) router(r route) (traffic.Router, error) {
	if r.router != nil {
		return r.router, nil
	}
	if r.isLink {
		parties, err := in.parties(r)
		for _, party := range parties.All() {
			in.out.Notef("%s: %s", render.PartyName(party), render.PartyVersion(party))
		}
		return parties, err
	}
	senders := &traffic.Senders{Protocol: r.protocol}
	if err := in.survey(senders); err != nil {
		return nil, err
	}
	for _, sender := range senders.All() {
		in.out.Notef("sender %s: %s", sender.Node, render.Conclusion(sender.Detection()))
	}
	return senders.Towards(r.to)
}

// parties reads the inputs once to find the nodes of a link.
func (in *inputs) parties(r route) (*traffic.Parties, error) {
	parties := &traffic.Parties{CBC: r.from, RAN: r.to, Protocol: r.protocol}
	return parties, in.survey(parties)
}
