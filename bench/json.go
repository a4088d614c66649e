package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/gram/gram"
	"github.com/gram/gram/bench/jsonyacc"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

var jsonFiles = []string{"twitter_status", "citm_catalog", "canada_geometry", "golang_source"}

// readJSON returns one of the files that ship with Go.
func readJSON(name string) (string, error) {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return "", fmt.Errorf("%w: go env GOROOT: %w", errSkipped, err)
	}
	packed, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(root)), "src/encoding/json/internal/jsontest/testdata", name+".json.zst"))
	if err != nil {
		return "", fmt.Errorf("%w: %w", errSkipped, err)
	}
	decoder := must(zstd.NewReader(nil))
	defer decoder.Close()
	data, err := decoder.DecodeAll(packed, nil)
	return string(data), err
}

// The rivals on JSON.
const (
	yacc = iota
	yaccVisit
	peerParticiple
	standard
	fresh
	recycled
	topDown
	visited
	stateful
	scanned
	evaluated
)

var sink int // keeps results alive

func benchJSON(b *bench) error {
	rows := []struct {
		work       string
		peer, ours int
		target     target
		ratios     series
	}{
		{"JSON, LR, fresh tree, against goyacc", yacc, fresh, atLeast(1.25), nil},
		{"the same, against participle", peerParticiple, fresh, atLeast(50), nil},
		{"the same, against encoding/json into `any`", standard, fresh, target{}, nil},
		{"JSON, LR, `gram.Recycle`, against goyacc", yacc, recycled, atLeast(2), nil},
		{"JSON, LL(1), fresh tree, against goyacc", yacc, topDown, atLeast(1), nil},
		{"JSON, LR, parse and visit every node, against goyacc", yaccVisit, visited, atLeast(1), nil},
		{"JSON, LR, with a lexer that has modes, against goyacc", yacc, stateful, target{}, nil},
		{"JSON, LR, through a caller's `Scanner`, against goyacc", yacc, scanned, target{}, nil},
		{"JSON, LR, `eval` actions with no tree, against goyacc", yacc, evaluated, target{}, nil},
	}
	for _, name := range jsonFiles {
		src, err := readJSON(name)
		if err != nil {
			return err
		}
		rivals, err := jsonRivals(src)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		times := b.race(rivals...)
		b.log.Printf("%s, %d KB: goyacc %v, participle %v, LR %v (%.0f MB/s), recycled %v, LL %v, visit %v against %v, scanner %v, eval %v",
			name, len(src)/1000, times[yacc], times[peerParticiple], times[fresh], float64(len(src))/1e6/times[fresh].median(),
			times[recycled], times[topDown], times[visited], times[yaccVisit], times[scanned], times[evaluated])
		for i, r := range rows {
			rows[i].ratios = append(r.ratios, times[r.peer].over(times[r.ours])) //nolint:gocritic // r is a copy of rows[i]
		}
	}
	for _, r := range rows {
		b.row(r.work, geometricMean(r.ratios), "×", r.target)
	}
	return nil
}

// jsonRivals checks that every parser reads src alike, and returns the rivals.
func jsonRivals(src string) ([]func(), error) {
	g := jsonGrammar()
	up, down, lex, peer := must(lr.New(g)), must(ll.New(g)), must(lexer.New(g)), participleJSON()
	modal := must(lr.New(jsonBuilder().Skip(`<`, lexer.Push("aside")).Skip(`>`, lexer.In("aside"), lexer.Pop()).MustBuild()))
	count, data := scalarCounter(g, up), []byte(src)
	decode := func() any {
		v := new(any)
		return *must(v, json.Unmarshal(data, v))
	}

	var want census
	want.yacc(jsonyacc.Parse(src))
	got := make([]census, 7)
	got[0].gram(must(up.ParseString(src)))
	got[1].gram(must(up.ParseString(src, gram.Recycle(must(up.ParseString(src))))))
	got[2].gram(must(down.ParseString(src)))
	got[3].gram(must(up.Parse(lex.ScanString(src))))
	got[4].participle(must(peer.ParseString("", src)))
	got[5].standard(decode())
	got[5].scalarBytes = want.scalarBytes
	got[6].gram(must(modal.ParseString(src)))
	for i, c := range got {
		if c != want || want.scalars != count(src) {
			return nil, fmt.Errorf("parser %d found %+v and eval %d scalars, but goyacc %+v", i, c, count(src), want)
		}
	}

	var dead *gram.Tree
	return []func(){
		yacc:           func() { sink += int(jsonyacc.Parse(src).End) },
		yaccVisit:      func() { sink += visitYacc(jsonyacc.Parse(src)) },
		peerParticiple: func() { must(peer.ParseString("", src)) },
		standard:       func() { decode() },
		fresh:          func() { dead = nil; must(up.ParseString(src)) },
		recycled:       func() { dead = must(up.ParseString(src, gram.Recycle(dead))) },
		topDown:        func() { dead = nil; must(down.ParseString(src)) },
		visited:        func() { sink += visitGram(must(up.ParseString(src))) },
		stateful:       func() { must(modal.ParseString(src)) },
		scanned:        func() { must(up.Parse(lex.ScanString(src))) },
		evaluated:      func() { sink += count(src) },
	}, nil
}
