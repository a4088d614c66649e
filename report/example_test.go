package report_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/lr/opprec"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/report"
)

var (
	nested = notation.MustParse("nested.gram", "S -> ( S ) | ε")
	sum    = notation.MustParse("sum.gram", "E -> E + E | n")
)

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleSets() {
	check(report.Sets(os.Stdout, nested))
	// Output:
	// RULE  NULLABLE  FIRST  FOLLOW
	// S     yes       {"("}  {$end, ")"}
}

func ExampleLLTable() {
	check(report.LLTable(os.Stdout, must(ll.NewTable(nested))))
	// Output:
	// (1)  S → "(" S ")"
	// (2)  S → ε
	//
	// RULE  "("  ")"  $end
	// S     1    2    2
}

func ExampleLRTable() {
	check(report.LRTable(os.Stdout, must(lr.NewTable(sum))))
	// Output:
	// (1)  E → E "+" E
	// (2)  E → "n"
	//
	// STATE  "+"    "n"  $end  E
	// 0             s2         1
	// 1      s3          acc
	// 2      r2          r2
	// 3             s2         4
	// 4      s3/r1       r1
}

func ExamplePrecedenceTable() {
	check(report.PrecedenceTable(os.Stdout, must(opprec.NewTable(sum))))
	// Output:
	//       "+"  "n"  $end
	// "+"   ⋖⋗   ⋖    ⋗
	// "n"   ⋗         ⋗
	// $end  ⋖    ⋖
}

func ExampleItemSets() {
	check(report.ItemSets(os.Stdout, must(lr.NewTable(notation.MustParse("a.gram", "S -> a")))))
	// Output:
	// state 0
	//    S' → • S   {$end}
	// +  S → • "a"  {$end}
	//    on "a"  go to 2
	//    on S    go to 1
	//
	// state 1
	//    S' → S •  {$end}
	//
	// state 2
	//    S → "a" •  {$end}
}

func ExampleTree() {
	check(report.Tree(os.Stdout, must(must(lr.New(nested)).ParseString("(())"))))
	// Output:
	// S
	// ├─ "("
	// ├─ S
	// │  ├─ "("
	// │  ├─ S
	// │  └─ ")"
	// └─ ")"
}

func ExampleHTML() {
	table, err := lr.NewTable(sum, lr.LALR)
	if err != nil {
		log.Fatal(err)
	}
	var page strings.Builder
	if err := report.HTML(&page, sum, report.ForLR(table), report.Title("Sums")); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(page.String(), "one input has two trees"))
	// Output: true
}
