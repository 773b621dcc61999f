package cli

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/policy"
	"github.com/sabpcompat/sabpcompat/internal/setting"
)

var behaviourSetting = []setting.Spec{
	{Name: "behaviour", Once: true, Usage: "take the RNC or MME to behave as in `FILE`, which probe -o has written"},
}

// behaviour reads --behaviour for a protocol, which may be unknown. It returns nil if that is not given.
func (s *session) behaviour(c *cli.Context, p schema.Protocol) (*policy.Behaviour, error) {
	r := settings(c, behaviourSetting)
	if !r.Has("behaviour") {
		return nil, nil
	}
	text := readTextFile(r, "behaviour")
	if r.Err != nil {
		return nil, r.Err
	}
	b, err := policy.Parse(text)
	if err != nil {
		return nil, fmt.Errorf("--behaviour %s: %w", r.Text("behaviour"), err)
	}
	if p != schema.OtherProtocol && p != b.Protocol {
		return nil, fmt.Errorf("--behaviour %s is of a node of %s, and not of %s", r.Text("behaviour"), b.Protocol, p)
	}
	s.out.Notef("the %s departs from the specification in %s, as %s says",
		b.Protocol.Profile().Nodes[1], phrase.Count(len(b.Departures), "situation"), r.Text("behaviour"))
	return b, nil
}
