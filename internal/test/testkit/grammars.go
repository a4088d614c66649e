package testkit

import (
	"iter"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/gram/gram"
)

// Builder declares rules written as "E -> E + T | T". A symbol with no rule is a
// literal, "ε" is the empty body, "error" is gram.Error, and blanks are skipped.
func Builder(rules ...string) *gram.Builder {
	b := gram.New().Skip(`\s+`)
	declared := map[string]bool{}
	for _, rule := range rules {
		declared[strings.Fields(rule)[0]] = true
	}
	for _, rule := range rules {
		name, bodies, _ := strings.Cut(rule, " -> ")
		b.Rule(name)
		for text := range strings.SplitSeq(bodies, " | ") {
			var body []any
			for word := range strings.FieldsSeq(text) {
				switch word {
				case "ε":
				case "error":
					body = append(body, gram.Error)
				default:
					if body = append(body, word); !declared[word] {
						declared[word] = true
						b.Literal(word)
					}
				}
			}
			b.Is(body...)
		}
	}
	return b
}

// Grammar builds rules written for [Builder].
func Grammar(rules ...string) *gram.Grammar { return Builder(rules...).MustBuild() }

// Calc returns an ambiguous expression grammar with precedence levels.
func Calc() *gram.Grammar {
	return gram.New().
		Token("number", `[0-9]+(\.[0-9]+)?`).
		Skip(`\s+`).
		Left("+", "-").Left("*", "/").Precedence("neg").Right("^").
		Rule("Expr").
		Is("Expr", "+", "Expr").As("add").
		Or("Expr", "-", "Expr").As("sub").
		Or("Expr", "*", "Expr").As("mul").
		Or("Expr", "/", "Expr").As("div").
		Or("Expr", "^", "Expr").As("pow").
		Or("-", "Expr").Prec("neg").As("neg").
		Or("(", "Expr", ")").As("group").
		Or("number").
		MustBuild()
}

// JSON returns a grammar for RFC 8259 that is both LL(1) and LALR(1).
func JSON() *gram.Grammar {
	return gram.New().
		Token("string", `"([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"`).
		Token("number", `-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?`).
		Keywords("true", "false", "null").
		Skip(`[ \t\r\n]+`).
		Rule("Value").Is(gram.OneOf("Object", "Array", "string", "number", "true", "false", "null")).
		Rule("Object").Is("{", gram.Opt(gram.List("Member", ",")), "}").
		Rule("Member").Is("string", ":", "Value").
		Rule("Array").Is("[", gram.Opt(gram.List("Value", ",")), "]").
		Inline("Value").
		MustBuild()
}

// Rand returns a generator with a fixed seed.
func Rand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// RandomRules returns plain rules over the literals a, b and c, for [Builder].
// They may be ambiguous, cyclic or useless, but the start derives something.
func RandomRules(r *rand.Rand) []string {
	for {
		names := []string{"S", "A", "B", "C"}[:1+r.IntN(4)]
		symbols := slices.Concat(names, []string{"a", "b", "c", "a", "b"})
		var rules []string
		for _, name := range names {
			bodies := make([]string, 1+r.IntN(3))
			for i := range bodies {
				body := []string{"ε"}
				for range r.IntN(4) {
					body = append(body, symbols[r.IntN(len(symbols))])
				}
				bodies[i] = strings.Join(body[min(1, len(body)-1):], " ")
			}
			rules = append(rules, name+" -> "+strings.Join(bodies, " | "))
		}
		if _, err := Builder(rules...).Build(); err == nil {
			return rules
		}
	}
}

// RandomGrammar returns a grammar over the literals a, b, c and d that uses the
// operators, fields, labels, Inline and Collapse.
func RandomGrammar(r *rand.Rand) *gram.Grammar {
	for {
		names := []string{"S", "A", "B"}[:1+r.IntN(3)]
		b := gram.New().Skip(`\s+`).Keywords("a", "b", "c", "d")
		for _, name := range names {
			b.Rule(name)
			for range 1 + r.IntN(2) {
				if b.Is(randomItems(r, names, r.IntN(4), 2)...); r.IntN(4) == 0 {
					b.As("l" + name)
				}
			}
			switch r.IntN(4) {
			case 0:
				b.Inline(name)
			case 1:
				b.Collapse(name)
			}
		}
		if g, err := b.Build(); err == nil {
			return g
		}
	}
}

func randomItems(r *rand.Rand, rules []string, n, depth int) []any {
	items := make([]any, n)
	for i := range items {
		if depth == 0 || r.IntN(3) > 0 {
			symbols := slices.Concat(rules, []string{"a", "b", "c", "d"})
			items[i] = symbols[r.IntN(len(symbols))]
			continue
		}
		inner := randomItems(r, rules, 2, depth-1)
		some := inner[:1+r.IntN(2)]
		choices := []gram.Item{
			gram.Opt(some...), gram.Many(some...), gram.Some(some...), gram.OneOf(inner...),
			gram.List(inner[0], inner[1]), gram.TrailingList(inner[0], inner[1]),
			gram.Field("f", some...), gram.Field("g", some...),
		}
		items[i] = choices[r.IntN(len(choices))]
	}
	return items
}

// Inputs yields every string of up to n of g's terminals, shortest first, as
// their names joined by blanks.
func Inputs(g *gram.Grammar, n int) iter.Seq[string] {
	return func(yield func(string) bool) {
		level := []string{""}
		for length := 0; yieldAll(level, yield) && length < n; length++ {
			var longer []string
			for _, prefix := range level {
				for _, t := range g.Terminals() {
					longer = append(longer, strings.TrimSpace(prefix+" "+t.Name()))
				}
			}
			level = longer
		}
	}
}

func yieldAll(all []string, yield func(string) bool) bool {
	return !slices.ContainsFunc(all, func(s string) bool { return !yield(s) })
}
