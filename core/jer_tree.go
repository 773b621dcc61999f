package core

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
)

// jsonValue is parsed JSON. Unlike a map it keeps a repeated key, which must be
// refused rather than silently lost.
type jsonValue struct {
	kind  jsonKind
	key   string // within an object
	text  string // of a string, number or boolean
	items []jsonValue
}

type jsonKind uint8

const (
	jsonNull jsonKind = iota
	jsonBool
	jsonNumber
	jsonString
	jsonArray
	jsonObject
)

func (k jsonKind) String() string {
	return [...]string{"null", "true or false", "a number", "a string", "an array", "an object"}[k]
}

// String describes j for an error message.
func (j jsonValue) String() string {
	switch j.kind {
	case jsonString:
		return quoteShort(j.text)
	case jsonNumber, jsonBool:
		return fmt.Sprintf("%.40s", j.text)
	default:
		return j.kind.String()
	}
}

func quoteShort(s string) string { return fmt.Sprintf("%.40q", s) }

type jsonParser struct {
	tokens *json.Decoder
	values int
}

func parseJSON(data []byte) (jsonValue, error) {
	// Valid bounds the depth, and Unmarshal places a syntax error exactly.
	if !json.Valid(data) {
		err := json.Unmarshal(data, new(json.RawMessage))
		found := err.Error()
		var syntax *json.SyntaxError
		if errors.As(err, &syntax) {
			found += fmt.Sprintf(" (at character %d)", syntax.Offset)
		}
		return jsonValue{}, &Error{ErrMalformed, "", -1, "JSON", found}
	}
	p := jsonParser{tokens: json.NewDecoder(bytes.NewReader(data))}
	p.tokens.UseNumber()
	return p.value()
}

func (p *jsonParser) value() (jsonValue, error) {
	if p.values++; p.values > MaxValues {
		return jsonValue{}, &Error{ErrTooLarge, "", -1, expectedFewerValues, "more"}
	}
	token, err := p.tokens.Token()
	switch token := token.(type) {
	case bool:
		return jsonValue{kind: jsonBool, text: strconv.FormatBool(token)}, nil
	case json.Number:
		return jsonValue{kind: jsonNumber, text: string(token)}, nil
	case string:
		return jsonValue{kind: jsonString, text: token}, nil
	case json.Delim:
		if token == '{' {
			return p.items(jsonObject)
		}
		return p.items(jsonArray)
	}
	return jsonValue{}, err
}

func (p *jsonParser) items(kind jsonKind) (jsonValue, error) {
	j := jsonValue{kind: kind}
	for p.tokens.More() {
		var key string
		if kind == jsonObject {
			token, err := p.tokens.Token()
			if err != nil {
				return j, err
			}
			key, _ = token.(string)
		}
		item, err := p.value()
		if err != nil {
			return j, err
		}
		item.key = key
		j.items = append(j.items, item)
	}
	_, err := p.tokens.Token()
	return j, err
}
