package proxy

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/sabpcompat/sabpcompat/internal/setting"
)

const maxFileSize = 4 << 20

// FileError lists the faults in a configuration file.
type FileError struct {
	Path   string
	Faults []error
}

func (e *FileError) Error() string { return strings.Join(e.Lines(), "; ") }

// Lines returns a line for each fault.
func (e *FileError) Lines() []string {
	var lines []string
	for _, fault := range e.Faults {
		// A fault in a key that all links share is found once for each.
		if line := e.Path + ": " + fault.Error(); !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}

// Load reads a configuration file. A key in it overrides the flag of that name.
func Load(ctx context.Context, path string, flags setting.Values, open Opener) (Config, error) {
	if err := refuseAddresses(flags); err != nil {
		return Config{}, err
	}
	root, err := readYAML(path)
	if err != nil {
		return Config{}, &FileError{path, []error{err}}
	}
	var f file
	config := f.read(ctx, root, flags, open)
	if len(f.faults) > 0 {
		return Config{}, &FileError{path, f.faults}
	}
	return config, nil
}

func readYAML(path string) (*yaml.Node, error) {
	in, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	text, err := io.ReadAll(io.LimitReader(in, maxFileSize+1))
	if err = cmp.Or(err, in.Close()); err != nil {
		return nil, err
	}
	if len(text) > maxFileSize {
		return nil, errors.New("it is over the limit of 4 MiB")
	}
	isUTF16 := bytes.HasPrefix(text, []byte("\xff\xfe")) || bytes.HasPrefix(text, []byte("\xfe\xff"))
	if !isUTF16 && !utf8.Valid(text) {
		return nil, errors.New("it is not in UTF-8; save it in that encoding")
	}
	var document, another yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, errors.New("it is empty, and needs a list of links")
	} else if err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if err := decoder.Decode(&another); err != nil && !errors.Is(err, io.EOF) {
		return nil, errors.New(strings.TrimPrefix(err.Error(), "yaml: "))
	} else if err == nil && another.Content[0].Tag != "!!null" {
		return nil, fmt.Errorf("line %d: a second document would not be read; put all links in one list", another.Line)
	}
	return document.Content[0], nil
}

// file gathers the faults of a configuration, so that one reading shows them all.
type file struct{ faults []error }

func (f *file) failf(at *yaml.Node, format string, args ...any) {
	f.faults = append(f.faults, &setting.Error{Line: at.Line, Err: fmt.Errorf(format, args...)})
}

func (f *file) read(ctx context.Context, root *yaml.Node, flags setting.Values, open Opener) Config {
	own, links := f.values(root, "links")
	shared := flags.Under(own)
	r := &setting.Reader{Values: shared, Specs: Settings, Line: root.Line}
	config := readProcess(ctx, r)
	if r.Err != nil {
		f.faults = append(f.faults, r.Err)
	}
	if links == nil || links.Kind != yaml.SequenceNode || len(links.Content) == 0 {
		f.failf(cmp.Or(links, root), "expected the key links, with a list of at least one")
		return config
	}
	for _, entry := range links.Content {
		if link, ok := f.link(ctx, resolved(entry), shared, open, config.Links); ok {
			config.Links = append(config.Links, link)
		}
	}
	return config
}

var linkName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[\pL\pN][\pL\pM\pN_.:/ -]{0,63}$`)
})

func (f *file) link(ctx context.Context, entry *yaml.Node, shared setting.Values, open Opener, earlier []Link) (Link, bool) {
	before := len(f.faults)
	own, name := f.values(entry, "name")
	for _, key := range processSettings {
		if own.Has(key) {
			f.failf(&yaml.Node{Line: own[key].Line}, "%s holds for all links, so it belongs outside the list", key)
		}
	}
	switch {
	case len(f.faults) > before:
	case name == nil || !linkName().MatchString(name.Value):
		f.failf(cmp.Or(name, entry), "a link needs a name of up to 64 letters, digits, spaces and _.:/-")
	case slices.ContainsFunc(earlier, func(l Link) bool { return l.Name == name.Value }):
		f.failf(name, "there is a link named %s already", name.Value)
	}
	if len(f.faults) > before {
		return Link{}, false
	}
	r := &setting.Reader{Values: shared.Under(own), Specs: Settings, Line: entry.Line}
	link := readLink(ctx, r, open)
	link.Name = name.Value
	if link.Record.Path != "" {
		link.Record.Path = filepath.Clean(link.Record.Path)
		if _, err := os.Stat(filepath.Dir(link.Record.Path)); errors.Is(err, os.ErrNotExist) {
			r.Failf("record", "the folder of the record %s does not exist", link.Record.Path)
		}
	}
	if r.Err == nil {
		checkAgainst(ctx, r, &link, earlier)
	}
	if r.Err != nil {
		f.faults = append(f.faults, r.Err)
	}
	return link, r.Err == nil
}

func resolved(n *yaml.Node) *yaml.Node { return cmp.Or(n.Alias, n) }

// values reads a mapping of settings. It also returns the value of the one other key that may be in it.
func (f *file) values(mapping *yaml.Node, otherKey string) (values setting.Values, other *yaml.Node) {
	values = setting.Values{}
	if mapping.Kind != yaml.MappingNode {
		f.failf(mapping, "expected keys and values, such as %s: ...", otherKey)
		return values, nil
	}
	for pair := range slices.Chunk(mapping.Content, 2) {
		key := pair[0]
		value := resolved(pair[1])
		at := slices.IndexFunc(Settings, func(s setting.Spec) bool {
			return key.Value == s.Name || key.Value == s.Alias && s.Alias != ""
		})
		switch {
		case key.Value == otherKey && other == nil:
			other = value
		case key.Value == otherKey, at >= 0 && values.Has(Settings[at].Name):
			f.failf(key, "%s is given twice", key.Value)
		case key.Tag == "!!merge":
			f.failf(key, "<< is not read; put the keys that links share outside the list")
		case at < 0:
			f.failf(key, "unknown key %q; the keys are the names of the proxy's flags", key.Value)
		default:
			values[Settings[at].Name] = setting.Value{Texts: f.texts(Settings[at], value), Line: key.Line}
		}
	}
	return values, other
}

// texts takes a value as it is written, so that 060 or 4.10 is not first made a number.
func (f *file) texts(spec setting.Spec, value *yaml.Node) []string {
	items := []*yaml.Node{value}
	isAddress := slices.Contains(addressSettings, spec.Name)
	if value.Kind == yaml.SequenceNode && (spec.Kind == setting.List || isAddress) {
		items = value.Content
	}
	var texts []string
	for _, item := range items {
		if item = resolved(item); item.Kind != yaml.ScalarNode || item.Tag == "!!null" {
			f.failf(item, "%s needs a value, such as a word or a number", spec.Name)
		}
		texts = append(texts, item.Value)
	}
	if len(texts) == 0 {
		f.failf(value, "%s has an empty list; leave the key out, or fill it", spec.Name)
	}
	joined := strings.Join(texts, ",")
	if spec.Kind == setting.List {
		return strings.Split(strings.ReplaceAll(joined, " ", ""), ",")
	}
	return []string{joined}
}
