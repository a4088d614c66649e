package codegen

import "slices"

const astTokens = `func token(t decode.Token) Token { return Token{Span(t.Span), TokenKind(t.Kind), t.Text} }

// Token implements [decode.Builder].
func (d *decoder) Token(t decode.Token) any {
	n := d.tokenSlab.New()
	*n = token(t)
	return n
}
`

// decoder writes the decode.Builder, and the decode.Language that drives it.
func (w *astWriter) decoder() {
	structs := slices.DeleteFunc(slices.Clone(w.types), func(t *astType) bool { return t.isInterface })
	nodes := slices.DeleteFunc(slices.Clone(structs), func(t *astType) bool { return t.rule == "" })

	w.linef("// A decoder makes the nodes of one syntax tree.\ntype decoder struct {\ntokenSlab decode.Slab[Token]")
	var lists []*astType
	for _, t := range structs {
		w.linef("%sSlab decode.Slab[%s]", unexported(t.name), t.name)
		for _, f := range t.fields {
			if isSized(t, f) && !slices.Contains(lists, f.elem) {
				lists = append(lists, f.elem)
			}
		}
	}
	for _, elem := range lists {
		w.linef("%s decode.Slab[%s]", listSlab(elem), goType(elem))
	}
	w.linef("}\n\n%s", astTokens)

	w.linef("// Node implements [decode.Builder].\nfunc (d *decoder) Node(kind int, c decode.Children) any {\nswitch kind {")
	for _, t := range nodes {
		w.linef("case kind%s:\nreturn d.new%[1]s(c)", t.name)
	}
	w.linef("default:\nreturn nil\n}\n}\n")
	for _, t := range structs {
		w.constructor(t)
	}

	w.linef("const (")
	first := "= iota"
	for _, t := range nodes {
		w.linef("kind%s %s", t.name, first)
		first = ""
	}
	w.linef(")\n\nvar language = decode.Language{\nBuild: declareGrammar,\nKinds: []decode.Kind{")
	for _, t := range nodes {
		if t.label == "" {
			w.linef("kind%s: {Rule: %q},", t.name, t.rule)
		} else {
			w.linef("kind%s: {Rule: %q, Label: %q},", t.name, t.rule, t.label)
		}
	}
	w.linef("},\n%s}\n", displays(w.Grammar))
}

func isSelf(f *field) bool { return f.self }

// isSized reports whether f is a list whose length is known before it is filled.
func isSized(t *astType, f *field) bool {
	return f.many && f.group == nil && !slices.ContainsFunc(t.fields, isSelf)
}

func listSlab(elem *astType) string {
	if elem == nil {
		return "tokenLists"
	}
	return unexported(elem.name) + "Lists"
}

func (w *astWriter) constructor(t *astType) {
	w.linef("func (d *decoder) new%s(c decode.Children) *%[1]s {", t.name)
	if self := slices.IndexFunc(t.fields, isSelf); self >= 0 {
		w.linef("n, ok := c.Node(%d).(*%s) // the list so far\nif !ok {\nn = d.%sSlab.New()\n}", self, t.name, unexported(t.name))
	} else {
		w.linef("n := d.%sSlab.New()", unexported(t.name))
	}
	w.linef("n.Span = Span(c.Span())")
	for i, f := range t.fields {
		if isSized(t, f) {
			w.linef("n.%s = d.%s.Make(c.Count(%d))", f.name, listSlab(f.elem), i)
		}
		switch {
		case f.self:
		case f.fixed != "":
			w.linef("n.%s = c.Has(%d)", f.name, i)
		case f.group != nil:
			w.linef("for group := range c.Groups(%d) {\nn.%s = append(n.%[2]s, d.new%s(group))\n}", i, f.name, f.elem.name)
		case f.many && f.elem == nil:
			w.linef("for t := range c.Tokens(%d) {\nn.%s = append(n.%[2]s, token(t))\n}", i, f.name)
		case f.many:
			w.linef("for v := range c.Nodes(%d) {\nn.%s = append(n.%[2]s, v.(%s))\n}", i, f.name, goType(f.elem))
		case f.elem == nil:
			w.linef("n.%s = token(c.Token(%d))", f.name, i)
		default:
			w.linef("n.%s, _ = c.Node(%d).(%s)", f.name, i, goType(f.elem))
		}
	}
	w.linef("return n\n}\n")
}
