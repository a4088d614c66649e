package spec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// Compile returns the grammar that s declares, or an error that joins all its
// mistakes. It shares nothing mutable with s.
func (s *Spec) Compile() (*cfg.Grammar, error) {
	c := &compiler{names: map[string]*cfg.Symbol{}, precs: map[string]bool{}, problems: slices.Clone(s.Problems)}
	c.Lexicon = &cfg.Lexicon{}
	c.names["$end"] = c.add("$end", cfg.Special, cfg.Origin{})
	c.add("error", cfg.Special, cfg.Origin{})
	c.flatten(s)
	c.Ordered, c.Warnings = c.spec.Ordered, slices.Clone(c.spec.Warnings)

	c.declareTerminals()
	c.declareLiterals()
	c.favourLiterals()
	c.Terminals = len(c.Symbols)
	c.declareRules()
	c.declareLevels()
	c.resolveRules()
	c.resolveLists()
	c.resolveTerminator()
	c.resolveInherits()
	c.resolveNames()
	if len(c.problems) > 0 {
		return nil, c.report()
	}

	c.Shapes = cfg.NewShapes(c.Symbols, c.Alts)
	if len(c.Shapes.Kinds) > cfg.MaxKinds {
		return nil, limit.Exceeded(cfg.MaxKinds, "symbols and labels", "split the grammar")
	}
	if most := cfg.MaxFields - int(cfg.Unnamed) - 1; len(c.Shapes.Fields) > cfg.MaxFields {
		return nil, limit.Exceeded(most, "field names", "use the same names in different rules")
	}
	g := cfg.New(c.Decls)
	b := g.TopDown()
	if err := g.CheckSets(len(b.Symbols) + len(b.Prods)); err != nil {
		return nil, err
	}
	productive := b.Productive()
	for _, start := range g.Starts {
		if rule := g.Symbols[start]; !productive[start] {
			c.fail(rule.Origin, fmt.Sprintf("start rule %s matches no input, since every alternative needs a rule that never ends; add one that does not recurse", rule.Name))
		}
	}
	if len(c.problems) > 0 {
		return nil, c.report()
	}
	return g, nil
}

var errNoRules = errors.New("the grammar has no rules; add one with Rule and Is")

type compiler struct {
	cfg.Decls
	spec      *Spec
	names     map[string]*cfg.Symbol
	levels    map[string]cfg.LevelID
	precs     map[string]bool // the names given to Prec
	usesError bool
	problems  []error
}

func (c *compiler) fail(at cfg.Origin, msg string) {
	c.problems = append(c.problems, at.Problemf("%s", msg))
}

// report joins the problems in the order of the source, each once.
func (c *compiler) report() error {
	where := func(err error) text.Position {
		if p, ok := errors.AsType[*cfg.Problem](err); ok {
			return p.Origin.Position()
		}
		return text.Position{}
	}
	slices.SortStableFunc(c.problems, func(a, b error) int {
		p, q := where(a), where(b)
		return cmp.Or(cmp.Compare(p.Filename, q.Filename), cmp.Compare(p.Line, q.Line))
	})
	return errors.Join(slices.CompactFunc(c.problems, func(a, b error) bool { return a.Error() == b.Error() })...)
}

func (c *compiler) add(name string, class cfg.Class, at cfg.Origin) *cfg.Symbol {
	s := &cfg.Symbol{ID: cfg.Sym(len(c.Symbols)), Class: class, Name: name, Origin: at}
	c.Symbols = append(c.Symbols, s)
	return s
}

var classNames = [...]string{cfg.Token: "token", cfg.Literal: "literal", cfg.External: "terminal", cfg.Rule: "rule"}

// declare returns the symbol of the given name and class, adding it if it is
// new. It returns nil if the name cannot be had.
func (c *compiler) declare(name string, class cfg.Class, at cfg.Origin) *cfg.Symbol {
	switch old := c.names[name]; {
	case name == "":
		c.fail(at, fmt.Sprintf("a %s needs a name that is not empty", classNames[class]))
	case old == nil:
		c.names[name] = c.add(name, class, at)
		return c.names[name]
	case old.Class == class:
		return old
	case old.Class == cfg.Special:
		c.fail(at, fmt.Sprintf("%q is the name of the end of input; rename this %s", name, classNames[class]))
	default:
		rename := class
		if class == cfg.Literal { // a literal's name is its text
			rename = old.Class
		}
		c.fail(at, fmt.Sprintf("%s %q has the same name as the %s declared at %s; rename the %s",
			classNames[class], name, classNames[old.Class], old.Origin, classNames[rename]))
	}
	return nil
}

// IsPunctuation reports whether name is a literal without being declared.
func IsPunctuation(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool {
		return text.IsWordRune(r) || unicode.IsSpace(r)
	})
}

// suffixes has the operator for each suffix of EBNF.
var suffixes = map[string]string{"?": "Opt", "*": "Many", "+": "Some"}

// resolve returns the symbol that n names, or reports that there is none.
func (c *compiler) resolve(n Name) *cfg.Symbol {
	if s := c.names[n.Text]; s != nil {
		return s
	}
	const suggestions = 50 // each scans every name
	msg := fmt.Sprintf("unknown name %q; ", n.Text)
	words, last := strings.Fields(n.Text), len(n.Text)-1
	switch {
	case n.Text == "":
		msg = "the empty string is not a name; use Empty for an empty body"
	case len(words) == 0:
		msg += "declare it with Literal"
	case len(words) > 1:
		msg += "give each symbol as an argument of its own, or declare it with Literal"
	case suffixes[n.Text[last:]] != "" && c.names[n.Text[:last]] != nil:
		msg += fmt.Sprintf("a name takes no suffix, so write %s(%q)", suffixes[n.Text[last:]], n.Text[:last])
	default:
		if len(c.problems) < suggestions {
			if near, ok := cfg.Nearest(n.Text, c.Symbols[cfg.Error+1:]); ok {
				msg += fmt.Sprintf("did you mean %q? If not, ", near)
			}
		}
		msg += "declare it with Keywords if it is a keyword, or else with Token or Rule"
	}
	c.fail(n.Origin, msg)
	return nil
}
