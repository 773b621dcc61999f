package cli

import (
	"cmp"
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

// route reads --from and --to, or the flags of a link.
func (s *session) route(c *cli.Context) (route, error) {
	given := givenNodes(c)
	if len(given) == 0 {
		return s.oneWay(c)
	}
	if _, err := linkProtocol(c); err != nil || c.IsSet("from") || c.IsSet("to") || len(given) != 2 {
		return route{}, errNodes
	}
	return s.link(c)
}

func (s *session) oneWay(c *cli.Context) (r route, err error) {
	if isAuto(c.String("from")) {
		r.to, err = s.version(c, "to")
	} else if r.from, r.to, err = s.versionPair(c, "from", "to"); err == nil {
		r.router, err = traffic.OneWay(r.from, r.to)
	}
	if err != nil {
		return r, err
	}
	r.protocol = r.to.Protocol()
	if r.from == nil && isWholeOfPartial(r.to) {
		return r, errUndetectable(r.protocol)
	}
	return r, nil
}

// link reads the flags of the nodes at the two ends. One that is missing is like auto.
func (s *session) link(c *cli.Context) (r route, err error) {
	r.isLink = true
	protocol, err := linkProtocol(c)
	if err != nil {
		return r, err
	}
	first, second := nodeFlags(protocol)
	if r.from, err = s.optionalVersion(c, first); err != nil {
		return r, err
	}
	if r.to, err = s.optionalVersion(c, second); err != nil {
		return r, err
	}
	if r.from != nil && r.to != nil {
		if r.router, err = traffic.NewTracker(r.from, r.to, r.from.Protocol()); err != nil {
			return r, err
		}
	}
	if c.IsSet(second) {
		r.protocol = protocol
	}
	if named := cmp.Or(r.to, r.from); named != nil {
		if p := named.Protocol(); c.IsSet(second) && p != schema.OtherProtocol && p != protocol {
			return r, wrongNode(named, second, protocol)
		}
		r.protocol = named.Protocol()
	}
	if r.router == nil && isWholeOfPartial(cmp.Or(r.from, r.to)) {
		return r, errUndetectable(r.protocol)
	}
	return r, nil
}

func wrongNode(v *schema.Version, flag string, protocol schema.Protocol) error {
	advice := "An RNC speaks SABP, and an MME SBc-AP, whose versions are named as in sbcap:9.3.0"
	if first, second := nodeFlags(v.Protocol()); v.Protocol().Profile().Partial {
		advice = fmt.Sprintf("In check and transcode, name its nodes with --%s and --%s; in report, only the second", first, second)
	}
	return fmt.Errorf("%s is a version of %s, and --%s is for %s. %s", v, v.Protocol(), flag, protocol, advice)
}

// isWholeOfPartial reports whether a version has procedures that no built-in one of its protocol has. It may be nil.
func isWholeOfPartial(v *schema.Version) bool {
	return v != nil && v.Evidence() == schema.Supplied && v.Protocol().Profile().Partial
}

func errUndetectable(p schema.Protocol) error {
	return fmt.Errorf("of %s only the procedures for warnings are built in, so no version can be detected "+
		"to go with your ASN.1; name both sides, or give report the base stations' with --enb or --gnb", p)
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
		in.sift(r.from, r.to)
		if in.sieve != nil {
			in.sieve.WholeOnly = true
		}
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
		if err != nil {
			return nil, err
		}
		for _, party := range parties.All() {
			in.out.Notef("%s: %s", render.PartyName(party), render.PartyVersion(party))
		}
		return parties, nil
	}
	senders := &traffic.Tracker{Protocol: r.protocol}
	if err := in.survey(senders); err != nil {
		return nil, err
	}
	for _, sender := range senders.All() {
		in.out.Notef("sender %s: %s", sender.Node, render.Conclusion(sender.Detection()))
	}
	return senders.Towards(r.to)
}

// eachJudged is like each, for a handler that asks checker for a brief verdict on every PDU.
// From a file, the verdicts are worked out ahead.
func (in *inputs) eachJudged(checker *traffic.Checker, handle func(traffic.PDU) error) error {
	if !in.rereadable() || checker.Accepted.NeedsPaths() {
		return in.each(handle)
	}
	ahead := traffic.NewLookahead(checker, handle)
	err := in.each(ahead.Add)
	return cmp.Or(err, ahead.Flush())
}

// parties reads the inputs once to find the nodes of a link.
func (in *inputs) parties(r route) (*traffic.Tracker, error) {
	parties, err := traffic.NewTracker(r.from, r.to, r.protocol)
	if err != nil {
		return nil, err
	}
	return parties, in.survey(parties)
}
