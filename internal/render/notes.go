package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/input"
	"github.com/sabpcompat/sabpcompat/internal/phrase"
	"github.com/sabpcompat/sabpcompat/releases"
)

// Note tells the user something about an input. A clean result is a claim about all
// of the input, so whatever was passed over is kept and shown with the result too.
func (o *Output) Note(note input.Note) {
	o.writeBatches()
	o.Notef("%s", note.Text)
	if note.PassedOver != "" {
		o.passedOver = append(o.passedOver, note)
	}
}

// HasPassedOver reports whether any part of the input has not been read.
func (o *Output) HasPassedOver() bool { return len(o.passedOver) > 0 }

// passedOverBriefly returns words for the end of a summary, or "" if nothing was passed over.
func (o *Output) passedOverBriefly() string {
	var parts []string
	for _, note := range o.passedOver {
		parts = append(parts, note.PassedOver)
	}
	if len(parts) == 0 {
		return ""
	}
	return "; passed over: " + strings.Join(parts, ", ")
}

func (o *Output) passedOverTexts() []string {
	var texts []string
	for _, note := range o.passedOver {
		texts = append(texts, note.Text)
	}
	return texts
}

func (o *Output) passedOverMarkdown() {
	for _, text := range o.passedOverTexts() {
		fmt.Fprintf(o.Results, "> Note: %s\n\n", markdown(text))
	}
}

// Close ends the output. JSON has one record for each PDU and no other, so the last
// of them says what was passed over.
func (o *Output) Close() error {
	o.writeBatches()
	for _, words := range o.flood.HeldBack() {
		o.Notes.Problem("", true, words)
	}
	if len(o.passedOver) > 0 {
		if err := o.Records.extend("passed_over", o.passedOverTexts()); err != nil {
			return err
		}
	}
	return o.Records.Release()
}

// VersionNotes says how far the version that a name stands for can be relied on.
func (o *Output) VersionNotes(name string, v *schema.Version) {
	switch all := releases.All(v.Protocol()); {
	case v.Protocol() == schema.OtherProtocol:
		o.Notef("%s is of no known protocol, so no rule about content or areas applies to it", v)
		return
	case v.Evidence() == schema.Supplied:
		return
	case v.Protocol().Profile().Partial:
		o.Notef("%s has only the procedures for warnings; for any other, give its ASN.1", v)
	case !slices.Contains(all, v):
		o.Notes.Problem("", false, fmt.Sprintf(
			"%s never had a version %s, so it is taken as the nearest one below it", v.Protocol(), v))
	case v.Evidence() == schema.Inferred:
		o.Notef("version %s is inferred: its changes are certain, but the version that brought each "+
			"is read from the change history%s", v, caveatOf(v))
	}
	if isAlias := !strings.Contains(name, "."); isAlias {
		o.noteFormatsOfRelease(name, v)
	}
}

// caveatOf returns a further sentence about an inferred version, or "".
func caveatOf(v *schema.Version) string {
	for _, entry := range releases.Catalogue() {
		if entry.Caveat != "" && slices.Contains(entry.Versions, v) {
			return ". " + entry.Caveat
		}
	}
	return ""
}

// noteFormatsOfRelease points out that a release's name does not settle its wire format.
func (o *Output) noteFormatsOfRelease(alias string, v *schema.Version) {
	release, _, _ := strings.Cut(v.String(), ".")
	versions := slices.DeleteFunc(releases.All(v.Protocol()), func(other *schema.Version) bool {
		return !strings.HasPrefix(other.String(), release+".")
	})
	if n := len(compat.Formats(versions)); n > 1 {
		o.Notef("%s is %s, but that release has %d wire formats (%s)",
			alias, v, n, phrase.Bare(phrase.Versions(versions), v.Protocol()))
	}
}
