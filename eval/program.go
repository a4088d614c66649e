package eval

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A program is a set of actions, resolved against a grammar.
type program struct {
	*schema
	handlers []*handler
	byKind   []*handler     // nil where there is no action; see symbolKind
	types    []reflect.Type // by source; nil for text and groups
	stateful []*handler     // one for each type of state
	nodes    []nodePlan     // by kind
	watched  []bool         // by terminal: shifting one is not all there is to do

	result *layout
	unfit  map[cfg.Sym]error // the start rules whose values do not fit result

	// What the machine needs to know to drop values that nothing will take.
	gathered  []bool // by kind: some slice takes such values
	widest    int    // the most values that an argument takes one by one
	restacks  bool   // some action symbol changes the stack
	matches   bool   // some node needs a pattern
	signs     bool   // some literal is a sign
	wantsEnds bool

	machines sync.Pool
}

// A nodePlan is what a machine does for each node of one kind.
type nodePlan struct {
	opening
	hasSole bool
}

// symbolKind returns the kind of an action symbol's result. These come after the
// kinds of node.
func (p *program) symbolKind(id cfg.ActionID) cfg.Kind {
	return cfg.Kind(len(p.Symbols)) + cfg.Kind(id)
}

// A sourceID indexes program.types. It says what a value is.
type sourceID int32

const (
	tokenText sourceID = iota
	groupNode
)

// A handler is an action in a program.
type handler struct {
	Action
	id     int32
	yields sourceID   // if out is not nil
	kinds  []cfg.Kind // the nodes that it is for; none for an action symbol
	layout *layout
}

func (h *handler) problem(format string, args ...any) error {
	return h.origin.Problemf(format, args...)
}

// restacks reports whether h, for an action symbol, changes the stack.
func (h *handler) restacks() bool {
	return h != nil && (h.out != nil || len(h.layout.ordered.slots) > 0)
}

func compile(g *cfg.Grammar, result reflect.Type, actions []Action) (*program, error) {
	p := &program{schema: newSchema(g), types: make([]reflect.Type, groupNode+1), widest: 1}
	p.findDividers()
	kinds := len(p.Symbols) + len(g.Shapes.Actions)
	p.byKind, p.gathered = make([]*handler, kinds), make([]bool, kinds)
	for _, a := range actions {
		if a.in != nil {
			p.add(a)
		}
	}
	// Each stage would only repeat the mistakes of the one before.
	if err := p.resolveKeys(); err != nil {
		return nil, err
	}
	if err := p.each(p.fitSymbol); err != nil {
		return nil, err
	}
	if err := p.checkLabels(); err != nil {
		return nil, err
	}
	c := &checker{program: p}
	if err := p.each(c.fitNodes); err != nil {
		return nil, err
	}
	if err := c.fitResult(result); err != nil {
		return nil, err
	}
	return p, p.planNodes()
}

func (p *program) planNodes() error {
	p.nodes, p.watched = make([]nodePlan, p.firstGroup), make([]bool, p.Terminals)
	for c := range p.sole {
		p.nodes[c.parent].hasSole = true
	}
	for k, h := range p.byKind[:p.firstGroup] {
		if k < p.Terminals {
			p.watched[k] = k > int(cfg.Error) && (h != nil || p.restacks)
			continue
		}
		var l *layout
		if h != nil {
			l = h.layout
		}
		o, _, err := p.openingOf(cfg.Kind(k), l.restores)
		if err != nil {
			return fmt.Errorf("eval: %w", err)
		}
		if l != nil && l.groups == nil && len(l.ordered.slots) == 0 && o.marker != nil && o.marker.onlyChoices {
			o = opening{}
		}
		p.nodes[k].opening = o
		p.matches = p.matches || o.pattern != nil
		p.signs = p.signs || o.marker != nil && o.marker.signs
	}
	for _, h := range p.handlers {
		h.layout.indexFields()
	}
	return nil
}

func (p *program) newMachine(state any) *machine {
	m, ok := p.machines.Get().(*machine)
	if !ok {
		m = &machine{program: p, pool: &p.machines}
		m.schema, m.handlers, m.calls = p.schema, p.byKind, make([]bound, len(p.handlers))
	}
	m.state, m.sweepAt, m.wantsEnds = state, minSweep, p.wantsEnds || p.matches
	return m
}

func (p *program) add(a Action) {
	h := &handler{Action: a, id: int32(len(p.handlers))}
	p.handlers = append(p.handlers, h)
	if a.out != nil {
		if !slices.Contains(p.types, a.out) {
			p.types = append(p.types, a.out)
		}
		h.yields = sourceID(slices.Index(p.types, a.out))
	}
	if a.state != nil && !slices.ContainsFunc(p.stateful, func(h *handler) bool { return h.state == a.state }) {
		p.stateful = append(p.stateful, h)
	}
}

// each checks the handlers, and joins the first errors.
func (p *program) each(check func(*handler) error) error {
	const most = 100 // a mistake may search the whole grammar for a suggestion
	var errs []error
	for _, h := range p.handlers {
		if err := check(h); err != nil {
			if errs = append(errs, err); len(errs) == most {
				break
			}
		}
	}
	return errors.Join(errs...)
}

// fitSymbol lays out the argument of h, if it is for an action symbol.
func (p *program) fitSymbol(h *handler) error {
	if len(h.kinds) > 0 {
		return nil
	}
	layouts, err := p.layouts(h.in, nil)
	if err != nil {
		return h.problem("the action for %q: %w", h.key, err)
	}
	h.layout = layouts[0]
	p.restacks = p.restacks || h.restacks()
	if h.out == nil {
		return nil
	}
	// The stack cannot tell the start of one node from the end of the one before.
	for _, a := range p.written.Alts {
		if found, _ := leads(a.Body, h.key); found {
			return h.problem("Action(%q) can come first in %s, where its value would belong to no node; use Do, or move it after a symbol", h.key, p.formatAlt(a))
		}
	}
	return nil
}

// leads reports whether the action symbol can come in items before any symbol,
// and whether items can do without a symbol.
func leads(items []cfg.Expr, action string) (found, empty bool) {
	for _, e := range items {
		switch empty = e.Op != cfg.Ref; e.Op {
		case cfg.Action:
			found = e.Name == action
		case cfg.OneOf:
			empty = false
			for i := range e.Items {
				f, none := leads(e.Items[i:i+1], action)
				found, empty = found || f, empty || none
			}
		case cfg.List, cfg.TrailingList:
			found, _ = leads(e.Items, action)
			_, empty = leads(e.Items[:1], action)
		case cfg.Seq, cfg.Field, cfg.Some:
			found, empty = leads(e.Items, action)
		default:
			found, _ = leads(e.Items, action)
		}
		if found || !empty {
			return found, empty
		}
	}
	return false, true
}

// checkLabels finds a label that was forgotten. Left alone, "-" Expr would pass
// on the value of its operand, and no type would show the mistake.
func (p *program) checkLabels() error {
	var errs []error
	for _, alts := range p.alts {
		i := slices.IndexFunc(alts, func(a *cfg.Alt) bool { return a.Label != "" && p.byKind[a.Kind] != nil && p.byKind[a.Kind].out != nil })
		for _, a := range alts {
			if i >= 0 && a.Label != "" && p.byKind[a.Kind] == nil && !p.onlyWraps(a) {
				errs = append(errs, p.byKind[alts[i].Kind].problem("there is an action for %q but none for %q, which is %s; add one", alts[i].Label, a.Label, p.formatAlt(a)))
			}
		}
	}
	return errors.Join(errs...)
}

// checkState reports whether the actions can take state.
func (p *program) checkState(state any) error {
	for _, h := range p.stateful {
		if t := cmp.Or(reflect.TypeOf(state), anyType); t != h.state && (h.state.Kind() != reflect.Interface || !t.Implements(h.state)) {
			return h.problem("the action for %q needs a state of type %s, not %T; pass one to Evaluator.With", h.key, h.state, state)
		}
	}
	return nil
}
