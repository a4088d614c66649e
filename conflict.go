package gram

import (
	"strings"

	"github.com/gram/gram/internal/conflict"
	"github.com/gram/gram/internal/opaque"
)

// A ConflictKind says what sort of choice a parser cannot make.
type ConflictKind uint8

// The kinds of conflict. LR parsers have the first two, LL parsers the next
// three, and both refuse a cycle.
const (
	ShiftReduce   = ConflictKind(conflict.ShiftReduce)   // an alternative could end here, or one could go on
	ReduceReduce  = ConflictKind(conflict.ReduceReduce)  // either of two alternatives could end here
	FirstFirst    = ConflictKind(conflict.FirstFirst)    // alternatives of one rule start alike
	FirstFollow   = ConflictKind(conflict.FirstFollow)   // a rule could be empty, or start with what follows it
	LeftRecursion = ConflictKind(conflict.LeftRecursion) // a rule can start with itself
	Cycle         = ConflictKind(conflict.Cycle)         // a rule can consist of itself alone
)

// String returns the usual name of the kind, such as "shift/reduce".
func (k ConflictKind) String() string { return conflict.Kind(k).String() }

// A Conflict is a choice that a parser cannot make.
type Conflict struct {
	Kind ConflictKind

	// Lookahead is the input on which the choice arises: one terminal, or up to
	// k for an LL(k) parser. It is empty for a cycle, and for left recursion
	// that shows in no cell of the table.
	Lookahead []Symbol

	// Productions are those that compete. For ShiftReduce, those that could end
	// come before those that could go on. For Cycle, they are the cycle.
	Productions []Production

	box[*conflict.Conflict]
}

// State returns the number of the LR state that has the conflict, or false if
// it is not the conflict of an LR table.
func (c Conflict) State() (int, bool) {
	r := opaque.Open(c.box)
	if r == nil || r.Table == nil {
		return 0, false
	}
	return int(r.State), true
}

// String describes the conflict in one line.
func (c Conflict) String() string { return c.Kind.String() }

// A ConflictError reports the conflicts that keep a parser from being built.
type ConflictError struct {
	Conflicts []Conflict
}

// Error explains the conflicts.
func (e *ConflictError) Error() string {
	lines := make([]string, len(e.Conflicts))
	for i, c := range e.Conflicts {
		lines[i] = c.String()
	}
	return strings.Join(lines, "\n")
}
