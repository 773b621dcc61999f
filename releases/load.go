package releases

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/asn1"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// Open returns the built-in version of the given name or, if there is none and
// name is a path, the version that [Load] reads from it.
func Open(name string) (*schema.Version, error) {
	v, err := Lookup(name)
	if err == nil {
		return v, nil
	}
	if _, statErr := os.Stat(name); statErr == nil || strings.ContainsAny(name, `/\`) || isSpecification(name) {
		return Load(name)
	}
	return nil, err
}

// Load reads a version from ASN.1. The path is a file of modules, a whole
// specification as text or as a .docx, a .zip around such files, or a folder of them.
func Load(path string) (*schema.Version, error) {
	paths, err := specificationsAt(path)
	if err != nil {
		return nil, err
	}
	var files []asn1.File
	room := int64(maxArchive)
	for _, name := range paths {
		data, err := readAtMost(name, room+1)
		if err != nil {
			return nil, err
		}
		if room -= int64(len(data)); room < 0 {
			return nil, fmt.Errorf("%s: more than the limit of 8 MiB of text, or 64 MiB of documents", path)
		}
		files = append(files, asn1.File{Name: name, Data: data})
	}
	if files, err = unpackAll(files, true); err != nil {
		return nil, err
	}
	return Parse(path, files...)
}

// unpackAll returns the texts in some files. Where modules stand beside the document
// that they were taken from, the modules win and the document is not opened.
func unpackAll(files []asn1.File, mayBeArchives bool) ([]asn1.File, error) {
	isModule := func(f asn1.File) bool {
		return isText(f.Name) && (!hasExtension(f.Name, ".txt") || bytes.Contains(f.Data, []byte("DEFINITIONS")))
	}
	if slices.ContainsFunc(files, isModule) {
		files = slices.DeleteFunc(files, func(f asn1.File) bool { return !isText(f.Name) })
	}
	// An old document that has been saved again, as its error advises, is in the way no more.
	if slices.ContainsFunc(files, func(f asn1.File) bool { return hasExtension(f.Name, ".docx") }) {
		files = slices.DeleteFunc(files, func(f asn1.File) bool { return hasExtension(f.Name, ".doc") })
	}
	var texts []asn1.File
	size := 0
	for _, f := range files {
		unpacked, err := unpack(f, mayBeArchives)
		if err != nil {
			return nil, err
		}
		for _, text := range unpacked {
			size += len(text.Data)
		}
		texts = append(texts, unpacked...)
		if size > asn1.MaxSize {
			break // the parser reports the limit
		}
	}
	return texts, nil
}

// Parse reads a version from ASN.1 in memory, and gives it a name. It is SABP or
// SBc-AP if most of its IEs have the ids and places that they have there. It is S1AP
// or NGAP if its modules are named so, or if it has that protocol's setup procedure.
func Parse(name string, files ...asn1.File) (*schema.Version, error) {
	procedures, unused, err := asn1.ParseAll(files...)
	if err != nil {
		return nil, err
	}
	v, err := schema.New(protocolOf(procedures), name, schema.Supplied, procedures...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return v.WithUnused(unused), nil
}

func hasExtension(name string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

func isText(name string) bool { return hasExtension(name, ".asn", ".asn1", ".txt") }

func isSpecification(name string) bool {
	return isText(name) || hasExtension(name, ".docx", ".doc", ".zip")
}

// specificationsAt returns the files in and below a folder that may hold ASN.1, or the path of a file itself.
func specificationsAt(path string) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil //nolint:nilerr // reading the file reports it better
	}
	var paths []string
	err := fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
		switch hidden := name != "." && isHidden(filepath.Base(name)); {
		case err != nil:
			return err
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir() && isSpecification(name):
			paths = append(paths, filepath.Join(path, name))
		}
		return nil
	})
	if err == nil && len(paths) == 0 {
		err = errors.New("the folder holds no .asn, .asn1, .txt, .docx or .zip file")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	// Beside modules, documents are not opened. They need not be read, however large they are.
	if slices.ContainsFunc(paths, func(name string) bool { return hasExtension(name, ".asn", ".asn1") }) {
		paths = slices.DeleteFunc(paths, func(name string) bool { return !isText(name) })
	}
	return paths, nil
}

func readAtMost(name string, limit int64) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	return readAndClose(f, limit)
}

func readAndClose(r io.ReadCloser, limit int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit))
	return data, errors.Join(err, r.Close())
}
