package compat

import (
	"fmt"
	"slices"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
)

// fixedSize returns the size in octets of a string that has one, and 0 for any other.
func fixedSize(t *schema.Type) int {
	bits := int(t.Range().Max) * int(t.Unit())
	if !t.Range().Fixed() || bits%8 != 0 {
		return 0
	}
	return bits / 8
}

// octets writes a string. Only a warning's content may change its size on the way.
func (c *converter) octets(p *place, v core.Value) {
	data := v.Bytes()
	bits := v.BitLen()
	unit := int(p.to.Unit())
	if p.role == schema.RoleContent && bits%unit != 0 {
		if f := c.refuse(RuleContentNotOctets, p, p.nearestCR()); f != nil {
			f.Message = fmt.Sprintf("the content is %d bits, and %s holds whole octets only", bits, c.to)
		}
		return
	}
	if p.role == schema.RoleContent && bits%8 == 0 {
		data = c.pad(p, c.trim(p, data))
		bits = 8 * len(data)
	}
	if bits%unit != 0 || !p.to.Range().Allows(int64(bits/unit)) {
		c.cannotHold(p, v)
		return
	}
	c.b.Bits(data, bits)
	c.noteReshaped(p)
}

// trim cuts the padding off content that comes from a fixed size.
func (c *converter) trim(p *place, content []byte) []byte {
	size := fixedSize(p.from)
	if size == 0 || size == fixedSize(p.to) {
		return content
	}
	pages := cbs.Trim(content)
	if len(pages) == size {
		return content
	}
	if f := c.converted(RuleContentTrimmed, p, p.nearestCR()); f != nil {
		f.Message = fmt.Sprintf("%d octets of zero padding are cut, leaving the %d of the pages",
			size-len(pages), len(pages))
	}
	return pages
}

// pad fills content up to the target's fixed size. That loses nothing only if the
// content is exactly its pages, since their count then tells where it ended.
func (c *converter) pad(p *place, content []byte) []byte {
	size := fixedSize(p.to)
	if len(content) >= size || size > core.MaxPDUSize {
		return content
	}
	padded := func() string { return fmt.Sprintf("%d octets are padded with zeros to %d", len(content), size) }
	if pages, ok := cbs.Size(content); !ok || pages != len(content) {
		c.lose(RuleContentPadded, p, p.nearestCR(), func() (string, string) {
			return padded() + ", and they are not whole pages of CB Data", "their length is lost"
		})
	} else if f := c.converted(RuleContentPadded, p, p.nearestCR()); f != nil {
		f.Message = padded()
	}
	return slices.Concat(content, make([]byte, size-len(content)))
}

// meaningOfContent returns content of type t without the padding that a fixed size has given it.
func meaningOfContent(t *schema.Type, content []byte) []byte {
	if len(content) == cbs.MaxSize || fixedSize(t) > 0 {
		return cbs.Trim(content)
	}
	return content
}
