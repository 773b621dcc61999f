package compat

import (
	"slices"
	"strconv"
	"strings"
)

// Effect is how much a finding matters.
type Effect uint8

// The effects. Transcode gives the third to the fifth, Check the sixth to the
// eighth, and Diff the last.
const (
	EffectHarmless Effect = iota
	EffectWarning
	EffectConverted
	EffectLossy
	EffectRefused
	EffectIgnored
	EffectMisread
	EffectRejected
	EffectDifferent
)

func (e Effect) String() string {
	return nameOf(e, "harmless", "warning", "converted", "lossy", "refused", "ignored", "misread", "rejected", "different")
}

// MarshalText returns the effect's name.
func (e Effect) MarshalText() ([]byte, error) { return []byte(e.String()), nil }

// Breaking reports whether e is misread or rejected.
func (e Effect) Breaking() bool { return e == EffectMisread || e == EffectRejected }

func nameOf[T ~uint8](v T, names ...string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return strconv.Itoa(int(v))
}

// Finding is one thing that was changed, lost, refused, misread or noticed.
type Finding struct {
	Rule    Rule   `json:"rule"`
	Effect  Effect `json:"effect"`
	Path    string `json:"path"` // of the field, such as "Kill.Service-Areas-List[0].lac"
	Message string `json:"message"`
	// CR names the change requests that explain it, such as "046/044, 090" (R99's
	// number, then Rel-4's), or the versions between which a change of unknown number lies.
	CR string `json:"cr,omitempty"`
	// Inferred is set if a CR's number is read from the change history rather than its text.
	Inferred bool `json:"inferred,omitempty"`
	// Sent and Read are the two sides of a misread value.
	Sent string `json:"sent,omitempty"`
	Read string `json:"read,omitempty"`
	// More counts the like findings in later entries of a list, which are not listed.
	More int `json:"more,omitempty"`
}

// Field returns the path without its list indexes, which like findings share.
func (f Finding) Field() string {
	field := f.Path
	for at := 0; ; {
		open := strings.IndexByte(field[at:], '[')
		if open < 0 {
			return field
		}
		at += open + 1
		if digits := strings.IndexByte(field[at:], ']'); digits > 0 {
			field = field[:at] + field[at+digits:]
		}
	}
}

// listed is how many like findings one PDU lists before it only counts them.
const listed = 8

// report gathers the findings of one PDU.
type report struct {
	findings []Finding
	sites    []*site // of each finding
	indexes  []int   // of the list entries being walked
	brief    bool    // leave out the wording
	worst    Effect
}

func (r *report) reset(findings []Finding, brief bool) {
	*r = report{findings: findings[:0], sites: r.sites[:0], indexes: r.indexes[:0], brief: brief}
}

// add records a finding at s, which may be nil. It returns the finding if that is
// to be worded, and nil if not.
func (r *report) add(rule Rule, effect Effect, s *site, cr citation) *Finding {
	return r.addUpTo(listed, rule, effect, s, cr)
}

func (r *report) addUpTo(limit int, rule Rule, effect Effect, s *site, cr citation) *Finding {
	r.worst = max(r.worst, effect)
	for i, at := range r.sites {
		if f := &r.findings[i]; at == s && f.Effect == effect && f.Rule == rule {
			if limit--; limit == 0 {
				f.More++
				return nil
			}
		}
	}
	r.sites = append(r.sites, s)
	r.findings = append(r.findings, Finding{Rule: rule, Effect: effect, Path: r.path(s), CR: cr.label, Inferred: cr.inferred})
	if r.brief {
		return nil
	}
	return &r.findings[len(r.findings)-1]
}

// say is add for a finding that needs only a message.
func (r *report) say(rule Rule, effect Effect, s *site, cr citation, message func() string) {
	if f := r.add(rule, effect, s, cr); f != nil {
		f.Message = message()
	}
}

func (r *report) path(s *site) string {
	if s == nil {
		return ""
	}
	path := s.path
	for i := 0; i < len(r.indexes) && !r.brief; i++ {
		path = strings.Replace(path, "[]", "["+strconv.Itoa(r.indexes[i])+"]", 1)
	}
	return path
}

func (r *report) enterList()    { r.indexes = append(r.indexes, 0) }
func (r *report) atEntry(i int) { r.indexes[len(r.indexes)-1] = i }
func (r *report) leaveList()    { r.indexes = r.indexes[:len(r.indexes)-1] }

func (r *report) has(s *site, effect Effect) bool {
	for i, at := range r.sites {
		if at == s && r.findings[i].Effect == effect {
			return true
		}
	}
	return false
}

// take hands over the findings that have at least the given effect.
func (r *report) take(least Effect) []Finding {
	findings := slices.DeleteFunc(r.findings, func(f Finding) bool { return f.Effect < least })
	r.findings = nil
	return findings
}
