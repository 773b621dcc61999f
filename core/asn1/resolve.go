package asn1

import (
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// maxSteps bounds the work, which parameterised types could make exponential.
const maxSteps = 500_000

// resolver turns definitions into schema types.
type resolver struct {
	modules []*module
	byName  map[string]*module
	types   map[*definition]resolved
	sets    map[*definition][]*object
	active  []*definition // being resolved, outermost first
	steps   int
}

// resolved is a type, or a part of the PDU's envelope, which has no schema type.
type resolved struct {
	typ     *schema.Type
	keyed   *keyed // for SEQUENCE {id, criticality, value}
	aliases int    // how many references led here
	pdu     []schema.Procedure
}

// scope is where a name is looked up: the parameters in force, then a module.
type scope struct {
	module     *module
	arguments  map[string]argument
	definition string // the name of the one in hand
}

// origin returns the place of a token of the definition in hand.
func (s scope) origin(at token) schema.Origin {
	return schema.Origin{File: at.source.name, Line: at.line(), Module: s.module.name.text, Definition: s.definition}
}

type argument struct {
	set    []*object
	number *numberExpr
	typ    *resolved
}

func newResolver(modules []*module) *resolver {
	r := &resolver{modules: modules, byName: map[string]*module{}, types: map[*definition]resolved{}, sets: map[*definition][]*object{}}
	for _, m := range modules {
		if first := r.byName[m.name.text]; first != nil {
			copies := slices.DeleteFunc(slices.Clone(modules), func(o *module) bool { return o.name.text != m.name.text })
			panic(m.name.errorf("there are %d copies of module %s: %s", len(copies), m.name.text, chooseAmong(copies)))
		}
		r.byName[m.name.text] = m
	}
	return r
}

// chooseAmong tells a user who has given several versions at once which files hold them.
func chooseAmong(modules []*module) string {
	var files []string
	for _, m := range modules {
		if !slices.Contains(files, m.name.source.name) {
			files = append(files, m.name.source.name)
		}
	}
	if len(files) == 1 {
		return "give one version at a time"
	}
	return "give one version at a time, by choosing from " + strings.Join(files, ", ")
}

func (r *resolver) step(at token) {
	if r.steps++; r.steps > maxSteps {
		panic(at.errorf("the definitions expand to more than %d parts", maxSteps))
	}
}

// lookup returns the definition of a name, which must be a supported one.
func (r *resolver) lookup(name token, m *module) *definition {
	d := r.find(name, m)
	if d.fault != nil {
		panic(d.fault)
	}
	d.used = true
	return d
}

// find follows IMPORTS. Specifications do forget to import a name, so one that
// is defined in just one other module is taken from there.
func (r *resolver) find(name token, m *module) *definition {
	r.step(name)
	for range r.modules {
		if d := m.definitions[name.text]; d != nil {
			return d
		}
		from, imported := m.imports[name.text]
		if !imported {
			break
		}
		if m = r.byName[from.text]; m == nil {
			panic(from.errorf("%s is imported from module %s, which is in none of the files; give the folder that holds them all", name.text, from.text))
		}
	}
	var found []*definition
	for _, other := range r.modules {
		r.step(name)
		if d := other.definitions[name.text]; d != nil {
			found = append(found, d)
		}
	}
	if len(found) != 1 {
		panic(name.errorf("%s is not defined or imported in module %s", name.text, m.name.text))
	}
	return found[0]
}

// enter guards against a definition that needs itself. The caller defers leave.
func (r *resolver) enter(d *definition, at token) {
	// A parameterised type may rightly occur within itself, with other arguments.
	if i := slices.Index(r.active, d); i >= 0 && d.parameters == nil {
		var names []string
		for _, link := range r.active[i:] {
			names = append(names, link.name.text)
		}
		panic(at.errorf("cyclic definition: %s -> %s", strings.Join(names, " -> "), d.name.text))
	}
	if len(r.active) >= maxDepth {
		panic(at.errorf("%s is cyclic, or nested more than %d deep", d.name.text, maxDepth))
	}
	r.active = append(r.active, d)
}

func (r *resolver) leave() { r.active = r.active[:len(r.active)-1] }

func (r *resolver) namedType(d *definition, at token, arguments map[string]argument) resolved {
	if known, ok := r.types[d]; ok {
		return known
	}
	r.enter(d, at)
	defer r.leave()
	result := r.resolve(d.typ, scope{d.module, arguments, d.name.text})
	// A contained type keeps its own name, under which JSON has it.
	if result.typ != nil && result.typ.Kind() != schema.Container && !result.typ.Contained() {
		result.typ = result.typ.Named(d.name.text)
	}
	if d.parameters == nil {
		r.types[d] = result
	}
	return result
}

func (r *resolver) reference(e *typeExpr, s scope) resolved {
	if a := s.arguments[e.token.text]; a.typ != nil {
		return *a.typ
	}
	d := r.lookup(e.token, s.module)
	if e.field.text != "" {
		k := r.class(e.token, s)
		if f := k.field(e.field); f.typ != nil {
			r.enter(d, e.token)
			defer r.leave()
			return r.resolve(f.typ, scope{module: k.module})
		}
		panic(e.field.unsupported("an open type outside SEQUENCE {id, criticality, value}"))
	}
	if d.typ == nil {
		panic(e.token.expected("a type"))
	}
	if len(e.arguments) != len(d.parameters) {
		panic(e.token.errorf("expected %d parameters for %s, found %d", len(d.parameters), d.name.text, len(e.arguments)))
	}
	arguments := map[string]argument{}
	for i, a := range e.arguments {
		arguments[d.parameters[i].text] = r.argument(a, s)
	}
	result := r.namedType(d, e.token, arguments)
	result.aliases++
	return result
}

func (r *resolver) argument(a argumentExpr, s scope) argument {
	switch {
	case a.set != nil:
		return argument{set: append([]*object{}, r.set(*a.set, nil, s)...)}
	case a.number != nil:
		n := r.literal(*a.number, s)
		return argument{number: &n}
	}
	t := r.resolve(a.typ, s)
	return argument{typ: &t}
}

func (r *resolver) number(e numberExpr, s scope) int64 { return r.literal(e, s).signed() }

// literal follows a name to its digits.
func (r *resolver) literal(e numberExpr, s scope) numberExpr {
	if e.token.isNumber() {
		return e
	}
	if a := s.arguments[e.token.text]; a.number != nil {
		return *a.number
	}
	d := r.lookup(e.token, s.module)
	if d.number == nil {
		panic(e.token.expected("a number"))
	}
	r.enter(d, e.token)
	defer r.leave()
	return r.literal(*d.number, scope{module: d.module})
}

func (r *resolver) class(name token, s scope) *class {
	d := r.lookup(name, s.module)
	if d.class == nil {
		panic(name.expected("an information object class"))
	}
	return d.class
}
