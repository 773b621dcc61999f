package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// comparison walks two versions side by side. It asks for the same names, too.
type comparison struct {
	messages, types int
	differences     []string
	isSetup         bool // the message in hand may lack IEs
}

func compare(ours, published *schema.Version) *comparison {
	c := new(comparison)
	protocol := ours.Protocol()
	for _, theirs := range published.Procedures() {
		own, has := ours.Procedure(theirs.Code)
		if !has && protocol.Purpose(theirs) == schema.ForOthers {
			continue
		}
		c.require(theirs.Name, fmt.Sprint(own.Name, " ", own.Criticality), fmt.Sprint(theirs.Name, " ", theirs.Criticality))
		c.isSetup = protocol.Purpose(theirs) == schema.ForSetup
		for kind, message := range theirs.Messages {
			if message == own.Messages[kind] || (c.isSetup && schema.MessageKind(kind) != schema.Initiating) {
				continue
			}
			c.messages++
			c.require(theirs.Name, own.Messages[kind].Name(), message.Name())
			c.compareTypes(message.Name(), own.Messages[kind], message)
		}
	}
	for _, own := range ours.Procedures() {
		if _, has := published.Procedure(own.Code); !has {
			c.require(own.Name, fmt.Sprint("code ", own.Code), "none")
		}
	}
	return c
}

func (c *comparison) require(path, ours, theirs string) bool {
	if ours != theirs {
		c.differences = append(c.differences, fmt.Sprintf("%s: ours is %q, and the module's %q", path, ours, theirs))
	}
	return ours == theirs
}

// outline describes a type without its members.
func outline(t *schema.Type) string {
	if t == nil {
		return "none"
	}
	return fmt.Sprint(t.Kind(), " ", t.Range(), " ", t.Form(), " extensible=", t.Extensible(), " single=", t.Single(), " ", t.ValueKey())
}

func describe(members []schema.Member, root int) string {
	var words []string
	for _, m := range members {
		words = append(words, fmt.Sprint(m.Name, "/", m.ID, "/", m.Criticality, "/", m.Presence))
	}
	return strings.Join(slices.Insert(words, min(root, len(words)), "..."), " ")
}

func membersOf(t *schema.Type) (members []schema.Member) {
	for i := range t.Len() {
		members = append(members, t.Member(i))
	}
	return members
}

func (c *comparison) compareTypes(path string, ours, theirs *schema.Type) {
	if !c.require(path, outline(ours), outline(theirs)) || ours == nil {
		return
	}
	c.types++
	if ours.Kind() == schema.List {
		c.compareTypes(path+"[]", ours.Child(0), theirs.Child(0))
		return
	}
	own, published := membersOf(ours), membersOf(theirs)
	if c.isSetup && ours.Kind() == schema.Container {
		published = slices.DeleteFunc(published, func(m schema.Member) bool { return ours.IndexOfIE(m.ID) < 0 })
	}
	if !c.require(path, describe(own, ours.Root()), describe(published, theirs.Root())) {
		return
	}
	for i, m := range own {
		c.compareTypes(path+"."+m.Name, m.Type, published[i].Type)
	}
}
