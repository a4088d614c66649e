// The driver runs generated syntax trees in a module of their own. It reads the
// inputs of each, and writes what it makes of them.
package main

import (
	"encoding/gob"
	"fmt"
	"log"
	"os"
	"reflect"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

type node interface{ Offsets() (start, end int) }

type generated struct {
	grammar *gram.Grammar
	dropped map[string]string // by terminal, the text of the tokens that are in no field
	decode  func(*gram.Tree) (root any, walk []node, err error)
}

func adapt[Root any, Node node](g *gram.Grammar, decode func(*gram.Tree) (Root, error), walk func(Node, func(Node) bool)) generated {
	return generated{g, map[string]string{}, func(tree *gram.Tree) (any, []node, error) {
		root, err := decode(tree)
		var all []node
		if n, ok := any(root).(Node); ok && err == nil {
			walk(n, func(n Node) bool { all = append(all, n); return true })
		}
		return root, all, err
	}}
}

func main() {
	var inputs [][]string
	if err := gob.NewDecoder(os.Stdin).Decode(&inputs); err != nil {
		log.Fatal(err)
	}
	results := make([]map[string][]string, len(inputs))
	for i, p := range parsers {
		results[i] = map[string][]string{}
		run := func(method string, parser gram.Parser, recovery gram.Recovery) {
			for _, src := range inputs[i] {
				results[i][method] = append(results[i][method], p.describe(parser, src, recovery))
			}
		}
		up, upErr := lr.New(p.grammar)
		if upErr == nil {
			run("LR", up, gram.Stop)
			run("LR, repair", up, gram.Repair)
			run("LR, panic", up, gram.Panic)
		}
		if down, err := ll.New(p.grammar); err == nil {
			run("LL", down, gram.Stop)
			run("LL, repair", down, gram.Repair)
			run("LL, panic", down, gram.Panic)
		}
		if upErr == nil {
			continue
		}
		if general, err := glr.New(p.grammar); err == nil {
			run("GLR", general, gram.Stop)
			run("GLR, repair", general, gram.Repair)
		}
	}
	if err := gob.NewEncoder(os.Stdout).Encode(results); err != nil {
		log.Fatal(err)
	}
}

// describe returns the syntax tree of src, a tab and the text of its tokens in order;
// or "" if there is no parse tree, or
// "fault: " and what is wrong.
func (p generated) describe(parser gram.Parser, src string, recovery gram.Recovery) string {
	tree, parseErr := parser.ParseString(src, gram.Recover(recovery))
	if tree == nil || parseErr != nil && recovery == gram.Stop {
		return ""
	}
	root, nodes, err := p.decode(tree)
	if err != nil {
		return fmt.Sprintf("fault: %v in %v", err, tree)
	}
	tokens, at := map[[2]int]bool{}, 0
	for _, n := range nodes {
		start, end := n.Offsets()
		if start < at && start < end {
			return fmt.Sprintf("fault: Walk goes back to %d in %v", start, tree)
		}
		at = max(at, start)
		if v := reflect.ValueOf(n).Elem(); v.Type().Name() == "Token" {
			if text := v.FieldByName("Text").String(); text != src[start:end] || text == "" && !strings.Contains(src, "\n") {
				return fmt.Sprintf("fault: the token %q was not written, in %v", text, tree)
			}
			tokens[[2]int{start, end}] = true
		}
	}
	for n := range tree.Root().Descendants() {
		start, end := n.Span()
		if !n.IsToken() || strings.TrimSpace(n.Text()) == "" || parseErr != nil || tokens[[2]int{start, end}] {
			continue
		}
		if other, ok := p.dropped[n.Name()]; ok && !strings.EqualFold(other, n.Text()) {
			return fmt.Sprintf("fault: the token %v, which can also be %q, is lost from %v", n, other, tree)
		}
		p.dropped[n.Name()] = n.Text()
	}
	var b strings.Builder
	if count := dump(&b, reflect.ValueOf(root)); count != len(nodes) {
		return fmt.Sprintf("fault: Walk visits %d of %d nodes", len(nodes), count)
	}
	b.WriteString("\t")
	for _, n := range nodes {
		dump(&b, reflect.ValueOf(n).Elem().FieldByName("Text"))
	}
	return b.String()
}

// dump prints what is not zero in v, less the spans, and counts its nodes.
func dump(b *strings.Builder, v reflect.Value) (nodes int) {
	switch v.Kind() {
	case reflect.Invalid:
		b.WriteString("nil")
	case reflect.Pointer, reflect.Interface:
		return dump(b, v.Elem())
	case reflect.String:
		b.WriteString(v.String())
	case reflect.Bool:
		b.WriteString("true")
	case reflect.Slice:
		b.WriteString("[")
		for i := range v.Len() {
			b.WriteString(strings.Repeat(" ", min(i, 1)))
			nodes += dump(b, v.Index(i))
		}
		b.WriteString("]")
	case reflect.Struct:
		if v.Type().Name() == "Token" {
			b.WriteString("'" + v.FieldByName("Text").String() + "'")
			return 1
		}
		b.WriteString(v.Type().Name() + "{")
		space := ""
		for field, value := range v.Fields() {
			if !field.Anonymous && !value.IsZero() {
				b.WriteString(space + field.Name + ":")
				nodes, space = nodes+dump(b, value), " "
			}
		}
		b.WriteString("}")
		nodes++
	}
	return nodes
}
