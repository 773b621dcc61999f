package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// linkFlags returns the flags that name the two ends of a link of SABP or SBc-AP. more ends what each says.
func linkFlags(more string) []cli.Flag {
	return []cli.Flag{
		stringFlag("cbc", "version `V` of the CBC"+more),
		stringFlag("rnc", "version `V` of the RNC"+more),
		stringFlag("mme", "version `V` of the MME"+more),
	}
}

// ranFlags returns the further flags for a link of S1AP or NGAP.
func ranFlags() []cli.Flag {
	return []cli.Flag{
		stringFlag("enb", "version `V` of the eNB's S1AP; goes with --mme"),
		stringFlag("amf", "version `V` of the AMF's NGAP; goes with --gnb"),
		stringFlag("gnb", "version `V` of the gNB's NGAP"),
	}
}

// nodeFlags returns the flags of a protocol's two nodes, which are named after them.
func nodeFlags(p schema.Protocol) (first, second string) {
	nodes := p.Profile().Nodes
	return strings.ToLower(nodes[0]), strings.ToLower(nodes[1])
}

// followsOn reports whether the base stations that a command's flags name are the hop after its link.
func followsOn(c *cli.Context) bool { return c.Command.Name == "report" }

// givenNodes returns the flags of a link's nodes that are set, each once.
func givenNodes(c *cli.Context) []string {
	var given []string
	for _, p := range schema.Protocols() {
		if p.Profile().Partial && followsOn(c) {
			continue
		}
		first, second := nodeFlags(p)
		for _, flag := range []string{first, second} {
			if c.IsSet(flag) && !slices.Contains(given, flag) {
				given = append(given, flag)
			}
		}
	}
	return given
}

var errNodes = errors.New("give --from and --to, or --cbc with one of --rnc and --mme " +
	"(for S1AP, --mme with --enb; for NGAP, --amf with --gnb)")

// linkProtocol returns the first protocol that has all of the nodes that the flags name.
func linkProtocol(c *cli.Context) (schema.Protocol, error) {
	given := givenNodes(c)
	for _, p := range schema.Protocols() {
		first, second := nodeFlags(p)
		if !slices.ContainsFunc(given, func(flag string) bool { return flag != first && flag != second }) {
			return p, nil
		}
	}
	if c.IsSet("rnc") && c.IsSet("mme") {
		return 0, errors.New("give one of --rnc and --mme")
	}
	return 0, errNodes
}
