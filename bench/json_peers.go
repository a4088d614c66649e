package main

import (
	"github.com/alecthomas/participle/v2"
	plexer "github.com/alecthomas/participle/v2/lexer"

	"github.com/gram/gram"
	"github.com/gram/gram/bench/jsonyacc"
	"github.com/gram/gram/eval"
)

const (
	jsonString = `"(?:[^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"`
	jsonNumber = `-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?`
	jsonBlanks = `[ \t\r\n]+`
)

func jsonGrammar() *gram.Grammar { return jsonBuilder().MustBuild() }

func jsonBuilder() *gram.Builder {
	return gram.New().
		Token("string", jsonString).Token("number", jsonNumber).Keywords("true", "false", "null").Skip(jsonBlanks).
		Rule("Value").Is(gram.OneOf("Object", "Array", "string", "number", "true", "false", "null")).
		Rule("Object").Is("{", gram.Opt(gram.List("Member", ",")), "}").
		Rule("Member").Is("string", ":", "Value").
		Rule("Array").Is("[", gram.Opt(gram.List("Value", ",")), "]").
		Inline("Value")
}

type jsonValue struct {
	Object *jsonObject `parser:"  @@"`
	Array  *jsonArray  `parser:"| @@"`
	Scalar *string     `parser:"| @(String | Number | Word)"`
}

type jsonObject struct {
	Members []*jsonMember `parser:"'{' (@@ (',' @@)*)? '}'"`
}

type jsonMember struct {
	Key   string     `parser:"@String ':'"`
	Value *jsonValue `parser:"@@"`
}

type jsonArray struct {
	Elements []*jsonValue `parser:"'[' (@@ (',' @@)*)? ']'"`
}

func participleJSON() *participle.Parser[jsonValue] {
	return participle.MustBuild[jsonValue](participle.Lexer(plexer.MustSimple([]plexer.SimpleRule{
		{Name: "Punct", Pattern: `[{}\[\]:,]`},
		{Name: "whitespace", Pattern: jsonBlanks}, // a lower-case name is dropped by the lexer
		{Name: "String", Pattern: jsonString},
		{Name: "Number", Pattern: jsonNumber},
		{Name: "Word", Pattern: `true|false|null`},
	})))
}

// A census sums up a JSON text, to check that parsers read it alike.
type census struct{ objects, arrays, members, scalars, scalarBytes int }

func (c *census) scalar(size int) { c.scalars, c.scalarBytes = c.scalars+1, c.scalarBytes+size }

func (c *census) gram(tree *gram.Tree) {
	for n := range tree.Root().Descendants() {
		switch n.Name() {
		case "Object":
			c.objects++
		case "Array":
			c.arrays++
		case "Member":
			c.members++
		case "string", "number", "true", "false", "null":
			c.scalar(len(n.Text()))
		}
	}
}

func (c *census) yacc(n *jsonyacc.Node) {
	for ; n != nil; n = n.Next {
		switch c.yacc(n.First); n.Kind {
		case jsonyacc.Object:
			c.objects++
		case jsonyacc.Array:
			c.arrays++
		case jsonyacc.Member:
			c.members++
		default:
			c.scalar(int(n.End - n.Start))
		}
	}
}

func (c *census) participle(v *jsonValue) {
	switch {
	case v.Object != nil:
		c.objects++
		for _, m := range v.Object.Members {
			c.members++
			c.scalar(len(m.Key))
			c.participle(m.Value)
		}
	case v.Array != nil:
		c.arrays++
		for _, e := range v.Array.Elements {
			c.participle(e)
		}
	default:
		c.scalar(len(*v.Scalar))
	}
}

// standard counts what encoding/json decoded, which has lost the text.
func (c *census) standard(v any) {
	switch v := v.(type) {
	case map[string]any:
		c.objects, c.members, c.scalars = c.objects+1, c.members+len(v), c.scalars+len(v)
		for _, e := range v {
			c.standard(e)
		}
	case []any:
		c.arrays++
		for _, e := range v {
			c.standard(e)
		}
	default:
		c.scalars++
	}
}

// visitGram and visitYacc each read the span of every node, in document order.
func visitGram(tree *gram.Tree) (sum int) {
	for n := range tree.Root().Descendants() {
		start, end := n.Span()
		sum += end - start
	}
	return sum
}

func visitYacc(n *jsonyacc.Node) (sum int) {
	for ; n != nil; n = n.Next {
		if sum += int(n.End - n.Start); n.First != nil {
			sum += visitYacc(n.First)
		}
	}
	return sum
}

// scalarCounter returns a function that counts scalars by actions, with no tree.
func scalarCounter(g *gram.Grammar, p gram.Parser) func(src string) int {
	var actions []eval.Action
	for _, token := range []string{"string", "number", "true", "false", "null"} {
		actions = append(actions, eval.Do(token, func(count *int, _ string) error {
			*count++
			return nil
		}))
	}
	counter := eval.MustNew[struct{}](g, actions...)
	return func(src string) (count int) {
		must(counter.With(&count).ParseString(p, src))
		return count
	}
}
