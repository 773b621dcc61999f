package schema_test

import (
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/releases/r99"
	"github.com/sabpcompat/sabpcompat/releases/rel13"
)

// A vendor's variant is a few edits to the version that it follows.
func ExampleVersion_Derive() {
	vendor, err := rel13.V1300().Derive("vendor 2.1", schema.Supplied, schema.CR{
		Title: "A shorter longest period",
		Edits: []schema.Edit{schema.ReplaceType(schema.IntegerType(schema.Between(1, 1024)).Named("Repetition-Period"))},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range []*schema.Version{rel13.V1300(), vendor} {
		ies := v.Message(0, schema.Initiating).Child(0)
		fmt.Println(v, ies.Child(ies.Index("Repetition-Period")))
	}
	// Output:
	// 13.0.0 INTEGER (1..4096)
	// vendor 2.1 INTEGER (1..1024)
}

func TestAnEditThatMatchesNothingIsAnError(t *testing.T) {
	ie := schema.IE(99, "New", schema.NullType())
	for name, edit := range map[string]schema.Edit{
		"zero":      {},
		"type":      schema.ReplaceType(schema.NullType().Named("Nothing")),
		"rename":    schema.Rename("nothing", "something"),
		"presence":  schema.SetPresence("Kill", "Category", schema.Optional),
		"message":   schema.AddIE("Nothing", ie),
		"neighbour": schema.InsertIE("Kill", ie, "Category"),
		"procedure": schema.SetProcedureCriticality("nothing", schema.Reject),
	} {
		if _, err := r99.V340().Derive("x", schema.Supplied, schema.CR{Edits: []schema.Edit{edit}}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestInvalidTypesAreRefused(t *testing.T) {
	null := schema.NullType()
	deep, wide := null, null
	for range 70 {
		deep = schema.ListType(schema.Exactly(1), deep)
	}
	for range 20 {
		wide = schema.SequenceType(schema.Field("a", wide), schema.Field("b", wide))
	}
	for want, message := range map[string]*schema.Type{
		"is empty":       schema.IntegerType(schema.Between(2, 1)),
		"not within":     schema.OctetStringType(schema.Between(-1, 1)),
		"nothing before": schema.ChoiceType(),
		"defined twice":  schema.ContainerType(schema.Between(0, 9), "value", schema.IE(1, "A", null), schema.IE(1, "B", null)),
		"has no type":    schema.SequenceType(schema.Field("a", nil)),
		"nested more":    deep,
		"expands to":     wide,
	} {
		_, err := schema.New(schema.OtherProtocol, "x", schema.Supplied, schema.Procedure{Messages: [3]*schema.Type{message}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAVersionCannotBeChangedFromOutside(t *testing.T) {
	v := r99.V350()
	v.Procedures()[0].Criticality = schema.Notify
	v.History()[0].Edits[0] = schema.Edit{}
	if p, _ := v.Procedure(0); p.Criticality != schema.Ignore || !v.History()[0].Touches(schema.AspectType, "RepetitionNumber0") {
		t.Error("the version was changed")
	}
}

// Every unknown IE has a nil type, so traffic decides whether a caller meets one.
func TestANilTypeHasNothing(t *testing.T) {
	var unknown *schema.Type
	if unknown.Name() != "" || unknown.Range() != (schema.Range{}) || unknown.Root() != 0 || unknown.Extensible() || unknown.Optional(0) ||
		unknown.Member(0).Name != "" || unknown.Child(0) != nil || unknown.Index("a") != -1 || schema.SABP.Role(unknown, 0) != schema.NoRole {
		t.Error("a nil type has something")
	}
}
