// Package capture reads PDUs out of packet captures, and writes PDUs into them.
//
// A packet is opened layer by layer: the file, the link, IP, any tunnels, and then TCP
// or SCTP, whose data is put in order and cut into PDUs. No packet vanishes on the way.
// Each is read, known to be other traffic, or counted as not opened: see [Tally].
package capture

import (
	"net/netip"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Limits on reading. Each that is reached is reported as damage.
const (
	maxPacket      = 16 << 20 // octets in one packet or block
	maxHeld        = 32 << 20 // octets held for reassembly, over all connections
	maxConnections = 100_000  // open at once
)

// Origin says when a PDU was seen, and between whom.
type Origin struct {
	Frame    int // from 1; 0 if the PDU is not from a capture
	Time     time.Time
	Src, Dst netip.AddrPort
	Protocol schema.Protocol // by its port or PPID
	Stream   uint16          // in SCTP
	PPID     PPID
	Surplus  int // octets after the PDU in its SCTP message
	Leg      Leg
}

// PPID is the payload protocol identifier of an SCTP message. The zero value stands for none, as on TCP.
type PPID struct {
	Number  uint32
	IsKnown bool
}

// PPIDOf returns the PPID that is registered for a protocol.
func PPIDOf(p schema.Protocol) uint32 { return registrationOf(p).ppid }

// HasOtherPPID reports whether the PDU has come with another PPID than that of its protocol.
func (o *Origin) HasOtherPPID() bool {
	return o.PPID.IsKnown && o.Protocol != schema.OtherProtocol && o.PPID.Number != PPIDOf(o.Protocol)
}

// CutSurplus returns the PDU that an SCTP message starts with, and how many octets follow it.
func CutSurplus(message []byte) (pdu []byte, surplus int) {
	if size, err := core.Size(message); err == nil && size < len(message) {
		return message[:size], len(message) - size
	}
	return message, 0
}

// Leg says whether a PDU is from a record that sabpcompat made of a live link.
type Leg uint8

// The legs. A record marks its packets with a source MAC address, which pcap can hold
// as well as pcapng. So they are read on any port, and a relayed PDU is known as a copy.
const (
	Captured Leg = iota // by some other means
	Recorded            // as a node sent it
	Relayed             // as the proxy sent it
)

var legMarks = [...]string{Recorded: "\x0esabp\x01", Relayed: "\x0esabp\x02"}

func legOf(sourceMAC []byte) Leg {
	for _, leg := range [...]Leg{Recorded, Relayed} {
		if string(sourceMAC) == legMarks[leg] {
			return leg
		}
	}
	return Captured
}

// Event is a PDU, or damage that has cost one. It is valid during the call that is given it.
type Event struct {
	Origin
	Data []byte // beside an error, the start of a PDU that is cut short, if any
	Err  error
}
