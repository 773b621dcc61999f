// Package compose writes a warning request, or the request that stops it, for any version of SABP or SBc-AP.
package compose

import (
	"errors"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/sabp"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// Warning is what a user asks for.
type Warning struct {
	ID         cbs.MessageID
	Serial     cbs.SerialNumber
	Areas      []Area
	Everywhere bool // in SBc-AP, in the place of areas
	Stop       bool

	Text, Language string
	Period         int // in seconds
	Count          uint16
	ETWS           bool              // page the phones too
	Replaces       *cbs.SerialNumber // in SABP
	Concurrent     bool              // in SBc-AP
	Indication     bool              // in SBc-AP: ask where it has gone out
}

// Supported returns an error for a version of which no request can be made, and no node played.
func Supported(v *schema.Version) error {
	if p := v.Protocol(); p != schema.SABP && p != schema.SBcAP {
		return fmt.Errorf("this command is for SABP and SBc-AP, and %s is a version of %s", v, p)
	}
	return nil
}

// Encode returns the request. It refuses whatever the version cannot say.
func Encode(v *schema.Version, w Warning) ([]byte, error) {
	switch {
	case w.Stop && (w.Text != "" || w.Replaces != nil):
		return nil, errors.New("--stop takes no text and replaces nothing: --id, --serial and the areas say what to stop")
	case !w.Stop && w.Text == "" && !w.ETWS:
		return nil, errors.New("give --text, or --stop to end a warning")
	case !w.Stop && w.ETWS && (w.ID < firstETWS || w.ID > lastETWS):
		return nil, fmt.Errorf("--etws needs an identifier from %d to %d, such as earthquake", firstETWS, lastETWS)
	case w.Everywhere && len(w.Areas) > 0:
		return nil, errors.New("give areas or --everywhere, not both")
	case v.Protocol() == schema.SABP:
		m, err := w.forRNC()
		if err != nil {
			return nil, err
		}
		return sabp.Encode(v, m)
	}
	m, err := w.forMME()
	if err != nil {
		return nil, err
	}
	return sbcap.Encode(v, m)
}

// warningType has the kind that the identifier says, and asks for the alert tone and the popup.
func (w Warning) warningType() *cbs.WarningType {
	const alertAndPopup = 0x180
	if !w.ETWS {
		return nil
	}
	return new(cbs.WarningType(w.ID-firstETWS)<<9 | alertAndPopup)
}

func (w Warning) forRNC() (sabp.Message, error) {
	switch {
	case len(w.Areas) == 0:
		return nil, errors.New("give --area MCC-MNC-LAC-SAC or --area-file: SABP has no way to say everywhere")
	case w.Concurrent || w.Indication:
		return nil, errors.New("--concurrent and --indication are for SBc-AP")
	}
	var areas []sabp.ServiceArea
	for _, a := range w.Areas {
		areas = append(areas, a.ServiceArea())
	}
	if w.Stop {
		return &sabp.Kill{MessageID: w.ID, OldSerial: w.Serial, Areas: areas}, nil
	}
	if w.Period == 0 {
		return nil, errors.New("--period 0: SABP takes 1 to 4096 seconds")
	}
	m := &sabp.WriteReplace{
		MessageID: w.ID, NewSerial: w.Serial, OldSerial: w.Replaces, Areas: areas,
		RepetitionPeriod: w.Period, Broadcasts: w.Count, Paging: w.ETWS, WarningType: w.warningType(),
	}
	if w.Text == "" {
		// The content is mandatory, so there is a page that is marked as void.
		m.ContentVoid = true
		return m, m.SetText(" ", "")
	}
	return m, m.SetText(w.Text, w.Language)
}

func (w Warning) forMME() (sbcap.Message, error) {
	const longestPlainPeriod = 4096
	switch {
	case len(w.Areas) == 0 && !w.Everywhere:
		return nil, errors.New("a request with no area goes to every cell: give --area MCC-MNC-TAC, --area-file or --everywhere")
	case w.Replaces != nil:
		return nil, errors.New("--replace is for SABP; in SBc-AP, a request without --concurrent replaces what is on the air")
	}
	// The list of TAIs only picks the eNodeBs. Without a warning area too, each would broadcast in all its cells.
	var tais []sbcap.TAI
	var area *sbcap.WarningArea
	for _, a := range w.Areas {
		tais = append(tais, a.TAI())
	}
	if len(tais) > 0 {
		area = &sbcap.WarningArea{TAIs: tais}
	}
	if w.Stop {
		return &sbcap.StopRequest{MessageID: w.ID, Serial: w.Serial, TAIs: tais, Area: area, SendIndication: w.Indication}, nil
	}
	m := &sbcap.WriteReplaceRequest{
		MessageID: w.ID, Serial: w.Serial, TAIs: tais, Area: area, RepetitionPeriod: w.Period, Broadcasts: w.Count,
		Type: w.warningType(), Concurrent: w.Concurrent, SendIndication: w.Indication,
	}
	if w.Period > longestPlainPeriod {
		m.RepetitionPeriod = longestPlainPeriod - 1 // the most that S1AP can pass on
		m.ExtendedPeriod = w.Period
	}
	if w.Text == "" {
		return m, nil
	}
	return m, m.SetText(w.Text, w.Language)
}
