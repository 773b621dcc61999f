package sabp

import (
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/typed"
)

// The formats of the types that several messages have.
var (
	area = typed.Record(func(c *typed.Codec, a *ServiceArea) {
		typed.Bind(c, 0, &a.PLMN, typed.PLMN)
		typed.Bind(c, c.Position("lac", 1), &a.LAC, typed.Number[uint16]())
		typed.Bind(c, c.Position("sac", 2), &a.SAC, typed.Number[uint16]())
	})
	areas  = typed.List(area)
	counts = typed.List(typed.Record(func(c *typed.Codec, e *AreaCount) {
		typed.Bind(c, 0, &e.Area, area)
		typed.Bind(c, 1, &e.Broadcasts, typed.Number[uint16]())
		typed.Bind(c, 2, &e.Info, typed.FromOne[CountInfo]())
	}))
	failures = typed.List(typed.Record(func(c *typed.Codec, e *AreaFailure) {
		typed.Bind(c, 0, &e.Area, area)
		typed.Bind(c, 1, &e.Cause, typed.Number[Cause]())
	}))
	loads = typed.List(typed.Record(func(c *typed.Codec, e *AreaLoad) {
		typed.Bind(c, 0, &e.Area, area)
		typed.Bind(c, 1, &e.Bandwidth, typed.Number[int]())
	}))

	structure = typed.List(typed.Record(func(c *typed.Codec, o *Occurrence) {
		typed.Bind(c, 0, &o.ID, typed.Number[uint16]())
		typed.Bind(c, 1, &o.Repetition, typed.Optional(typed.Number[int]()))
	}))
	ieDiagnostics = typed.List(typed.Record(func(c *typed.Codec, d *IEDiagnostic) {
		typed.Bind(c, 0, &d.Criticality, typed.Number[schema.Criticality]())
		typed.Bind(c, 1, &d.ID, typed.Number[uint16]())
		typed.Bind(c, 2, &d.Repetition, typed.Optional(typed.Number[int]()))
		c.Container(3)
		typed.Bind(c, idStructure, &d.Structure, typed.UnlessEmpty(structure))
		typed.Bind(c, idTypeOfError, &d.Missing, typed.TypeOfError)
	}))
	diagnostics = typed.Optional(typed.Record(func(c *typed.Codec, d *Diagnostics) {
		typed.Bind(c, 0, &d.ProcedureCode, typed.Optional(typed.Number[uint8]()))
		typed.Bind(c, 1, &d.TriggeringMessage, typed.Optional(typed.Number[schema.MessageKind]()))
		typed.Bind(c, 2, &d.ProcedureCriticality, typed.Optional(typed.Number[schema.Criticality]()))
		typed.Bind(c, 3, &d.IEs, typed.UnlessEmpty(ieDiagnostics))
	}))
)
