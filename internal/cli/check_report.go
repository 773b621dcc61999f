package cli

import (
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/urfave/cli/v2"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/render"
)

// How much of a long run is listed.
const (
	placesShown = 3
	maxGroups   = 200
)

// checkReport turns the verdicts of one run into its output and exit status.
type checkReport struct {
	*session
	judge    judge
	options  compat.Options
	failOn   compat.Verdict
	accepted func(compat.Finding) bool
	grouped  bool
	// exactPaths is set if --accept needs the paths that a brief check leaves out.
	exactPaths bool

	result  compat.Checked
	summary render.CheckSummary
	pairs   []*compat.Pair
	byKey   map[groupKey]*checkGroup
	groups  []*render.CheckGroup
	junit   *render.JUnit
	scratch scratch
}

// groupKey holds all that a group says of its PDUs, what transcode does with them too.
type groupKey struct {
	findingKind
	pair        *compat.Pair
	transcoding compat.Outcome
	repairable  bool
}

type checkGroup struct {
	render.CheckGroup
	last int // the index of the last PDU counted
}

func (s *session) newCheckReport(c *cli.Context) (r *checkReport, err error) {
	r = &checkReport{session: s, byKey: map[groupKey]*checkGroup{}}
	r.grouped = s.format == formatMarkdown || s.format == formatText && !c.Bool("verbose")
	r.exactPaths = slices.ContainsFunc(c.StringSlice("accept"), func(a string) bool { return strings.Contains(a, ":") })
	if r.options, err = transcodeOptions(c); err != nil {
		return nil, err
	}
	if r.failOn, err = parseFailOn(c.String("fail-on")); err != nil {
		return nil, err
	}
	if r.accepted, err = s.acceptance(c); err != nil {
		return nil, err
	}
	if s.format == formatJUnit {
		if r.scratch, err = newScratch(); err != nil {
			return nil, err
		}
		r.junit = render.NewJUnit(r.scratch)
	}
	return r, nil
}

func (r *checkReport) close() {
	if r.junit != nil {
		r.scratch.discard()
	}
}

func (r *checkReport) check(p pdu, result *compat.Checked, brief bool) (*compat.Pair, error) {
	if p.Err != nil {
		*result = compat.Checked{}
		return nil, p.Err
	}
	o := r.options
	o.Brief = brief
	return r.judge(p, result, o)
}

func (r *checkReport) add(p pdu) error {
	pair, err := r.check(p, &r.result, r.grouped && !r.exactPaths)
	failed := r.count(pair, err)
	switch {
	case r.grouped:
		r.group(p, pair, err)
	case r.format == formatJSON:
		return r.records.Write(r.record(p, pair, err))
	case r.format == formatJUnit:
		described := r.describe(p, pair, r.result, err)
		described.Failed = failed
		return r.junit.Add(described)
	default:
		r.text.CheckedPDU(r.describe(p, pair, r.result, err))
	}
	return nil
}

// count adds the result in hand to the summary, and reports whether it fails the run.
func (r *checkReport) count(pair *compat.Pair, err error) (failed bool) {
	if pair != nil && !slices.Contains(r.pairs, pair) {
		r.pairs, r.summary.Routes = append(r.pairs, pair), append(r.summary.Routes, route(pair))
	}
	if r.summary.PDUs++; err != nil {
		r.summary.Errors++
		r.found = true
		return true
	}
	r.summary.Verdicts[r.result.Verdict]++
	if r.result.Repairable && r.result.Verdict >= compat.Misread {
		r.summary.Repairable++
	}
	for i := range r.result.Findings {
		f := &r.result.Findings[i]
		failed = failed || f.Effect.Verdict() >= r.failOn && !r.accepted(*f)
	}
	r.found = r.found || failed
	return failed
}

func route(pair *compat.Pair) string {
	return render.Version(pair.From()) + " -> " + render.Version(pair.To())
}

func (r *checkReport) describe(p pdu, pair *compat.Pair, result compat.Checked, err error) render.CheckedPDU {
	described := render.CheckedPDU{Checked: result, Place: p.place(), Accepted: r.accepted}
	if pair != nil {
		described.Route, described.Message = route(pair), messageName(pair.From(), p.Data)
		if _, ok := errors.AsType[*core.Error](err); ok {
			err = explain(err, pair.From(), p.Data)
		}
	}
	if err != nil {
		described.Error = err.Error()
	}
	return described
}

// group counts the findings in hand. Only the first PDU of a group is checked again for its wording.
func (r *checkReport) group(p pdu, pair *compat.Pair, err error) {
	count := func(kind findingKind, finding int) {
		key := groupKey{kind, pair, r.result.Transcoding, r.result.Repairable}
		if r.byKey[key] == nil && len(r.groups) >= maxGroups && kind.effect.Verdict() < compat.Misread {
			key.field, key.pair = "", nil
		}
		g := r.byKey[key]
		if g == nil {
			var worded compat.Checked
			_, _ = r.check(p, &worded, false) // the same again
			g = &checkGroup{CheckGroup: render.CheckGroup{First: r.describe(p, pair, worded, err)}}
			if finding >= 0 {
				g.Finding = worded.Findings[finding]
			}
			r.byKey[key], r.groups = g, append(r.groups, &g.CheckGroup)
		}
		if g.last != p.index {
			if g.last, g.PDUs = p.index, g.PDUs+1; g.PDUs <= placesShown {
				g.Places = append(g.Places, p.place())
			}
		}
	}
	if err != nil {
		count(findingKind{field: strings.Map(dropDigit, err.Error())}, -1)
		return
	}
	for i := range r.result.Findings {
		f := &r.result.Findings[i]
		count(findingKind{f.Rule, f.Effect, f.Field()}, i)
	}
}

// dropDigit lets errors that differ only in a line, offset or count share a group.
func dropDigit(r rune) rune {
	if unicode.IsDigit(r) {
		return -1
	}
	return r
}

type checkRecord struct {
	recordHead
	From       string          `json:"from,omitempty"`
	To         string          `json:"to,omitempty"`
	Message    string          `json:"message,omitempty"`
	Verdict    *compat.Verdict `json:"verdict,omitempty"`
	Findings   []checkFinding  `json:"findings"`
	Reply      *replyRecord    `json:"reply,omitempty"`
	Transcode  *compat.Outcome `json:"transcode,omitempty"`
	Repairable *bool           `json:"repairable,omitempty"`
}

type checkFinding struct {
	compat.Finding
	Accepted bool `json:"accepted,omitempty"`
}

type replyRecord struct {
	Message string `json:"message"`
	Hex     string `json:"hex"`
}

func (r *checkReport) record(p pdu, pair *compat.Pair, err error) checkRecord {
	result := &r.result
	record := checkRecord{recordHead: p.head(), Findings: []checkFinding{}}
	if pair != nil {
		record.From, record.To, record.Message = pair.From().String(), pair.To().String(), messageName(pair.From(), p.Data)
	}
	if err != nil {
		record.Error = r.describe(p, pair, *result, err).Error
	}
	if ambiguous, ok := errors.AsType[*compat.AmbiguousError](err); ok {
		result.Findings = append(result.Findings, ambiguous.Finding)
	}
	if err == nil || result.Verdict == compat.Rejected {
		record.Verdict = &result.Verdict
	}
	for _, f := range result.Findings {
		record.Findings = append(record.Findings, checkFinding{f, r.accepted(f)})
	}
	if result.Reply != nil {
		record.Reply = &replyRecord{result.Reply.Message, hex.EncodeToString(result.Reply.Data)}
	}
	if err == nil && result.Verdict != compat.OK {
		record.Transcode, record.Repairable = &result.Transcoding, &result.Repairable
	}
	return record
}

func (r *checkReport) finish() error {
	switch r.format {
	case formatJUnit:
		return r.junit.Finish(r.out)
	case formatMarkdown:
		render.CheckMarkdown(r.out, r.groups, r.summary)
	case formatText:
		r.text.CheckGroups(r.groups)
		r.text.CheckSummary(r.summary)
	case formatJSON:
	}
	return nil
}
