package antlr

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// A vocabulary is what the parser rules need to know of the tokens.
type vocabulary struct {
	literals  map[string]string // by text: the name of the terminal
	terminals []string          // those that the lexer can give the parser
	isEmitted map[string]bool   // the same, as a set
	isUnmet   map[string]bool   // those that the rules use and the lexer never gives
}

// declareTokens declares the patterns in the order that breaks ties: the literals
// that only parser rules name, and then the lexer rules.
func (r *reader) declareTokens() {
	r.literals, r.isEmitted, r.isUnmet = map[string]string{}, map[string]bool{}, map[string]bool{}
	modes := map[string]bool{cfg.DefaultMode: true}
	for _, rule := range r.lexerRules {
		modes[rule.mode] = modes[rule.mode] || !rule.fragment
		if literal := soleLiteral(rule); literal != "" && r.literals[literal] == "" {
			r.literals[literal] = rule.text
		}
	}
	for _, rule := range r.parserRules {
		body(rule.alts).each(r.declareLiteral)
	}
	w := newPatternWriter(r)
	for _, rule := range r.lexerRules {
		w.nullableRule(rule)
		for alts := rule.alts; len(alts) > 0 && !rule.fragment && !r.failed(); {
			n := 1
			for n < len(alts) && len(alts[0].commands)+len(alts[n].commands) == 0 {
				n++
			}
			r.declareToken(w, rule, alts[:n], modes)
			alts = alts[n:]
		}
	}
}

// soleLiteral returns the literal that a parser rule may write for r, if any.
func soleLiteral(r *rule) string {
	if a := r.alts[0]; !r.fragment && len(r.alts) == 1 && len(a.subs) == 1 && a.subs[0].op == opLiteral {
		return string(a.subs[0].runes)
	}
	return ""
}

// declareLiteral declares e, if it is a literal that has no terminal yet.
func (r *reader) declareLiteral(e *expr) {
	literal := string(e.runes)
	if e.op != opLiteral || r.literals[literal] != "" {
		return
	}
	if r.root.kind == "parser" {
		r.fail(e.at, "no lexer rule matches just %q; add one to %s", literal, r.root.tokenVocab.text)
		return
	}
	t := spec.Terminal{Name: literal, Class: cfg.Literal, Pattern: cfg.Pattern{Origin: e.at.origin(), AnyCase: r.anyCase}}
	if r.taken[literal] { // rules and terminals share one namespace
		t.Class, t.Pattern.AnyCase = cfg.Token, false
		t.Pattern.Text, t.Pattern.Display = literalPattern(e.runes, r.anyCase), strconv.Quote(literal)
		for r.taken[t.Name] {
			t.Name = "'" + t.Name + "'"
		}
	}
	r.literals[literal] = t.Name
	r.emit(t)
}

// declareToken declares the pattern for some alternatives of a lexer rule.
func (r *reader) declareToken(w *patternWriter, rule *rule, alts []alternative, modes map[string]bool) {
	t := spec.Terminal{Name: rule.text, Class: cfg.Token}
	p := &t.Pattern
	p.Origin, p.Text = rule.at.origin(), w.pattern(rule, alts)
	if rule.mode != cfg.DefaultMode {
		p.Modes = []string{rule.mode}
	}
	r.applyCommands(&t, alts[0].commands, modes)
	if literal := soleLiteral(rule); literal != "" && t.Name == rule.text && !t.Skip {
		p.Display = strconv.Quote(literal)
	}
	if (p.Push != "" || p.Pop) && (!p.Pop || rule.mode == cfg.DefaultMode) && w.nullable(body(alts), rule) {
		r.warn(rule.at, "%s can enter a mode by matching the empty string, which gram allows only to leave one; input that needs that is a syntax error", rule.text)
	}
	r.emit(t)
}

func (r *reader) emit(t spec.Terminal) {
	r.out.Terminals = append(r.out.Terminals, t)
	if !t.Skip && !r.isEmitted[t.Name] {
		r.isEmitted[t.Name], r.taken[t.Name] = true, true
		r.terminals = append(r.terminals, t.Name)
	}
}

// takesArgument has the lexer commands.
var takesArgument = map[string]bool{
	"skip": false, "more": false, "popMode": false,
	"type": true, "channel": true, "mode": true, "pushMode": true,
}

// applyCommands sums up what the commands do. The parser never sees a token on
// another channel, so that is skipped text.
func (r *reader) applyCommands(t *spec.Terminal, commands []command, modes map[string]bool) {
	p, hidden := &t.Pattern, false
	for _, c := range commands {
		c.text = strings.ToLower(c.text[:1]) + c.text[1:] // ANTLR also takes Skip for skip
		switch takes, known := takesArgument[c.text]; {
		case !known:
			r.fail(c.at, "unknown lexer command %s; use one of %s", c.text, text.List(slices.Sorted(maps.Keys(takesArgument)), "or"))
		case takes && c.arg == "":
			r.fail(c.at, "%s takes an argument, as in %[1]s(NAME)", c.text)
		case !takes && c.arg != "":
			r.fail(c.at, "%s takes no argument", c.text)
		case c.text == "skip", c.text == "more":
			t.Skip, p.More = true, c.text == "more"
		case c.text == "channel":
			hidden = c.arg != "DEFAULT_TOKEN_CHANNEL" && c.arg != "0"
		case c.text == "type":
			if !isTokenName(c.arg) || r.byName[c.arg] == nil && !r.declared[c.arg] {
				r.fail(c.at, "type(%s) names no token; %sdeclare it in tokens { }", c.arg, r.suggest(c.arg))
			}
			t.Name, t.Skip, p.More = c.arg, false, false
		default:
			r.changeMode(p, c, modes)
		}
	}
	if hidden && p.More {
		r.fail(commands[0].at, "gram cannot carry a channel over more; move the channel to the rule that ends the token")
	}
	t.Skip = t.Skip || hidden
}

// changeMode adds a command to the net effect of those before it, which is some
// pops and then at most one push. Setting the mode is a pop and a push.
func (r *reader) changeMode(p *cfg.Pattern, c command, modes map[string]bool) {
	switch {
	case c.text == "pushMode":
	case p.Push != "":
		p.Push = ""
	case p.Pop:
		p.ExtraPops++
	default:
		p.Pop = true
	}
	switch mode := modeName(c.arg); {
	case c.text == "popMode":
	case !modes[mode]:
		r.fail(c.at, "there is no mode %s with a token in it; declare it with mode %[1]s;", c.arg)
	case p.Push != "":
		r.fail(c.at, "gram enters only one mode after a token; push the second with a later token")
	default:
		p.Push = mode
	}
}

// terminal returns the terminal that a literal or the name of a token stands for.
func (r *reader) terminal(e *expr) string {
	name := e.name
	if e.op == opLiteral {
		name = r.literals[string(e.runes)]
	}
	if r.isEmitted[name] || r.isUnmet[name] {
		return name
	}
	if r.byName[name] == nil && !r.declared[name] {
		r.warn(e.at, "there is no lexer rule %s, so it matches nothing; %sdefine it", name, r.suggest(name))
	} else {
		r.warn(e.at, "the lexer never gives %s to the parser, so it matches nothing here", name)
	}
	return r.unmet(name, e.at.origin())
}

// unmet returns a terminal of the given name that matches nothing.
func (r *reader) unmet(name string, at cfg.Origin) string {
	if !r.isUnmet[name] {
		r.isUnmet[name], r.taken[name] = true, true
		r.out.Terminals = append(r.out.Terminals, spec.Terminal{Name: name, Class: cfg.Token, Pattern: cfg.Pattern{Text: `[^\s\S]`, Origin: at}})
	}
	return name
}

// suggest returns a question that names the rule nearest to name, if one is near.
func (r *reader) suggest(name string) string {
	const most = 20 // each scans every name
	if len(r.problems)+len(r.out.Warnings) >= most {
		return ""
	}
	if near, ok := text.Nearest(name, slices.Values(slices.Sorted(maps.Keys(r.byName)))); ok {
		return fmt.Sprintf("did you mean %s? If not, ", near)
	}
	return ""
}
