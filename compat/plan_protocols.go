package compat

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// ErrProtocols reports that two versions are of different protocols.
var ErrProtocols = errors.New("the versions are of different protocols")

// sameProtocol refuses two versions that are known to be of different protocols.
func sameProtocol(from, to *schema.Version) error {
	a, b := protocolName(from), protocolName(to)
	if a != b && a != "" && b != "" {
		return fmt.Errorf("%w: %s is %s and %s is %s", ErrProtocols, from, a, to, b)
	}
	return nil
}

// relatives are the protocols of the same shape that have no profile.
var relatives = []string{"X2AP", "XnAP", "XwAP", "E1AP", "W1AP", "M2AP", "M3AP", "HNBAP", "RUA", "SLmAP"}

// protocolName goes by the profile, or else by the name that 3GPP gives its modules. It may return "".
func protocolName(v *schema.Version) string {
	if v.Protocol() != schema.OtherProtocol {
		return v.Protocol().String()
	}
	for _, p := range v.Procedures() {
		prefix, _, _ := strings.Cut(p.Messages[schema.Initiating].Origin().Module, "-")
		if i := slices.IndexFunc(relatives, func(name string) bool { return strings.EqualFold(name, prefix) }); i >= 0 {
			return relatives[i]
		}
	}
	return ""
}
