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
	if bits := int(t.Range().Max) * int(t.Unit()); t.Range().Fixed() && bits%8 == 0 {
		return bits / 8
	}
	return 0
}

func (c *converter) octets(s *site, v core.Value) {
	data, bits, unit := v.Bytes(), v.BitLen(), int(s.to.Unit())
	if s.role == schema.RoleContent && bits%unit != 0 {
		c.refuse(ruleContentBits, s, s.nearestCR(), func() string {
			return fmt.Sprintf("the content is %d bits, and %s holds whole octets only", bits, c.to)
		})
		return
	}
	if s.role == schema.RoleContent && bits%8 == 0 {
		data = c.resize(s, data)
		bits = 8 * len(data)
	}
	if bits%unit != 0 || !s.to.Range().Allows(int64(bits/unit)) {
		c.cannotHold(s, v)
		return
	}
	c.b.Bits(data, bits)
	c.noteReshaped(s)
}

// resize pads content for a fixed size, or trims content that comes from one.
func (c *converter) resize(s *site, content []byte) []byte {
	from, to := fixedSize(s.from), fixedSize(s.to)
	if from > 0 && from != to {
		if pages := cbs.Trim(content); len(pages) < from {
			c.converted(ruleContentTrimmed, s, s.nearestCR(), func() string {
				return fmt.Sprintf("%d octets of zero padding are cut, leaving the %d of the pages", from-len(pages), len(pages))
			})
			content = pages
		}
	}
	if len(content) >= to || to > core.MaxPDUSize {
		return content
	}
	padded := func() string { return fmt.Sprintf("%d octets are padded with zeros to %d", len(content), to) }
	if size, ok := cbs.Size(content); ok && size == len(content) {
		c.converted(ruleContentPadded, s, s.nearestCR(), padded)
	} else {
		c.lose(ruleContentPadded, s, s.nearestCR(), func() string { return padded() + "; they are not whole pages of CB Data, so their length is lost" })
	}
	return slices.Concat(content, make([]byte, to-len(content)))
}

// meaningOfContent returns content of type t without the padding that a fixed size has given it.
func meaningOfContent(t *schema.Type, content []byte) []byte {
	if len(content) == cbs.MaxSize || fixedSize(t) > 0 {
		return cbs.Trim(content)
	}
	return content
}
