package report

import (
	"html/template"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
)

const (
	levelHeight = 42
	maxNodes    = 300 // of a tree that is drawn
)

// A figure is a derivation laid out for drawing.
type figure struct {
	tile
	extent
	children    []*figure
	span, level int // its width with all below it; its depth
	x           int
}

// An extent identifies a node: what was applied, over which terminals.
type extent struct {
	production gram.Production
	operator   string
	from, to   int
}

func equal(a, b gram.Derivation) bool {
	return sameNode(a, b) && slices.EqualFunc(a.Children, b.Children, equal)
}

func sameNode(a, b gram.Derivation) bool {
	return a.Symbol == b.Symbol && a.Operator == b.Operator && a.Production == b.Production && len(a.Children) == len(b.Children)
}

// focus strips from two derivations the outer part that they share.
func focus(pair [2]gram.Derivation) [2]gram.Derivation {
	for sameNode(pair[0], pair[1]) {
		var differing [][2]gram.Derivation
		for i, a := range pair[0].Children {
			if b := pair[1].Children[i]; !equal(a, b) {
				differing = append(differing, [2]gram.Derivation{a, b})
			}
		}
		if len(differing) != 1 || differing[0][0].Symbol != differing[0][1].Symbol || differing[0][0].Symbol.IsTerminal() {
			break
		}
		pair = differing[0]
	}
	return pair
}

// A drawing places the nodes of one derivation.
type drawing struct {
	extents          map[extent]bool
	figures          []*figure
	terminals, depth int
}

func (l *drawing) add(d gram.Derivation, depth int) *figure {
	f := &figure{tile: tile{text: d.Operator, class: "action"}, extent: extent{d.Production, d.Operator, l.terminals, 0}, level: depth}
	if s := opaque.Get(d.Symbol); s != nil {
		f.tile = symbolTile(s)
	}
	l.figures, l.depth = append(l.figures, f), max(l.depth, depth)
	for _, child := range d.Children {
		f.children = append(f.children, l.add(child, depth+1))
	}
	if d.Symbol.IsTerminal() {
		l.terminals++
	} else if len(d.Children) == 0 {
		empty := &figure{tile: tile{text: "ε", class: "note"}, level: depth + 1}
		empty.span = empty.width() + margin
		f.children, l.figures, l.depth = []*figure{empty}, append(l.figures, empty), max(l.depth, depth+1)
	}
	f.to, f.span = l.terminals, max(f.width()+margin, f.childrenSpan())
	l.extents[f.extent] = true
	return f
}

func (f *figure) childrenSpan() (span int) {
	for _, child := range f.children {
		span += child.span
	}
	return span
}

// place puts f over its middle child, within a span that starts at left.
func (f *figure) place(left int) {
	f.x = left + f.span/2
	x := left + (f.span-f.childrenSpan())/2
	for _, child := range f.children {
		child.place(x)
		x += child.span
	}
	if n := len(f.children); n > 0 {
		half := (f.width() + margin) / 2
		middle := (f.children[(n-1)/2].x + f.children[n/2].x) / 2
		f.x = min(max(middle, left+half), left+f.span-half)
	}
}

// draw marks the rules that other has no like of.
func (l *drawing) draw(other *drawing) template.HTML {
	if len(l.figures) > maxNodes {
		return ""
	}
	var c canvas
	y := func(f *figure) int { return margin + boxHeight/2 + f.level*levelHeight }
	root := l.figures[0]
	root.place(0)
	for _, f := range l.figures {
		for _, child := range f.children {
			c.path("M%d %dv%dH%dV%d", f.x, y(f), levelHeight/2, child.x, y(child)-boxHeight/2)
		}
		if len(f.children) > 0 && !other.extents[f.extent] {
			f.class += " differs"
		}
		c.tile(f.tile, f.x-f.width()/2, y(f))
	}
	return c.svg(root.span, 2*margin+boxHeight+l.depth*levelHeight)
}

// drawPair draws the parts of two derivations in which they differ. A tree that
// is too large to take in comes out empty.
func drawPair(pair [2]gram.Derivation) [2]template.HTML {
	var drawings [2]*drawing
	for i, d := range focus(pair) {
		drawings[i] = &drawing{extents: map[extent]bool{}}
		drawings[i].add(d, 0)
	}
	return [2]template.HTML{drawings[0].draw(drawings[1]), drawings[1].draw(drawings[0])}
}
