package lrgen_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
	"github.com/gram/gram/internal/test/testkit"
)

var (
	bisonState     = regexp.MustCompile(`(?m)^State \d+$`)
	bisonConflicts = regexp.MustCompile(`(\d+) (shift|reduce)/reduce`)
)

// runBison returns the figures of Bison's table for a grammar.
func runBison(t *testing.T, grammar string, keepUnreachable bool) testkit.Figures {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "g.y"), []byte(grammar), 0o600))
	cmd := exec.CommandContext(t.Context(), "bison", "-v", "-Dlr.keep-unreachable-state="+strconv.FormatBool(keepUnreachable), "g.y")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "LC_ALL=C")
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	report := testkit.Read(t, filepath.Join(dir, "g.output"))
	f := testkit.Figures{States: len(bisonState.FindAllString(report, -1)) - 1}
	for _, m := range bisonConflicts.FindAllStringSubmatch(report, -1) {
		n, _ := strconv.Atoi(m[1])
		if m[2] == "shift" {
			f.ShiftReduce += n
		} else {
			f.ReduceReduce += n
		}
	}
	return f
}

func TestRandomPrecedenceAgainstBison(t *testing.T) {
	if version, _ := exec.CommandContext(t.Context(), "bison", "--version").Output(); !strings.Contains(string(version), ") 3.8") {
		t.Skip("Bison 3.8 is not installed")
	}
	for seed := range 20 {
		g, text := randomResolved(testkit.Rand(seed))
		if !strings.Contains(text, "greedy") {
			want := runBison(t, text, false)
			want.States = runBison(t, text, true).States
			assert.Equal(t, want, figures(build(t, lower(g), lrgen.LALR)), text)
		}
	}
}

// Each reduction meets the shift in turn, while that is still there.
func TestResolve(t *testing.T) {
	levels := map[rune]string{'-': "", 'l': "low", '=': "t", 'h': "high"}
	for _, c := range []struct {
		assoc, reductions string
		greedy            bool
		want              string // the action; the shift and the reductions left
	}{
		{"left", "l", false, "shift; true []"},
		{"left", "h", false, "0; false [0]"},
		{"left", "=", false, "0; false [0]"},
		{"right", "=", false, "shift; true []"},
		{"nonassoc", "=", false, "error; false []"},
		{"precedence", "=", false, "shift; true [0]"},
		{"left", "-", false, "shift; true [0]"},
		{"left", "lh", false, "1; false [1]"},
		{"left", "hl", false, "0; false [0 1]"},
		{"left", "-h", false, "0; false [0 1]"},
		{"nonassoc", "=h-", false, "error; false [1 2]"},
		{"left", "-", true, "shift; false [0]"},
		{"left", "--", true, "shift; false [0 1]"},
		{"left", "h", true, "0; false [0]"},
		{"nonassoc", "=", true, "error; false []"},
	} {
		b := gram.New().Keywords("low", "t", "high").Left("low")
		map[string]func(...string) *gram.Builder{"left": b.Left, "right": b.Right, "nonassoc": b.NonAssoc, "precedence": b.Precedence}[c.assoc]("t")
		b.Left("high")
		if c.greedy {
			b.Greedy("t")
		}
		var prods []cfg.ProdID
		for i, level := range c.reductions {
			prods = append(prods, cfg.ProdID(i))
			if b.Rule("A").Is(); levels[level] != "" {
				b.Prec(levels[level])
			}
		}
		bnf := lower(b.Rule("S").Is("A", "t").Or("t", "low", "high").Start("S").MustBuild())
		terminal, _ := bnf.Lookup("t")
		var r lrgen.Resolution
		r.Resolve(bnf, terminal, true, prods)
		action := fmt.Sprint(r.Reduces)
		if r.Shifts {
			action = "shift"
		} else if r.Reduces == cfg.NoProd {
			action = "error"
		}
		assert.Equal(t, c.want, fmt.Sprintf("%s; %v %v", action, r.Shift, r.Reductions), "%+v", c)
	}
}
