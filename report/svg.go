package report

import (
	"fmt"
	"html"
	"html/template"
	"strings"

	"github.com/gram/gram/internal/base/text"
)

// Sizes in pixels. Text is set in a fixed-width font of 13 pixels.
const (
	charWidth = 8
	boxHeight = 24
	margin    = 8

	longestCaption = 40 // characters
)

// A canvas collects an SVG picture. All its lines are one path, behind the boxes.
type canvas struct{ lines, boxes strings.Builder }

func (c *canvas) path(format string, args ...any) { fmt.Fprintf(&c.lines, format, args...) }

// A tile is text in a box. Its class is that of style.css.
type tile struct{ text, class, link string }

func (t tile) width() int { return text.Width(clip(t.text, longestCaption))*charWidth + 2*margin }

// tile draws t with the middle of its left side at x, y.
func (c *canvas) tile(t tile, x, y int) {
	open, end := "g", "g"
	if t.link != "" {
		open, end = `a href="#`+t.link+`"`, "a"
	}
	fmt.Fprintf(&c.boxes, `<%s class="%s"><rect x="%d" y="%d" width="%d" height="%d"/><text x="%d" y="%d">%s</text></%s>`,
		open, t.class, x, y-boxHeight/2, t.width(), boxHeight, x+t.width()/2, y+4, html.EscapeString(clip(t.text, longestCaption)), end)
}

func (c *canvas) svg(width, height int) template.HTML {
	// All text went through tile, which escapes it.
	return template.HTML(fmt.Sprintf(`<svg width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img"><path d="%s"/>%s</svg>`, width, height, &c.lines, &c.boxes))
}
