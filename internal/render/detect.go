package render

import (
	"fmt"

	"github.com/sabpcompat/sabpcompat/compat"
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
func (o *Output) Sender(s *traffic.Sender) error {
	d := s.Detection()
	if o.Format == FormatJSON {
		return o.Records.Write(newDetectRecord(s, d))
	}
	o.Results.Linef("%s, %s, %s: %s", s.Node, d.Protocol, phrase.Count(d.PDUs, "PDU"),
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

func newDetectRecord(s *traffic.Sender, d compat.Detection) detectRecord {
	evidence := make([]clueRecord, len(d.Evidence))
	for i, clue := range d.Evidence {
		evidence[i] = clueRecord{clue.Rule, clue.Path, clue.Message, s.PlaceOf(clue), phrase.Names(clue.Against)}
	}
	return detectRecord{
		Src:         s.Node.String(),
		Protocol:    d.Protocol.String(),
		PDUs:        d.PDUs,
		Undecodable: d.Undecodable,
		Releases:    phrase.Names(d.Versions),
		Likely:      phrase.Names(d.Likely),
		Conclusion:  Conclusion(d),
		Evidence:    evidence,
	}
}
