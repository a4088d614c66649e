package codegen

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A declarations is a list of named values, each of which is declared once.
type declarations struct {
	values []string
	names  map[string]string // by value
}

func (w *writer) declare(d *declarations, prefix, name, value string) string {
	if d.names[value] == "" {
		d.names[value], d.values = w.space.add(prefix, name), append(d.values, value)
		w.declared += len(value)
	}
	return d.names[value]
}

// op returns the name of the descent.Op that stands for op.
func (w *writer) op(op *cfg.Op) string {
	if w.opNames[op] == "" {
		prefix, name, value := w.describe(op)
		w.opNames[op] = w.declare(&w.ops, prefix, name, value)
	}
	return w.opNames[op]
}

func (w *writer) describe(op *cfg.Op) (prefix, name, value string) {
	switch op.Code {
	case cfg.Act:
		name = w.Shapes.Actions[op.Action]
		return "act", name, fmt.Sprintf("Action: %q", name)
	case cfg.Hole:
		return "hole", w.hole(op.ID), "Hole: " + w.hole(op.ID)
	case cfg.Fill:
		with := make([]string, len(op.Ops))
		for i, inner := range op.Ops {
			with[i] = w.op(inner)
		}
		if value = "Fill: " + w.hole(op.ID); len(with) > 0 {
			value += ", With: []int{" + strings.Join(with, ", ") + "}"
		}
		return "fill", w.hole(op.ID), value
	default:
		return w.describeBuild(op)
	}
}

// hole numbers the holes from 1, in the order in which they are met.
func (w *writer) hole(id cfg.HoleID) string {
	if w.holes[id] == 0 {
		w.holes[id] = len(w.holes) + 1
	}
	return strconv.Itoa(w.holes[id])
}

func (w *writer) describeBuild(op *cfg.Op) (prefix, name, value string) {
	prefix, name, value = "join", strconv.Itoa(op.Pop), fmt.Sprintf("Pop: %d", op.Pop)
	if op.Kind != cfg.NoKind {
		shape := w.Shapes.Kinds[op.Kind]
		prefix, name = "build", cmp.Or(shape.Label, shape.Symbol.Name+" "+name)
		if value += fmt.Sprintf(", Rule: %q", shape.Symbol.Name); shape.Label != "" {
			value += fmt.Sprintf(", Label: %q", shape.Label)
		}
	}
	if op.Fields != nil {
		value += ", Fields: []string{" + w.fields(op.Fields) + "}"
	}
	if op.Collapse {
		value += ", Collapse: true"
	}
	if op.Mistake != "" {
		value += fmt.Sprintf(", Mistake: %q", op.Mistake)
	}
	return prefix, name, value
}

func (w *writer) fields(ids []cfg.FieldID) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		switch id {
		case cfg.NoField:
			names[i] = `""`
		case cfg.Unnamed:
			names[i] = `"-"`
		default:
			names[i] = strconv.Quote(w.Shapes.Fields[id] + ":")
		}
	}
	return strings.Join(names, ", ")
}
