package render

import (
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
)

type ruleRecord struct {
	Rule        compat.Rule `json:"rule"`
	Commands    []string    `json:"commands"`
	Meaning     string      `json:"meaning"`
	Consequence string      `json:"consequence"`
	Advice      string      `json:"advice"`
	Hint        string      `json:"hint,omitempty"`
}

// Rules says of each rule what it means, what it does to a warning, and what to do about it.
func (o *Output) Rules(rules []compat.RuleInfo) error {
	switch o.Format {
	case FormatJSON:
		for _, r := range rules {
			record := ruleRecord{r.ID, r.Commands, r.Summary, r.Consequence, r.Advice, Hint(r.Hint)}
			if err := o.Records.Write(record); err != nil {
				return err
			}
		}
	case FormatMarkdown:
		Text{Writer: o.Results}.ruleTable(rules)
	default:
		for i, r := range rules {
			if i > 0 {
				o.Results.Linef("")
			}
			o.Results.rule(r)
		}
	}
	return nil
}

func (t Text) rule(r compat.RuleInfo) {
	t.styled(bold, string(r.ID)+" ("+strings.Join(r.Commands, ", ")+")")
	t.Linef("  meaning: %s", r.Summary)
	t.Linef("  effect on a warning: %s", r.Consequence)
	t.Linef("  what to do: %s", r.Advice)
	if r.Hint != "" {
		t.Linef("  hint: %s", Hint(r.Hint))
	}
}

// ruleTable writes the table of docs/rules.md. The rules' own words are Markdown already.
func (t Text) ruleTable(rules []compat.RuleInfo) {
	t.Linef("| Rule | Command | Meaning | Effect on a warning | What to do |")
	t.Linef("| --- | --- | --- | --- | --- |")
	for _, r := range rules {
		advice := r.Advice
		if r.Hint != "" {
			advice += " (Hint: " + Hint(r.Hint) + ".)"
		}
		t.Linef("| `%s` | %s | %s | %s | %s |", r.ID, strings.Join(r.Commands, ", "), r.Summary, r.Consequence, advice)
	}
}
