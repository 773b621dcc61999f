package cli

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func (s *session) explainCommand() *cli.Command {
	return &cli.Command{
		Name: "explain", Usage: "say what a rule means, and what to do about it", ArgsUsage: "[RULE...]",
		Description: `RULE is the id that a finding shows in brackets. With none, every rule is explained.

Example:
  sabpcompat explain content-misread`,
		Flags:  s.reportFlags(render.FormatMarkdown),
		Action: s.explain,
	}
}

func (s *session) explain(c *cli.Context) error {
	if !c.Args().Present() {
		return s.out.Rules(compat.Rules())
	}
	var rules []compat.RuleInfo
	for _, arg := range c.Args().Slice() {
		// An id that is copied from a finding may bring its bracket along.
		rule, ok := compat.Rule(strings.ToLower(strings.Trim(arg, "[]; "))).Info()
		if !ok {
			return fmt.Errorf("there is no rule %q; sabpcompat explain lists them all", arg)
		}
		rules = append(rules, rule)
	}
	return s.out.Rules(rules)
}
