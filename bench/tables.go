package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"

	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// A bison runs Bison on PostgreSQL's grammar.
type bison struct{ grammar string }

func findBison() (bison, error) {
	if os.Getenv("GRAM_CORPUS") == "" {
		return bison{}, fmt.Errorf("%w: GRAM_CORPUS is not set", errSkipped)
	}
	if _, err := exec.LookPath("bison"); err != nil {
		return bison{}, fmt.Errorf("%w: %w", errSkipped, err)
	}
	return bison{filepath.Join(os.Getenv("GRAM_CORPUS"), "yacc", "postgres.y")}, nil
}

// tablePhases matches the lines of --trace=time that make tables, and captures the
// last figure of each, which is its wall time.
var tablePhases = regexp.MustCompile(`(?m)^ *(?:computing sets|LR\(0\)|LALR\(1\)|IELR\(1\) Phase \d|conflicts|parser action tables) .* ([0-9.]+) \( *\d+%\) *$`)

var stateCount = regexp.MustCompile(`#define YYNSTATES +(\d+)`)

// A bisonRun is the seconds that a run took, and the states that it made.
type bisonRun struct {
	whole, tables float64
	states        int
}

func (b bison) run(method string) (r bisonRun, err error) {
	dir, err := os.MkdirTemp("", "bench")
	if err != nil {
		return r, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	parser := filepath.Join(dir, "parser.c")
	start := time.Now()
	trace, err := exec.Command("bison", "--trace=time", "-Dlr.type="+method, "-Dlr.keep-unreachable-state=true", "-o", parser, b.grammar).CombinedOutput()
	if r.whole = time.Since(start).Seconds(); err != nil {
		return r, fmt.Errorf("bison: %w: %s", err, trace)
	}
	for _, phase := range tablePhases.FindAllSubmatch(trace, -1) {
		r.tables += must(strconv.ParseFloat(string(phase[1]), 64))
	}
	states := stateCount.FindSubmatch(must(os.ReadFile(parser)))
	if r.tables == 0 || states == nil {
		return r, fmt.Errorf("cannot read Bison's output:\n%s", trace)
	}
	r.states = must(strconv.Atoi(string(states[1])))
	return r, nil
}

func benchTables(b *bench) error {
	peer, err := findBison()
	if err != nil {
		return err
	}
	data, err := os.ReadFile(peer.grammar)
	if err != nil {
		return err
	}
	for _, method := range []lr.Method{lr.IELR, lr.LALR} {
		states := must(lr.NewTable(must(notation.ParseYacc("", string(data))), method)).NumStates()
		var ours, whole, tables series
		var memory float64
		for range min(b.rounds, 5) {
			r, err := peer.run(map[lr.Method]string{lr.IELR: "ielr", lr.LALR: "lalr"}[method])
			if err != nil {
				return err
			} else if states != r.states-1 { // Bison also shifts the end of input
				return fmt.Errorf("%v has %d states, but %d for Bison", method, states, r.states)
			}
			g := must(notation.ParseYacc("", string(data))) // afresh, since a grammar caches its analysis
			memory = allocated(func() {
				start := time.Now()
				must(lr.New(g, method))
				ours = append(ours, time.Since(start).Seconds())
			})
			whole, tables = append(whole, r.whole), append(tables, r.tables)
		}
		b.log.Printf("postgres.y, %v: Bison %v, of which tables %v; gram %v", method, whole, tables, ours)
		if method == lr.IELR {
			b.row("postgres.y, `lr.New` under IELR, against a whole Bison run", whole.over(ours), "×", atLeast(5))
			b.row("all that it allocates", memory/1e6, " MB", atMost(100))
		} else {
			b.row("postgres.y, `lr.New` under LALR, against Bison's table phases", tables.over(ours), "×", atLeast(2))
		}
	}
	return nil
}
