// Package move carries what a parser recognizes to whatever consumes it, in terms
// of the grammar as it was written.
package move

import "github.com/gram/gram/internal/grammar/cfg"

// A State is an entry of a driver's stack.
type State int32

// A Move is one step of a driver, and what it takes to undo the steps since the
// last shift.
type Move struct {
	Code  Code
	Slot  int32 // of the stack: the one that the move wrote, or else the top
	State State // that Slot held before the move or, for a shift, after it
}

// A Code indexes a driver's table of effects.
type Code int32

// The codes that start every table.
const (
	ShiftCode Code = iota
	IdleCode
)

// NewEffects returns the start of a table.
func NewEffects() []Effect { return []Effect{ShiftCode: {Verb: Shift, Form: Token}, IdleCode: {}} }

// An Effect says what a move means.
type Effect struct {
	Form Form
	Pop  int32    // of a Join
	Kind cfg.Kind // of the node that a Join makes, or cfg.NoKind
	Ops  []*cfg.Op

	Verb Verb
	Prod cfg.ProdID
	Sym  cfg.Sym
	N    int
}

// Shifts reports whether e takes the next token. It then has no Ops.
func (e *Effect) Shifts() bool { return e.Form == Token }

// A Form sums up what an effect does to a tree, so that the usual ones need no
// look at their Ops.
type Form uint8

// The forms.
const (
	Nothing  Form = iota
	Token         // adds the next token
	Join          // joins some values, perhaps under a node
	Collapse      // is a Join that makes no node over just one
	Shaped        // names fields too or joins no value, as the last of Ops says
)

// A Verb is what a trace calls an effect. Those from Replace on come of recovery,
// and reach a sink only through a [Stream]. After Abandon, or in Replace, the tokens
// that were skipped go under an error node together with what the driver gives up.
type Verb uint8

// The verbs.
const (
	Run       Verb = iota // run Ops
	Shift                 // take the next token
	ShiftName             // GLR: take it, a soft keyword, as the token that it falls back on
	Reduce                // LR: reduce by Prod
	Expand                // LL: predict Prod, and perhaps take its first token
	Replace               // LR: put an error for Sym in place of N symbols
	Abandon               // LL: start giving up
	Omit                  // LL: do without Sym
	Forget                // LL: drop Sym from a production that is to be predicted again
	Retry                 // LL: drop N values and predict Sym again
	Resume                // LL: stop giving up
)

// Running returns the effect that runs ops, of which only the last may build.
func Running(ops []*cfg.Op) Effect {
	e := Effect{Ops: ops}
	if len(ops) == 0 || ops[len(ops)-1].Code != cfg.Build {
		return e
	}
	op := ops[len(ops)-1]
	e.Form, e.Pop, e.Kind = Join, int32(op.Pop), op.Kind
	if op.Fields != nil || op.Pop == 0 {
		e.Form = Shaped
	} else if op.Collapse {
		e.Form = Collapse
	}
	return e
}

// A Log lists the effects of moves that are yet to be made.
type Log []Effect

// Add appends e, unless l is nil.
func (l *Log) Add(e Effect) {
	if l != nil {
		*l = append(*l, e)
	}
}
