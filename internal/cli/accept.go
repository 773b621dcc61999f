package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
)

func acceptFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "accept", Usage: "show `RULE`, or RULE:FIELD, but do not fail for it"}
}

// acceptance returns whether --accept covers a finding.
func (s *session) acceptance(c *cli.Context) (func(compat.Finding) bool, error) {
	type accepted struct {
		rule  compat.Rule
		field string
	}
	var all []accepted
	rules := compat.Rules()
	for _, value := range c.StringSlice("accept") {
		rule, field, _ := strings.Cut(value, ":")
		at := slices.IndexFunc(rules, func(r compat.RuleInfo) bool { return string(r.ID) == rule })
		if at < 0 {
			return nil, fmt.Errorf("--accept %s: no such rule; use the id that a finding shows in brackets", rule)
		}
		// A matrix is made of changes.
		if commands := rules[at].Commands; !slices.Contains(commands, strings.Replace(c.Command.Name, "matrix", "changes", 1)) {
			s.notes.Linef("note: --accept %s matches nothing here: it is a rule of %s", rule, strings.Join(commands, " and "))
		}
		all = append(all, accepted{compat.Rule(rule), strings.ToLower(field)})
	}
	return func(f compat.Finding) bool {
		return slices.ContainsFunc(all, func(a accepted) bool {
			return a.rule == f.Rule && (a.field == "" || strings.Contains("."+strings.ToLower(strings.ReplaceAll(f.Field(), "[]", ""))+".", "."+a.field+"."))
		})
	}, nil
}

// acceptsChange reports whether --accept covers a change in every place that has it.
func acceptsChange(accepted func(compat.Finding) bool, c compat.Change) bool {
	return accepted(c.Finding) && !slices.ContainsFunc(c.AlsoAt, func(path string) bool {
		return !accepted(compat.Finding{Rule: c.Rule, Path: path})
	})
}
