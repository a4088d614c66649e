package gram

import (
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/table/conflict"
)

type (
	conflictBox = opaque.Box[*conflict.Conflict]
	groupBox    = opaque.Box[*conflict.Group]
)

// A ConflictKind says what sort of choice a parser cannot make.
type ConflictKind uint8

// The kinds of conflict. LR parsers have the first two, LL parsers the next
// three, and both refuse a cycle.
const (
	ShiftReduce   ConflictKind = iota + 1 // an alternative could end here, or one could go on
	ReduceReduce                          // either of two alternatives could end here
	FirstFirst                            // alternatives of one rule start alike
	FirstFollow                           // a rule could be empty, or start with what follows it
	LeftRecursion                         // a rule can start with itself
	Cycle                                 // a rule can consist of itself alone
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

	conflictBox
}

// State returns the number of the LR state that has the conflict, or false if
// it is not the conflict of an LR table.
func (c Conflict) State() (int, bool) {
	r := opaque.Open(c.conflictBox)
	if r == nil || r.Table == nil {
		return 0, false
	}
	return int(r.State), true
}

// String describes the conflict in one line. [ConflictError.Groups] explains it.
func (c Conflict) String() string {
	if r := opaque.Open(c.conflictBox); r != nil {
		return r.String()
	}
	return "conflict"
}

// A ConflictError reports the conflicts that keep a parser from being built.
// To explain those of a table, make one: ConflictError{Conflicts: t.Conflicts()}.
type ConflictError struct {
	Conflicts []Conflict
}

// Error explains the first few causes in full, with an example and a fix, and
// the next few in a line each.
func (e *ConflictError) Error() string {
	var groups []*conflict.Group
	for _, g := range e.Groups() {
		groups = append(groups, opaque.Open(g.groupBox))
	}
	if len(groups) == 0 {
		return "the grammar has conflicts"
	}
	return conflict.Report(groups)
}

// Groups sorts the conflicts by cause, in the order of the first conflict of
// each. Zero Conflicts are left out.
func (e *ConflictError) Groups() []ConflictGroup {
	if e == nil {
		return nil
	}
	var groups []ConflictGroup
	var members [][]*conflict.Conflict
	index := map[conflict.Cause]int{}
	for _, c := range e.Conflicts {
		r := opaque.Open(c.conflictBox)
		if r == nil {
			continue
		}
		cause := r.Cause()
		i, ok := index[cause]
		if !ok {
			i, index[cause] = len(groups), len(groups)
			groups, members = append(groups, ConflictGroup{}), append(members, nil)
		}
		groups[i].Conflicts, members[i] = append(groups[i].Conflicts, c), append(members[i], r)
	}
	for i := range groups {
		groups[i].groupBox = opaque.New(conflict.NewGroup(members[i]))
	}
	return groups
}

// A ConflictGroup is the conflicts that have one cause, such as those that
// differ only in lookahead, or all those between the operators of one rule. The
// methods of the zero ConflictGroup return "".
type ConflictGroup struct {
	Conflicts []Conflict
	groupBox
}

// Summary says in one line what is wrong.
func (g ConflictGroup) Summary() string { return g.text((*conflict.Group).Summary) }

// Cure says what to change, going by an example of the first conflict.
func (g ConflictGroup) Cure() string { return g.text((*conflict.Group).Fix) }

// String returns the summary, the alternatives with their files and lines, both
// readings of an example, and the fix.
func (g ConflictGroup) String() string { return g.text((*conflict.Group).String) }

func (g ConflictGroup) text(of func(*conflict.Group) string) string {
	if r := opaque.Open(g.groupBox); r != nil {
		return of(r)
	}
	return ""
}
