package core

import (
	"strconv"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// extensionPrefix and its index name what follows an extension marker and is
// unknown to the version. pycrate's JSON has the same names.
const extensionPrefix = "_ext_"

// memberName names the field, alternative, enumerated value or IE of t that has the given key.
func memberName(t *schema.Type, key int) string {
	if t.Kind() == schema.Container {
		if i := t.IndexOfIE(uint16(key)); i >= 0 {
			return t.MemberName(i)
		}
		return "IE-" + strconv.Itoa(key)
	}
	if key < t.Len() {
		return t.MemberName(key)
	}
	return extensionPrefix + strconv.Itoa(key-t.Root())
}

// Name returns the name of a field, alternative, IE or message. An unknown IE is
// named like "IE-40000". A list entry has no name.
func (v Value) Name() string {
	switch {
	case !v.Exists() || v.parent.Kind() == schema.List:
		return ""
	case v.parent == nil:
		return v.pdu.Name()
	}
	return memberName(v.parent, v.Key())
}

// appendStep extends a path by one value within parent. Containers are left out,
// as the names of their IEs say enough.
func appendStep(path []byte, parent, child *schema.Type, key, index int) []byte {
	switch {
	case parent.Kind() == schema.List:
		return append(strconv.AppendInt(append(path, '['), int64(index), 10), ']')
	case child.Kind() == schema.Container && parent.Kind() != schema.Container:
		return path
	}
	return append(append(path, '.'), memberName(parent, key)...)
}

// Path returns the place of v in its PDU, such as "Kill.Service-Areas-List[0].lac".
func (v Value) Path() string {
	if !v.Exists() {
		return ""
	}
	return v.pdu.pathOf(v.at)
}

func (p *PDU) pathOf(at uint32) string {
	path := append(make([]byte, 0, 128), p.Name()...)
	for outer, t := uint32(0), p.message; outer < at && int(at) < len(p.nodes); {
		inner, index := outer+1, 0
		for ; inner+p.nodes[inner].size <= at; index++ {
			inner += p.nodes[inner].size
		}
		child := childType(t, p.nodes[inner].key)
		path = appendStep(path, t, child, int(p.nodes[inner].key), index)
		outer, t = inner, child
	}
	return string(path)
}

// Get returns the value at a path below v, such as "Service-Areas-List[0].lac".
// Names are the version's own, in any letter case, and entries count from 0. An
// IE is named as if it were a field of the sequence that holds its container.
func (v Value) Get(path string) Value {
	for step := range strings.SplitSeq(strings.ReplaceAll(path, "[", ".["), ".") {
		switch {
		case step == "":
		case step[0] == '[' && strings.HasSuffix(step, "]"):
			v = v.entry(step[1 : len(step)-1])
		default:
			v = v.named(step)
		}
	}
	return v
}

func (v Value) entry(digits string) Value {
	if want, err := strconv.Atoi(digits); err == nil && want < v.Len() {
		for i, entry := range v.All() {
			if i == want {
				return entry
			}
		}
	}
	return Value{}
}

func (v Value) named(name string) Value {
	if v.Kind() == schema.List {
		return Value{}
	}
	for _, child := range v.All() {
		if strings.EqualFold(child.Name(), name) {
			return child
		}
		if child.Kind() == schema.Container {
			if ie := child.named(name); ie.Exists() {
				return ie
			}
		}
	}
	return Value{}
}
