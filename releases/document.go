package releases

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/asn1"
)

// 3GPP publishes a specification as a Word document inside a zip file. This file gets the text out.

// Limits on what is unpacked. The text that comes out must also fit [asn1.MaxSize].
const (
	maxArchive  = 64 << 20  // a zip file or document, and all the files taken from a zip file
	maxMarkup   = 128 << 20 // the XML of one document
	maxToken    = 9 << 20   // one tag with its attributes, or one run of text
	maxElements = 200       // XML elements within each other
)

const (
	zipMagic     = "PK\x03\x04"
	oldWordMagic = "\xd0\xcf\x11\xe0"
	documentBody = "word/document.xml"
)

var (
	errOldWord = errors.New("this is a Word 97-2003 document, which cannot be read; " +
		"open it in Word or LibreOffice, and save it as .docx or as plain text")
	errLargeArchive = errors.New("over the limit of 64 MiB, packed or unpacked")
	errLargeText    = errors.New("the text is over the limit of 8 MiB once unpacked")
)

// unpack returns the texts in a file: itself, the text of a document, or the texts in a zip file.
func unpack(f asn1.File, mayBeArchive bool) ([]asn1.File, error) {
	fail := func(err error) ([]asn1.File, error) { return nil, fmt.Errorf("%s: %w", f.Name, err) }
	switch {
	case bytes.HasPrefix(f.Data, []byte(oldWordMagic)):
		return fail(errOldWord)
	case !bytes.HasPrefix(f.Data, []byte(zipMagic)):
		return []asn1.File{f}, nil
	case len(f.Data) > maxArchive:
		return fail(errLargeArchive)
	}
	archive, err := zip.NewReader(bytes.NewReader(f.Data), int64(len(f.Data)))
	if err != nil {
		return fail(fmt.Errorf("it is damaged or cut short (%w)", err))
	}
	if body, err := archive.Open(documentBody); err == nil {
		text, err := documentText(body)
		if err = errors.Join(err, body.Close()); err != nil {
			return fail(err)
		}
		return []asn1.File{{Name: f.Name, Data: text}}, nil
	}
	if !mayBeArchive {
		return fail(errors.New("it is not a Word document"))
	}
	return unpackMembers(f.Name, archive)
}

func unpackMembers(name string, archive *zip.Reader) ([]asn1.File, error) {
	var members []asn1.File
	room := int64(maxArchive)
	for _, member := range archive.File {
		if !isSpecification(member.Name) || isHidden(path.Base(member.Name)) {
			continue
		}
		data, err := readMember(member, room+1)
		if room -= int64(len(data)); room < 0 {
			err = errLargeArchive
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %s: %w", name, member.Name, err)
		}
		members = append(members, asn1.File{Name: name + ": " + member.Name, Data: data})
	}
	if len(members) == 0 {
		return nil, fmt.Errorf("%s: it holds no .docx, .asn, .asn1 or .txt file", name)
	}
	return unpackAll(members, false)
}

func readMember(member *zip.File, limit int64) ([]byte, error) {
	r, err := member.Open()
	if err != nil {
		return nil, err
	}
	return readAndClose(r, limit)
}

// documentText returns the text of a Word document, a paragraph to a line, with any
// tracked changes accepted.
func documentText(markup io.Reader) ([]byte, error) {
	whole := &io.LimitedReader{R: markup, N: maxMarkup}
	// The decoder holds a whole tag in memory, at many times its size.
	part := &io.LimitedReader{R: whole}
	tokens := xml.NewDecoder(part)
	var w wordText
	for {
		part.N = maxToken
		token, err := tokens.RawToken() // Token would keep every namespace of every open element
		switch {
		case whole.N == 0:
			return nil, errors.New("the document is over the limit of 128 MiB once unpacked")
		case part.N == 0:
			return nil, errors.New("a tag or a run of text in the document is over the limit of 9 MiB")
		case errors.Is(err, io.EOF) && len(w.open) == 0:
			return w.text, nil
		case err == nil:
			err = w.add(token)
		}
		if err != nil {
			return nil, fmt.Errorf("the document is damaged (%w)", err)
		}
		if len(w.text) > asn1.MaxSize {
			return nil, errLargeText
		}
		if len(w.open) > maxElements {
			return nil, fmt.Errorf("the document nests its elements more than %d deep", maxElements)
		}
	}
}

// wordText gathers the text of WordprocessingML (ECMA-376 part 1, 17.3).
type wordText struct {
	text    []byte
	open    []string // the elements that the next token lies in
	skipped int      // how many of them hold nothing that a reader sees
}

var (
	// characters are the elements that stand for one.
	characters = map[string]string{"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
	// unseen are deleted or moved text, formatting, and the second copy of a text box.
	unseen = map[string]bool{"del": true, "moveFrom": true, "pPr": true, "Fallback": true}
)

func (w *wordText) add(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		name := token.Name.Local
		w.open = append(w.open, name)
		if unseen[name] {
			w.skipped++
		}
		w.write(characters[name])
	case xml.EndElement:
		name := token.Name.Local
		if len(w.open) == 0 || w.open[len(w.open)-1] != name {
			return fmt.Errorf("the element %.40q is closed, and is not open", name)
		}
		w.open = w.open[:len(w.open)-1]
		if unseen[name] {
			w.skipped--
		}
		if name == "p" {
			w.write("\n")
		}
	case xml.CharData:
		if len(w.open) > 0 && w.open[len(w.open)-1] == "t" {
			w.write(string(token[:min(len(token), asn1.MaxSize+1)]))
		}
	}
	return nil
}

func (w *wordText) write(text string) {
	if w.skipped == 0 {
		w.text = append(w.text, text...)
	}
}

// isHidden knows the files that Word, macOS and version control leave beside a document.
func isHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") }
