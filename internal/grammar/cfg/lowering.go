package cfg

import "slices"

// A lowering collects productions and helpers.
type lowering struct {
	g       *Grammar
	symbols []*Symbol
	prods   []*Prod
	alt     *Alt // being lowered
}

func newLowering(g *Grammar) lowering {
	return lowering{g: g, symbols: slices.Clip(g.Symbols), prods: make([]*Prod, 0, len(g.Alts))}
}

// helper adds a rule that stands for the operator e, which may be nil.
func (l *lowering) helper(name string, e *Expr) *Symbol {
	s := &Symbol{ID: Sym(len(l.symbols)), Class: Helper, Name: name, Operator: e, Origin: l.alt.Origin}
	l.symbols = append(l.symbols, s)
	return s
}

// each lowers every alternative that a transform has not made plain already.
func (l *lowering) each(lower func(*Alt)) *BNF {
	for _, l.alt = range l.g.Alts {
		a := l.alt
		if a.Script == nil {
			lower(a)
			continue
		}
		body := make([]Sym, len(a.Body))
		for i, e := range a.Body {
			body[i] = e.Sym
		}
		l.prods = append(l.prods, &Prod{Rule: a.Rule, Body: body, Script: a.Script, Prec: a.Prec, Alt: a})
	}
	return NewBNF(l.g, l.symbols, l.prods)
}

// A draft is a production in the making.
type draft struct {
	body   []Sym
	script Script
	fields []FieldID // of the values pushed so far
	path   []posID
}

func newDraft() *draft { return &draft{script: Script{nil}} }

func (d *draft) symbol(s Sym) {
	d.body = append(d.body, s)
	d.script = append(d.script, nil)
}

func (d *draft) value(s Sym, f FieldID) {
	d.symbol(s)
	d.fields = append(d.fields, f)
}

func (d *draft) op(op *Op) {
	if !op.Idle() {
		d.script[len(d.body)] = append(d.script[len(d.body)], op)
	}
}

// lastLevel returns the level of the last terminal in body, or otherwise.
func (l *lowering) lastLevel(body []Sym, otherwise LevelID) LevelID {
	for _, s := range slices.Backward(body) {
		if l.g.IsTerminal(s) {
			return l.g.LevelOf[s]
		}
	}
	return otherwise
}

func (l *lowering) add(rule Sym, d *draft, level LevelID) {
	l.prods = append(l.prods, &Prod{Rule: rule, Body: d.body, Script: d.script, Prec: level, Alt: l.alt, path: d.path})
}
