package cfg

import "slices"

// A Script says how a production builds the user's tree. It has one slot
// before each symbol of the body and one at the end.
//
// Reading a derivation from left to right, with the slots in their places,
// gives a program for a stack of values, where a value is a run of sibling
// nodes. A terminal pushes its node and [Build] joins values into one. A
// rewriting of the grammar keeps the tree if it keeps that program.
//
// Where a rewriting must pass operations before it can tell which they are, as
// left factoring must, it leaves a [Hole] and supplies them later by a [Fill].
type Script [][]*Op

// An OpCode says what an [Op] does.
type OpCode uint8

// The operations of a script.
const (
	Build OpCode = iota // replace the top Pop values by one
	Act                 // fire Action; the stack is untouched
	Hole                // run the Ops of the matching Fill
	Fill                // matches the latest unmatched Hole of the same ID
)

// An Op is one operation of a [Script].
type Op struct {
	Code OpCode

	Pop      int
	Fields   []FieldID // nil, or the field of each popped value; an earlier field is kept
	Kind     Kind      // of the node to put over the values; if NoKind they are only joined
	Collapse bool      // put no node over exactly one child
	Mistake  string    // report this message

	Action ActionID

	// Each rewriting step takes a new ID, under which its holes and fills nest
	// like brackets. Ops may hold holes and fills in turn.
	ID  HoleID
	Ops []*Op
}

// A HoleID ties holes to their fills.
type HoleID int32

// An ActionID indexes [Shapes.Actions].
type ActionID int32

// NoAction is the lack of an action symbol.
const NoAction ActionID = -1

// A Kind indexes [Shapes.Kinds]. The kind of a token or of an unlabelled rule
// node equals its Sym in the grammar as written, and that of an error node is
// Kind(Error).
type Kind int32

// NoKind is the kind of no node, and Invalid that of text that no token
// matches, which takes the place that End leaves free.
const (
	NoKind  Kind = -1
	Invalid      = Kind(End)
)

// A FieldID indexes [Shapes.Fields].
type FieldID int32

// NoField leaves a node for an enclosing Field to name. Unnamed, which
// separators get, keeps it out of every field.
const (
	NoField FieldID = iota
	Unnamed
)

// Bounds that let a kind and a field share 31 bits of a node.
const (
	MaxKinds  = 1 << 19
	MaxFields = 1 << 12
)

// A Shape is what nodes of one kind are called.
type Shape struct {
	Symbol *Symbol
	Label  string
}

// Shapes lists the names that trees and scripts refer to by index.
type Shapes struct {
	Kinds   []Shape
	Fields  []string // empty at NoField and Unnamed
	Actions []string

	fields  map[string]FieldID
	actions map[string]ActionID
}

// NewShapes collects the names used by alts, and sets their kinds.
func NewShapes(symbols []*Symbol, alts []*Alt) *Shapes {
	s := &Shapes{Kinds: make([]Shape, len(symbols)), Fields: make([]string, Unnamed+1), fields: map[string]FieldID{}, actions: map[string]ActionID{}}
	for i, sym := range symbols {
		s.Kinds[i].Symbol = sym
	}
	labelled := map[Shape]Kind{}
	for _, a := range alts {
		a.Kind = Kind(a.Rule)
		if a.Node != nil {
			a.Kind = Kind(a.Node.ID)
		}
		if shape := (Shape{symbols[a.Kind], a.Label}); a.Label != "" {
			if labelled[shape] == 0 {
				labelled[shape] = Kind(len(s.Kinds))
				s.Kinds = append(s.Kinds, shape)
			}
			a.Kind = labelled[shape]
		}
		for e := range Walk(a.Body) {
			switch {
			case e.Op == Field && s.fields[e.Name] == NoField:
				s.fields[e.Name] = FieldID(len(s.Fields))
				s.Fields = append(s.Fields, e.Name)
			case e.Op == Action && s.Action(e.Name) == NoAction:
				s.actions[e.Name] = ActionID(len(s.Actions))
				s.Actions = append(s.Actions, e.Name)
			}
		}
	}
	return s
}

// Field returns the field with the given name, or NoField.
func (s *Shapes) Field(name string) FieldID { return s.fields[name] }

// Action returns the action symbol with the given name, or NoAction.
func (s *Shapes) Action(name string) ActionID {
	if id, ok := s.actions[name]; ok {
		return id
	}
	return NoAction
}

// separator returns the field that a list's separators get.
func (s *Shapes) separator() FieldID {
	if len(s.fields) == 0 {
		return NoField // nothing could name them, so save the work
	}
	return Unnamed
}

func (s *Shapes) act(name string) *Op {
	return &Op{Code: Act, Action: s.Action(name)}
}

// join returns the operation that joins values with the given fields.
func join(fields []FieldID) *Op {
	op := &Op{Code: Build, Pop: len(fields), Kind: NoKind}
	if slices.ContainsFunc(fields, func(f FieldID) bool { return f != NoField }) {
		op.Fields = slices.Clone(fields)
	}
	return op
}

// finish returns the operation that ends alternative a.
func (g *Grammar) finish(a *Alt, fields []FieldID) *Op {
	op, rule := join(fields), g.Symbols[a.Rule]
	op.Mistake = a.Mistake
	if a.Named() || !rule.Inline {
		op.Kind, op.Collapse = a.Kind, rule.Collapse && !a.Named()
	}
	return op
}

// Idle reports whether op leaves the stack and the tree as they are.
func (op *Op) Idle() bool {
	return op.Code == Build && op.Pop == 1 && op.Kind == NoKind && op.Fields == nil && op.Mistake == ""
}
