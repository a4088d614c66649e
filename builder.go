package gram

import (
	"fmt"
	"runtime"

	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// A Builder collects the declarations of a grammar. Its methods return it, so
// that calls chain, and leave mistakes for [Builder.Build] to report.
//
// A name may be used before it is declared. Order decides only precedence
// levels, ties between tokens, the order of alternatives and the default start.
// Rules and terminals share one namespace, in which a literal's name is its
// text. A string with no letter, digit, underscore or blank in it is a literal
// without being declared.
type Builder struct {
	spec spec.Spec
}

// New returns an empty builder.
func New() *Builder { return &Builder{} }

// A TokenOption changes how a token is matched. Package lexer has them all.
type TokenOption struct{ tokenOptionBox }

type tokenOptionBox = opaque.Box[func(*cfg.Pattern)]

// caller returns the call of the exported method that calls it.
func caller() cfg.Origin {
	var pc [1]uintptr
	runtime.Callers(3, pc[:])
	return cfg.Origin{PC: pc[0]}
}

// Token declares a terminal that matches a pattern in the syntax of package
// regexp. The longest match wins. On a tie a literal beats a pattern, and then
// the earlier declaration wins. To give a terminal several patterns, each with
// its own options, declare it again.
func (b *Builder) Token(name, pattern string, opts ...TokenOption) *Builder {
	return b.terminal(spec.Terminal{Name: name, Class: cfg.Token, Pattern: cfg.Pattern{Text: pattern, Origin: caller()}}, opts)
}

// Skip declares text that may stand between tokens, such as blanks and comments.
func (b *Builder) Skip(pattern string, opts ...TokenOption) *Builder {
	return b.terminal(spec.Terminal{Skip: true, Class: cfg.Token, Pattern: cfg.Pattern{Text: pattern, Origin: caller()}}, opts)
}

// Literal declares a keyword or punctuation that needs options.
func (b *Builder) Literal(text string, opts ...TokenOption) *Builder {
	return b.terminal(spec.Terminal{Name: text, Class: cfg.Literal, Pattern: cfg.Pattern{Origin: caller()}}, opts)
}

// Keywords declares reserved words.
func (b *Builder) Keywords(words ...string) *Builder {
	return b.terminals(words, cfg.Literal, cfg.Pattern{Origin: caller()})
}

// SoftKeywords declares words that are keywords only where the keyword can come
// next, and the token after it can follow. Elsewhere each is the token whose pattern
// matches it.
func (b *Builder) SoftKeywords(words ...string) *Builder {
	return b.terminals(words, cfg.Literal, cfg.Pattern{Origin: caller(), Soft: true})
}

// IgnoreCase makes all the keywords of the grammar match in any case.
func (b *Builder) IgnoreCase() *Builder {
	b.spec.IgnoreCase = true
	return b
}

// Terminals declares terminals with no pattern, which the caller's own
// [Scanner] or [Filter] supplies.
func (b *Builder) Terminals(names ...string) *Builder {
	return b.terminals(names, cfg.External, cfg.Pattern{Origin: caller()})
}

// Indentation makes the layout of lines significant, and declares the three
// terminals that report it: the end of a line that holds a token, a line that
// is indented further than the last, and the return from one such indent.
// Layout is ignored inside (), [] and {}.
func (b *Builder) Indentation(newline, indent, dedent string) *Builder {
	at := caller()
	if b.spec.Indent != nil {
		return b.fail(at, "Indentation is already declared; remove one")
	}
	return b.list(&b.spec.Indent, []string{newline, indent, dedent}, at)
}

func (b *Builder) terminal(t spec.Terminal, opts []TokenOption) *Builder {
	for _, opt := range opts {
		if apply := opaque.Open(opt.tokenOptionBox); apply != nil {
			apply(&t.Pattern)
		}
	}
	b.spec.Terminals = append(b.spec.Terminals, t)
	return b
}

func (b *Builder) terminals(names []string, class cfg.Class, p cfg.Pattern) *Builder {
	for _, name := range names {
		b.spec.Terminals = append(b.spec.Terminals, spec.Terminal{Name: name, Class: class, Pattern: p})
	}
	return b
}

// Rule starts a rule, or goes on with one that was named before.
func (b *Builder) Rule(name string) *Builder {
	b.spec.Rules = append(b.spec.Rules, spec.Rule{Name: spec.Name{Text: name, Origin: caller()}})
	return b
}

// Is adds an alternative to the current rule. A body holds names as strings, a
// []string or []any (spliced in), the [Item] values that [Opt] and the other
// operators return, and the constants [Empty] and [Error].
func (b *Builder) Is(body ...any) *Builder { return b.alternative("Is", body, caller()) }

// Or is [Builder.Is], under the name that reads well after the first alternative.
func (b *Builder) Or(body ...any) *Builder { return b.alternative("Or", body, caller()) }

func (b *Builder) alternative(method string, body []any, at cfg.Origin) *Builder {
	all := Seq(body...)
	for _, problem := range all.problems {
		b.spec.Problems = append(b.spec.Problems, &cfg.Problem{Origin: at, Err: problem})
	}
	if r := b.rule(method, at); r != nil {
		r.Alts = append(r.Alts, spec.Alt{Body: all.expr.Items, Origin: at})
	}
	return b
}

// As labels the last alternative. Its nodes carry the label, and are kept even
// in a rule that is inlined or collapsed.
func (b *Builder) As(label string) *Builder {
	return b.annotate("As", label, caller(), func(a *spec.Alt) *string { return &a.Label })
}

// Prec gives the last alternative the precedence of the named level. Without it
// an alternative has that of its last terminal.
func (b *Builder) Prec(level string) *Builder {
	return b.annotate("Prec", level, caller(), func(a *spec.Alt) *string { return &a.Prec })
}

// Mistake marks the last alternative as a known mistake: it parses, and reports
// a [SyntaxError] with the given message where it starts. Like [Error], it
// makes [Panic] the default recovery.
func (b *Builder) Mistake(message string) *Builder {
	return b.annotate("Mistake", message, caller(), func(a *spec.Alt) *string { return &a.Mistake })
}

// Prefer resolves an ambiguity: where the last alternative and another of its
// rule match the same stretch of input, the tree has this one. It does not
// change the language. Packages glr and earley honour it; LL and LR parsers
// still report the conflict.
func (b *Builder) Prefer() *Builder {
	if a := b.lastAlternative("Prefer", caller()); a != nil {
		a.Prefer = true
	}
	return b
}

// Ordered resolves every ambiguity that [Builder.Prefer] leaves, as a
// backtracking parser does: from the root down and from left to right, the tree
// has the earliest alternative and the longest loop that let the whole input
// parse. It does not change the language. Packages glr and earley honour it; LL
// and LR parsers still report the conflicts.
func (b *Builder) Ordered() *Builder {
	b.spec.Ordered = true
	return b
}

// lastAlternative returns the alternative that was added last, or reports that
// method has none to apply to.
func (b *Builder) lastAlternative(method string, at cfg.Origin) *spec.Alt {
	r := b.rule(method, at)
	if r == nil {
		return nil
	}
	if len(r.Alts) == 0 {
		b.fail(at, method+" applies to an alternative; put it after Is or Or")
		return nil
	}
	return &r.Alts[len(r.Alts)-1]
}

func (b *Builder) annotate(method, value string, at cfg.Origin, field func(*spec.Alt) *string) *Builder {
	switch a := b.lastAlternative(method, at); {
	case a == nil:
	case value == "":
		b.fail(at, method+" needs a string that is not empty")
	default:
		p := field(a)
		if *p != "" {
			b.fail(at, fmt.Sprintf("this alternative already has %s(%q); remove one", method, *p))
		}
		*p = value
	}
	return b
}

// Display sets what syntax errors call the current rule when it is expected,
// such as "an expression".
func (b *Builder) Display(name string) *Builder {
	if r := b.rule("Display", caller()); r != nil {
		r.Display = name
	}
	return b
}

// Message replaces the list of what was expected, in a syntax error inside the
// current rule or where only that rule could start.
func (b *Builder) Message(message string) *Builder {
	if r := b.rule("Message", caller()); r != nil {
		r.Message = message
	}
	return b
}

// rule returns the current rule, or reports that method has none to apply to.
func (b *Builder) rule(method string, at cfg.Origin) *spec.Rule {
	if len(b.spec.Rules) == 0 {
		b.fail(at, method+" applies to a rule; call Rule first")
		return nil
	}
	return &b.spec.Rules[len(b.spec.Rules)-1]
}

// Left declares a level of precedence, above the levels before it, whose
// operators group to the left. Each name is a terminal or is used by Prec.
func (b *Builder) Left(names ...string) *Builder { return b.level(cfg.Left, names, caller()) }

// Right declares a level whose operators group to the right.
func (b *Builder) Right(names ...string) *Builder { return b.level(cfg.Right, names, caller()) }

// NonAssoc declares a level whose operators cannot be chained.
func (b *Builder) NonAssoc(names ...string) *Builder { return b.level(cfg.NonAssoc, names, caller()) }

// Precedence declares a level that says nothing of grouping, so that a conflict
// within the level is still reported.
func (b *Builder) Precedence(names ...string) *Builder { return b.level(cfg.NoAssoc, names, caller()) }

func (b *Builder) level(assoc cfg.Assoc, names []string, at cfg.Origin) *Builder {
	b.spec.Levels = append(b.spec.Levels, cfg.Level{Assoc: assoc, Names: append([]string(nil), names...), Origin: at})
	return b
}

// Greedy says that where a rule could either end or go on with one of these
// terminals, it goes on, as with the dangling else. It applies after
// precedence, and only where the parser cannot decide by its lookahead. Any
// other conflict is still reported.
func (b *Builder) Greedy(terminals ...string) *Builder {
	return b.list(&b.spec.Greedy, terminals, caller())
}

// Sync declares the tokens at which [Panic] recovery resumes, and makes it the
// default. Good ones end or start a statement.
func (b *Builder) Sync(terminals ...string) *Builder {
	return b.list(&b.spec.Sync, terminals, caller())
}

// Start declares the rules that a parse can start from; see [From]. The first
// is the default. Without it, the first rule is the only one.
func (b *Builder) Start(rules ...string) *Builder { return b.list(&b.spec.Starts, rules, caller()) }

// Inline gives the rules no nodes of their own: their children take their
// place. The root always keeps its node.
func (b *Builder) Inline(rules ...string) *Builder { return b.list(&b.spec.Inline, rules, caller()) }

// Collapse gives the rules no node where it would have exactly one child. The
// root always keeps its node.
func (b *Builder) Collapse(rules ...string) *Builder {
	return b.list(&b.spec.Collapse, rules, caller())
}

func (b *Builder) list(list *[]spec.Name, names []string, at cfg.Origin) *Builder {
	for _, name := range names {
		*list = append(*list, spec.Name{Text: name, Origin: at})
	}
	return b
}

func (b *Builder) fail(at cfg.Origin, msg string) *Builder {
	b.spec.Problems = append(b.spec.Problems, at.Problemf("%s", msg))
	return b
}

// Build returns the grammar, or an error that lists every mistake with the file
// and line of its call. It accepts any context-free grammar whose start rules
// match something; [Grammar.Lint] lists what is legal but suspect.
func (b *Builder) Build() (*Grammar, error) {
	g, err := b.spec.Compile()
	if err != nil {
		return nil, err
	}
	return &Grammar{opaque.New(g)}, nil
}

// MustBuild is like [Builder.Build], but panics on a mistake. It suits a grammar
// in a package-level variable.
func (b *Builder) MustBuild() *Grammar {
	g, err := b.Build()
	if err != nil {
		panic(fmt.Errorf("gram: bad grammar:\n%w", err))
	}
	return g
}
