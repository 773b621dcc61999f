package releases_test

import (
	"archive/zip"
	"bytes"
	"html"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases"
)

// zipped returns a zip file of the given names and contents, in pairs.
func zipped(t *testing.T, namesAndContents ...string) string {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i := 0; i < len(namesAndContents); i += 2 {
		w, err := archive.Create(namesAndContents[i])
		testkit.Check(t, err)
		_, err = w.Write([]byte(namesAndContents[i+1]))
		testkit.Check(t, err)
	}
	testkit.Check(t, archive.Close())
	return out.String()
}

// document returns a .docx of a text, with its runs split and edited as Word leaves them.
func document(t *testing.T, text string) string {
	t.Helper()
	edits := strings.NewReplacer(
		"\n", `</w:t></w:r></w:p><w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r><w:t>`,
		"    ", `</w:t><w:tab/><w:t>`,
		"Kill-", `Kill</w:t></w:r><w:r><w:noBreakHyphen/><w:t>`,
		"4096", `</w:t></w:r><w:del><w:r><w:t>256</w:t></w:r></w:del><w:ins><w:r><w:t>4096</w:t></w:r></w:ins><w:r><w:t>`)
	body := edits.Replace(html.EscapeString(text))
	return zipped(t, "word/document.xml", `<w:document xmlns:w="w"><w:p><w:r><w:t>`+body+`</w:t></w:r></w:p></w:document>`)
}

func saved(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	testkit.Check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func TestASpecificationAsItIsPublished(t *testing.T) {
	module := string(testkit.Read(t, "asn1/SABP-V13-0-0.asn"))
	docx := document(t, "9.3 Message abstract syntax\n"+module+"\n10 Handling of errors")
	for _, path := range []string{
		saved(t, "25419-d00.docx", docx),
		saved(t, "25419-d00.zip", zipped(t, "25419-d00.docx", docx, "__MACOSX/._25419-d00.docx", "junk", "figure.png", "")),
		saved(t, "modules.zip", zipped(t, "25419-d00.docx", docx, "asn/SABP.asn", module)),
		filepath.Dir(saved(t, "25419-d00.docx", docx)),
	} {
		v, err := releases.Open(path)
		testkit.Check(t, err)
		if changes, err := compat.Changes(v, testkit.Version(t, "rel13")); err != nil || len(changes) > 0 {
			t.Errorf("%s differs from its module: %+v (%v)", path, changes, err)
		}
	}
}

func TestDocumentsThatCannotBeReadSayWhy(t *testing.T) {
	const oldWord = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
	body := func(xml string) string { return zipped(t, "word/document.xml", xml) }
	for _, c := range []struct{ name, content, want string }{
		{"25419-340.doc", oldWord, "save it as .docx"},
		{"25419-340.zip", zipped(t, "25419-340.doc", oldWord), "save it as .docx"},
		{"cut.zip", zipped(t, "a.asn", "text")[:40], "cut short"},
		{"pictures.zip", zipped(t, "a.png", ""), "holds no .docx"},
		{"nested.zip", zipped(t, "inner.zip", zipped(t, "a.asn", "")), "not a Word document"},
		{"long.docx", body("<t>" + strings.Repeat(" ", 9<<20) + "</t>"), "8 MiB"},
		{"long.zip", zipped(t, "a.asn", strings.Repeat(" ", 65<<20)), "64 MiB"},
		{"deep.docx", body(strings.Repeat("<p>", 1000)), "deep"},
		{"broken.docx", body("<p><t></p>"), "damaged"},
	} {
		if _, err := releases.Open(saved(t, c.name, c.content)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
}

func TestATagOfManyAttributesIsRefused(t *testing.T) {
	docx := zipped(t, "word/document.xml", "<w:document "+strings.Repeat(`a="" `, 2<<20)+"/>")
	if _, err := releases.Open(saved(t, "wide.docx", docx)); err == nil || !strings.Contains(err.Error(), "limit of 9 MiB") {
		t.Error(err)
	}
}
