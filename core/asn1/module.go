package asn1

import "slices"

type module struct {
	name        token
	automatic   bool             // AUTOMATIC TAGS
	imports     map[string]token // symbol to module name
	definitions map[string]*definition
	inOrder     []*definition
}

// definition is one assignment. It has a typ, a class, a number or a body.
type definition struct {
	name       token
	module     *module
	parameters []token
	governor   *typeExpr // the type or class on the left of "::="
	typ        *typeExpr
	class      *class
	number     *numberExpr
	body       *cursor // an object or an object set
	fault      *Error  // in place of all that, if it is not supported
	tokens     []token
	used       bool // something has referred to it
}

// class is an information object class.
type class struct {
	module *module
	fields []classField
	syntax []syntaxItem // nil without WITH SYNTAX
}

type classField struct {
	name     token
	typ      *typeExpr // nil for a field that holds a type
	optional bool
	fallback *setting // DEFAULT
}

// syntaxItem is a word, a field or an optional group of WITH SYNTAX.
type syntaxItem struct {
	token token
	group []syntaxItem
}

func (c *class) field(name token) classField {
	i := slices.IndexFunc(c.fields, func(f classField) bool { return f.name.text == name.text })
	if i < 0 {
		panic(name.expected("a field of the class"))
	}
	return c.fields[i]
}

// findModules parses each module among the tokens, and passes over what lies between.
func findModules(tokens []token) []*module {
	var modules []*module
	for start, i := 0, 0; i < len(tokens); i++ {
		c := cursor{tokens: tokens[i:]}
		if !c.accept("DEFINITIONS") || !slices.Contains([]string{"::=", "AUTOMATIC", "EXPLICIT", "IMPLICIT", "EXTENSIBILITY"}, c.peek().text) {
			continue
		}
		modules = append(modules, c.module(moduleName(tokens[start:i+1])))
		start = len(tokens) - len(c.tokens)
		i = start - 1
	}
	return modules
}

// moduleName looks back from DEFINITIONS, over any object identifier.
func moduleName(tokens []token) token {
	i := len(tokens) - 2
	if i >= 0 && tokens[i].text == "}" {
		for i >= 0 && tokens[i].text != "{" {
			i--
		}
		i--
	}
	if i < 0 || !tokens[i].isUpper() {
		panic(tokens[len(tokens)-1].errorf("expected the name of a module before DEFINITIONS"))
	}
	return tokens[i]
}

func (c *cursor) module(name token) *module {
	m := &module{name: name, imports: map[string]token{}, definitions: map[string]*definition{}}
	if m.automatic = c.accept("AUTOMATIC"); m.automatic || c.accept("EXPLICIT") || c.accept("IMPLICIT") {
		c.expect("TAGS")
	}
	if t := c.peek(); t.text == "EXTENSIBILITY" {
		panic(t.unsupported("EXTENSIBILITY IMPLIED"))
	}
	c.expect("::=")
	c.expect("BEGIN")
	if c.accept("EXPORTS") {
		c.symbols()
		c.expect(";")
	}
	if c.accept("IMPORTS") {
		c.imports(m)
	}
	for !c.accept("END") {
		before := c.tokens
		d := c.definitionOrFault(m)
		d.tokens = before[:len(before)-len(c.tokens)]
		if m.definitions[d.name.text] != nil {
			panic(d.name.errorf("%s is defined twice in module %s", d.name.text, name.text))
		}
		m.definitions[d.name.text] = d
		m.inOrder = append(m.inOrder, d)
	}
	return m
}

func (c *cursor) symbols() []token {
	var symbols []token
	for c.peek().isWord() && c.peek().text != "FROM" {
		symbols = append(symbols, c.next())
		if c.accept("{") {
			c.expect("}")
		}
		if !c.accept(",") {
			break
		}
	}
	return symbols
}

func (c *cursor) imports(m *module) {
	for !c.accept(";") {
		symbols := c.symbols()
		if !c.accept("FROM") {
			panic(c.peek().expected(`",", "FROM" or ";" in IMPORTS`))
		}
		from := c.take(token.isUpper, "the name of a module")
		if c.peek().text == "{" {
			c.braces()
		}
		for _, symbol := range symbols {
			m.imports[symbol.text] = from
		}
	}
}

func (c *cursor) definition(m *module) *definition {
	d := &definition{name: c.take(token.isWord, `a definition or "END"`), module: m}
	if c.peek().text == "{" {
		d.parameters = c.parameters()
	}
	if c.peek().text != "::=" {
		if !c.peek().isUpper() {
			panic(c.peek().expected(`"::=" after ` + d.name.text))
		}
		d.governor = c.typeExpr()
	}
	c.expect("::=")
	switch {
	case d.governor == nil && d.name.isLower():
		panic(d.name.expected("the name of a type, which starts with a capital"))
	case d.governor == nil && c.accept("CLASS"):
		d.class = c.class(m)
	case d.governor == nil:
		d.typ = c.typeExpr()
	case c.peek().text == "{":
		body := c.braces()
		d.body = &body
	case d.name.isUpper():
		panic(c.peek().expected(`"{" to start the set ` + d.name.text))
	default:
		number := c.numberExpr()
		d.number = &number
	}
	if d.parameters != nil && d.typ == nil {
		panic(d.name.unsupported("a parameterised value, object or class"))
	}
	return d
}

// parameters reads the formal parameters of a type. Their governors say nothing
// that the arguments will not.
func (c *cursor) parameters() []token {
	var names []token
	c.expect("{")
	for more := true; more; more = c.accept(",") {
		name := c.take(token.isWord, "a parameter")
		if c.accept(":") {
			name = c.take(token.isWord, "the name of a parameter")
		}
		names = append(names, name)
	}
	c.expect("}")
	return names
}

func (c *cursor) class(m *module) *class {
	k := &class{module: m}
	c.expect("{")
	for more := true; more; more = c.accept(",") {
		f := classField{name: c.take(token.isField, "a field of the class, such as &id")}
		if holdsValue := f.name.text[1] >= 'a'; holdsValue {
			f.typ = c.typeExpr()
			c.accept("UNIQUE")
		}
		if f.optional = c.accept("OPTIONAL"); !f.optional && c.accept("DEFAULT") {
			fallback := c.setting(f, scope{module: m})
			f.fallback = &fallback
		}
		k.fields = append(k.fields, f)
	}
	c.expect("}")
	if c.accept("WITH") {
		c.expect("SYNTAX")
		c.expect("{")
		k.syntax = c.syntax(k, "}")
	}
	return k
}

func (c *cursor) syntax(k *class, closer string) []syntaxItem {
	c.descend()
	var items []syntaxItem
	for !c.accept(closer) {
		switch t := c.next(); {
		case t.text == "[" && c.peek().isUpper():
			items = append(items, syntaxItem{c.peek(), c.syntax(k, "]")})
		case t.isField():
			items = append(items, syntaxItem{token: k.field(t).name})
		case t.isUpper() && t.text != "END" || t.text == ",":
			items = append(items, syntaxItem{token: t})
		default:
			panic(t.expected(`a word, a field or "` + closer + `" in WITH SYNTAX`))
		}
	}
	c.depth--
	return items
}
