package conflict

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gram/gram/internal/cfg"
)

// The marks of a diagram, and how much of an example it shows.
const (
	choiceMark = "•"
	emptyMark  = "ε"
	elided     = "…"

	maxRows = 6
	maxRun  = 12 // words in a row at which no bracket starts or ends
)

// A diagram is a sentence with brackets under the parts that matter:
//
//	1 + 2 • + 3
//	└ E ┘
//	└─── E ───┘
type diagram struct {
	words    []string
	brackets []bracket // each after those inside it
}

type bracket struct {
	first, last int      // words
	names       []string // of rules with the same words, outermost first
	row         int      // from 1
}

// A part is a subtree with its place in the input.
type part struct {
	*Tree
	from, to int
	parts    []part
}

func locate(t *Tree, from int) part {
	p := part{Tree: t, from: from, to: from}
	if t.isTerminal() {
		p.to++
	}
	for i := range t.Children {
		child := locate(&t.Children[i], p.to)
		p.parts, p.to = append(p.parts, child), child.to
	}
	return p
}

// diagrams draws both readings of e. It leaves unmarked what surrounds their
// difference and what they have in common within it.
func (e *Example) diagrams() [2][]string {
	roots := [2]part{locate(&e.Trees[0], 0), locate(&e.Trees[1], 0)}
	tops := e.difference(roots)
	var drawn [2][]string
	for i := range drawn {
		d := drafter{Example: e, side: i, top: tops[i].Tree, common: map[span][]*Tree{}}
		d.note(tops[1-i])
		d.add(roots[i], false)
		d.mark(len(e.Inputs[i]))
		drawn[i] = d.lines()
	}
	return drawn
}

// difference returns the smallest subtrees outside which the readings agree,
// and which hold the alternatives that compete.
func (e *Example) difference(tops [2]part) [2]part {
	for tops[0].Alt == tops[1].Alt && len(tops[0].parts) == len(tops[1].parts) {
		var differ [][2]part
		for i, x := range tops[0].parts {
			if y := tops[1].parts[i]; !x.equal(*y.Tree) {
				differ = append(differ, [2]part{x, y})
			}
		}
		if len(differ) != 1 {
			break
		}
		inner := differ[0]
		if inner[0].Symbol != inner[1].Symbol || inner[0].Symbol == nil || !e.holdsRival(inner[0], 0) || !e.holdsRival(inner[1], 1) {
			break
		}
		tops = inner
	}
	return tops
}

// holdsRival reports whether the alternative that a side takes is within p.
func (e *Example) holdsRival(p part, side int) bool {
	return e.touches(p, side) && (p.Alt == e.owners[side] ||
		slices.ContainsFunc(p.parts, func(p part) bool { return e.holdsRival(p, side) }))
}

func (e *Example) touches(p part, side int) bool {
	return p.from <= e.Choice[side] && e.Choice[side] <= p.to
}

type span struct {
	from, to int
	alt      *cfg.Alt
}

// A drafter makes the diagram of one side.
type drafter struct {
	*Example
	diagram
	side   int
	top    *Tree
	common map[span][]*Tree // the other side's subtrees
	marked bool
}

func (d *drafter) note(p part) {
	at := span{p.from, p.to, p.Alt}
	d.common[at] = append(d.common[at], p.Tree)
	for _, child := range p.parts {
		d.note(child)
	}
}

// matters reports whether a subtree within the difference gets a bracket.
func (d *drafter) matters(p part) bool {
	if !d.Ambiguous {
		return d.holdsRival(p, d.side) && (p.Alt == d.owners[d.side] || !d.shares(p))
	}
	return !d.shares(p)
}

// shares reports whether the other side has the same subtree in the same place.
func (d *drafter) shares(p part) bool {
	return slices.ContainsFunc(d.common[span{p.from, p.to, p.Alt}], func(t *Tree) bool { return t.equal(*p.Tree) })
}

// mark adds the point of choice if it comes before the given terminal.
func (d *drafter) mark(terminal int) {
	if !d.marked && terminal == d.Choice[d.side] {
		d.words, d.marked = append(d.words, choiceMark), true
	}
}

// add adds the words and brackets of p, and returns the last row that they use.
func (d *drafter) add(p part, within bool) (row int) {
	if p.isTerminal() {
		d.mark(p.from)
		d.words = append(d.words, word(p.Symbol))
		return 0
	}
	within = within || p.Tree == d.top
	b := bracket{first: len(d.words), names: []string{p.Operator}}
	for _, child := range p.parts {
		row = max(row, d.add(child, within))
	}
	if p.Tree != d.top && (!within || !d.matters(p)) {
		return row
	}
	if b.first == len(d.words) {
		d.words = append(d.words, emptyMark)
	}
	if d.words[b.first] == choiceMark {
		b.first++
	}
	if p.Symbol != nil {
		b.names[0] = p.Symbol.Name
	}
	b.last, b.row = len(d.words)-1, row+1
	if n := len(d.brackets) - 1; n >= 0 && d.brackets[n].first == b.first && d.brackets[n].last == b.last {
		b.names, b.row = append(b.names, d.brackets[n].names...), row
		d.brackets = d.brackets[:n]
	}
	if len(b.names) > 4 {
		b.names = []string{b.names[0], elided, b.names[len(b.names)-2], b.names[len(b.names)-1]}
	}
	d.brackets = append(d.brackets, b)
	return b.row
}

// word returns a terminal as it would stand in the input, if that can be read.
func word(s *cfg.Symbol) string {
	odd := func(r rune) bool { return !unicode.IsGraphic(r) || unicode.IsSpace(r) }
	if strings.ContainsFunc(s.Name, odd) || slices.Contains([]string{choiceMark, emptyMark, elided}, s.Name) {
		return strconv.Quote(s.Name)
	}
	return s.Name
}

func (b *bracket) label() string { return " " + strings.Join(b.names, " → ") + " " }

// lines draws the words, then each row of brackets.
func (d *diagram) lines() []string {
	d.brackets = slices.DeleteFunc(d.brackets, func(b bracket) bool { return b.row > maxRows })
	d.elide()
	widths := make([]int, len(d.words)) // with the blank after each word
	for i, w := range d.words {
		if w != "" {
			widths[i] = width(w) + 1
		}
	}
	for _, b := range d.brackets {
		widths[b.last] += max(0, width(b.label())+len("[] ")-sum(widths[b.first:b.last+1]))
	}
	lines := []string{""}
	for i, w := range d.words {
		lines[0] += w + strings.Repeat(" ", widths[i]-width(w))
	}
	lines[0] = strings.TrimRight(lines[0], " ")
	for _, b := range d.brackets {
		for len(lines) <= b.row {
			lines = append(lines, "")
		}
		dashes := sum(widths[b.first:b.last+1]) - len("[] ") - width(b.label())
		lines[b.row] += strings.Repeat(" ", sum(widths[:b.first])-width(lines[b.row])) +
			"└" + strings.Repeat("─", dashes/2) + b.label() + strings.Repeat("─", dashes-dashes/2) + "┘"
	}
	return lines
}

// elide blanks the middle of each long run of words that show nothing.
func (d *diagram) elide() {
	anchors := []int{-1, slices.Index(d.words, choiceMark), len(d.words)}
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

func width(s string) int { return utf8.RuneCountInString(s) }

func sum(widths []int) (total int) {
	for _, w := range widths {
		total += w
	}
	return total
}
