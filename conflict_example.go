package gram

import (
	"strings"

	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/conflict"
)

// A Counterexample is a sentence for each side of a conflict. In a ShiftReduce
// conflict, side 0 reduces and side 1 shifts.
type Counterexample struct {
	// Inputs are whole sentences of terminals, without the end of input. They
	// agree up to the point of choice and through the lookahead, unless the
	// conflict comes from a table that confuses two different places. In a large
	// grammar only the start of a long lookahead is followed.
	Inputs [2][]Symbol

	// Choice is how many terminals of each input precede the point of choice.
	Choice [2]int

	// Productions are those of the conflict that the sides take there. One is
	// zero if that side accepts the input.
	Productions [2]Production

	// Derivations show how the grammar, as it was written, derives each input.
	Derivations [2]Derivation

	// Ambiguous means that the grammar is proved ambiguous: the inputs are equal.
	// If it is false, the grammar may still be.
	Ambiguous bool
}

// An ExampleOption configures [Conflict.Example].
type ExampleOption struct{ exampleOptionBox }

type exampleOptionBox = opaque.Box[func(budget *int)]

// ExampleBudget sets how many steps may go into looking for an ambiguous
// sentence. The default is 250,000, and more than 10,000,000 counts as that.
// With none, the result is the shortest sentence for each side.
func ExampleBudget(steps int) ExampleOption {
	return ExampleOption{opaque.New(func(budget *int) { *budget = min(steps, conflict.MaxBudget) })}
}

// Example searches for one sentence that can be derived by way of either side of
// the conflict, and failing that returns a sentence for each. Where it can, it
// keeps to what precedence and Greedy have resolved in an LR table, and avoids
// [Error]. It reports false if even the shortest sentences are enormous.
//
// The result is the same on every run. Example is safe for concurrent use.
func (c Conflict) Example(opts ...ExampleOption) (Counterexample, bool) {
	r, budget := opaque.Open(c.conflictBox), conflict.DefaultBudget
	if r == nil {
		return Counterexample{}, false
	}
	for _, opt := range opts {
		if apply := opaque.Open(opt.exampleOptionBox); apply != nil {
			apply(&budget)
		}
	}
	found, ok := r.Example(budget)
	if !ok {
		return Counterexample{}, false
	}
	e := Counterexample{Choice: found.Choice, Ambiguous: found.Ambiguous}
	written := map[*cfg.Alt]Production{}
	for _, p := range (&Grammar{opaque.New(r.BNF.Written())}).Productions() {
		_, prod := p.rep()
		written[prod.Alt] = p
	}
	for i, p := range found.Prods {
		e.Inputs[i], e.Derivations[i] = symbols(r.BNF.Symbols, found.Inputs[i]), derivation(found.Trees[i], written)
		if p != cfg.NoProd {
			e.Productions[i] = Production{opaque.New(cfg.ProdRef{BNF: r.BNF, ID: p})}
		}
	}
	return e, true
}

// A Derivation is a tree of rules over terminals. It has a node for each rule
// applied, Inline and Collapse notwithstanding, and none for operators unless
// they are all that two derivations differ in.
//
// For a transformed grammar it is the derivation in the original, less the
// nodes of Inline rules.
type Derivation struct {
	Symbol   Symbol // a terminal or a rule; zero for an operator
	Operator string // such as `Many(Item)`

	// Production is the alternative applied, one of [Grammar.Productions]. It
	// is zero for a terminal or an operator, and may be if Inline rules are left
	// out.
	Production Production

	Children []Derivation
}

func derivation(t conflict.Tree, written map[*cfg.Alt]Production) Derivation {
	d := Derivation{Symbol: Symbol{opaque.New(t.Symbol)}, Operator: t.Operator, Production: written[t.Alt]}
	for _, child := range t.Children {
		d.Children = append(d.Children, derivation(child, written))
	}
	return d
}

// String returns an S-expression, such as `(Sum (Sum number) "+" number)`.
func (d Derivation) String() string {
	var b strings.Builder
	d.write(&b)
	return b.String()
}

func (d Derivation) write(b *strings.Builder) {
	if d.Symbol.IsTerminal() {
		b.WriteString(d.Symbol.String())
		return
	}
	b.WriteString("(" + d.Symbol.Name() + d.Operator)
	for _, child := range d.Children {
		b.WriteByte(' ')
		child.write(b)
	}
	b.WriteByte(')')
}
