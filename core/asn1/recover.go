package asn1

import (
	"errors"
	"slices"
)

// A construct that is not supported matters only if a message uses it. The parser
// steps over its definition, and the fault waits there until something refers to it.

// tolerate runs work, and returns its fault if that is an unsupported construct.
func tolerate(work func()) (fault *Error) {
	defer func() {
		r := recover()
		if err, ok := r.(*Error); ok && errors.Is(err, ErrUnsupported) {
			fault = err
		} else if r != nil {
			panic(r)
		}
	}()
	work()
	return nil
}

// definitionOrFault reads a definition. For one that is not supported, it keeps the name and the fault.
func (c *cursor) definitionOrFault(m *module) (d *definition) {
	start := *c
	fault := tolerate(func() { d = c.definition(m) })
	if fault == nil {
		return d
	}
	*c = start
	d = &definition{name: c.peek(), module: m, fault: fault}
	c.tokens = c.tokens[nextDefinition(c.tokens):]
	return d
}

// nextDefinition returns where the second definition among some tokens starts, or where the module ends.
func nextDefinition(tokens []token) int {
	own := -1 // the position of the first "::="
	for i, t := range tokens {
		switch {
		case t.text == "END" || t.text == "":
			return i
		case t.text == "::=" && own < 0:
			own = i
		case t.text == "::=":
			return own + 1 + nameBefore(tokens[own+1:i], tokens[i+1])
		}
	}
	return len(tokens) - 1
}

// nameBefore finds the name of a definition at the end of tokens, which a "::=" and then right follow.
func nameBefore(tokens []token, right token) int {
	i := len(tokens) - 1
	skipBrackets := func() {
		for depth := 0; i > 0 && (depth > 0 || tokens[i].text == "}" || tokens[i].text == ")"); i-- {
			switch tokens[i].text {
			case "}", ")":
				depth++
			case "{", "(":
				depth--
			}
		}
	}
	skipBrackets()
	// A value or a set has its type or class between its name and the "::=".
	isType := right.isUpper() && right.text != "TRUE" && right.text != "FALSE" || right.text == "["
	if !isType && i > 0 {
		if slices.Contains([]string{"STRING", "IDENTIFIER"}, tokens[i].text) {
			i--
		}
		i--
		skipBrackets()
	}
	return max(i, 0)
}
