// Bench measures gram beside other parsers, and prints a table of ratios.
//
//	cd bench && go run . [-rounds 9] [-only json]
//
// Each group first checks that its parsers give the right result. Its rivals then
// take turns, round after round, so that a noisy machine treats them alike, and
// each ratio is the median of the rounds' ratios.
//
// The Lua rows need Debian's lua-penlight and luarocks. The PostgreSQL rows need
// bison, and GRAM_CORPUS set to a folder that holds yacc/postgres.y. A group that
// lacks something is skipped, and says so.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"runtime/pprof"
	"strings"
)

// groups lists the benchmarks in the order of the table.
var groups = []struct {
	name string
	run  func(*bench) error
}{
	{"json", benchJSON},
	{"values", benchValues},
	{"glr", benchGLR},
	{"go", benchGo},
	{"antlr", benchANTLR},
	{"lua", benchLua},
	{"expr", benchExpr},
	{"startup", benchStartup},
	{"tables", benchTables},
	{"lexer", benchLexer},
	{"scale", benchScale},
}

var errSkipped = errors.New("skipped")

func main() {
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	b := &bench{out: os.Stdout, log: log.Default()}
	flag.IntVar(&b.rounds, "rounds", 9, "how many turns each rival takes")
	flag.DurationVar(&b.turn, "turn", defaultTurn, "the least length of a turn")
	only := flag.String("only", "", "run only the groups whose names start with this")
	flag.StringVar(&b.filter, "row", "", "of the groups json and values, run only the rows that hold this")
	profile := flag.String("cpuprofile", "", "write a CPU profile to this file")
	flag.Parse()
	if b.rounds < 1 {
		return errors.New("-rounds must be at least 1")
	}
	if *profile != "" {
		f, err := os.Create(*profile)
		if err != nil {
			return err
		}
		if err := pprof.StartCPUProfile(f); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	fmt.Printf("%s, %s/%s, %d cores\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	fmt.Println("| Work | Measured | Target | |\n| --- | --- | --- | --- |")
	defer runtime.KeepAlive(&sink)
	return b.run(*only)
}

func (b *bench) run(only string) error {
	for _, g := range groups {
		if !strings.HasPrefix(g.name, only) {
			continue
		}
		if err := g.run(b); errors.Is(err, errSkipped) {
			b.log.Printf("%s: %v", g.name, err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", g.name, err)
		}
	}
	return nil
}

// must is for what cannot fail unless the benchmark itself is wrong.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
