package compose

import (
	"errors"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/sabp"
)

func encodeSABP(v *schema.Version, w Warning) ([]byte, error) {
	switch {
	case len(w.Areas) == 0:
		return nil, errors.New("give --area MCC-MNC-LAC-SAC or --area-file: SABP has no way to say everywhere")
	case w.Concurrent != nil && *w.Concurrent, w.Indication, len(w.Shapes) > 0:
		return nil, errors.New("--concurrent, --indication, --polygon and --circle are for SBc-AP")
	}
	var areas []sabp.ServiceArea
	for _, a := range w.Areas {
		areas = append(areas, a.ServiceArea())
	}
	if w.Stop {
		return sabp.Encode(v, &sabp.Kill{MessageID: w.ID, OldSerial: w.serial(), Areas: areas})
	}
	if w.Period == 0 {
		return nil, errors.New("--period 0: SABP takes 1 to 4096 seconds")
	}
	m := &sabp.WriteReplace{
		MessageID: w.ID, NewSerial: w.serial(), OldSerial: w.Replaces, Areas: areas,
		RepetitionPeriod: w.Period, Broadcasts: w.Count, Paging: w.ETWS, WarningType: w.warningType(),
	}
	// The content is mandatory, so without a text there is a page that is marked as void.
	text, language := " ", ""
	if m.ContentVoid = w.Text == nil; !m.ContentVoid {
		text, language = *w.Text, w.Language
	}
	if err := m.SetText(text, language); err != nil {
		return nil, err
	}
	return sabp.Encode(v, m)
}
