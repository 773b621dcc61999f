package phrase

import (
	"fmt"
	"strconv"
	"strings"
)

// ParseNumber reads decimal digits, whatever zeros lead them, or hex digits after 0x.
func ParseNumber(text string, least, most int) (int, error) {
	base := 10
	digits, isHex := strings.CutPrefix(strings.ToLower(strings.TrimSpace(text)), "0x")
	if isHex {
		base = 16
	}
	n, err := strconv.ParseUint(digits, base, 31)
	if err != nil || int(n) < least || int(n) > most {
		return 0, fmt.Errorf("%s: expected a number in %d..%d, in decimal or in hex after 0x", text, least, most)
	}
	return int(n), nil
}
