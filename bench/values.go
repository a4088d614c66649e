package main

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/gram/gram/bench/jsonast"
	"github.com/gram/gram/bench/jsonyacc"
	"github.com/gram/gram/bench/participleql"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/internal/examples/query"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// A valuesRow compares one way from text to Go values with a peer's.
type valuesRow struct {
	work       string
	target     target
	inputs     []string
	peer, ours func(src string) any
}

func benchValues(b *bench) error {
	rows, missing := valuesRows()
	for _, r := range rows {
		if !strings.Contains(r.work, b.filter) {
			continue
		}
		var ratios series
		for _, src := range r.inputs {
			if !alike(reflect.ValueOf(r.peer(src)), reflect.ValueOf(r.ours(src))) {
				return fmt.Errorf("%s: the values differ from the peer's", r.work)
			}
			times := b.race(func() { r.peer(src) }, func() { r.ours(src) })
			b.log.Printf("%s, %d bytes: peer %v, gram %v", r.work, len(src), times[0], times[1])
			ratios = append(ratios, times[0].over(times[1]))
		}
		b.row(r.work, geometricMean(ratios), "×", r.target)
	}
	return missing
}

// valuesRows returns the rows that can be run, and why any others cannot.
func valuesRows() ([]valuesRow, error) {
	var files []string
	for _, name := range jsonFiles {
		src, err := readJSON(name)
		if err != nil {
			return graphQLRows(), err
		}
		files = append(files, src)
	}
	return append(graphQLRows(), jsonValuesRows(files)...), nil
}

const shortQuery = `query { user(id: 42) { name friends { id } }}`

// longQuery returns a document of 100 KB, with every kind of node.
func longQuery() string {
	const definitions = `# The first page of a shop's products.
query Products%[1]d($first: Int = %[1]d, $tags: [String!]!, $withPrice: Boolean!) {
  shop(name: "shop %[1]d") {
    id
    page: products(first: $first, order: NEWEST, filter: {tags: $tags, rating: [3.5, 5], sold: false, maker: null}) {
      edges {
        cursor
        node {
          ...Product%[1]d
          ... on Book { isbn authors { name } }
        }
      }
      pageInfo { hasNextPage endCursor }
    }
  }
}

fragment Product%[1]d on Product {
  id
  title
  price @include(if: $withPrice) { amount currency }
}

`
	var b strings.Builder
	for i := 0; b.Len() < 100_000; i++ {
		fmt.Fprintf(&b, definitions, i)
	}
	return b.String()
}

func graphQLRows() []valuesRow {
	variants := []eval.DecodeOption{
		eval.VariantsByName[query.Definition](&query.Operation{}, &query.Fragment{}),
		eval.VariantsByName[query.Selection](&query.Field{}, &query.Spread{}, &query.Inline{}),
		eval.VariantsByName[query.Value](query.Integer{}, query.Float{}, query.String{}, query.Boolean{},
			query.Null{}, query.Enum{}, query.Variable{}, query.List{}, query.Object{}),
	}
	peer := func(src string) any { return must(participleql.Parser.ParseString("", src)) }
	decode := func(src string) any {
		doc := new(query.Document)
		return must(doc, eval.Decode(must(query.Parser.ParseString(src)).Root(), doc, variants...))
	}
	decoder := func(src string) any { return new(must(query.Decoder.ParseString(query.Parser, src))) }
	short, long := []string{shortQuery}, []string{longQuery()}
	return []valuesRow{
		{"a 45-byte GraphQL query, `ParseString` then `eval.Decode`, against participle", atLeast(8), short, peer, decode},
		{"a 45-byte GraphQL query, a `Decoder`, against participle", target{}, short, peer, decoder},
		{"a 100 KB GraphQL document, `ParseString` then `eval.Decode`, against participle", atLeast(15), long, peer, decode},
		{"a 100 KB GraphQL document, a `Decoder`, against participle", target{}, long, peer, decoder},
	}
}

func jsonValuesRows(files []string) []valuesRow {
	type (
		value  = jsonyacc.Value
		object = jsonyacc.ObjectValue
		member = jsonyacc.MemberValue
		array  = jsonyacc.ArrayValue
		null   = jsonyacc.NullValue
	)
	g := must(notation.ReadFile("jsonast/json.gram"))
	p, generated := must(lr.New(g)), must(lr.New(jsonast.Grammar()))
	decoder := eval.MustNewDecoder[value](g, eval.Variants(map[string]value{
		"Object": &object{}, "Array": &array{}, "string": "", "number": 0.0, "true": true, "false": false, "null": null{},
	}))
	actions := eval.MustNew[value](g,
		eval.On("Object", func(o object) (value, error) { return &o, nil }),
		eval.On("Member", func(m member) (member, error) { return m, nil }),
		eval.On("Array", func(a array) (value, error) { return &a, nil }),
		eval.On("number", func(x float64) (value, error) { return x, nil }),
		eval.On("true", func(struct{}) (value, error) { return true, nil }),
		eval.On("false", func(struct{}) (value, error) { return false, nil }),
		eval.On("null", func(struct{}) (value, error) { return null{}, nil }),
	)
	byHand := func(src string) any { return jsonyacc.Values(src) }
	return []valuesRow{
		{
			"JSON to structs and slices, a `Decoder`, against recursive descent by hand", atLeast(0.4), files, byHand,
			func(src string) any { return must(decoder.ParseString(p, src)) },
		},
		{
			"JSON to structs and slices, `ParseString` then `Decode`, against the same", atLeast(0.4), files, byHand,
			func(src string) any { return must(decoder.Decode(must(p.ParseString(src)).Root())) },
		},
		{
			"JSON to structs and slices, actions, against the same", atLeast(0.4), files, byHand,
			func(src string) any { return must(actions.ParseString(p, src)) },
		},
		{
			"JSON to its generated syntax tree, against recursive descent by hand to the same types", atLeast(0.7), files,
			func(src string) any { return jsonyacc.AST(src) },
			func(src string) any { return must(jsonast.Decode(must(generated.ParseString(src)))) },
		},
	}
}

// alike is reflect.DeepEqual, but for types of one name that may be from two packages.
// It ignores the fields that only a has, and whether an empty slice is nil.
func alike(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() {
		return a.IsValid() == b.IsValid()
	}
	if a.Kind() != b.Kind() || a.Type().Name() != b.Type().Name() {
		return false
	}
	switch a.Kind() {
	case reflect.Pointer, reflect.Interface:
		return alike(a.Elem(), b.Elem())
	case reflect.Struct:
		for f, v := range b.Fields() {
			if !alike(a.FieldByName(f.Name), v) {
				return false
			}
		}
		return true
	case reflect.Slice:
		for i := range min(a.Len(), b.Len()) {
			if !alike(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return a.Len() == b.Len()
	default:
		return a.Equal(b)
	}
}
