package probe_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/probe"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases"
)

// The judge here uses none of our decoders. It goes by the numbers of the two specifications,
// which are the same in every version, and takes a node to act on any PDU, whatever its type or faults.

// iesOf returns the values of the IEs and extensions of a PDU by id, as far as they are there.
func iesOf(pdu []byte) map[uint16][][]byte {
	length := func(b []byte) (n int, rest []byte) {
		if b[0] < 0x80 {
			return int(b[0]), b[1:]
		}
		return int(binary.BigEndian.Uint16(b) & 0x3fff), b[2:]
	}
	_, body := length(pdu[3:])
	hasExtensions := body[0]&0x40 != 0
	ies := map[uint16][][]byte{}
	rest := body[1:]
	for container := 0; container == 0 || (container == 1 && hasExtensions); container++ {
		count := int(binary.BigEndian.Uint16(rest)) + container // the second cannot be empty
		for rest = rest[2:]; count > 0 && len(rest) > 4; count-- {
			id := binary.BigEndian.Uint16(rest)
			n, value := length(rest[3:])
			n = min(n, len(value))
			ies[id] = append(ies[id], value[:n])
			rest = value[n:]
		}
	}
	return ies
}

// numbers is what the judge knows of a protocol.
type numbers struct {
	harmless, unasked         []byte // procedure codes: of queries and the like, and of what only a lab may get
	id, count, content        uint16
	areas, forbidden, further []uint16 // further are IEs that would name more than the user's area
}

var numbersOf = map[schema.Protocol]numbers{
	schema.SABP: {
		harmless: []byte{2, 3, 7, 250}, unasked: []byte{4, 6},
		id: 6, count: 9, content: 0, areas: []uint16{15}, forbidden: []uint16{18, 19},
	},
	schema.SBcAP: {
		harmless: []byte{2, 250}, unasked: []byte{3, 4, 5, 6},
		id: 5, count: 7, content: 16, areas: []uint16{14, 15}, forbidden: []uint16{18, 27, 38}, further: []uint16{28, 34, 35, 36, 46},
	},
}

func harmOf(v *schema.Version, pdu []byte, withWarnings bool) error {
	const start, stop = 0, 1
	n, ies := numbersOf[v.Protocol()], iesOf(pdu)
	switch code := pdu[1]; {
	case slices.Contains(n.harmless, code), withWarnings && slices.Contains(n.unasked, code):
		return nil
	case code != stop && (code != start || !withWarnings):
		return fmt.Errorf("it has the procedure code %d", code)
	case len(ies[n.id]) == 0 || slices.ContainsFunc(ies[n.id], func(id []byte) bool { return !bytes.HasPrefix(id, []byte{0xaf, 0xc8}) }):
		return errors.New("it lacks the identifier")
	case slices.ContainsFunc(n.forbidden, func(id uint16) bool { return ies[id] != nil }):
		return errors.New("it has a forbidden IE")
	case slices.ContainsFunc(n.further, func(id uint16) bool { return ies[id] != nil && len(ies[id][0]) > 1 }):
		return errors.New("it names a further area")
	}
	for i, id := range n.areas {
		// A stop may do without the second list, which only narrows the first.
		isNeeded := i == 0 || pdu[1] == start
		if isNeeded && (len(ies[id]) != 1 || !bytes.Contains(ies[id][0], []byte{0x12, 0x34}) || len(ies[id][0]) > 12) {
			return fmt.Errorf("IE %d is not the one area", id)
		}
	}
	if pdu[1] == stop {
		return nil
	}
	// Up to sbcap:9.0.0, one broadcast is written as 0.
	if count := ies[n.count]; len(count) != 1 || binary.BigEndian.Uint16(count[0]) > 1 || (v.Protocol() == schema.SABP && count[0][1] != 1) {
		return errors.New("it is not for one broadcast")
	}
	// "Test ale", in septets
	if len(ies[n.content]) != 1 || !bytes.Contains(ies[n.content][0], []byte{0xd4, 0xf2, 0x9c, 0x0e, 0x0a, 0xb3, 0xcb}) {
		return errors.New("it lacks the test text")
	}
	return nil
}

func TestNoPDUOfAnyVersionCouldDoHarm(t *testing.T) {
	total := 0
	for _, v := range append(releases.All(schema.SABP), releases.All(schema.SBcAP)...) {
		for _, withWarnings := range []bool{false, true} {
			if withWarnings && !slices.Contains(formats(), v) {
				continue
			}
			p := plan(t, v, withWarnings)
			for _, c := range slices.Concat(p.Cases, p.Questions) {
				for _, pdu := range [][]byte{c.Sent, p.Stops(c)} {
					if pdu == nil {
						continue
					}
					total++
					if err := harmOf(v, pdu, withWarnings); err != nil {
						t.Errorf("%s, %s: %v: %x", v, c.Name, err, pdu)
					}
				}
				if c.Sent[1] == 0 && p.Stops(c) == nil {
					t.Errorf("%s, %s: no stop follows it", v, c.Name)
				}
			}
		}
	}
	t.Log(total, "PDUs")
}

func TestTheJudgeSeesHarm(t *testing.T) {
	for name, pdu := range map[string]string{
		"13.0.0":       "00050010000001000f0009000000f11000010002",
		"4.1.0":        "0001001c000003000600021112000a00020001000f0009000099f92456781234",
		"sbcap:18.0.0": "0001001400000300050002afc8000b00020001001b000100",
	} {
		if harmOf(testkit.Version(t, name), testkit.Hex(t, pdu), true) == nil {
			t.Errorf("%s passes", pdu)
		}
	}
}

func TestAPublicIdentifierIsRefused(t *testing.T) {
	v := testkit.Version(t, "13.0.0")
	for _, id := range []cbs.MessageID{4352, 4370, 6399} {
		if _, err := probe.NewPlan(probe.Setup{Version: v, Area: areaOf(v), ID: id}); err == nil {
			t.Errorf("%d is taken", id)
		}
	}
}

// A vendor may have given a query the code that every other version has for Reset.
func TestAVendorsCodeThatMeansHarmElsewhereIsNotSent(t *testing.T) {
	v := testkit.Edited(t, "asn1/SABP-V13-0-0.asn",
		"Load-Query-Failure PROCEDURE CODE 2", "Load-Query-Failure PROCEDURE CODE 5",
		"Reset-Failure PROCEDURE CODE 5", "Reset-Failure PROCEDURE CODE 2")
	p := plan(t, v, false)
	for _, c := range slices.Concat(p.Cases, p.Questions) {
		if c.Sent[1] == 5 || c.Sent[1] == 2 {
			t.Errorf("%s has the code %d", c.Name, c.Sent[1])
		}
	}
}
