package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
)

func newEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

func printJSON(w io.Writer, v any) error {
	encoder := newEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(v)
}

// A failure is what check -json prints for a grammar that has no table.
type failure struct {
	File     string    `json:"file"`
	OK       bool      `json:"ok"`
	Errors   []mistake `json:"errors"`
	Warnings []string  `json:"warnings"`
}

// A mistake has no place if it is about the file as a whole.
type mistake struct {
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
	Message string `json:"message"`
}

func mistakesOf(err error) []mistake {
	var all []mistake
	switch e := err.(type) { //nolint:errorlint // each error of a tree is wanted, not the first that fits
	case *gram.SyntaxError:
		return []mistake{{e.Pos.Filename, e.Pos.Line, e.Pos.Column, e.Msg}}
	case *cfg.Problem:
		return []mistake{{e.Origin.File, e.Origin.Line, e.Origin.Column, inFlags(e.Err.Error())}}
	case *rendered:
		return mistakesOf(errors.Unwrap(e))
	case interface{ Unwrap() []error }:
		for _, part := range e.Unwrap() {
			all = append(all, mistakesOf(part)...)
		}
		return all
	}
	return []mistake{{Message: inFlags(err.Error())}}
}

// A jsonNode is what parse -as json prints of a node, before its children.
type jsonNode struct {
	Name    string  `json:"name"`
	Label   string  `json:"label,omitempty"`
	Field   string  `json:"field,omitempty"`
	Text    *string `json:"text,omitempty"`
	Missing bool    `json:"missing,omitempty"`
	Error   bool    `json:"error,omitempty"`
	Start   int     `json:"start"`
	End     int     `json:"end"`
	Line    int     `json:"line"`
	Column  int     `json:"column"`
}

func jsonNodeOf(n gram.Node) jsonNode {
	rep, pos := opaque.Get(n), n.Pos()
	j := jsonNode{
		Name: n.Name(), Label: n.Label(), Field: rep.Tree.Grammar.Shapes.Fields[rep.Tree.At(rep.ID).Tag.Field()],
		Missing: n.IsMissing(), Error: n.IsError(), Line: pos.Line, Column: pos.Column,
	}
	j.Start, j.End = n.Span()
	if n.IsToken() {
		j.Text = new(n.Text())
	}
	return j
}

// printTreeJSON keeps a stack of its own, since a tree can be deeper than package
// json will go.
func printTreeJSON(w io.Writer, tree *gram.Tree) error {
	out := bufio.NewWriter(w)
	var object bytes.Buffer
	encoder := newEncoder(&object)
	first := true // among its siblings
	for pending := [][]gram.Node{{tree.Root()}}; len(pending) > 0; {
		siblings := &pending[len(pending)-1]
		object.Reset()
		if len(*siblings) == 0 {
			pending, first = pending[:len(pending)-1], false
			if len(pending) > 0 {
				_, _ = out.WriteString("]}") // Flush reports any error
			}
			continue
		}
		n := (*siblings)[0]
		*siblings = (*siblings)[1:]
		if !first {
			object.WriteByte(',')
		}
		if err := encoder.Encode(jsonNodeOf(n)); err != nil {
			return err
		}
		object.Truncate(object.Len() - len("\n"))
		first = !n.IsToken()
		if !n.IsToken() {
			object.Truncate(object.Len() - len("}"))
			object.WriteString(`,"children":[`)
			pending = append(pending, slices.Collect(n.Children()))
		}
		_, _ = out.Write(object.Bytes())
	}
	_ = out.WriteByte('\n')
	return out.Flush()
}
