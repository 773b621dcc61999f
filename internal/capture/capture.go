// Package capture reads the SABP and SBc-AP PDUs out of pcap and pcapng files, and
// writes PDUs into such files.
package capture

import (
	"net/netip"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Limits on reading. Each that is reached is reported as damage.
const (
	maxPacket      = 16 << 20 // octets in one packet, or in the blocks between two
	maxHeld        = 32 << 20 // octets held for reassembly, over all connections
	maxConnections = 20_000   // open at once
)

// Origin says when a PDU was seen, and between whom.
type Origin struct {
	Frame    int // from 1; 0 if the PDU is not from a capture
	Time     time.Time
	Src, Dst netip.AddrPort
	Protocol schema.Protocol // by its port or PPID
	Stream   uint16          // in SCTP
}

// Event is a PDU, or damage that has cost one. It is valid during the call that is given it.
type Event struct {
	Origin
	Data []byte // beside an error, the start of a PDU that is cut short, if any
	Err  error
}

// IsCapture reports whether a file that starts with head is a pcap or pcapng file.
func IsCapture(head []byte) bool {
	if len(head) < 4 {
		return false
	}
	switch string(head[:4]) {
	case pcapngMagic, "\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d":
		return true
	}
	return false
}

const pcapngMagic = "\x0a\x0d\x0d\x0a"
