package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

const otherVersions = "For any other, give the path of its ASN.1 in place of the name: an .asn file " +
	"(./vendor.asn), a folder of modules, or the specification as .zip, .docx or text. " +
	"To find a node's version from its traffic, run sabpcompat detect"

// openVersion opens a version, and says what the user should know about it. A number
// or release that names no protocol is of the given one, if that is not OtherProtocol.
func (s *session) openVersion(name string, protocol schema.Protocol) (*schema.Version, error) {
	name = inProtocol(name, protocol)
	v, err := releases.Open(name)
	if unknown, ok := errors.AsType[*releases.UnknownVersionError](err); ok && unknown.Instead == "" {
		return nil, fmt.Errorf("%w. %s", err, otherVersions)
	}
	if err != nil {
		return nil, err
	}
	s.out.VersionNotes(name, v)
	return v, nil
}

// inProtocol puts a protocol's prefix in front of a name, unless it has one or is a path.
func inProtocol(name string, protocol schema.Protocol) string {
	if protocol == schema.OtherProtocol || strings.ContainsAny(name, `:/\`) {
		return name
	}
	prefixed := protocol.Profile().Prefix + ":" + name
	_, lookupErr := releases.Lookup(prefixed)
	if _, statErr := os.Stat(name); lookupErr != nil && statErr == nil {
		return name
	}
	return prefixed
}

// impliedProtocol returns the protocol that the nodes among the flags stand for, unless that is SABP.
func impliedProtocol(c *cli.Context, flag string) schema.Protocol {
	if own := schema.ProtocolOfNode(flag); own.Profile().Partial {
		return own
	}
	if link, err := linkProtocol(c); err == nil && link != schema.Protocols()[0] {
		return link
	}
	return schema.OtherProtocol
}

// version opens the version that a flag must name.
func (s *session) version(c *cli.Context, flag string) (*schema.Version, error) {
	name := c.String(flag)
	if name == "" {
		return nil, fmt.Errorf("%s needs --%s; see %s --help", c.Command.Name, flag, c.Command.HelpName)
	}
	if isAuto(name) {
		return nil, fmt.Errorf("--%s cannot be auto here, as it can in check and report; "+
			"sabpcompat detect finds a node's version", flag)
	}
	v, err := s.openVersion(name, impliedProtocol(c, flag))
	if err != nil {
		return nil, fmt.Errorf("--%s: %w", flag, err)
	}
	return v, nil
}

// versionPair opens the versions that two flags must name.
func (s *session) versionPair(c *cli.Context, firstFlag, secondFlag string) (a, b *schema.Version, err error) {
	if a, err = s.version(c, firstFlag); err != nil {
		return nil, nil, err
	}
	b, err = s.version(c, secondFlag)
	return a, b, err
}

// optionalVersion returns nil if the flag is not given, or is "auto".
func (s *session) optionalVersion(c *cli.Context, flag string) (*schema.Version, error) {
	if !c.IsSet(flag) || isAuto(c.String(flag)) {
		return nil, nil
	}
	return s.version(c, flag)
}

func isAuto(name string) bool { return strings.EqualFold(name, "auto") }
