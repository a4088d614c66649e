package opprec_test

import (
	"fmt"
	"log"
	"os"

	"github.com/gram/gram"
	"github.com/gram/gram/lr/opprec"
	"github.com/gram/gram/report"
)

var arithmetic = gram.New().
	Token("id", `[a-z]+`).
	Left("-").Left("*").Precedence("neg").
	Rule("E").Is("E", "-", "E").Or("E", "*", "E").Or("-", "E").Prec("neg").Or("(", "E", ")").Or("id").
	MustBuild()

func ExampleNew() {
	p, err := opprec.New(arithmetic)
	if err != nil {
		log.Fatal(err)
	}
	var steps gram.Steps
	tree, err := p.ParseString("-a*b", gram.Trace(steps.Add))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(steps)
	fmt.Println(tree)
	// Output:
	// STACK      INPUT    ACTION
	// $          -a*b $   $end ⋖ prefix "-": shift
	// $ -        a*b $    prefix "-" ⋖ id: shift
	// $ - id     *b $     id ⋗ "*": reduce E → id
	// $ - E      *b $     prefix "-" ⋗ "*": reduce E → "-" E
	// $ E        *b $     $end ⋖ "*": shift
	// $ E *      b $      "*" ⋖ id: shift
	// $ E * id   $        id ⋗ $end: reduce E → id
	// $ E * E    $        "*" ⋗ $end: reduce E → E "*" E
	// $ E        $        accept
	// (E (E "-" (E "a")) "*" (E "b"))
}

func ExampleNewTable() {
	table, err := opprec.NewTable(arithmetic)
	if err != nil {
		log.Fatal(err)
	}
	if err := report.PrecedenceTable(os.Stdout, table); err != nil {
		log.Fatal(err)
	}
	// Output:
	// id  "-"  prefix "-"  "*"  "("  ")"  $end
	// id              ⋗                ⋗         ⋗    ⋗
	// "-"         ⋖   ⋗    ⋖           ⋖    ⋖    ⋗    ⋗
	// prefix "-"  ⋖   ⋗    ⋖           ⋗    ⋖    ⋗    ⋗
	// "*"         ⋖   ⋗    ⋖           ⋗    ⋖    ⋗    ⋗
	// "("         ⋖   ⋖    ⋖           ⋖    ⋖    ≐
	// ")"             ⋗                ⋗         ⋗    ⋗
	// $end        ⋖   ⋖    ⋖           ⋖    ⋖
}
