package eval_test

import (
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

var arithmetic = gram.New().
	Token("number", `[0-9]+`).
	Token("name", `[a-z]+`).
	Skip(`\s+`).
	Left("+").Left("/").
	Rule("Expr").
	Is(gram.Field("left", "Expr"), "+", gram.Field("right", "Expr")).As("add").
	Or(gram.Field("left", "Expr"), "/", gram.Field("right", "Expr")).As("div").
	Or("(", "Expr", ")").
	Or("number").
	Or("name").
	MustBuild()

func mustParser(g *gram.Grammar) gram.Parser {
	p, err := lr.New(g)
	if err != nil {
		panic(err)
	}
	return p
}

func Example() {
	p := mustParser(arithmetic)
	calc := eval.MustNew[int](arithmetic,
		eval.On("add", func(x [2]int) (int, error) { return x[0] + x[1], nil }),
		eval.On("div", func(x [2]int) (int, error) {
			if x[1] == 0 {
				return 0, errors.New("division by zero")
			}
			return x[0] / x[1], nil
		}),
		eval.Use("name", func(vars map[string]int, name string) (int, error) { return vars[name], nil }),
	)
	vars := map[string]int{"n": 8}

	fmt.Println(calc.With(vars).ParseString(p, "1 + n/2"))
	fmt.Println(calc.With(vars).ParseString(p, "1 + n/0", gram.Filename("sum")))

	tree, _ := p.ParseString("(n + n) / 4")
	fmt.Println(calc.With(vars).Eval(tree.Root()))
	// Output:
	// 5 <nil>
	// 0 sum:1:5: division by zero
	// 4 <nil>
}

// Each rule may yield a type of its own.
func ExampleOn() {
	g := gram.New().
		Token("number", `-?[0-9.]+`).Token("name", `[a-z]+`).Skip(`\s+`).
		Rule("Path").Is("name", "=", gram.List("Point", "->")).
		Rule("Point").Is("(", "number", ",", "number", ")").
		MustBuild()

	type Point struct{ X, Y float64 }
	type Path struct {
		Name   string
		Points []Point
	}
	paths := eval.MustNew[Path](g,
		eval.On("Point", func(p Point) (Point, error) { return p, nil }),
	)
	fmt.Println(paths.ParseString(mustParser(g), "edge = (0, 0) -> (1.5, -2)"))
	// Output: {edge [{0 0} {1.5 -2}]} <nil>
}

// Records that are given to Do take no memory, however many there are.
func ExampleDo() {
	g := gram.New().
		Token("number", `[0-9]+`).Token("name", `[a-z]+`).Skip(`\s+`).
		Rule("Ledger").Is(gram.Many("Entry")).
		Rule("Entry").Is("name", "number", ";").
		MustBuild()
	p, r := mustParser(g), strings.NewReader("tea 3; jam 4; tea 2;")

	type entry struct {
		Item  string
		Price int
	}
	ledger := eval.MustNew[struct{}](g,
		eval.Do("Entry", func(totals map[string]int, e entry) error {
			totals[e.Item] += e.Price
			return nil
		}),
	)
	totals := map[string]int{}
	_, err := ledger.With(totals).ParseReader(p, r)

	fmt.Println(totals, err)
	// Output: map[jam:4 tea:5] <nil>
}

// An action symbol takes its argument off the top of the semantic stack.
func ExampleUse() {
	g := gram.New().
		Token("name", `[a-z]+`).Skip(`\s+`).
		Rule("Sum").Is("name", gram.Many("+", "name", gram.Action("add"))).
		MustBuild()

	compiler := eval.MustNew[string](g,
		eval.Use("add", func(code *[]string, x [2]string) (string, error) {
			temp := fmt.Sprint("t", len(*code))
			*code = append(*code, temp+" = "+x[0]+" + "+x[1])
			return temp, nil
		}),
	)

	var code []string
	result, err := compiler.With(&code).ParseString(mustParser(g), "a + b + c")
	fmt.Println(strings.Join(code, "; "), "→", result, err)
	// Output: t0 = a + b; t1 = t0 + c → t1 <nil>
}

func ExampleNew() {
	_, err := eval.New[int](arithmetic, eval.Ignore("nmber"))
	_, message, _ := strings.Cut(err.Error(), ": ") // after the file and line
	fmt.Println(message)
	// Output: the grammar has no label, rule or token named "nmber"; did you mean "number"?
}

func ExampleDecode() {
	tree, _ := mustParser(arithmetic).ParseString("1 + n/(2 + 3)")

	type Expr any
	type Binary struct {
		Op          string `gram:",label"`
		Left, Right Expr
	}
	var e Expr
	err := eval.Decode(tree.Root(), &e, eval.Variants(map[string]Expr{
		"add": Binary{}, "div": Binary{}, "number": 0, "name": "",
	}))

	fmt.Println(e, err)
	// Output: {add 1 {div n {add 2 3}}} <nil>
}

func ExampleNewDecoder() {
	g := notation.MustParse("hosts.gram", `
		%token name "[a-z]+"
		%token number "[0-9]+"
		%skip "[ \n]+"
		Hosts = ("host" name:name ports:%list(number, ",") secure:("over" "tls")? ";")*
	`)
	type Host struct {
		Pos    gram.Position
		Name   string
		Ports  []uint16
		Secure bool
	}
	hosts := eval.MustNewDecoder[[]Host](g)
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}

	fmt.Println(hosts.ParseString(p, "host web 80, 8080;\nhost db 5432 over tls;"))
	// Output: [{1:1 web [80 8080] false} {2:1 db [5432] true}] <nil>
}
