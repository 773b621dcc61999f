// Package probe tests how a node takes faulty PDUs, and finds its version by asking.
//
// Every PDU is made from a sound request of a kit, which names the user's area and an
// identifier outside the public range. A guard looks at each once more before it is sent.
package probe

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/forge"
	"github.com/sabpcompat/sabpcompat/releases"
	"github.com/sabpcompat/sabpcompat/sabp"
)

// DefaultID is in the operator-specific range of TS 23.041, which phones drop unless they are set up for it.
const DefaultID cbs.MessageID = 45000

const testText = "Test alert. No action is needed."

// Setup says what is probed, and with what.
type Setup struct {
	Version      *schema.Version // that the node should have
	Area         compose.Area
	ID           cbs.MessageID
	WithWarnings bool
}

// errand is what a sound request asks for.
type errand uint8

const (
	askStatus errand = iota
	askLoad
	stop
	start
	noErrand // of a PDU that is no request
)

// kit makes sound requests.
type kit struct {
	Setup
	serials int
}

// serial gives each request a message code of its own, since an RNC goes by the first twelve bits.
func (k *kit) serial() cbs.SerialNumber {
	const first, codes = 0x400, 0xbff
	k.serials++
	return cbs.SerialNumber(first+k.serials%codes) << 4
}

func (k *kit) errands() []errand {
	if k.WithWarnings {
		return []errand{askStatus, askLoad, stop, start}
	}
	return []errand{askStatus, askLoad, stop}
}

var errNoSuchRequest = errors.New("the protocol has no such request")

func (k *kit) encode(v *schema.Version, e errand, serial cbs.SerialNumber) ([]byte, error) {
	w := compose.Warning{ID: k.ID, Serial: &serial, Areas: []compose.Area{k.Area}, Stop: e == stop}
	areas := []sabp.ServiceArea{k.Area.ServiceArea()}
	switch {
	case e == stop:
		return compose.Encode(v, w)
	case e == start:
		w.Text = new(testText)
		w.Language = "en"
		w.Period = 60
		w.Count = 1
		return compose.Encode(v, w)
	case v.Protocol() != schema.SABP:
		return nil, errNoSuchRequest
	case e == askLoad:
		return sabp.Encode(v, &sabp.LoadQuery{Areas: areas})
	}
	return sabp.Encode(v, &sabp.MessageStatusQuery{MessageID: k.ID, OldSerial: serial, Areas: areas})
}

// request returns nil if the version has no such request.
func (k *kit) request(v *schema.Version, e errand, serial cbs.SerialNumber) *forge.Message {
	if data, err := k.encode(v, e, serial); err == nil {
		return forge.Parse(v, data)
	}
	if v.Evidence() != schema.Supplied {
		return nil
	}
	// A vendor may require IEs of its own, so its request is a built-in one with those added.
	for _, format := range formatsOf(v.Protocol()) {
		data, err := k.encode(format[0], e, serial)
		if m := forge.Parse(v, data); err == nil && m != nil && isSoundIn(v, format[0], data) {
			if (forge.Filler{Protocol: v.Protocol()}).Complete(m) {
				return m
			}
		}
	}
	return nil
}

// isSoundIn reports whether v reads a PDU as it is meant, whatever IEs it misses.
func isSoundIn(v, writer *schema.Version, data []byte) bool {
	checked, err := compat.Check(data, writer, v, compat.Options{Brief: true})
	return err == nil && !slices.ContainsFunc(checked.Findings, func(f compat.Finding) bool {
		return f.Rule != compat.RuleIEMissing && f.Effect.Verdict() != compat.OK
	})
}

// formatsOf returns the built-in versions by wire format, the newest first.
func formatsOf(p schema.Protocol) [][]*schema.Version {
	if known, isKnown := allFormats.Load(p); isKnown {
		return known.([][]*schema.Version)
	}
	formats := compat.Formats(releases.All(p))
	slices.Reverse(formats)
	allFormats.Store(p, formats)
	return formats
}

// allFormats keeps them by protocol, since each is found by comparing schemas.
var allFormats sync.Map

// formatsAmong returns the wire formats of which some versions have one, the oldest first.
func formatsAmong(p schema.Protocol, versions []*schema.Version) (formats [][]*schema.Version) {
	for _, format := range slices.Backward(formatsOf(p)) {
		if slices.Contains(versions, format[0]) {
			formats = append(formats, format)
		}
	}
	return formats
}

// stopOf returns the request that ends a warning of the probe's, and whether the named version has one.
// If not, the node may still be of a later one.
func (k *kit) stopOf(serial cbs.SerialNumber) (data []byte, isOwn bool) {
	if m := k.request(k.Version, stop, serial); m != nil {
		return m.Bytes(), true
	}
	return k.request(formatsOf(k.Version.Protocol())[0][0], stop, serial).Bytes(), false
}

// Check returns an error for a setup with which a probe could not run, or could do harm.
func (s Setup) Check() error {
	if err := compose.Supported(s.Version); err != nil {
		return err
	}
	if s.ID.IsPublicWarning() || s.ID.IsETWS() {
		return fmt.Errorf("%s is an identifier of public warnings, which a probe never uses", s.ID)
	}
	return nil
}
