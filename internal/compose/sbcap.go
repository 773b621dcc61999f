package compose

import (
	"errors"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

func encodeSBcAP(v *schema.Version, w Warning) ([]byte, error) {
	switch {
	case len(w.Areas) == 0 && !w.Everywhere:
		return nil, errors.New("a request with no area goes to every cell: give --area MCC-MNC-TAC, --area-file or --everywhere")
	case w.Replaces != nil:
		return nil, errors.New("--replace is for SABP; in SBc-AP, a request with --concurrent=false replaces all that is on the air")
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
		return sbcap.Encode(v, &sbcap.StopRequest{
			MessageID: w.ID, Serial: w.serial(), TAIs: tais, Area: area, SendIndication: w.Indication,
		})
	}
	m := &sbcap.WriteReplaceRequest{
		MessageID: w.ID, Serial: w.serial(), TAIs: tais, Area: area, RepetitionPeriod: w.Period, Broadcasts: w.Count,
		Type: w.warningType(), SendIndication: w.Indication,
	}
	// TS 23.041 9.3.32: without the indicator, it would end every other warning in its cells.
	m.Concurrent = !w.ID.IsETWS() && canSay(v, sbcap.WriteReplaceRequest{Concurrent: true})
	if w.Concurrent != nil {
		m.Concurrent = *w.Concurrent
	}
	setPeriod(v, m)
	if err := w.setContent(m); err != nil {
		return nil, err
	}
	data, err := sbcap.Encode(v, m)
	if err != nil {
		return nil, err
	}
	return data, checkSchedule(m)
}

// canSay reports whether a version has the optional IEs that are set in m.
func canSay(v *schema.Version, m sbcap.WriteReplaceRequest) bool {
	m.Broadcasts = 1
	_, err := sbcap.Encode(v, &m)
	return err == nil
}

// setPeriod moves a period that S1AP cannot pass on into the extended IE.
func setPeriod(v *schema.Version, m *sbcap.WriteReplaceRequest) {
	const longest = 4095
	// The plain IE holds one more, for a version that has nothing else.
	fitsOldVersion := m.RepetitionPeriod == longest+1 && !canSay(v, sbcap.WriteReplaceRequest{ExtendedPeriod: longest + 1})
	if m.RepetitionPeriod > longest && !fitsOldVersion {
		m.ExtendedPeriod = m.RepetitionPeriod
		m.RepetitionPeriod = longest
	}
}

func (w Warning) setContent(m *sbcap.WriteReplaceRequest) (err error) {
	const mostCoordinates = 1024 // octets
	switch {
	case len(w.Shapes) == 0:
	case w.Text == nil:
		return errors.New("a geofence goes with a text; ETWS paging reaches every phone in its cells")
	default:
		if m.Coordinates, err = (cbs.Fence{Shapes: w.Shapes}).MarshalBinary(); err != nil {
			return err
		}
		if len(m.Coordinates) > mostCoordinates {
			return fmt.Errorf("the geofence takes %d octets, and a request holds %d", len(m.Coordinates), mostCoordinates)
		}
	}
	if w.Text == nil {
		return nil
	}
	return m.SetText(*w.Text, w.Language)
}

// checkSchedule refuses a period and count with which an eNodeB broadcasts no text (TS 36.413 8.12.1.3).
func checkSchedule(m *sbcap.WriteReplaceRequest) error {
	switch {
	case m.Content == nil:
		return nil // the paging goes out whatever they are
	case m.RepetitionPeriod == 0 && m.Broadcasts != 1:
		return fmt.Errorf("--period 0 with --count %d means no broadcast; give a period, or --count 1", m.Broadcasts)
	case m.Broadcasts == 0 && !m.Concurrent:
		return errors.New("--count 0 means no broadcast in ETWS, and without the concurrent indicator; give a count")
	}
	return nil
}
