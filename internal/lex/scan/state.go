package scan

// A State is all that changes as a lexer advances. It is small and shares nothing
// mutable, so lexing can start again from any state that was kept, and from equal
// states it gives the same tokens.
type State struct {
	pos     int  // all before it has been scanned; a Lexer counts from its window
	held    int  // how many of those bytes are the start of the next token
	begun   bool // any byte order mark has been passed
	modes   *stack[frame]
	comment int // where the comment that is made of the top modes opens
	layout  layout
	line    line

	lineTaken int // one more than the offset after a token that must end its line, or 0
}

// State returns the state after the last token that was read.
func (l *Lexer) State() State {
	s := l.state
	s.pos += l.base
	if !s.MustEndLine() {
		s.lineTaken = 0 // so that equal states compare equal
	}
	return s
}

// Restore goes back or forth to a state. From a reader, that state must not lie
// before [Lexer.Keep].
func (l *Lexer) Restore(s State) {
	l.state, l.lineEnd, l.fatal = s, 0, nil
	l.pos -= l.base
}

// Offset returns how much of the input has been scanned in s.
func (s *State) Offset() int { return s.pos }

// MustEndLine reports whether the last token is one only if its line ends after it, as the
// end of a heredoc is.
func (s *State) MustEndLine() bool { return s.lineTaken == s.pos+1 }

// A stack is the top of an immutable stack. The empty stack is nil.
type stack[T comparable] struct {
	top   T
	below *stack[T]
	depth int32

	child, sibling *stack[T] // list what an interner has pushed on each stack
}

func (s *stack[T]) peek() (top T) {
	if s != nil {
		top = s.top
	}
	return top
}

// An interner gives the same stack for the same pushes, so that a push seldom
// allocates and equal stacks are mostly one pointer.
type interner[T comparable] struct {
	root         *stack[T]
	made, pruned int // how many stacks, in all and by the last pruning
}

// An interner looks among a few children, and holds on to some thousand stacks.
const fewChildren, manyStacks = 8, 1 << 12

func (in *interner[T]) push(below *stack[T], top T) *stack[T] {
	children, depth := &in.root, int32(1)
	if below != nil {
		children, depth = &below.child, below.depth+1
	}
	for s, i := *children, 0; s != nil && i < fewChildren; s, i = s.sibling, i+1 {
		if s.top == top {
			return s
		}
	}
	in.made++
	if in.made-in.pruned > manyStacks+int(depth) {
		in.root, in.pruned = nil, in.made
		for s := below; s != nil; s = s.below {
			s.child, s.sibling = nil, nil
		}
	}
	*children = &stack[T]{top: top, below: below, depth: depth, sibling: *children}
	return *children
}

// trim lets go of the stacks between inputs, if they are many.
func (in *interner[T]) trim() {
	if in.made > manyStacks {
		*in = interner[T]{}
	}
}
