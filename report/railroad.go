package report

import (
	"html/template"
	"slices"

	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/grammar/cfg"
)

const (
	bend      = 10  // the radius of a curve
	link      = 12  // the line between two parts of a sequence
	rowLength = 760 // where a long alternative turns to a new row
)

// A track is part of a railroad diagram. It is entered on the left and left on
// the right at one height, and reaches so far up and down from there.
type track struct {
	width, up, down int
	draw            func(c *canvas, x, y int)
}

var straight = track{draw: func(*canvas, int, int) {}}

func station(t tile) track {
	return track{t.width(), boxHeight / 2, boxHeight / 2, func(c *canvas, x, y int) { c.tile(t, x, y) }}
}

// stretch draws t and then a line up to the given width.
func (t track) stretch(c *canvas, x, y, width int) {
	if t.draw(c, x, y); width > t.width {
		c.path("M%d %dh%d", x+t.width, y, width-t.width)
	}
}

// centre draws t in the middle of a line of the given width.
func (t track) centre(c *canvas, x, y, width int) {
	lead := (width - t.width) / 2
	c.path("M%d %dh%d", x, y, lead)
	t.stretch(c, x+lead, y, width-lead)
}

func sequence(parts ...track) track {
	if len(parts) == 0 {
		return straight
	}
	all := track{width: -link}
	for _, t := range parts {
		all.width, all.up, all.down = all.width+link+t.width, max(all.up, t.up), max(all.down, t.down)
	}
	all.draw = func(c *canvas, x, y int) {
		for i, t := range parts {
			if t.draw(c, x, y); i < len(parts)-1 {
				c.path("M%d %dh%d", x+t.width, y, link)
			}
			x += t.width + link
		}
	}
	return all
}

// below returns how far under upper's line that of lower runs.
func below(upper, lower track) int { return max(2*bend, upper.down+margin+lower.up) }

// choice keeps its first part on the line and hangs the others under it.
func choice(parts ...track) track {
	if len(parts) == 1 {
		return parts[0]
	}
	inner, drops := parts[0].width, make([]int, len(parts))
	for i, t := range parts[1:] {
		inner, drops[i+1] = max(inner, t.width), drops[i]+below(parts[i], t)
	}
	last := len(parts) - 1
	return track{inner + 4*bend, parts[0].up, drops[last] + parts[last].down, func(c *canvas, x, y int) {
		left, right := x+2*bend, x+2*bend+inner
		c.path("M%d %dH%dM%d %[2]dh%[5]d", x, y, left, right, 2*bend)
		c.path("M%d %dq%d 0 %[3]d %[3]dV%d", x, y, bend, y+drops[last]-bend)
		c.path("M%d %dq-%d 0 -%[3]d %[3]dV%d", right+2*bend, y, bend, y+drops[last]-bend)
		for i, t := range parts {
			if t.stretch(c, left, y+drops[i], inner); i > 0 {
				c.path("M%d %dq-%d 0 -%[3]d -%[3]dM%d %[2]dq%[3]d 0 %[3]d -%[3]d", left, y+drops[i], bend, right)
			}
		}
	}}
}

// loop runs through body, and back to its start by way of separator.
func loop(body, separator track) track {
	inner, drop := max(body.width, separator.width)+link, below(body, separator)
	return track{inner + 2*bend, body.up, drop + separator.down, func(c *canvas, x, y int) {
		body.centre(c, x, y, inner+2*bend)
		separator.centre(c, x+bend, y+drop, inner)
		c.path("M%d %dq-%d 0 -%[3]d %[3]dv%dq0 %[3]d %[3]d %[3]d", x+bend, y, bend, drop-2*bend)
		c.path("M%d %dq%d 0 %[3]d %[3]dv%dq0 %[3]d -%[3]d %[3]d", x+bend+inner, y, bend, drop-2*bend)
	}}
}

// named puts the name of a field over t.
func named(name string, t track) track {
	label := tile{text: name, class: "note"}
	width, up := max(t.width, label.width()), max(t.up, margin)
	return track{width, up + 2*margin, t.down, func(c *canvas, x, y int) {
		t.centre(c, x, y, width)
		c.tile(label, x+(width-label.width())/2, y-up-margin)
	}}
}

// folded is a sequence that goes on in further rows, as text does, if it is long.
// The line leaves the last row and climbs back to the height of the first.
func folded(parts []track) track {
	var rows []track
	for len(parts) > 0 {
		n, width := 1, parts[0].width
		for ; n < len(parts) && width+link+parts[n].width <= rowLength; n++ {
			width += link + parts[n].width
		}
		rows, parts = append(rows, sequence(parts[:n]...)), parts[n:]
	}
	if len(rows) < 2 {
		return sequence(rows...)
	}
	inner, drops, last := rows[0].width, make([]int, len(rows)), len(rows)-1
	for i, t := range rows[1:] {
		inner, drops[i+1] = max(inner, t.width), drops[i]+below(rows[i], straight)+below(straight, t)
	}
	return track{inner + 4*bend, rows[0].up, drops[last] + rows[last].down + 2*margin, func(c *canvas, x, y int) {
		c.path("M%d %dh%d", x, y, bend)
		for i, t := range rows[:last] {
			turn := y + drops[i] + below(t, straight)
			t.draw(c, x+bend, y+drops[i])
			c.path("M%d %dq%d 0 %[3]d %[3]dV%dq0 %[3]d -%[3]d %[3]d", x+bend+t.width, y+drops[i], bend, turn-bend)
			c.path("H%dq-%d 0 -%[2]d %[2]dV%dq0 %[2]d %[2]d %[2]d", x+bend, bend, y+drops[i+1]-bend)
		}
		rows[last].stretch(c, x+bend, y+drops[last], inner+bend)
		c.path("M%d %dq%d 0 %[3]d -%[3]dV%dq0 -%[3]d %[3]d -%[3]d", x+2*bend+inner, y+drops[last], bend, y+bend)
	}}
}

// A railroad draws the rules of a grammar.
type railroad struct {
	*cfg.Grammar
	backwards bool // on the way back round a loop
}

func (r railroad) tracks(items []cfg.Expr) []track {
	parts := lists.Map(items, r.track)
	if r.backwards {
		slices.Reverse(parts)
	}
	return parts
}

func (r railroad) track(e cfg.Expr) track {
	switch e.Op {
	case cfg.Ref:
		return station(symbolTile(r.Symbols[e.Sym]))
	case cfg.Action:
		return station(tile{text: "@" + e.Name, class: "action"})
	case cfg.OneOf:
		return choice(lists.Map(e.Items, r.track)...)
	case cfg.List:
		return loop(r.track(e.Items[0]), railroad{r.Grammar, !r.backwards}.track(e.Items[1]))
	case cfg.TrailingList:
		return sequence(r.tracks([]cfg.Expr{{Op: cfg.List, Items: e.Items}, {Op: cfg.Opt, Items: []cfg.Expr{abbreviated(e.Items[1])}}})...)
	}
	switch body := sequence(r.tracks(e.Items)...); e.Op {
	case cfg.Opt:
		return choice(straight, body)
	case cfg.Many:
		return choice(straight, loop(body, straight))
	case cfg.Some:
		return loop(body, straight)
	case cfg.Field:
		return named(e.Name, body)
	default:
		return body
	}
}

// abbreviated returns a separator for its second showing. One that itself holds a
// trailing list is only named, or the diagram would double at each level.
func abbreviated(separator cfg.Expr) cfg.Expr {
	for e := range cfg.Walk([]cfg.Expr{separator}) {
		if e.Op == cfg.TrailingList {
			return cfg.Expr{Op: cfg.Action, Name: "separator"}
		}
	}
	return separator
}

// diagram draws a choice of tracks between two buffer stops.
func diagram(alts []track) template.HTML {
	var c canvas
	t := sequence(straight, choice(alts...), straight)
	y := margin + max(t.up, margin)
	t.draw(&c, margin, y)
	c.path("M%d %dv%dM%d %[2]dv%[3]d", margin, y-margin, 2*margin, margin+t.width)
	return c.svg(t.width+2*margin, y+max(t.down, margin)+margin)
}

// alternative draws a, and after it the label, if it has one.
func (r railroad) alternative(a *cfg.Alt) track {
	parts := r.tracks(a.Body)
	if a.Label != "" && a.Script == nil {
		parts = append(parts, station(tile{text: a.Label, class: "label"}))
	}
	return folded(parts)
}
