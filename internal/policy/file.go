package policy

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// fileVersion is that of the format. A file of a later one is refused, since it may mean more than is read of it.
const fileVersion = 1

type file struct {
	Version    int                    `json:"behaviour_version"`
	Protocol   string                 `json:"protocol"`
	Note       string                 `json:"note,omitempty"`
	Departures map[Situation]Reaction `json:"departures"`
}

// File returns the behaviour as it is saved. The note is for people.
func (b *Behaviour) File(note string) []byte {
	f := file{fileVersion, b.Protocol.String(), note, map[Situation]Reaction{}}
	maps.Copy(f.Departures, b.Departures)
	data, _ := json.MarshalIndent(f, "", "  ") // it has nothing that JSON cannot say
	return append(data, '\n')
}

// Parse reads what [Behaviour.File] has written.
func Parse(text string) (*Behaviour, error) {
	var f file
	if err := json.Unmarshal([]byte(text), &f); err != nil {
		return nil, fmt.Errorf("it is not a behaviour, as probe -o writes one: %w", err)
	}
	if f.Version != fileVersion {
		return nil, fmt.Errorf("its behaviour_version is %d, and this program reads %d, as probe -o writes it", f.Version, fileVersion)
	}
	strict := json.NewDecoder(strings.NewReader(text))
	strict.DisallowUnknownFields()
	if err := strict.Decode(&f); err != nil {
		return nil, err
	}
	at := slices.IndexFunc(schema.Protocols(), func(p schema.Protocol) bool {
		return strings.EqualFold(p.String(), f.Protocol) && !p.Profile().Partial
	})
	if at < 0 {
		return nil, fmt.Errorf("its protocol is %q, and not SABP or SBc-AP", f.Protocol)
	}
	b := &Behaviour{schema.Protocols()[at], f.Departures}
	var given struct {
		Departures map[Situation]struct{ Acts *bool }
	}
	_ = json.Unmarshal([]byte(text), &given) // it has just been read
	for _, s := range slices.Sorted(maps.Keys(f.Departures)) {
		if given.Departures[s].Acts == nil || strings.Count(text, strconv.Quote(string(s))) > 1 {
			return nil, fmt.Errorf("%q must be there once, and say whether the node acts", s)
		}
		if err := f.Departures[s].Check(s, b.Protocol); err != nil {
			return nil, fmt.Errorf("%q: %w", s, err)
		}
	}
	return b, nil
}

// Check returns an error for a reaction that no model of a node can have in a situation.
func (r Reaction) Check(s Situation, p schema.Protocol) error {
	reports := []Report{None, Failure, ErrorIndication}
	if r.Acts {
		reports = []Report{None, ErrorIndication, Diagnostics, Garbled}
	}
	hasCause := r.Report == Failure || r.Report == ErrorIndication
	_, isCause := CauseNumber(p, r.Cause)
	switch {
	case !slices.Contains(Situations, s):
		return fmt.Errorf("the situations are %v", Situations)
	case r.Acts && !s.IsReadable():
		return errors.New("a node cannot act on what it cannot read")
	case !slices.Contains(reports, r.Report):
		return fmt.Errorf("with acts %t, the report is one of %v", r.Acts, reports)
	case r.Report == Diagnostics && !s.NamesIE():
		return errors.New("diagnostics tell only of an unknown or missing IE")
	case hasCause && !isCause:
		return fmt.Errorf("the cause is one of %s, or such as \"cause 99\"", strings.Join(p.Causes(), ", "))
	case r.Report == Failure && r.Cause == p.Profile().Refusal.Accepted:
		return errors.New("that cause is no failure")
	case !hasCause && r.Cause != "":
		return errors.New("only a failure or an Error-Indication has a cause")
	}
	return nil
}

// CauseNumber reads the name of a cause, or "cause 99" for one that has none.
func CauseNumber(p schema.Protocol, name string) (int, bool) {
	if digits, isNumber := strings.CutPrefix(name, "cause "); isNumber {
		n, err := strconv.ParseUint(digits, 10, 8)
		return int(n), err == nil
	}
	n := slices.Index(p.Causes(), name)
	return n, n >= 0
}
