package core

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"strings"
)

// jsonTree is parsed JSON. Unlike a map it keeps a repeated key, which must be refused
// rather than silently lost. Its nodes lie in the order of the text, and point into it.
type jsonTree struct {
	text  []byte
	nodes []jsonNode
}

type jsonNode struct {
	key, text span  // a string is without its quotes
	size      int32 // nodes in this value, itself included
	kind      jsonKind
}

type span struct{ start, end int32 }

// maxJSONSize keeps a span within 31 bits.
const maxJSONSize = 1 << 30

type jsonKind uint8

const (
	jsonNull jsonKind = iota
	jsonBool
	jsonNumber
	jsonString
	jsonArray
	jsonObject
)

func (k jsonKind) String() string {
	return [...]string{"null", "true or false", "a number", "a string", "an array", "an object"}[k]
}

// jsonValue is one node of a tree. The zero value stands for one that is missing, and reads as null.
type jsonValue struct {
	tree *jsonTree
	at   int
}

func (j jsonValue) node() jsonNode {
	if j.tree == nil {
		return jsonNode{}
	}
	return j.tree.nodes[j.at]
}

func (j jsonValue) kind() jsonKind { return j.node().kind }

// key returns the key of j within an object.
func (j jsonValue) key() []byte { return j.unescape(j.node().key) }

// text returns the text of a string, number or boolean.
func (j jsonValue) text() []byte { return j.unescape(j.node().text) }

func (j jsonValue) unescape(s span) []byte {
	if s.start == s.end {
		return nil
	}
	raw := j.tree.text[s.start:s.end]
	if bytes.IndexByte(raw, '\\') < 0 {
		return raw
	}
	var text string
	_ = json.Unmarshal(j.tree.text[s.start-1:s.end+1], &text) // all of the JSON is valid
	// Package json puts U+FFFD for what is no character, such as half a surrogate pair. That must not pass for text.
	const replacement = "\ufffd"
	written := bytes.Count(raw, []byte(replacement)) + bytes.Count(bytes.ToLower(raw), []byte(`\ufffd`))
	if strings.Count(text, replacement) > written {
		return []byte(strings.ReplaceAll(text, replacement, "\xff"))
	}
	return []byte(text)
}

// items iterates over the values within an array or object.
func (j jsonValue) items() iter.Seq[jsonValue] {
	return func(yield func(jsonValue) bool) {
		end := j.at + int(j.node().size)
		for at := j.at + 1; at < end && yield(jsonValue{j.tree, at}); {
			at += int(j.tree.nodes[at].size)
		}
	}
}

// only returns the value of an object that has the given key and no other.
func (j jsonValue) only(key string) (jsonValue, bool) {
	item := jsonValue{j.tree, j.at + 1}
	isAlone := j.kind() == jsonObject && j.node().size > 1 && item.node().size == j.node().size-1
	return item, isAlone && string(item.key()) == key
}

// String describes j for an error message.
func (j jsonValue) String() string {
	switch j.kind() {
	case jsonString:
		return quoteShort(j.text())
	case jsonNumber, jsonBool:
		return fmt.Sprintf("%.40s", j.text())
	default:
		return j.kind().String()
	}
}

func quoteShort(text []byte) string { return fmt.Sprintf("%.40q", text) }

// parse reuses the memory of t.
func (t *jsonTree) parse(text []byte) (jsonValue, error) {
	if len(text) > maxJSONSize {
		return jsonValue{}, &Error{ErrTooLarge, "", -1, "up to 1 GiB of JSON", "more"}
	}
	// Valid bounds the depth, and Unmarshal places a syntax error exactly.
	if !json.Valid(text) {
		err := json.Unmarshal(text, new(json.RawMessage))
		found := err.Error()
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			found += fmt.Sprintf(" (at character %d)", syntax.Offset)
		}
		return jsonValue{}, &Error{ErrMalformed, "", -1, "JSON", found}
	}
	t.text, t.nodes = text, t.nodes[:0]
	t.scan(t.skip(0), span{})
	if len(t.nodes) > MaxValues {
		return jsonValue{}, &Error{ErrTooLarge, "", -1, expectedFewerValues, "more"}
	}
	return jsonValue{t, 0}, nil
}

// scan adds the value that starts at text[at], and returns where it ends. The text is known to be valid.
func (t *jsonTree) scan(at int, key span) int {
	self := len(t.nodes)
	t.nodes = append(t.nodes, jsonNode{})
	n := jsonNode{key: key}
	switch first := t.text[at]; first {
	case '"':
		n.kind = jsonString
		n.text, at = t.scanString(at)
	case '{':
		n.kind, at = jsonObject, t.scanItems(at+1, true)
	case '[':
		n.kind, at = jsonArray, t.scanItems(at+1, false)
	default:
		n.kind = kindOfWord(first)
		n.text, at = t.scanWord(at)
	}
	n.size = int32(len(t.nodes) - self)
	t.nodes[self] = n
	return at
}

func kindOfWord(first byte) jsonKind {
	switch first {
	case 'n':
		return jsonNull
	case 't', 'f':
		return jsonBool
	}
	return jsonNumber
}

// scanItems gives up once there are too many values.
func (t *jsonTree) scanItems(at int, haveKeys bool) int {
	for len(t.nodes) <= MaxValues {
		if at = t.skip(at); t.text[at] == '}' || t.text[at] == ']' {
			return at + 1
		}
		var key span
		if haveKeys {
			key, at = t.scanString(at)
		}
		at = t.scan(t.skip(at), key)
	}
	return at
}

func (t *jsonTree) scanString(quote int) (text span, next int) {
	at := quote + 1
	for ; t.text[at] != '"'; at++ {
		if t.text[at] == '\\' {
			at++
		}
	}
	return span{int32(quote + 1), int32(at)}, at + 1
}

func (t *jsonTree) scanWord(start int) (text span, next int) {
	at := start
	for at < len(t.text) && t.text[at] > ' ' && strings.IndexByte(",]}", t.text[at]) < 0 {
		at++
	}
	return span{int32(start), int32(at)}, at
}

// skip passes over white space, commas and colons.
func (t *jsonTree) skip(at int) int {
	for t.text[at] <= ' ' || t.text[at] == ',' || t.text[at] == ':' {
		at++
	}
	return at
}
