// Package compose writes a warning request, or the request that stops it, for any version of SABP or SBc-AP.
package compose

import (
	"errors"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Warning is what a user asks for.
type Warning struct {
	ID         cbs.MessageID
	Serial     *cbs.SerialNumber // nil for the default
	Areas      []Area
	Everywhere bool // in SBc-AP, in the place of areas
	Stop       bool

	Text       *string // nil for none
	Language   string
	Period     int // in seconds
	Count      uint16
	ETWS       bool              // page the phones too
	Replaces   *cbs.SerialNumber // in SABP
	Concurrent *bool             // in SBc-AP; nil for what the identifier calls for
	Indication bool              // in SBc-AP: ask where it has gone out
	Shapes     []cbs.Shape       // in SBc-AP: the geofence
}

// dialect is how one protocol says a warning.
type dialect struct {
	codes  []string // that follow the PLMN in an area
	encode func(*schema.Version, Warning) ([]byte, error)
}

var dialects = map[schema.Protocol]dialect{
	schema.SABP:  {[]string{"LAC", "SAC"}, encodeSABP},
	schema.SBcAP: {[]string{"TAC"}, encodeSBcAP},
}

// Supported returns an error for a version of which no request can be made, and no node played.
func Supported(v *schema.Version) error {
	if _, ok := dialects[v.Protocol()]; !ok {
		return fmt.Errorf("this command is for SABP and SBc-AP, and %s is a version of %s", v, v.Protocol())
	}
	return nil
}

// Encode returns the request. It refuses whatever the version cannot say, and what would not be broadcast.
func Encode(v *schema.Version, w Warning) ([]byte, error) {
	if err := errors.Join(Supported(v), w.check()); err != nil {
		return nil, err
	}
	return dialects[v.Protocol()].encode(v, w)
}

func (w Warning) check() error {
	hasText := w.Text != nil && *w.Text != ""
	switch {
	case w.Everywhere && len(w.Areas) > 0:
		return errors.New("give areas or --everywhere, not both")
	case w.Stop && (hasText || w.Replaces != nil):
		return errors.New("--stop takes no text and replaces nothing: --id, --serial and the areas say what to stop")
	case w.Stop && len(w.Shapes) > 0:
		return errors.New("--stop takes no geofence: it stops the warning in whole cells")
	case w.Stop:
		return nil
	case w.Text == nil && !w.ETWS:
		return errors.New("give --text, or --stop to end a warning")
	case w.ETWS && (w.ID < firstETWS || w.ID > lastETWS):
		return fmt.Errorf("--etws needs an identifier from %d to %d, such as earthquake", firstETWS, lastETWS)
	case w.Replaces != nil && *w.Replaces == w.serial():
		return errors.New("--serial is the number that --replace names, so phones that have shown the old text would drop the new")
	case w.Text == nil:
		return nil
	}
	return checkText(*w.Text)
}

// The parts of a serial number (TS 23.041 9.4.1.2.1).
const (
	plmnWide     = 0x4000
	toneAndPopup = 0x3000 // in ETWS
	updateBits   = 0x000f
)

// serial returns the serial number that was given, or the default. That goes by the
// identifier alone, so that a stop finds its warning.
func (w Warning) serial() cbs.SerialNumber {
	if w.Serial != nil {
		return *w.Serial
	}
	n := cbs.SerialNumber(plmnWide)
	if w.ID.IsETWS() {
		n |= toneAndPopup
	}
	if w.Replaces != nil && *w.Replaces&^updateBits == n {
		return n | (*w.Replaces+1)&updateBits
	}
	return n
}

// warningType has the kind that the identifier says, and asks for the alert tone and the popup.
func (w Warning) warningType() *cbs.WarningType {
	const alertAndPopup = 0x180
	if !w.ETWS {
		return nil
	}
	return new(cbs.WarningType(w.ID-firstETWS)<<9 | alertAndPopup)
}

// Doubts returns what the author of a request should look at twice.
func (w Warning) Doubts() []string {
	if w.Stop {
		return nil
	}
	doubts := shapeDoubts(w.Shapes)
	if w.ID.IsETWS() && w.serial()&toneAndPopup != toneAndPopup {
		doubts = append(doubts, "in ETWS, the bits 0x2000 and 0x1000 of the serial number ask for the tone and the popup, "+
			"and this one does not have both")
	}
	if w.ID.IsETWS() && w.Concurrent != nil && *w.Concurrent {
		doubts = append(doubts, "TS 23.041 9.3.32 does not allow the concurrent indicator in ETWS")
	}
	if w.Language != "" && !isLanguage(w.Language) {
		doubts = append(doubts, fmt.Sprintf("%q is no language of ISO 639", w.Language))
	}
	return doubts
}
