package releases

import (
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
	"github.com/sabpcompat/sabpcompat/releases/rel13"
	"github.com/sabpcompat/sabpcompat/releases/sbcap"
)

// Open returns the built-in version of the given name or, if there is none and
// name is a path, the version that [Load] reads from it.
func Open(name string) (*schema.Version, error) {
	v, err := Lookup(name)
	if err == nil {
		return v, nil
	}
	if _, statErr := os.Stat(name); statErr == nil || strings.ContainsAny(name, `/\`) || isText(name) {
		return Load(name)
	}
	return nil, err
}

// Load reads a version from ASN.1: one file, which may be a whole specification
// saved as text, or the .asn, .asn1 and .txt files in and below a folder.
func Load(path string) (*schema.Version, error) {
	paths, err := modulePaths(path)
	if err != nil {
		return nil, err
	}
	var files []asn1.File
	room := int64(asn1.MaxSize) + 1 // one more, so that Parse reports the limit
	for _, name := range paths {
		data, err := readAtMost(name, room)
		if err != nil {
			return nil, err
		}
		room -= int64(len(data))
		files = append(files, asn1.File{Name: name, Data: data})
	}
	return Parse(path, files...)
}

// Parse reads a version from ASN.1 in memory, and gives it a name. It is SABP or
// SBc-AP if most of its IEs have the ids and places that they have there.
func Parse(name string, files ...asn1.File) (*schema.Version, error) {
	procedures, err := asn1.Parse(files...)
	if err != nil {
		return nil, err
	}
	v, err := schema.New(protocolOf(procedures), name, schema.Supplied, procedures...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return v, nil
}

func isText(name string) bool {
	return slices.Contains([]string{".asn", ".asn1", ".txt"}, strings.ToLower(filepath.Ext(name)))
}

func modulePaths(path string) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil //nolint:nilerr // reading the file reports it better
	}
	var paths []string
	err := fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
		switch hidden := name != "." && strings.HasPrefix(filepath.Base(name), "."); {
		case err != nil:
			return err
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir() && isText(name):
			paths = append(paths, filepath.Join(path, name))
		}
		return nil
	})
	if err == nil && len(paths) == 0 {
		err = errors.New("the folder holds no .asn, .asn1 or .txt file")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return paths, nil
}

func readAtMost(name string, limit int64) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(f, limit))
	return data, errors.Join(err, f.Close())
}

func protocolOf(procedures []schema.Procedure) schema.Protocol {
	for _, reference := range []*schema.Version{rel13.V1300(), sbcap.V1510()} {
		shared, total := 0, 0
		for _, p := range procedures {
			for kind, message := range p.Messages {
				theirs := reference.Message(p.Code, schema.MessageKind(kind))
				if theirs == nil {
					continue
				}
				known := ieIDs(theirs)
				for _, id := range ieIDs(message) {
					if total++; slices.Contains(known, id) {
						shared++
					}
				}
			}
		}
		if 2*shared > total {
			return reference.Protocol()
		}
	}
	return schema.OtherProtocol
}

func ieIDs(message *schema.Type) []uint16 {
	var ids []uint16
	for i := range message.Len() {
		if set := message.Child(i); set.Kind() == schema.Container {
			for j := range set.Len() {
				ids = append(ids, set.Member(j).ID)
			}
		}
	}
	return ids
}
