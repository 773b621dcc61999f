package sbcap

import (
	"encoding/binary"
	"fmt"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/typed"
)

// The formats of the types that several messages have.
var (
	tai = typed.Record(func(c *typed.Codec, t *TAI) {
		typed.Bind(c, 0, &t.PLMN, typed.PLMN)
		typed.Bind(c, 1, &t.TAC, typed.Number[uint16]())
	})
	listedTAIs = typed.List(typed.Wrapped(typed.Format[TAI]{Read: readListedTAI, Write: tai.Write}))
	tai5GS     = typed.Record(func(c *typed.Codec, t *TAI5GS) {
		typed.Bind(c, 0, &t.PLMN, typed.PLMN)
		typed.Bind(c, 1, &t.TAC, typed.Number[uint32]())
	})
	tais5GS = typed.List(tai5GS)

	cell = typed.Record(func(c *typed.Codec, e *Cell) {
		typed.Bind(c, 0, &e.PLMN, typed.PLMN)
		typed.Bind(c, 1, &e.ID, typed.Number[uint32]())
	})
	cells  = typed.List(cell)
	nrCell = typed.Record(func(c *typed.Codec, e *NRCell) {
		typed.Bind(c, 0, &e.PLMN, typed.PLMN)
		typed.Bind(c, 1, &e.ID, typed.Number[uint64]())
	})
	nrCells        = typed.List(nrCell)
	emergencyAreas = typed.List(typed.Number[EmergencyArea]())

	ranNode = typed.Record(func(c *typed.Codec, n *RANNode) {
		typed.Bind(c, 0, &n.GNB, typed.Optional(gnb))
		typed.Bind(c, 1, &n.NgENB, typed.Optional(enb))
	})

	warningArea = typed.Record(func(c *typed.Codec, a *WarningArea) {
		typed.Bind(c, 0, &a.Cells, typed.UnlessEmpty(cells))
		typed.Bind(c, 1, &a.TAIs, typed.UnlessEmpty(typed.List(tai)))
		typed.Bind(c, 2, &a.EmergencyAreas, typed.UnlessEmpty(emergencyAreas))
	})
	warningArea5GS = typed.Record(func(c *typed.Codec, a *WarningArea5GS) {
		typed.Bind(c, 0, &a.Cells, typed.UnlessEmpty(cells))
		typed.Bind(c, 1, &a.NRCells, typed.UnlessEmpty(nrCells))
		typed.Bind(c, 2, &a.TAI, typed.Optional(tai5GS))
		typed.Bind(c, 3, &a.EmergencyAreas, typed.UnlessEmpty(emergencyAreas))
	})

	ieDiagnostics = typed.List(typed.Record(func(c *typed.Codec, d *IEDiagnostic) {
		typed.Bind(c, 0, &d.Criticality, typed.Number[schema.Criticality]())
		typed.Bind(c, 1, &d.ID, typed.Number[uint16]())
		typed.Bind(c, 2, &d.Missing, typed.TypeOfError)
	}))
	diagnostics = typed.Optional(typed.Record(func(c *typed.Codec, d *Diagnostics) {
		typed.Bind(c, 0, &d.ProcedureCode, typed.Optional(typed.Number[uint8]()))
		typed.Bind(c, 1, &d.TriggeringMessage, typed.Optional(typed.Number[schema.MessageKind]()))
		typed.Bind(c, 2, &d.ProcedureCriticality, typed.Optional(typed.Number[schema.Criticality]()))
		typed.Bind(c, 3, &d.IEs, typed.UnlessEmpty(ieDiagnostics))
	}))
)

// readListedTAI leaves the PLMN zero where, as in 8.1.0, there is only a code.
func readListedTAI(v core.Value) TAI {
	if v.Kind().IsString() {
		return TAI{TAC: uint16(v.Int())}
	}
	return tai.Read(v)
}

// In the ID of an eNodeB or gNodeB, the form on the wire is part of the value.
var (
	enb = typed.Format[ENB]{
		Read: func(v core.Value) ENB {
			id := v.At(1).First()
			return ENB{PLMN: typed.PLMN.Read(v.At(0)), Kind: ENBKind(id.Key()), ID: uint32(id.Int())}
		},
		Write: func(b *core.Builder, e ENB) {
			writeNode(b, e.PLMN[:], func() { b.Field(int(e.Kind)).Int(int64(e.ID)) })
		},
	}
	gnb = typed.Format[GNB]{
		Read: func(v core.Value) GNB {
			id := v.At(1).At(0)
			return GNB{PLMN: typed.PLMN.Read(v.At(0)), ID: uint32(id.Int()), Bits: id.BitLen()}
		},
		Write: func(b *core.Builder, g GNB) {
			writeNode(b, g.PLMN[:], func() { writeGNBID(b.Field(0), g) })
		},
	}
)

// writeNode writes a PLMN, and a CHOICE that id fills.
func writeNode(b *core.Builder, plmn []byte, id func()) {
	b.Begin()
	b.Field(0).Bytes(plmn)
	b.Field(1).Begin()
	id()
	b.End()
	b.End()
}

func writeGNBID(b *core.Builder, g GNB) {
	const fewest, most = 22, 32
	if g.Bits < fewest || g.Bits > most || uint64(g.ID)>>g.Bits != 0 {
		b.Refuse("an ID of 22 to 32 bits", fmt.Sprintf("%d in %d bits", g.ID, g.Bits))
		return
	}
	octets := binary.BigEndian.AppendUint32(nil, g.ID<<(most-g.Bits))
	b.Bits(octets[:(g.Bits+7)/8], g.Bits)
}

func count[C any](cell typed.Format[C]) typed.Format[Count[C]] {
	return typed.Record(func(c *typed.Codec, n *Count[C]) {
		typed.Bind(c, 0, &n.Cell, cell)
		typed.Bind(c, 1, &n.Broadcasts, typed.Number[uint16]())
	})
}

func groups[A, C any](area typed.Format[A], cell typed.Format[C]) typed.Format[[]Group[A, C]] {
	return typed.UnlessEmpty(typed.List(typed.Record(func(c *typed.Codec, g *Group[A, C]) {
		typed.Bind(c, 0, &g.Area, area)
		typed.Bind(c, 1, &g.Cells, typed.List(cell))
	})))
}

func coverage[T, C, E any](area typed.Format[T], cell typed.Format[C], other typed.Format[E]) typed.Format[*Coverage[T, C, E]] {
	return typed.Optional(typed.Record(func(c *typed.Codec, all *Coverage[T, C, E]) {
		typed.Bind(c, 0, &all.Cells, typed.UnlessEmpty(typed.List(cell)))
		typed.Bind(c, 1, &all.TAIs, groups(area, cell))
		typed.Bind(c, 2, &all.EmergencyAreas, groups(typed.Number[EmergencyArea](), other))
	}))
}
