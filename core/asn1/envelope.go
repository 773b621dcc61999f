package asn1

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// procedures returns those of the one PDU, and the definitions that it does not use.
// It resolves those too, so that no mistake goes unseen.
func (r *resolver) procedures() ([]schema.Procedure, map[string]string) {
	pdu := r.findPDU()
	r.checkShape(pdu)
	// The search for the PDU has looked into other types too.
	clear(r.types)
	clear(r.sets)
	for d := range r.definitions {
		d.used = d == pdu
	}
	procedures := r.namedType(pdu, pdu.name, nil).pdu
	unused := r.unused()
	for d := range r.definitions {
		_ = tolerate(func() { // no message uses it, so it need not be supported
			if d.body != nil {
				r.namedSet(d.name, scope{module: d.module})
			} else if d.typ != nil && d.parameters == nil {
				r.namedType(d, d.name, nil)
			}
		})
	}
	return procedures, unused
}

// unused returns the text of each definition that nothing has referred to, without its layout and comments.
func (r *resolver) unused() map[string]string {
	texts := map[string]string{}
	for d := range r.definitions {
		if d.used {
			continue
		}
		var text strings.Builder
		for _, t := range d.tokens {
			text.WriteString(t.text + " ")
		}
		texts[d.name.text] = text.String()
	}
	return texts
}

func (r *resolver) definitions(yield func(*definition) bool) {
	for _, m := range r.modules {
		for _, d := range m.inOrder {
			if !yield(d) {
				return
			}
		}
	}
}

// findPDU returns the CHOICE whose first alternative is a kind of message.
func (r *resolver) findPDU() *definition {
	var pdus []*definition
	var homes []*module // of each
	for d := range r.definitions {
		isChoice := d.typ != nil && d.parameters == nil && d.typ.kind == schema.Choice && len(d.typ.members) > 0
		if isChoice && r.messageKind(d.typ.members[0].typ, d.module) != nil {
			pdus = append(pdus, d)
			homes = append(homes, d.module)
		}
	}
	if len(pdus) > 1 {
		second := pdus[1].name
		panic(second.errorf("%s is a second PDU, after %s: %s", second.text, pdus[0].name.text, chooseAmong(homes)))
	}
	if len(pdus) == 1 {
		return pdus[0]
	}
	// A fault in some definition may be why there is none.
	for d := range r.definitions {
		if d.fault != nil {
			panic(d.fault)
		}
		if d.typ != nil && d.parameters == nil {
			r.namedType(d, d.name, nil)
		}
	}
	panic(r.modules[0].name.errorf("no PDU found: expected a CHOICE of initiating message, successful outcome and " +
		"unsuccessful outcome in one of the modules; if there are more files, give their folder"))
}

// messageKind returns the SEQUENCE that e is or names, if that starts with a procedure code
// and ends with an open type. Otherwise it returns nil.
func (r *resolver) messageKind(e *typeExpr, m *module) (sequence *typeExpr) {
	_ = tolerate(func() { // what is not supported is no kind of message
		for hops := 0; e.kind == schema.Opaque && e.field.text == "" && e.arguments == nil && hops < maxDepth; hops++ {
			d := r.lookup(e.token, m)
			if d.typ == nil {
				return
			}
			e, m = d.typ, d.module
		}
		if e.kind != schema.Sequence || len(e.members) < 2 || e.members[len(e.members)-1].typ.table == nil {
			return
		}
		if key := r.resolve(e.members[0].typ, scope{module: m}).typ; key.Range() != ieIDs && key.Kind() == schema.Integer {
			sequence = e
		}
	})
	return sequence
}

// checkShape refuses a PDU whose header is not the three octets that the codec reads.
func (r *resolver) checkShape(pdu *definition) {
	refuse := func(format string, args ...any) {
		err := pdu.name.errorf("%s is a PDU of another shape, which is not supported: %s. Expected a CHOICE of three "+
			"kinds of message and an extension marker, each a SEQUENCE {procedureCode, criticality, value}",
			pdu.name.text, fmt.Sprintf(format, args...))
		err.Err = ErrUnsupported
		panic(err)
	}
	switch e := pdu.typ; {
	case len(e.members) != 3:
		refuse("its CHOICE has %d alternatives", len(e.members))
	case e.root != 3:
		refuse("its CHOICE does not end with an extension marker")
	}
	for _, m := range pdu.typ.members {
		if kind := r.messageKind(m.typ, pdu.module); kind != nil && len(kind.members) != 3 {
			refuse("its %s has %d fields", m.name.text, len(kind.members))
		}
	}
}

// envelope reads the procedures out of the CHOICE at the top of a PDU.
func (r *resolver) envelope(e *typeExpr, parts []resolved) []schema.Procedure {
	if len(parts) != 3 {
		panic(e.token.unsupported("a PDU or procedure within a message"))
	}
	procedures := []schema.Procedure{}
	var objects []*object
	for kind, part := range parts {
		if part.keyed == nil || part.typ != nil {
			panic(e.members[kind].name.errorf("expected SEQUENCE {procedureCode, criticality, value}"))
		}
		checkKind(e.members[kind].name, part.keyed.value)
		for _, o := range part.keyed.objects {
			code, name := r.keyOf(o, part.keyed.key, procedureCodes)
			i := slices.IndexFunc(procedures, func(p schema.Procedure) bool { return p.Code == uint8(code) })
			if i < 0 {
				i, objects = len(procedures), append(objects, o)
				procedures = append(procedures, schema.Procedure{
					Name: cmp.Or(o.name, name, fmt.Sprint("procedure-", code)), Code: uint8(code),
					Criticality: o.criticality(part.keyed.criticality),
				})
			}
			if objects[i] != o {
				panic(o.at.errorf("procedure code %d is also that of %s", code, procedures[i].Name))
			}
			procedures[i].Messages[kind] = r.typeIn(o, part.keyed.value)
		}
	}
	return procedures
}

// checkKind refuses an alternative that is named for one kind of message, and holds another.
// The codec knows a kind by its position, so no comparison would see that.
func checkKind(alternative, holds token) {
	kindOf := func(name string) int {
		return slices.IndexFunc([]schema.MessageKind{schema.Initiating, schema.Successful, schema.Unsuccessful},
			func(k schema.MessageKind) bool { return strings.EqualFold(k.String(), strings.TrimPrefix(name, "&")) })
	}
	if named, held := kindOf(alternative.text), kindOf(holds.text); named >= 0 && held >= 0 && named != held {
		panic(alternative.errorf("the alternative %s holds %s, which is another kind of message", alternative.text, holds.text))
	}
}
