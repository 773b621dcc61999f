package input

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/releases"
)

// record is what decode and transcode write.
type record struct {
	Release string          `json:"release"`
	Hex     string          `json:"hex"`
	PDU     json.RawMessage `json:"pdu"`
	Text    *string         `json:"text"`
	Error   string          `json:"error"`
	Outcome string          `json:"outcome"`
	Frame   int             `json:"frame"`
	Time    time.Time       `json:"time"`
	Src     netip.AddrPort  `json:"src"`
	Dst     netip.AddrPort  `json:"dst"`
}

func (j *jsonReader) parse(origin *capture.Origin) (data []byte, named *schema.Version, err error) {
	var r record
	if err := json.Unmarshal(j.object, &r); err != nil {
		return nil, nil, j.place(err)
	}
	if r.Src.IsValid() && r.Dst.IsValid() {
		*origin = capture.Origin{Frame: r.Frame, Time: r.Time, Src: r.Src, Dst: r.Dst}
	}
	if named, _ = releases.Lookup(r.Release); named != nil && origin.Frame > 0 {
		origin.Protocol = named.Protocol()
	}
	switch {
	case r.PDU != nil && (r.Hex == "" || j.options.PreferJER):
		v := cmp.Or(j.options.Version, named)
		if data, err = encodeJER(v, r.PDU); err == nil && r.textWasEdited(v, named, data) {
			data, err = nil, errors.New(`"text" is not the text of "pdu", which is what is encoded; edit the content there, and remove "text"`)
		}
	case r.Hex != "":
		if data, err = hex.DecodeString(r.Hex); err != nil {
			err = fmt.Errorf(`"hex": %w`, err)
		} else if r.PDU != nil {
			err = agree(cmp.Or(named, j.options.Version), data, r.PDU)
		}
		if err != nil {
			data = nil
		}
	case r.Error != "" || r.Outcome != "":
		err = fmt.Errorf("the record holds no PDU: %s", cmp.Or(r.Error, r.Outcome))
	default:
		data, err = encodeJER(j.options.Version, j.object)
	}
	return data, named, err
}

// place gives a syntax error its line and column in the input.
func (j *jsonReader) place(err error) error {
	var syntax *json.SyntaxError
	if !errors.As(err, &syntax) {
		return fmt.Errorf("bad JSON record: %w", err)
	}
	before := j.object[:min(max(int(syntax.Offset)-1, 0), len(j.object))]
	return fmt.Errorf("line %d, column %d: bad JSON: %w",
		j.start+bytes.Count(before, []byte{'\n'}), len(before)-bytes.LastIndexByte(before, '\n'), err)
}

func encodeJER(v *schema.Version, jer []byte) ([]byte, error) {
	if v == nil {
		return nil, errors.New("a PDU given as JSON needs its version named (for hex inside a JSON log, use --input log)")
	}
	p, err := core.DecodeJSON(v, jer)
	if err != nil {
		return nil, err
	}
	return p.MarshalBinary()
}

// agree checks that a record's two forms of a PDU say the same, as far as can be told.
func agree(v *schema.Version, data, jer []byte) error {
	p, _ := core.Decode(v, data)
	canonical, _ := p.MarshalBinary()
	if canonical == nil {
		return nil // it does not decode, which the caller finds out for itself
	}
	fromJER, err := encodeJER(v, jer)
	if err == nil && !bytes.Equal(canonical, fromJER) {
		return errors.New(`the record's "pdu" and "hex" disagree; remove one, or turn "pdu" into hex with encode`)
	}
	return err
}

// textWasEdited reports whether "text" is neither what "pdu" encodes to nor what
// "hex" held. Someone who changes it expects another alert, and must not get the old one.
func (r *record) textWasEdited(v, named *schema.Version, encoded []byte) bool {
	says := func(v *schema.Version, data []byte) bool {
		p, _ := core.Decode(v, data)
		alert, ok := p.Alert()
		return ok && alert.Text == *r.Text
	}
	original, _ := hex.DecodeString(r.Hex)
	return r.Text != nil && !says(v, encoded) && !says(cmp.Or(named, v), original)
}
