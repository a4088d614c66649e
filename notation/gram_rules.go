package notation

import (
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/gramfile"
	"github.com/gram/gram/internal/grammar/spec"
)

func (r *gramReader) rule(n gram.Node) {
	head := r.head(n)
	rule := spec.Rule{Name: r.name(head.text, head.offset)}
	written := arrowRule{head: head, bnf: strings.HasSuffix(children(n)[0].Text(), "::=")}
	for part := range n.Children() {
		if part.IsToken() {
			continue
		}
		body, notes := children(part), []gram.Node(nil)
		if i := slices.IndexFunc(body, func(n gram.Node) bool { return n.Name() == "Note" }); i >= 0 {
			body, notes = body[:i], body[i:]
		}
		alt := spec.Alt{Origin: r.origin(offset(part))}
		if part.Name() == "ArrowAlt" {
			words := r.words(body)
			alt.Body, written.alts = r.arrowBody(words), append(written.alts, words)
		} else {
			alt.Body = r.sequence(body[0], 0)
		}
		r.checkDepth(alt.Body, offset(part))
		for _, note := range notes {
			r.note(&alt, children(note))
		}
		rule.Alts = append(rule.Alts, alt)
	}
	r.Rules = append(r.Rules, rule)
	if written.alts != nil {
		r.arrowRules = append(r.arrowRules, written)
	}
}

func (r *gramReader) note(alt *spec.Alt, parts []gram.Node) {
	directive := parts[0].Text()
	if directive == "%prefer" {
		alt.Prefer = true
		return
	}
	w := r.word(parts[1])
	field := map[string]*string{"%as": &alt.Label, "%node": &alt.Node, "%prec": &alt.Prec, "%mistake": &alt.Mistake}[directive]
	switch {
	case *field != "":
		r.fail(offset(parts[0]), "this alternative already has %s; remove one", directive)
	case w.text == "":
		r.fail(w.offset, "%s needs a string that is not empty", directive)
	case directive == "%prec":
		r.precs[w.text] = true
	}
	*field = w.text
}

func isEmptyName(name string) bool {
	return slices.Contains([]string{"%empty", "ε", "ϵ", "𝜀", "𝜖", "λ"}, name)
}

func (r *gramReader) sequence(n gram.Node, depth int) []cfg.Expr {
	var items []cfg.Expr
	for item := range n.Children() {
		if !item.IsToken() || !isEmptyName(item.Text()) {
			items = append(items, r.item(item, depth))
		}
	}
	return items
}

func (r *gramReader) item(n gram.Node, depth int) cfg.Expr {
	if n.IsToken() {
		return r.leaf(n)
	}
	if depth > 2*spec.MaxNesting { // parentheses around an operand are not an operator
		r.tooDeep(offset(n))
		return cfg.Expr{Op: cfg.Seq}
	}
	parts := children(n)
	switch n.Label() {
	case "field":
		return cfg.Expr{Op: cfg.Field, Name: r.word(parts[0]).text, Items: r.operand(parts[2], depth)}
	case "action":
		return cfg.Expr{Op: cfg.Action, Name: r.word(parts[1]).text}
	case "group":
		return r.group(n, depth)
	case "option":
		return cfg.Expr{Op: cfg.Opt, Items: spread(r.group(n, depth))}
	case "many":
		return cfg.Expr{Op: cfg.Many, Items: spread(r.group(n, depth))}
	case "call":
		return cfg.Expr{Op: gramfile.CallOperators[parts[0].Text()], Items: lists.Map(r.sequences(n, depth), cfg.Single)}
	}
	r.checkPostfix(parts[1])
	op := map[string]cfg.Operator{"?": cfg.Opt, "*": cfg.Many, "+": cfg.Some}[parts[1].Text()]
	return cfg.Expr{Op: op, Items: r.operand(parts[0], depth)}
}

func (r *gramReader) leaf(n gram.Node) cfg.Expr {
	switch w := r.word(n); {
	case isEmptyName(n.Text()):
		return cfg.Expr{Op: cfg.Seq}
	case r.isError(n.Text()):
		return spec.ErrorRef()
	default:
		return ref(r.symbol(w, false))
	}
}

func (r *gramReader) isError(spelling string) bool {
	_, declared := r.classes["error"]
	return spelling == "%error" || spelling == "error" && !declared
}

// checkPostfix refuses E + T and E+T, which are more likely sums than loops.
func (r *gramReader) checkPostfix(op gram.Node) {
	start, end := op.Span()
	next := r.text[end:min(end+1, len(r.text))]
	if op.Leading() != "" || text.IsWord(next) || strings.ContainsAny(next, "(\"'<") {
		r.fail(start, "put %q in quotes if it is a terminal; as an operator it must touch what it follows, and have a blank after it", op.Text())
	}
}

func (r *gramReader) operand(n gram.Node, depth int) []cfg.Expr {
	return spread(r.item(n, depth+1))
}

func (r *gramReader) sequences(n gram.Node, depth int) [][]cfg.Expr {
	var all [][]cfg.Expr
	for part := range n.Children() {
		if !part.IsToken() {
			all = append(all, r.sequence(part, depth+1))
		}
	}
	return all
}

func (r *gramReader) group(n gram.Node, depth int) cfg.Expr {
	choices := r.sequences(n, depth)
	if len(choices) > 1 {
		return cfg.Expr{Op: cfg.OneOf, Items: lists.Map(choices, cfg.Single)}
	}
	return cfg.Expr{Op: cfg.Seq, Items: slices.Concat(choices...)}
}
