package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/gram/gram"
	"github.com/gram/gram/bench/jsonyacc"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

var jsonFiles = []string{"twitter_status", "citm_catalog", "canada_geometry", "golang_source"}

func goroot() (string, error) {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return "", fmt.Errorf("%w: go env GOROOT: %w", errSkipped, err)
	}
	return strings.TrimSpace(string(root)), nil
}

// readJSON returns one of the files that ship with Go.
func readJSON(name string) (string, error) {
	root, err := goroot()
	if err != nil {
		return "", err
	}
	packed, err := os.ReadFile(filepath.Join(root, "src/encoding/json/internal/jsontest/testdata", name+".json.zst"))
	if err != nil {
		return "", fmt.Errorf("%w: %w", errSkipped, err)
	}
	decoder := must(zstd.NewReader(nil))
	defer decoder.Close()
	data, err := decoder.DecodeAll(packed, nil)
	return string(data), err
}

var sink int // keeps results alive

// A jsonRow compares one way of parsing with a peer.
type jsonRow struct {
	work       string
	peer, ours string // name rivals
	target     target
}

var jsonRows = []jsonRow{
	{"JSON, LR, fresh tree, against goyacc", "goyacc", "fresh", atLeast(1.6)},
	{"the same, against participle", "participle", "fresh", atLeast(50)},
	{"the same, against encoding/json into `any`", "standard", "fresh", target{}},
	{"JSON, LR, `gram.Recycle`, against goyacc", "goyacc", "recycled", atLeast(2.3)},
	{"JSON, LL(1), fresh tree, against goyacc", "goyacc", "ll", atLeast(1.3)},
	{"JSON, LR, parse and visit every node, against goyacc", "goyacc visit", "visit", atLeast(1)},
	{"JSON, LR, `Context` and `MaxTokens` set, against goyacc", "goyacc", "limited", atLeast(1.25)},
	{"JSON, LR, the grammar also has a lexer mode, against goyacc", "goyacc", "mode", atLeast(1.25)},
	{"JSON, LR, the grammar also has a contextual token, against goyacc", "goyacc", "contextual", atLeast(1)},
	{"JSON, LR, one `:` missing near the start, under `Repair`, against goyacc", "goyacc", "repair", atLeast(1)},
	{"JSON, LR, a `Scanner` that wraps the baseline's lexer, against goyacc", "goyacc", "scanner", atLeast(0.7)},
	{"JSON, LR, a `Filter` that changes nothing, against goyacc", "goyacc", "filter", atLeast(0.5)},
	{"JSON, LR, `eval` actions that count, with no tree, against goyacc", "goyacc", "count", target{}},
}

func benchJSON(b *bench) error {
	rows := slices.DeleteFunc(slices.Clone(jsonRows), func(r jsonRow) bool { return !strings.Contains(r.work, b.filter) })
	var names []string
	for _, r := range rows {
		names = append(names, r.peer, r.ours)
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	ratios := make([]series, len(rows))
	for _, file := range jsonFiles {
		src, err := readJSON(file)
		if err != nil {
			return err
		}
		byName, err := jsonRivals(src)
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		var rivals []func()
		for _, name := range names {
			rivals = append(rivals, byName[name])
		}
		times := map[string]series{}
		for i, s := range b.race(rivals...) {
			times[names[i]] = s
		}
		b.log.Printf("%s, %d KB: %v", file, len(src)/1000, times)
		for i, r := range rows {
			ratios[i] = append(ratios[i], times[r.peer].over(times[r.ours]))
		}
	}
	for i, r := range rows {
		b.row(r.work, geometricMean(ratios[i]), "×", r.target)
	}
	return nil
}

// treeRivals returns the ways of parsing src to a tree of gram's.
func treeRivals(src string) map[string]func() *gram.Tree {
	g := jsonGrammar()
	up, down := must(lr.New(g)), must(ll.New(g))
	modal := must(lr.New(jsonBuilder().Skip(`<`, lexer.Push("aside")).Skip(`>`, lexer.In("aside"), lexer.Pop()).MustBuild()))
	contextual := must(lr.New(jsonBuilder().Token("regex", `/[^/\n]+/`, lexer.Contextual()).Rule("Value").Is("regex").MustBuild()))
	broken := strings.Replace(src, `":`, `" `, 1)
	return map[string]func() *gram.Tree{
		"fresh": func() *gram.Tree { return must(up.ParseString(src)) },
		"ll":    func() *gram.Tree { return must(down.ParseString(src)) },
		"limited": func() *gram.Tree {
			ctx, cancel := context.WithCancel(context.Background())
			defer cancel()
			return must(up.ParseString(src, gram.Context(ctx), gram.MaxTokens(len(src))))
		},
		"mode":       func() *gram.Tree { return must(modal.ParseString(src)) },
		"contextual": func() *gram.Tree { return must(contextual.ParseString(src)) },
		"repair": func() *gram.Tree {
			tree, err := up.ParseString(broken, gram.Recover(gram.Repair))
			if errs, _ := errors.AsType[gram.ErrorList](err); len(errs) != 1 {
				panic(fmt.Sprint("not one error: ", err))
			}
			return tree
		},
		"scanner": func() *gram.Tree { return must(up.Parse(jsonyacc.NewScanner(g, src))) },
		"filter": func() *gram.Tree {
			return must(up.ParseString(src, gram.Filter(func(s gram.Scanner) gram.Scanner { return unchanged{s} })))
		},
	}
}

// unchanged is a filter that passes each token on.
type unchanged struct{ inner gram.Scanner }

func (u unchanged) Scan() (gram.Token, error) { return u.inner.Scan() }

// jsonRivals checks that every parser reads src alike, and returns the rivals by name.
func jsonRivals(src string) (map[string]func(), error) {
	g := jsonGrammar()
	up, peer := must(lr.New(g)), participleJSON()
	count, data := scalarCounter(g, up), []byte(src)
	decode := func() any {
		v := new(any)
		return *must(v, json.Unmarshal(data, v))
	}
	var dead *gram.Tree
	rivals := map[string]func(){
		"goyacc":       func() { sink += int(jsonyacc.Parse(src).End) },
		"goyacc visit": func() { sink += visitYacc(jsonyacc.Parse(src)) },
		"participle":   func() { must(peer.ParseString("", src)) },
		"standard":     func() { decode() },
		"recycled":     func() { dead = must(up.ParseString(src, gram.Recycle(dead))) },
		"visit":        func() { dead = nil; sink += visitGram(must(up.ParseString(src))) },
		"count":        func() { sink += count(src) },
	}

	var want, recycled, ofPeer, standard census
	want.yacc(jsonyacc.Parse(src))
	recycled.gram(must(up.ParseString(src, gram.Recycle(must(up.ParseString(src))))))
	ofPeer.participle(must(peer.ParseString("", src)))
	standard.standard(decode())
	standard.scalarBytes = want.scalarBytes
	got := map[string]census{"recycled": recycled, "participle": ofPeer, "standard": standard}
	for name, parse := range treeRivals(src) {
		var c census
		c.gram(parse())
		got[name], rivals[name] = c, func() { dead = nil; parse() }
	}
	for name, c := range got {
		if c != want || want.scalars != count(src) {
			return nil, fmt.Errorf("%s found %+v and eval %d scalars, but goyacc %+v", name, c, count(src), want)
		}
	}
	return rivals, nil
}
