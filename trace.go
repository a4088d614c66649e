package gram

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/gram/gram/internal/base/text"
)

// A Step is one move of a parser, as reported to [Trace].
type Step struct {
	// Stack is the stack before the move, bottom first. Of a deep stack only
	// the top is given, after "…".
	Stack []string

	// Input is the start of the input that is left.
	Input string

	// Action says what the parser does, such as "shift" or "reduce E → T".
	Action string
}

// Steps collects a trace:
//
//	var steps gram.Steps
//	tree, err := p.ParseString(src, gram.Trace(steps.Add))
//	fmt.Print(steps)
type Steps []Step

// Add appends a step.
func (s *Steps) Add(step Step) { *s = append(*s, step) }

// String returns the steps as a table of stack, input and action. Control
// characters are escaped.
func (s Steps) String() string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 3, ' ', 0)
	// Writes to a strings.Builder cannot fail.
	_, _ = fmt.Fprintln(w, "STACK\tINPUT\tACTION")
	for _, step := range s {
		_, _ = fmt.Fprintf(w, "%s\t%s\t%s\n", text.Escape(strings.Join(step.Stack, " ")), text.Escape(step.Input), text.Escape(step.Action))
	}
	_ = w.Flush()
	return b.String()
}
