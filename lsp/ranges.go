package lsp

import (
	"context"
	"maps"
	"slices"
	"strings"
	"unicode"

	"go.lsp.dev/protocol"

	"github.com/gram/gram"
)

// folds holds the longest fold that starts on each line.
type folds map[int]protocol.FoldingRange

func (all folds) add(first, last int, kind protocol.FoldingRangeKind) {
	if last > first && uint32(last) > all[first].EndLine {
		all[first] = protocol.FoldingRange{StartLine: uint32(first), EndLine: uint32(last), Kind: kind}
	}
}

// foldingRanges folds what stands between brackets, nodes that start with a token
// of their own, and runs of comments. Other nodes are mostly lists, whose first
// line is no heading for the rest.
func (f *file) foldingRanges(context.Context, *protocol.FoldingRangeParams) ([]protocol.FoldingRange, error) {
	all := folds{}
	var open []int // the lines of the brackets that are open
	for n := range f.doc.Tree.Root().Descendants() {
		start, end := n.Span()
		if !n.IsToken() {
			f.foldNode(all, n)
			continue
		}
		switch f.session.terminals[n.Name()].spelling {
		case "(", "[", "{":
			open = append(open, f.line(start))
		case ")", "]", "}":
			if len(open) > 0 {
				all.add(open[len(open)-1], f.lastFolded(n), "")
				open = open[:len(open)-1]
			}
		default:
			start, end = f.trim(start, end)
			all.add(f.line(start), f.line(end), "")
		}
	}
	first, last := 0, -2
	for c := range f.doc.Tree.Comments() {
		if line := f.line(c.Pos.Offset); line > last+1 || c.Trailing {
			first = line
		}
		last = f.line(commentEnd(c))
		all.add(first, last, protocol.FoldingRangeKindComment)
		if c.Trailing {
			last = -2
		}
	}
	ranges := make([]protocol.FoldingRange, 0, len(all))
	for _, line := range slices.Sorted(maps.Keys(all)) {
		ranges = append(ranges, all[line])
	}
	return ranges, nil
}

func (f *file) foldNode(all folds, n gram.Node) {
	start, end := n.Span()
	if n.IsError() || f.line(start) == f.line(end) {
		return
	}
	if first := slices.Collect(n.Children())[0]; !first.IsToken() {
		return
	}
	start, end = f.trim(start, end)
	first, last := f.line(start), f.line(end)
	if start < end && f.margin(last) <= f.margin(first) {
		if closer, _ := f.doc.Tree.NodeAt(end - 1); f.session.terminals[closer.Name()].spelling != "" {
			last = f.lastFolded(closer)
		}
	}
	all.add(first, last, "")
}

// margin returns how many blanks a line starts with.
func (f *file) margin(line int) int {
	rest := f.text[f.starts[line]:]
	return len(rest) - len(strings.TrimLeft(rest, " \t"))
}

// lastFolded returns the last line of a fold that a token closes. If the token
// starts its line, that line stays in view.
func (f *file) lastFolded(closer gram.Node) int {
	start, _ := closer.Span()
	line := f.line(start)
	if strings.TrimRight(f.text[f.starts[line]:start], " \t") == "" {
		return line - 1
	}
	return line
}

// trim leaves out the blanks at the ends of a span, such as a token for a line ending.
func (f *file) trim(start, end int) (int, int) {
	rest := strings.TrimLeftFunc(f.text[start:end], unicode.IsSpace)
	start = end - len(rest)
	return start, start + len(strings.TrimRightFunc(rest, unicode.IsSpace))
}

// selectionRanges gives, for each position, the nodes around it from the inside out.
func (f *file) selectionRanges(_ context.Context, p *protocol.SelectionRangeParams) ([]protocol.SelectionRange, error) {
	all := make([]protocol.SelectionRange, len(p.Positions))
	for i, position := range p.Positions {
		offset := f.offset(position)
		n, ok := f.doc.Tree.NodeAt(offset)
		if before, _ := f.doc.Tree.NodeAt(offset - 1); !n.IsToken() && before.IsToken() {
			n, ok = before, true // the cursor is just after a word
		}
		r := &all[i]
		r.Range = f.span(offset, offset)
		if ok {
			r.Range = f.span(n.Span())
		}
		for depth := 1; ok && depth < maxNesting; n, ok = n.Parent() {
			if wider := f.span(n.Span()); wider != r.Range {
				r.Parent = &protocol.SelectionRange{Range: wider}
				r = r.Parent
				depth++
			}
		}
	}
	return all, nil
}
