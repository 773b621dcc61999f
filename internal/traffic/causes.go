package traffic

import (
	"slices"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/warning"
)

// CauseName names a cause as its specification does.
func CauseName(cause core.Value, p schema.Protocol) string {
	if cause.Kind() == schema.Choice {
		return cause.First().String()
	}
	if name := p.CauseName(cause.Int()); name != "" {
		return name
	}
	return "cause " + cause.String()
}

// CausesOf returns the causes in a PDU, and how many areas have failed.
// event is what it says of a warning, or nil. asked is how many areas its request named.
func CausesOf(answer *core.PDU, event *warning.Answer, asked int) (causes []string, failed int) {
	add := func(cause core.Value) {
		if name := CauseName(cause, answer.Version().Protocol()); !slices.Contains(causes, name) {
			causes = append(causes, name)
		}
	}
	if event.ListsNoCell() {
		return []string{event.Refused}, 0
	}
	failures := answer.Find(schema.RoleFailureList)
	for _, entry := range failures.All() {
		add(entry.At(1))
	}
	cause := answer.Find(schema.RoleCause)
	if cause.Exists() {
		add(cause)
	}
	if !cause.Exists() || answer.Header().Kind == schema.Initiating {
		return causes, failures.Len()
	}
	if causes[0] != answer.Version().Protocol().Profile().Refusal.Accepted {
		return causes, asked
	}
	if event != nil && len(event.Failed) > 0 {
		return []string{event.Failed[0].Cause}, len(event.Failed)
	}
	return nil, 0
}

// Objects reports whether an answer says that its request was not understood.
func Objects(result Result, causes []string, p schema.Protocol) bool {
	if len(causes) == 0 {
		return result == Errored
	}
	r := p.Profile().Refusal
	ofSyntax := []string{r.Undecodable, r.Reject, r.Misbuilt, r.Missing, r.UnknownIE, r.UnknownMessage}
	return slices.ContainsFunc(causes, func(cause string) bool { return slices.Contains(ofSyntax, cause) })
}

// Contradicts reports whether an answer speaks against the verdict on its request.
// A failure for a cause that is not of syntax says nothing of how the request was read.
func Contradicts(verdict compat.Verdict, result Result, objects bool) bool {
	if verdict == compat.Rejected {
		return result == Complete
	}
	return objects
}
