package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases"
)

const otherVersions = "For any other, give the path of its ASN.1 in place of the name: an .asn file " +
	"(./vendor.asn), a folder of modules or the specification saved as text. " +
	"To find a node's version from its traffic, run sabpcompat detect"

// openVersion opens a version, and says what the user should know about it.
func (s *session) openVersion(name string) (*schema.Version, error) {
	v, err := releases.Open(name)
	if _, unknown := errors.AsType[*releases.UnknownVersionError](err); unknown {
		return nil, fmt.Errorf("%w. %s", err, otherVersions)
	}
	if err != nil {
		return nil, err
	}
	if v.Evidence() == schema.Inferred {
		s.out.Notef("version %s is inferred: its changes are certain, "+
			"but the version that brought each is read from the change history", v)
	}
	if v.Protocol() == schema.OtherProtocol {
		s.out.Notef("%s is neither SABP nor SBc-AP, so no rule about content or areas applies to it", v)
	}
	return v, nil
}

// version opens the version that a flag must name.
func (s *session) version(c *cli.Context, flag string) (*schema.Version, error) {
	name := c.String(flag)
	if name == "" {
		return nil, fmt.Errorf("%s needs --%s; see %s --help", c.Command.Name, flag, c.Command.HelpName)
	}
	if isAuto(name) {
		return nil, fmt.Errorf("--%s cannot be auto here, as --from of transcode and check can; "+
			"sabpcompat detect finds a node's version", flag)
	}
	v, err := s.openVersion(name)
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
