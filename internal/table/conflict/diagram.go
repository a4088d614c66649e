package conflict

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gram/gram/internal/grammar/cfg"
)

// The marks of a diagram, and how much of an example it shows.
const (
	choiceMark = "•"
	emptyMark  = "ε"
	elided     = "…"

	maxBrackets = 5
	maxRun      = 10 // words in a row at which no bracket starts or ends
	maxLabel    = 56
)

// A part is a subtree with its place in the input.
type part struct {
	*Tree
	span
	parts []part
	shape int  // equal for equal trees
	rival bool // is the alternative that its side takes, at the point of choice
	holds bool // a rival, or is one
}

type span struct{ from, to int }

// locate returns the part for t, numbering shapes as they turn up.
func (e *Example) locate(t *Tree, side, from int, shapes map[string]int) part {
	p := part{Tree: t, span: span{from, from}}
	if t.isTerminal() {
		p.to++
	}
	key := fmt.Appendf(nil, "%p %p %q", t.Symbol, t.Alt, t.Operator)
	for i := range t.Children {
		child := e.locate(&t.Children[i], side, p.to, shapes)
		p.parts, p.to, p.holds = append(p.parts, child), child.to, p.holds || child.holds
		key = strconv.AppendInt(append(key, ' '), int64(child.shape), 10)
	}
	if p.shape = shapes[string(key)]; p.shape == 0 {
		p.shape = len(shapes) + 1
		shapes[string(key)] = p.shape
	}
	p.rival = t.Alt != nil && t.Alt == e.owners[side] && p.from <= e.Choice[side] && e.Choice[side] <= p.to
	p.holds = p.holds || p.rival
	return p
}

// difference returns the smallest subtrees that hold the rivals, and outside
// which two readings agree.
func difference(x, y *part) [2]*part {
	for x.Alt == y.Alt && len(x.parts) == len(y.parts) {
		var differ []int
		for i := range x.parts {
			if x.parts[i].shape != y.parts[i].shape {
				differ = append(differ, i)
			}
		}
		if len(differ) != 1 {
			break
		}
		innerX, innerY := &x.parts[differ[0]], &y.parts[differ[0]]
		if innerX.Symbol != innerY.Symbol || !innerX.holds || !innerY.holds {
			break
		}
		x, y = innerX, innerY
	}
	return [2]*part{x, y}
}

// diagrams draws both readings of e.
func (e *Example) diagrams(g *cfg.Grammar) (drawn [2][]string) {
	shapes := map[string]int{}
	roots := [2]part{e.locate(&e.Trees[0], 0, 0, shapes), e.locate(&e.Trees[1], 1, 0, shapes)}
	tops := difference(&roots[0], &roots[1])
	for i := range drawn {
		d := diagram{g: g, choice: e.Choice[i], top: tops[i], ambiguous: e.Ambiguous, theirs: map[span]bool{}, same: map[[2]int]bool{}}
		if e.regrouped != nil {
			d.choice = -1 // the groupings were found afterwards, and need not part there
		}
		d.note(tops[1-i])
		d.add(&roots[i], false)
		d.mark(len(e.Inputs[i]))
		drawn[i] = d.lines()
	}
	return drawn
}

// A diagram is a sentence with a bracket under each part that sets it apart
// from another reading:
//
//	n + n • + n
//	└───┘        E → E "+" E
//	└─────────┘  E → E "+" E
type diagram struct {
	g         *cfg.Grammar
	choice    int // or -1 once it is marked
	top       *part
	ambiguous bool
	theirs    map[span]bool   // where the other reading has rules
	same      map[[2]int]bool // the start and shape of its subtrees

	words    []string
	brackets []bracket // each after those inside it
}

type bracket struct {
	*part
	first, last int // words
}

func (d *diagram) note(p *part) {
	d.theirs[p.span], d.same[[2]int{p.from, p.shape}] = true, true
	for i := range p.parts {
		d.note(&p.parts[i])
	}
}

// matters reports whether a rule within the difference gets a bracket.
func (d *diagram) matters(p *part) bool {
	switch {
	case p == d.top:
		return true
	case !d.ambiguous:
		return p.rival
	case d.same[[2]int{p.from, p.shape}]:
		return false
	}
	return p.rival || p.Symbol == nil || p.from < p.to && !d.theirs[p.span]
}

// mark adds the point of choice if it comes before the given terminal.
func (d *diagram) mark(terminal int) {
	if terminal == d.choice {
		d.words, d.choice = append(d.words, choiceMark), -1
	}
}

// add adds the words and brackets of p.
func (d *diagram) add(p *part, within bool) {
	if p.isTerminal() {
		d.mark(p.from)
		d.words = append(d.words, word(p.Symbol))
		return
	}
	within = within || p == d.top
	first := len(d.words)
	for i := range p.parts {
		d.add(&p.parts[i], within)
	}
	if !within || !d.matters(p) {
		return
	}
	if first == len(d.words) {
		d.words = append(d.words, emptyMark)
	}
	if d.words[first] == choiceMark {
		first++
	}
	// Of the rules over the same words, the innermost says the most.
	b, n := bracket{p, first, len(d.words) - 1}, len(d.brackets)
	if n == 0 || d.brackets[n-1].first != b.first || d.brackets[n-1].last != b.last || p.rival || p.Symbol == nil {
		d.brackets = append(d.brackets, b)
	}
}

// word returns a terminal as it would stand in the input, if that can be read.
func word(s *cfg.Symbol) string {
	odd := func(r rune) bool { return !unicode.IsGraphic(r) || unicode.IsSpace(r) }
	if strings.ContainsFunc(s.Name, odd) || slices.Contains([]string{choiceMark, emptyMark, elided}, s.Name) {
		return strconv.Quote(s.Name)
	}
	return s.Name
}

// lines draws the words, then a bracket to a line.
func (d *diagram) lines() []string {
	d.prune()
	d.elide()
	var sentence strings.Builder
	columns := make([]int, len(d.words)+1) // where each word starts
	for i, w := range d.words {
		if columns[i+1] = columns[i]; w != "" {
			sentence.WriteString(w + " ")
			columns[i+1] += width(w) + 1
		}
	}
	lines, margin := []string{strings.TrimSuffix(sentence.String(), " ")}, 0
	for _, b := range d.brackets {
		margin = max(margin, columns[b.last+1])
	}
	for _, b := range d.brackets {
		under := "│"
		if n := columns[b.last+1] - 1 - columns[b.first]; n > 1 {
			under = "└" + strings.Repeat("─", n-2) + "┘"
		}
		lines = append(lines, fmt.Sprintf("%-*s %s", margin, strings.Repeat(" ", columns[b.first])+under, d.label(b.Tree)))
	}
	return lines
}

// prune drops brackets until few are left, first those that hold no rival.
func (d *diagram) prune() {
	extra := len(d.brackets) - maxBrackets
	d.brackets = slices.DeleteFunc(d.brackets, func(b bracket) bool {
		drop := extra > 0 && !b.holds && b.Symbol != nil
		if drop {
			extra--
		}
		return drop
	})
	if extra > 0 {
		d.brackets = slices.Delete(d.brackets, maxBrackets-1, len(d.brackets)-1)
	}
}

// elide blanks the middle of each long run of words that show nothing.
func (d *diagram) elide() {
	anchors := []int{-1, max(0, slices.Index(d.words, choiceMark)), len(d.words)}
	for _, b := range d.brackets {
		anchors = append(anchors, b.first, b.last)
	}
	slices.Sort(anchors)
	for i, to := range anchors[1:] {
		if run := d.words[min(anchors[i]+1, to):to]; len(run) > maxRun {
			clear(run[maxRun/3 : len(run)-maxRun/3])
			run[maxRun/3] = elided
		}
	}
}

func (d *diagram) label(t *Tree) string {
	switch {
	case t.Symbol == nil:
		return t.Operator
	case t.Alt != nil && width(showAlt(&d.g.Decls, t.Alt)) <= maxLabel:
		return showAlt(&d.g.Decls, t.Alt)
	}
	return t.Symbol.Name
}

func width(s string) int { return utf8.RuneCountInString(s) }
