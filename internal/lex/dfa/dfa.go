// Package dfa compiles patterns to one minimal deterministic automaton, and
// finds longest matches with it in linear time.
//
// The automaton is built and minimized over classes of runes, so \p{L} costs
// one transition rather than hundreds of states. It is then laid out by bytes.
// Most states treat all runes outside ASCII alike and need no decoding. The
// others decode as package regexp does: an invalid byte is read as U+FFFD.
package dfa

import (
	"cmp"
	"errors"
	"regexp/syntax"
	"slices"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/limit"
)

// A Rule is a pattern or a literal. Of rules that match the same text, the first
// wins.
type Rule struct {
	Syntax  *syntax.Regexp // nil for a literal
	Text    string         // of a literal
	AnyCase bool           // of a literal; an ASCII letter folds only to ASCII
	Yields  bool           // the caller may refuse it, so the runner-up matters

	// Pushdown, if set, is used in place of Syntax. Its empty matches do not count.
	Pushdown *Pushdown
}

// A RuleID indexes the rules given to [Build].
type RuleID int32

// NoRule is the lack of a rule.
const NoRule RuleID = -1

// A State is a state of a [DFA], or in its rows one of the marks below.
type State uint16

const (
	// Dead is the state from which nothing matches.
	Dead State = 0

	// Stop plus the label of a state stands in its row in place of Dead, so that
	// the load that ends a match also says what was matched.
	Stop State = 1 << 15

	// Decode stands where the next state depends on the whole rune.
	Decode State = 1<<16 - 1
)

// A Label indexes [DFA.Winners]. A state that does not accept has the label 0.
type Label uint16

// A Start is where matching begins for one group of rules.
type Start struct{ MidLine, LineStart State }

// A DFA is immutable.
type DFA struct {
	Starts []Start // by group
	Labels []Label // by state

	// AtEnd gives, by state, the first rule that matches through \z if the input ends
	// there, or NoRule. It is nil if no rule has \z.
	AtEnd []RuleID

	// Winners lists for each label the rules that match, best first, up to the
	// first that does not yield.
	Winners [][]RuleID

	// Rows holds the transitions by state and byte. Indexing by class would save
	// memory but not cache, since text touches few lines of a row, and would add
	// a load for each byte.
	Rows    [][256]State
	Decodes bool // some row holds Decode

	table
	alphabet *alphabet
	bytes    bool // each byte is a rune
}

// A table holds transitions by state and class.
type table struct {
	width int
	cells []State
}

func (t *table) row(s State) []State { return t.cells[int(s)*t.width:][:t.width] }

// MaxStates bounds the states before minimization. A thousand keywords take
// about 5,000.
const MaxStates = 32000

// A budget counts the steps of a construction, and so bounds its memory too.
type budget int

const maxSteps = 50_000_000

const simplify = "shorten counted repeats such as {100}, or match the token with lexer.Match"

func (b *budget) spend(steps int) error {
	if *b += budget(steps); *b > maxSteps {
		return limit.Exceeded(maxSteps, "steps to compile the token patterns", simplify)
	}
	return nil
}

// Build compiles the rules, which must be valid UTF-8. Each group lists in
// ascending order some rules that compete. The error is [Flaws] or a limit.
func Build(rules []Rule, groups [][]RuleID) (*DFA, error) { return buildDeepest(rules, groups, false) }

// BuildBytes is like [Build], for text in which each byte is the rune with its value.
// So is each byte of a literal. Such a DFA has no [Chain].
func BuildBytes(rules []Rule, groups [][]RuleID) (*DFA, error) {
	return buildDeepest(rules, groups, true)
}

// buildDeepest follows the calls in a Pushdown as deeply as the limits allow.
func buildDeepest(rules []Rule, groups [][]RuleID, bytes bool) (*DFA, error) {
	d, err := build(rules, groups, 3, bytes)
	recursive := slices.ContainsFunc(rules, func(r Rule) bool { return r.Pushdown != nil && r.Pushdown.recursive })
	for depth := int32(1); depth >= 0 && recursive && errors.Is(err, limit.Err); depth-- {
		d, err = build(rules, groups, depth, bytes)
	}
	return d, err
}

// build follows the calls in a Pushdown to at most the given depth.
func build(rules []Rule, groups [][]RuleID, depth int32, bytes bool) (*DFA, error) {
	var steps budget
	n, err := newNFA(rules, depth, bytes)
	if err != nil {
		return nil, err
	}
	a, members, err := partitionRunes(n.sets, &steps)
	if err != nil {
		return nil, err
	}
	d, err := determinize(n, a, members, groups, &steps)
	if err != nil {
		return nil, err
	}
	d.minimize()
	d.bytes = bytes
	if bytes {
		d.layOutBytes()
	} else {
		d.layOut()
	}
	return d, nil
}

// layOut fills in Rows.
func (d *DFA) layOut() {
	d.Rows = make([][256]State, len(d.Labels))
	for s := range d.Rows {
		row, byClass, stop := &d.Rows[s], d.row(State(s)), Stop+State(d.Labels[s])
		high := d.highByte(State(s))
		d.Decodes = d.Decodes || high == Decode
		if high == Dead {
			high = stop
		}
		for b, c := range &d.alphabet.ascii {
			next := byClass[c]
			if next == Dead {
				next = stop
			}
			row[b] = next
		}
		row[utf8.RuneSelf] = high
		for n := 1; n < utf8.RuneSelf; n *= 2 {
			copy(row[utf8.RuneSelf+n:], row[utf8.RuneSelf:][:n])
		}
	}
	if d.Decodes {
		d.alphabet.index()
	}
}

// layOutBytes is layOut where each byte is a rune.
func (d *DFA) layOutBytes() {
	d.alphabet.index()
	d.Rows = make([][256]State, len(d.Labels))
	for b := range rune(256) {
		c := d.alphabet.classOf(b)
		for s := range d.Rows {
			d.Rows[s][b] = cmp.Or(d.row(State(s))[c], Stop+State(d.Labels[s]))
		}
	}
}

// Encode returns the text that d reads as the given runes.
func (d *DFA) Encode(runes []rune) string {
	if !d.bytes {
		return string(runes)
	}
	text := make([]byte, len(runes))
	for i, r := range runes {
		text[i] = byte(r)
	}
	return string(text)
}

// highByte returns where a byte outside ASCII leads from s. If all such runes
// lead to one state and keep it there, so may their bytes, valid or not.
func (d *DFA) highByte(s State) State {
	next := d.row(s)[d.alphabet.wide[0]]
	for _, c := range d.alphabet.wide {
		if d.row(s)[c] != next || d.row(next)[c] != next {
			return Decode
		}
	}
	return next
}

// Step returns the state after the rune at src[i], and the offset after it. It
// serves where a row holds Decode.
func (d *DFA) Step(s State, src string, i int) (State, int) {
	r, size := utf8.DecodeRuneInString(src[i:])
	return d.row(s)[d.alphabet.classOf(r)], i + size
}

// Run follows src from state s at offset i as far as it can, and returns the
// last live state and its offset. If that state accepts, it is the longest match.
func (d *DFA) Run(s State, src string, i int) (State, int) { return d.run(s, src, i, len(src)) }

// run is Run, but starts no step at or after end.
func (d *DFA) run(s State, src string, i, end int) (State, int) {
	for i < end {
		row := &d.Rows[s]
		next := row[src[i]]
		for next == s {
			if i++; i == end {
				return s, i
			}
			next = row[src[i]]
		}
		after := i + 1
		if next >= Stop {
			if next != Decode {
				break
			}
			if next, after = d.Step(s, src, i); next == Dead {
				break
			}
		}
		s, i = next, after
	}
	return s, i
}

// Final reports whether no text leads on from s.
func (d *DFA) Final(s State) bool {
	return !slices.ContainsFunc(d.row(s), func(next State) bool { return next != Dead })
}
