package report_test

import (
	"fmt"
	"net/netip"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/sbcap"
)

// This file writes S1AP as JSON, by the numbers of TS 36.413. eNodeB n is at address 100+n, and has the cells 0xn01 and up.

func ie(id int, criticality, value string) string {
	return fmt.Sprintf(`{"id":%d,"criticality":%q,"value":%s}`, id, criticality, value)
}

func jsonList[T any](all []T, write func(T) string) string {
	var entries []string
	for _, entry := range all {
		entries = append(entries, write(entry))
	}
	return "[" + strings.Join(entries, ",") + "]"
}

func jsonCell(c sbcap.Cell) string {
	return fmt.Sprintf(`{"pLMNidentity":"00f110","cell-ID":"%08x"}`, c.ID<<4)
}
func jsonTAI(a sbcap.TAI) string { return fmt.Sprintf(`{"pLMNidentity":"00f110","tAC":"%04x"}`, a.TAC) }
func jsonOctets(b []byte) string { return fmt.Sprintf(`"%x"`, b) }

func jsonENB(n int) string {
	return ie(59, "reject", fmt.Sprintf(`{"pLMNidentity":"00f110","eNB-ID":{"macroENB-ID":"%06x"}}`, n<<4))
}

func nameIEs(m *request) []string {
	return []string{ie(111, "reject", fmt.Sprintf(`"%04x"`, uint16(m.MessageID))), ie(112, "reject", fmt.Sprintf(`"%04x"`, uint16(m.Serial)))}
}

func withAreas(ies []string, area *sbcap.WarningArea) []string {
	switch {
	case area == nil:
		return ies
	case len(area.Cells) > 0:
		return append(ies, ie(113, "ignore", `{"cellIDList":`+jsonList(area.Cells, jsonCell)+`}`))
	case len(area.TAIs) > 0:
		return append(ies, ie(113, "ignore", `{"trackingAreaListforWarning":`+jsonList(area.TAIs, jsonTAI)+`}`))
	}
	number := func(e sbcap.EmergencyArea) string { return fmt.Sprintf(`"%06x"`, uint32(e)) }
	return append(ies, ie(113, "ignore", `{"emergencyAreaIDList":`+jsonList(area.EmergencyAreas, number)+`}`))
}

func (t *tape) s1ap(kind schema.MessageKind, code int, criticality string, ies ...string) []byte {
	text := fmt.Sprintf(`{%q:{"procedureCode":%d,"criticality":%q,"value":{"protocolIEs":[%s]}}}`, kind, code, criticality, strings.Join(ies, ","))
	p, err := core.DecodeJSON(testkit.Version(t, "s1ap:17.4.0"), []byte(text))
	testkit.Check(t, err)
	data, err := p.MarshalBinary()
	testkit.Check(t, err)
	return data
}

func (t *tape) onS1(src, dst netip.AddrPort, data []byte) *tape {
	t.put(src, dst, capture.Captured, data)
	t.items[len(t.items)-1].Protocol = schema.S1AP
	return t
}

const s1Port = 36412

func (t *tape) toENB(n int, data []byte) *tape {
	return t.onS1(address(t.node+t.s1Side, s1Port), address(100+n, s1Port), data)
}

func (t *tape) fromENB(n int, data []byte) *tape {
	return t.onS1(address(100+n, s1Port), address(t.node+t.s1Side, s1Port), data)
}

// apart gives the MMEs other addresses on S1 than the CBC has for them.
func (t *tape) apart() *tape {
	t.s1Side = 50
	return t
}

func (t *tape) s1Request(m *request) []byte {
	ies := append(withAreas(nameIEs(m), m.Area), ie(114, "reject", fmt.Sprint(m.RepetitionPeriod)))
	if m.ExtendedPeriod > 0 {
		ies = append(ies, ie(144, "reject", fmt.Sprint(m.ExtendedPeriod)))
	}
	ies = append(ies, ie(115, "reject", fmt.Sprint(m.Broadcasts)))
	if m.Type != nil {
		ies = append(ies, ie(116, "ignore", fmt.Sprintf(`"%04x"`, uint16(*m.Type))))
	}
	ies = append(ies, ie(118, "ignore", fmt.Sprintf(`"%02x"`, uint8(*m.Scheme))), ie(119, "ignore", jsonOctets(m.Content)))
	if m.Concurrent {
		ies = append(ies, ie(142, "reject", `"true"`))
	}
	if len(m.Coordinates) > 0 {
		ies = append(ies, ie(286, "ignore", jsonOctets(m.Coordinates)))
	}
	return t.s1ap(schema.Initiating, 36, "reject", ies...)
}

// ask sends a request to an eNodeB, and leaves it at that.
func (t *tape) ask(n int, options ...option) *tape {
	t.asked = t.request(options...)
	return t.toENB(n, t.s1Request(t.asked))
}

// pass sends a request to an eNodeB, which lists its first cell.
func (t *tape) pass(n int, options ...option) *tape {
	return t.ask(n, options...).lists(n, uint32(n<<8|1))
}

// lists answers the last request.
func (t *tape) lists(n int, codes ...uint32) *tape {
	ies := nameIEs(t.asked)
	if len(codes) > 0 {
		entry := func(c sbcap.Cell) string { return `{"eCGI":` + jsonCell(c) + `}` }
		ies = append(ies, ie(120, "ignore", `{"cellID-Broadcast":`+jsonList(cells(codes...), entry)+`}`))
	}
	return t.fromENB(n, t.s1ap(schema.Successful, 36, "reject", ies...))
}

func (t *tape) tellKill(n int, all bool, options ...option) *tape {
	t.asked = t.request(options...)
	ies := withAreas(nameIEs(t.asked), t.asked.Area)
	if all {
		ies = append(ies, ie(191, "reject", `"true"`))
	}
	return t.toENB(n, t.s1ap(schema.Initiating, 43, "reject", ies...))
}

// killAt sends a stop to an eNodeB, which cancels its first cell.
func (t *tape) killAt(n int, options ...option) *tape {
	return t.tellKill(n, false, options...).cancels(n, uint32(n<<8|1))
}

func (t *tape) cancels(n int, codes ...uint32) *tape {
	ies := nameIEs(t.asked)
	if len(codes) > 0 {
		entry := func(c sbcap.Cell) string { return `{"eCGI":` + jsonCell(c) + `,"numberOfBroadcasts":1}` }
		ies = append(ies, ie(141, "ignore", `{"cellID-Cancelled":`+jsonList(cells(codes...), entry)+`}`))
	}
	return t.fromENB(n, t.s1ap(schema.Successful, 43, "reject", ies...))
}

func (t *tape) setUp(n int, areas ...uint16) *tape {
	entry := func(code uint16) string { return fmt.Sprintf(`{"tAC":"%04x","broadcastPLMNs":["00f110"]}`, code) }
	// IE 128 is one of those that are not built in.
	return t.fromENB(n, t.s1ap(schema.Initiating, 17, "reject", jsonENB(n), ie(64, "reject", jsonList(areas, entry)), ie(128, "reject", `"00"`)))
}

func (t *tape) restarts(n int, area uint16, codes ...uint32) *tape {
	return t.fromENB(n, t.s1ap(schema.Initiating, 49, "ignore",
		ie(182, "reject", jsonList(cells(codes...), jsonCell)), jsonENB(n), ie(188, "reject", jsonList(tais(area), jsonTAI))))
}

func (t *tape) fails(n int, codes ...uint32) *tape {
	return t.fromENB(n, t.s1ap(schema.Initiating, 51, "ignore", ie(222, "reject", jsonList(cells(codes...), jsonCell)), jsonENB(n)))
}

// objects sends an Error Indication, with any IEs in front of its cause.
func (t *tape) objects(n int, ies ...string) *tape {
	return t.fromENB(n, t.s1ap(schema.Initiating, 15, "ignore", append(ies, ie(2, "ignore", `{"protocol":"unspecified"}`))...))
}

// stillUp shows some time later that the link of an eNodeB is up, by an error about a phone.
func (t *tape) stillUp(n int) *tape { return t.later().objects(n, ie(8, "ignore", "7")) }

func (t *tape) later() *tape { return t.wait(10 * time.Second) }
