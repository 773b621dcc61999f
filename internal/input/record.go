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
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/releases"
)

// record is what decode and transcode write.
type record struct {
	Index    *int           `json:"index"`
	Release  string         `json:"release"`
	Hex      string         `json:"hex"`
	PDU      jsonText       `json:"pdu"`
	Text     *string        `json:"text"`
	Language string         `json:"language"`
	Error    string         `json:"error"`
	Outcome  string         `json:"outcome"`
	Frame    int            `json:"frame"`
	Time     time.Time      `json:"time"`
	Src      netip.AddrPort `json:"src"`
	Dst      netip.AddrPort `json:"dst"`
	PPID     *uint32        `json:"ppid"`

	// A bare PDU has one of these.
	Initiating   *struct{} `json:"initiatingMessage"`
	Successful   *struct{} `json:"successfulOutcome"`
	Unsuccessful *struct{} `json:"unsuccessfulOutcome"`
}

// jsonText is like [json.RawMessage], but is no copy: it is valid as long as what it was decoded from.
type jsonText []byte

func (t *jsonText) UnmarshalJSON(text []byte) error {
	*t = text
	return nil
}

// holdsPDU tells a record or a bare PDU from any other JSON, such as a log's. err is from decoding it.
func (j *jsonReader) holdsPDU(r *record, err error) bool {
	if err != nil {
		return j.options.PreferJER || brokenRecord().Match(j.object[:min(len(j.object), 256)])
	}
	isResult := r.Index != nil && (r.Hex != "" || r.Error != "" || r.Outcome != "")
	isHex := r.Hex != "" && hexDigits([]byte(r.Hex)) == len(r.Hex)
	isBare := r.Initiating != nil || r.Successful != nil || r.Unsuccessful != nil
	return j.options.PreferJER || isResult || isHex || isBare || r.holdsJER()
}

// holdsJER reports whether "pdu" is an object with one of the keys that JER starts with.
func (r *record) holdsJER() bool {
	return len(r.PDU) > 0 && r.PDU[0] == '{' && (r.Release != "" || jerStart().Match(r.PDU[:min(len(r.PDU), 256)]))
}

// parse returns the PDU of a record, or of bare JER.
func (j *jsonReader) parse(r *record, origin *capture.Origin) (data []byte, named *schema.Version, err error) {
	if r.Src.IsValid() && r.Dst.IsValid() {
		*origin = capture.Origin{Frame: r.Frame, Time: r.Time, Src: r.Src, Dst: r.Dst}
		if r.PPID != nil {
			origin.PPID = capture.PPID{Number: *r.PPID, IsKnown: true}
		}
	}
	if named = j.lookup(r.Release); named != nil && origin.Frame > 0 {
		origin.Protocol = named.Protocol()
	}
	switch {
	case r.PDU != nil && (r.Hex == "" || j.options.PreferJER):
		v := cmp.Or(j.options.Version, named)
		if data, err = j.encodeJER(v, r.PDU); err == nil {
			err = j.checkText(r, cmp.Or(named, v))
		} else if named != nil && !named.SameDefinition(v) {
			err = fmt.Errorf("%w; the record is of %s, and transcode converts it", err, named)
		}
	case r.Hex != "":
		if data, err = hex.DecodeString(r.Hex); err != nil {
			err = fmt.Errorf(`"hex": %w`, err)
		} else if r.PDU != nil {
			err = j.agree(cmp.Or(named, j.options.Version), data, r.PDU)
		}
	case r.Error != "" || r.Outcome != "":
		err = fmt.Errorf("the record holds no PDU: %s", cmp.Or(r.Error, r.Outcome))
	default:
		data, err = j.encodeJER(j.options.Version, j.object)
	}
	if err != nil {
		data = nil
	}
	return data, named, err
}

// lookup returns the built-in version of a name, or nil. Records mostly repeat the last one.
func (j *jsonReader) lookup(release string) *schema.Version {
	if release != j.release {
		j.release = release
		j.named = recordedVersion(release)
	}
	return j.named
}

// recordedVersion also takes a number such as 9.3.0, which only SBc-AP has. Format
// version 1 can have it for SABP, where it stood for the nearest version below.
func recordedVersion(name string) *schema.Version {
	v, err := releases.Lookup(name)
	if unknown, ok := errors.AsType[*releases.UnknownVersionError](err); ok && unknown.Instead != "" {
		v, _ = releases.Lookup(unknown.Before)
	}
	return v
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

// ErrNoVersion is the damage of a PDU in JSON whose version is not known.
var ErrNoVersion = errors.New("a PDU given as JSON needs its version named")

// encodeJER leaves the PDU in j.pdu.
func (j *jsonReader) encodeJER(v *schema.Version, jer []byte) ([]byte, error) {
	if v == nil {
		return nil, ErrNoVersion
	}
	if err := j.pdu.DecodeJSON(v, jer); err != nil {
		return nil, err
	}
	return j.pdu.AppendBinary(make([]byte, 0, 256))
}

// agree checks that a record's two forms of a PDU say the same, as far as can be told.
func (j *jsonReader) agree(v *schema.Version, data, jer []byte) error {
	_ = j.pdu.Decode(v, data)
	canonical, _ := j.pdu.MarshalBinary()
	if canonical == nil {
		return nil // it does not decode, which the caller finds out for itself
	}
	fromJER, err := j.encodeJER(v, jer)
	if err == nil && !bytes.Equal(canonical, fromJER) {
		return errors.New(`the record's "pdu" and "hex" disagree; remove one, or turn "pdu" into hex with encode`)
	}
	return err
}

// checkText refuses a "text" or "language" that is neither what "pdu" encodes to nor
// what "hex" held. Someone who changes it expects another alert, and must not get the old one.
func (j *jsonReader) checkText(r *record, ofHex *schema.Version) error {
	if r.Text == nil {
		return nil
	}
	read := func(p *core.PDU) (text string, agrees bool) {
		alert, ok := p.Alert()
		sameText := alert.Text == *r.Text || ok && recordedAsSeptets(p, *r.Text)
		return alert.Text, ok && sameText && cmp.Or(r.Language, alert.Language) == alert.Language
	}
	text, agrees := read(&j.pdu)
	if agrees {
		return nil
	}
	original, _ := hex.DecodeString(r.Hex)
	before, _ := core.Decode(ofHex, original)
	if _, agrees := read(before); !agrees {
		return errors.New(`"text" or "language" is not that of "pdu", which is what is encoded; ` +
			`edit the content there and remove "text", or write a new alert with compose`)
	}
	if text != *r.Text && j.options.Notice != nil {
		const changed = `line %d: the edit to "pdu" has changed the alert's text, to %.80q`
		j.options.Notice(Note{Text: fmt.Sprintf(changed, j.start, text)})
	}
	return nil
}

// recordedAsSeptets reports whether a text is the one that format versions 1 and 2 have for
// a PDU. They read every coding scheme that names a language as GSM 7-bit.
func recordedAsSeptets(p *core.PDU, text string) bool {
	const anyLanguage = 0x0f
	alert, _ := cbs.Decode(anyLanguage, p.Find(schema.RoleContent).Bytes())
	return cbs.Scheme(p.Find(schema.RoleCodingScheme).Int()).Language() != "" && alert.Text == text
}
