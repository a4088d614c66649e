package lr

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/gram/gram"
)

// A Method is a way to construct the table. It is an [Option] itself:
//
//	p, err := lr.New(g, lr.LALR)
//
// The zero Method stands for the default, [IELR].
type Method uint8

// The methods, weakest first.
//
// LR0, SLR and LALR see conflicts that the grammar does not have. Where
// precedence or Greedy resolves one of those, the parser rejects input that it
// would accept under IELR or Canonical, or groups it otherwise.
const (
	LR0       Method = iota + 1 // reduces whatever comes next
	SLR                         // reduces on what can follow the rule anywhere
	LALR                        // reduces on what can follow in that state, as yacc does
	IELR                        // parses as Canonical does, with about the states of LALR
	Canonical                   // Knuth's LR(1), with up to hundreds of times the states
)

// String returns the usual name of the method, such as "LALR(1)".
func (m Method) String() string {
	if m < LR0 || m > Canonical {
		return "Method(" + strconv.Itoa(int(m)) + ")"
	}
	return [...]string{LR0: "LR(0)", SLR: "SLR(1)", LALR: "LALR(1)", IELR: "IELR(1)", Canonical: "canonical LR(1)"}[m]
}

func (m Method) apply(c *config) error {
	if m > Canonical {
		return fmt.Errorf("lr: %v is not a method; use LR0, SLR, LALR, IELR or Canonical", m)
	}
	if m != 0 {
		c.method = m
	}
	return nil
}

// Weakest returns the first of LR0, SLR, LALR and IELR under which the table of g
// has no conflicts, or just those that [AllowConflicts] gives. If there is none,
// it returns the error of [New] under IELR; Canonical would have those conflicts
// too. A Method among the options is ignored.
func Weakest(g *gram.Grammar, opts ...Option) (Method, error) {
	for m := LR0; ; m++ {
		_, err := build(g, append(slices.Clip(opts), m))
		if err == nil {
			return m, nil
		}
		if m == IELR {
			return 0, err
		}
	}
}
