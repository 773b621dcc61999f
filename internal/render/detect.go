package render

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/internal/traffic"
)

// Conclusion says in one line what a sender's traffic tells of its version.
func Conclusion(d compat.Detection) string {
	versions := phrase.Versions(d.Versions) + phrase.Inferred(d.Versions)
	switch {
	case d.Undecodable == d.PDUs:
		return "no known version decodes this traffic"
	case len(d.Versions) == 0:
		return "the traffic contradicts itself: no one version could have sent all of it"
	case d.Formats == 1:
		return versions
	}
	text := fmt.Sprintf("%s; the traffic cannot tell these %d wire formats apart", versions, d.Formats)
	if len(d.Likely) < len(d.Versions) {
		text += ", but its criticalities hint at " + phrase.Versions(d.Likely)
	}
	return text
}

type detectRecord struct {
	Src         string       `json:"src"`
	Error       string       `json:"error,omitempty"`
	Protocol    string       `json:"protocol"`
	Role        string       `json:"role,omitempty"`
	PDUs        int          `json:"pdus"`
	Undecodable int          `json:"undecodable,omitempty"`
	Releases    []string     `json:"releases"`
	Likely      []string     `json:"likely"`
	Conclusion  string       `json:"conclusion"`
	Evidence    []clueRecord `json:"evidence"`
}

type clueRecord struct {
	Rule    compat.Rule `json:"rule"`
	Path    string      `json:"path"`
	Message string      `json:"message"`
	Place   string      `json:"place"`
	Against []string    `json:"against"`
}

// NoSender says in JSON that there was no PDU to go by. Text has said why already.
func (o *Output) NoSender() error {
	if o.Format != FormatJSON {
		return nil
	}
	const why = "the input holds no PDU that could be read"
	return o.Records.Write(detectRecord{
		Src: "input", Error: why, Conclusion: why,
		Releases: []string{}, Likely: []string{}, Evidence: []clueRecord{},
	})
}

// Sender shows which versions a node may have, and why not the others.
func (o *Output) Sender(s *traffic.Party) error {
	d := s.Detection()
	if o.Format == FormatJSON {
		return o.Records.Write(newDetectRecord(s, d))
	}
	name := s.Node.String()
	if role := roleOf(d.Protocol, s.Acts()); role != "" {
		name += " (the " + role + ")"
	}
	o.Results.Linef("%s, %s, %s: %s", name, d.Protocol, phrase.Count(d.PDUs, "PDU"),
		phrase.Bare(Conclusion(d), d.Protocol))
	for _, clue := range d.Evidence {
		verb := "not"
		if clue.Hint {
			verb = "hint: probably not"
		}
		o.Results.Linef("  %s %s [%s]", verb, phrase.Versions(clue.Against), clue.Rule)
		o.Results.Linef("    %s: %s: %s", s.PlaceOf(clue), clue.Path, clue.Message)
	}
	return nil
}

func newDetectRecord(s *traffic.Party, d compat.Detection) detectRecord {
	evidence := make([]clueRecord, len(d.Evidence))
	for i, clue := range d.Evidence {
		evidence[i] = clueRecord{clue.Rule, clue.Path, clue.Message, s.PlaceOf(clue), phrase.Names(clue.Against)}
	}
	return detectRecord{
		Src:         s.Node.String(),
		Protocol:    d.Protocol.String(),
		Role:        roleOf(d.Protocol, s.Acts()),
		PDUs:        d.PDUs,
		Undecodable: d.Undecodable,
		Releases:    phrase.Names(d.Versions),
		Likely:      phrase.Names(d.Likely),
		Conclusion:  Conclusion(d),
		Evidence:    evidence,
	}
}

// roleOf names the node at one side of a link, or returns "" for either side.
func roleOf(p schema.Protocol, side compat.Side) string {
	if side == compat.EitherSide {
		return ""
	}
	return p.Profile().Nodes[side-compat.CBC]
}

// NextStep prints the command that judges the traffic with the likeliest versions. inputs are its arguments.
func (o *Output) NextStep(senders []*traffic.Party, inputs []string) {
	if o.Format != FormatText {
		return
	}
	command := []string{"sabpcompat", "report"}
	if flags := linkFlagsOf(senders); flags != nil {
		command = slices.Concat([]string{"sabpcompat", "check"}, flags)
	}
	o.Results.Linef("")
	o.Results.Linef("Next, with the likeliest versions, or better those that the vendors name:")
	o.Results.command(slices.Concat(command, inputs))
}

// linkFlagsOf returns nil unless the senders are the two sides of one protocol, each with one likeliest version.
func linkFlagsOf(senders []*traffic.Party) []string {
	var versions [compat.RAN + 1]*schema.Version
	for _, s := range senders {
		likely := s.Likely()
		if len(likely) == 0 || s.Acts() == compat.EitherSide || cmp.Or(versions[s.Acts()], likely[0]) != likely[0] {
			return nil
		}
		versions[s.Acts()] = likely[0]
	}
	cbc, ran := versions[compat.CBC], versions[compat.RAN]
	if cbc == nil || ran == nil || cbc.Protocol() != ran.Protocol() || cbc.Protocol().Profile().Partial {
		return nil
	}
	return []string{"--cbc", cbc.String(), "--" + strings.ToLower(roleOf(ran.Protocol(), compat.RAN)), ran.String()}
}

// command writes a command line that can be pasted into a shell.
func (t Text) command(words []string) {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:,+="
	line := " "
	for _, word := range words {
		if strings.Trim(word, plain) != "" {
			word = "'" + strings.ReplaceAll(Escape(word), "'", `'\''`) + "'"
		}
		if t.Width > 0 && len(line) > minRoom && len(line)+columns(word)+len("  \\") > t.Width {
			fmt.Fprintln(t, line, `\`)
			line = "   "
		}
		line += " " + word
	}
	fmt.Fprintln(t, line)
}
