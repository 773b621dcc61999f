package cbs

import (
	"encoding/hex"
	"fmt"
	"strconv"
)

// SerialNumber tells the messages of one identifier apart (TS 23.041 9.4.1.2.1).
type SerialNumber uint16

// Scope is the area in which a serial number is unique.
type Scope uint8

// The geographical scopes.
const (
	CellImmediate Scope = iota // one cell, shown at once
	PLMNWide
	AreaWide // a location, service or tracking area
	CellWide
)

func (s Scope) String() string {
	return [...]string{"cell-wide, shown at once", "PLMN-wide", "area-wide", "cell-wide"}[s&3]
}

// Scope returns the geographical scope.
func (n SerialNumber) Scope() Scope { return Scope(n >> 14) }

// Code returns the 10-bit message code.
func (n SerialNumber) Code() int { return int(n >> 4 & 0x3ff) }

// Update returns the 4-bit update number.
func (n SerialNumber) Update() int { return int(n & 0xf) }

// String describes n, such as "0x4012 (PLMN-wide, code 1, update 2)".
func (n SerialNumber) String() string {
	code, update := strconv.Itoa(n.Code()), strconv.Itoa(n.Update())
	return inHex(uint16(n)) + " (" + n.Scope().String() + ", code " + code + ", update " + update + ")"
}

func inHex(n uint16) string { return "0x" + hex.EncodeToString([]byte{byte(n >> 8), byte(n)}) }

// MessageID says what kind of message is broadcast (TS 23.041 9.4.1.2.2).
type MessageID uint16

const (
	firstETWS       = 4352
	lastETWS        = 4359
	firstCMAS       = 4370
	firstCMASExtra  = 4383 // the same classes again, in a further language
	firstWEA        = 4396 // pairs of a class and its further language
	geoFencing      = 4400
	firstDeviceETWS = 4412 // for devices with no user interface
	lastDeviceETWS  = 4422
	euInfo          = 6400
	extraLanguage   = ", additional language"
)

var (
	etwsKinds   = []string{"earthquake", "tsunami", "earthquake and tsunami", "test", "other emergency"}
	cmasClasses = []string{
		"CMAS presidential alert, EU-Alert level 1",
		"CMAS extreme alert, EU-Alert level 2", "CMAS extreme alert, EU-Alert level 2",
		"CMAS severe alert, EU-Alert level 3", "CMAS severe alert, EU-Alert level 3", "CMAS severe alert, EU-Alert level 3",
		"CMAS severe alert, EU-Alert level 3", "CMAS severe alert, EU-Alert level 3", "CMAS severe alert, EU-Alert level 3",
		"CMAS Amber alert, EU-Amber", "CMAS required monthly test", "CMAS exercise", "CMAS operator-defined use",
	}
	weaClasses = []string{"CMAS public safety alert, EU-Alert level 4", "CMAS state or local test"}
)

// IsPublicWarning reports whether id is one of those that TS 23.041 keeps for public warnings,
// their tests and EU-Info. Some countries warn under others too.
func (id MessageID) IsPublicWarning() bool { return id >= firstETWS && id <= euInfo }

// IsETWS reports whether id is of the Earthquake and Tsunami Warning System.
func (id MessageID) IsETWS() bool {
	isForPhones := id >= firstETWS && id <= lastETWS
	isForDevices := id >= firstDeviceETWS && id <= lastDeviceETWS
	return isForPhones || isForDevices
}

// Name returns the meaning of a well-known identifier, or "".
func (id MessageID) Name() string {
	switch n := int(id); {
	case n >= firstETWS && n < firstETWS+len(etwsKinds):
		return "ETWS " + etwsKinds[n-firstETWS]
	case n >= firstCMAS && n < firstCMASExtra:
		return cmasClasses[n-firstCMAS]
	case n >= firstCMASExtra && n < firstWEA:
		return cmasClasses[n-firstCMASExtra] + extraLanguage
	case n >= firstWEA && n < geoFencing:
		return weaClasses[(n-firstWEA)/2] + [...]string{"", extraLanguage}[n%2]
	case n == geoFencing:
		return "CMAS geo-fencing trigger"
	case n == euInfo:
		return "EU-Info"
	}
	return ""
}

// String describes id, such as "4353 (0x1101, ETWS tsunami)".
func (id MessageID) String() string {
	text := strconv.Itoa(int(id)) + " (" + inHex(uint16(id))
	if name := id.Name(); name != "" {
		return text + ", " + name + ")"
	}
	return text + ")"
}

// WarningType is the kind of an ETWS warning, and how to announce it (TS 23.041 9.3.24).
type WarningType uint16

// String describes w, such as "0x0380 (tsunami, user alert, popup)".
func (w WarningType) String() string {
	text := fmt.Sprint("reserved type ", int(w>>9))
	if int(w>>9) < len(etwsKinds) {
		text = etwsKinds[w>>9]
	}
	if w&0x100 != 0 {
		text += ", user alert"
	}
	if w&0x80 != 0 {
		text += ", popup"
	}
	return fmt.Sprintf("0x%04x (%s)", uint16(w), text)
}
