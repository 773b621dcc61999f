package journal

import (
	"encoding/hex"
	"log/slog"
)

// loggedOctets holds an alert of 15 pages for a few hundred areas.
const loggedOctets = maxValue / 2

// Octets returns the key "hex" for a PDU. A long one is cut, and "octets" then gives its size.
func Octets(data []byte) slog.Attr {
	digits := slog.String("hex", hex.EncodeToString(data[:min(len(data), loggedOctets)]))
	if len(data) <= loggedOctets {
		return digits
	}
	return slog.Group("", digits, slog.Int("octets", len(data)))
}
