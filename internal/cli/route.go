package cli

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/render"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// route is what a command's flags say of the versions that its PDUs go between.
type route struct {
	from   *schema.Version // nil unless every PDU is of this version
	to     *schema.Version
	router traffic.Router // nil until the senders' versions have been detected
}

// oneWay reads --from and --to.
func (s *session) oneWay(c *cli.Context) (r route, err error) {
	if isAuto(c.String("from")) {
		r.to, err = s.version(c, "to")
		return r, err
	}
	if r.from, r.to, err = s.versionPair(c, "from", "to"); err != nil {
		return r, err
	}
	r.router, err = traffic.OneWay(r.from, r.to)
	return r, err
}

// bothWays reads --cbc and the flag of the node at the other end.
func (s *session) bothWays(c *cli.Context) (r route, err error) {
	if c.IsSet("from") || c.IsSet("to") || c.IsSet("rnc") && c.IsSet("mme") {
		return r, errors.New("give --from and --to, or --cbc with one of --rnc and --mme")
	}
	flag := "rnc"
	if c.IsSet("mme") {
		flag = "mme"
	}
	cbc, ran, err := s.versionPair(c, "cbc", flag)
	if err != nil {
		return r, err
	}
	r.to = ran
	if r.router, err = traffic.NewLink(cbc, ran); err != nil {
		return r, err
	}
	if p := ran.Protocol(); p != schema.OtherProtocol && p != schema.ProtocolOfNode(flag) {
		return r, fmt.Errorf("--%s %s is a version of %s: an RNC speaks SABP, and an MME SBc-AP, "+
			"whose versions are named as in sbcap:9.3.0", flag, ran, ran.Protocol())
	}
	return r, nil
}

func namesLink(c *cli.Context) bool { return c.IsSet("cbc") || c.IsSet("rnc") || c.IsSet("mme") }

// routedInputs returns the inputs of a command whose PDUs take a route. The caller defers close.
func (s *session) routedInputs(c *cli.Context, r route) (*inputs, error) {
	in, err := s.newInputs(c, c.Args().Slice(), r.from)
	if err == nil && r.from == nil {
		in.protocol = r.to.Protocol()
	}
	return in, err
}

// router returns the route's Router. If the flags do not give one, it reads the
// inputs once to detect each sender's versions.
func (in *inputs) router(r route) (traffic.Router, error) {
	if r.router != nil {
		return r.router, nil
	}
	senders := &traffic.Senders{Protocol: r.to.Protocol()}
	if err := in.survey(senders); err != nil {
		return nil, err
	}
	for _, sender := range senders.All() {
		in.out.Notef("sender %s: %s", sender.Node, render.Conclusion(sender.Detection()))
	}
	return senders.Towards(r.to)
}
