package gramtest_test

import (
	"fmt"
	"log"
	"testing"

	"github.com/gram/gram"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/lr"
)

var sums = gram.New().
	Token("number", `[0-9]+`).
	Skip(`\s+`).
	NonAssoc("<").Left("+").
	Rule("E").Is("E", "<", "E").Or("E", "+", "E").Or("(", "E", ")").Or("number").
	MustBuild()

func TestSums(t *testing.T) {
	table, err := lr.NewTable(sums)
	if err != nil {
		t.Fatal(err)
	}
	gramtest.NoConflicts(t, table)

	p, err := lr.New(sums)
	if err != nil {
		t.Fatal(err)
	}
	gramtest.Accepts(t, p, "1 < (2 < 3)")
	gramtest.RejectsAt(t, p, "1 < 2 < 3", 6)
	gramtest.TreeEquals(t, p, "1 + 2 < 3", `
		(E (E (E "1") "+" (E "2"))
		   "<"
		   (E "3"))`)
}

// t stands for the *testing.T of a test, and prints its failures.
var t printer

type printer struct{}

func (printer) Helper()                           {}
func (printer) Errorf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

func ExampleTreeEquals() {
	p, err := lr.New(sums)
	if err != nil {
		log.Fatal(err)
	}
	gramtest.TreeEquals(t, p, "1+2+3", `(E (E "1") "+" (E (E "2") "+" (E "3")))`)
	// Output:
	// the tree of "1+2+3" differs:
	//  got: (E (E (E "1") "+" (E "2")) "+" (E "3"))
	// want: (E (E "1") "+" (E (E "2") "+" (E "3")))
	//             ^
}

func ExampleConflicts() {
	g := gram.New().Keywords("if", "else", "go").
		Rule("S").Is("if", "S").Or("if", "S", "else", "S").Or("go").
		MustBuild()
	table, err := lr.NewTable(g)
	if err != nil {
		log.Fatal(err)
	}
	ok := gramtest.Conflicts(t, table,
		`shift/reduce on "else": S → "if" S | S → "if" S "else" S`,
	)
	fmt.Println(ok)
	// Output: true
}

func ExampleSameLanguage() {
	before := gram.New().Keywords("x").Rule("L").Is(gram.List("x", ",")).MustBuild()
	after := gram.New().Keywords("x").Rule("L").Is(gram.Some("x", gram.Opt(","))).MustBuild()
	gramtest.SameLanguage(t, before, after, 6)
	// Output:
	// the languages differ: only the second grammar derives "x" ","
}

func ExampleGenerator() {
	gen, err := gramtest.NewGenerator(sums, gramtest.Seed(7), gramtest.Length(9))
	if err != nil {
		log.Fatal(err)
	}
	for range 3 {
		s, err := gen.Next()
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(s.Text)
	}
	// Output:
	// ( ( 12 < 1 + 12 ) )
	// ( ( ( 39 ) < 9 ) )
	// 68 < ( 43 + 6 )
}

func ExampleGenerator_Cover() {
	gen, err := gramtest.NewGenerator(sums, gramtest.Spell("number", "1"))
	if err != nil {
		log.Fatal(err)
	}
	sentences, err := gen.Cover()
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range sentences {
		fmt.Println(s.Text)
	}
	// Output:
	// ( 1 + 1 + 1 < 1 ) < 1 + 1 + ( 1 + 1 )
}
