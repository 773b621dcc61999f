package cli

import (
	"cmp"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

func (s *session) detectCommand() *cli.Command {
	return &cli.Command{
		Name: "detect", Usage: "find the versions that could have sent some traffic", ArgsUsage: "[INPUT...]",
		Description: `In a capture each address is a sender; all other input counts as one. The exit status
is 1 if a sender contradicts itself, or a PDU decodes in no version.

Example:
  sabpcompat detect testdata/captures/legacy-3.4.0.pcap`,
		Flags:  append(inputFlags(), outputFlags()...),
		Action: s.detect,
	}
}

func (s *session) detect(c *cli.Context) error {
	in, err := s.newInputs(c, c.Args().Slice(), nil)
	if err != nil {
		return err
	}
	var nodes senders
	places := map[cluePlace]string{}
	err = in.each(func(p pdu) error {
		problem := p.Err
		if problem == nil {
			node := nodes.of(p)
			before := node.detector.Clues()
			if _, problem = node.detector.Add(p.Data); node.detector.Clues() > before {
				places[cluePlace{node, node.detector.Result().PDUs}] = p.place()
			}
		}
		if problem != nil {
			s.found = true
			s.notes.Problem("", true, p.place()+": "+problem.Error())
		}
		return nil
	})
	for _, node := range nodes.all {
		d := node.detector.Result()
		s.found = s.found || len(d.Versions) == 0
		err = cmp.Or(err, s.showDetection(node.name, d, func(clue compat.Clue) string { return places[cluePlace{node, clue.PDU}] }))
	}
	return err
}

// cluePlace is a PDU by its number among those of its sender.
type cluePlace struct {
	sender *sender
	pdu    int
}

func conclusion(d compat.Detection) string {
	versions := render.Versions(d.Versions) + render.Inferred(d.Versions)
	switch {
	case d.Undecodable == d.PDUs:
		return "no known version decodes this traffic"
	case len(d.Versions) == 0:
		return "the traffic contradicts itself: no one version could have sent all of it"
	case d.Formats == 1:
		return versions
	case len(d.Likely) < len(d.Versions):
		return fmt.Sprintf("%s; the traffic cannot tell these %d wire formats apart, but its criticalities hint at %s",
			versions, d.Formats, render.Versions(d.Likely))
	}
	return fmt.Sprintf("%s; the traffic cannot tell these %d wire formats apart", versions, d.Formats)
}

type detectRecord struct {
	Src         string       `json:"src"`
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

func (s *session) showDetection(name string, d compat.Detection, placeOf func(compat.Clue) string) error {
	if s.format == formatJSON {
		record := detectRecord{name, d.Protocol.String(), d.PDUs, d.Undecodable, names(d.Versions), names(d.Likely), conclusion(d), []clueRecord{}}
		for _, clue := range d.Evidence {
			record.Evidence = append(record.Evidence, clueRecord{clue.Rule, clue.Path, clue.Message, placeOf(clue), names(clue.Against)})
		}
		return s.records.Write(record)
	}
	s.text.Linef("%s, %s, %s: %s", name, d.Protocol, render.Count(d.PDUs, "PDU"), conclusion(d))
	for _, clue := range d.Evidence {
		verb := "not"
		if clue.Hint {
			verb = "hint: probably not"
		}
		s.text.Linef("  %s %s [%s]", verb, render.Versions(clue.Against), clue.Rule)
		s.text.Linef("    %s: %s: %s", placeOf(clue), clue.Path, clue.Message)
	}
	return nil
}
