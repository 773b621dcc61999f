package capture

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// registration is where a protocol is found, as its profile says.
type registration struct {
	protocol schema.Protocol
	name     string // as Wireshark has it
	port     uint16
	sctp     bool
	ppid     uint32
}

// registry has every protocol. The hot path reads it, so it holds no more than that needs.
var registry = func() []registration {
	var all []registration
	for _, p := range schema.Protocols() {
		profile := p.Profile()
		all = append(all, registration{p, profile.Prefix, profile.Port, profile.SCTP, profile.PPID})
	}
	return all
}()

// protocolOn returns the protocol that runs between two ports, or OtherProtocol.
// A port that the user has named, or any in a record, is taken for the first protocol of its transport.
func (r *reader) protocolOn(sctp bool, src, dst uint16) schema.Protocol {
	for _, known := range registry {
		isUsers := slices.Contains(r.ports, known.port) && known.protocol != firstOn(known.sctp).protocol
		// A protocol of TCP keeps its port where it is run over SCTP.
		if (sctp || !known.sctp) && (known.port == src || known.port == dst) && !isUsers {
			return known.protocol
		}
	}
	if slices.Contains(r.ports, src) || slices.Contains(r.ports, dst) || r.now.Leg != Captured {
		return firstOn(sctp).protocol
	}
	return schema.OtherProtocol
}

func firstOn(sctp bool) registration {
	return registry[slices.IndexFunc(registry, func(known registration) bool { return known.sctp == sctp })]
}

// protocolOfPPID returns the protocol that an SCTP payload protocol identifier names, or OtherProtocol.
func protocolOfPPID(ppid uint32) schema.Protocol {
	for _, known := range registry {
		if known.ppid == ppid {
			return known.protocol
		}
	}
	return schema.OtherProtocol
}

// registrationOf returns where a protocol is found. One without a profile is written like the first on TCP.
func registrationOf(p schema.Protocol) registration {
	for _, known := range registry {
		if known.protocol == p {
			return known
		}
	}
	return firstOn(false)
}

// Port returns the port on which a protocol's PDUs are written.
func Port(p schema.Protocol) uint16 { return registrationOf(p).port }

// whereProtocolsAre lists the ports that are read, for a capture that has none of them.
func whereProtocolsAre() string {
	var places []string
	for _, known := range registry {
		place := fmt.Sprintf("%s (TCP port %d)", known.protocol, known.port)
		if known.sctp {
			place = fmt.Sprintf("%s (SCTP port %d or PPID %d)", known.protocol, known.port, known.ppid)
		}
		places = append(places, place)
	}
	return strings.Join(places, " or ")
}
