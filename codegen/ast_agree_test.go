package codegen_test

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// decodeAll compiles the syntax trees of the subjects, and returns for each what
// each method of parsing makes of each of its inputs. The driver itself checks that
// no token is lost or invented, and that Walk visits every node in order.
func decodeAll(t *testing.T, subjects []subject) (results []map[string][]string) {
	overlay := newModule(t, subjects, codegen.AST, "adapt(%s.Grammar(), %[1]s.Decode, %[1]s.Walk)", "testdata/astdriver/driver.go")
	var inputs [][]string
	for _, s := range subjects {
		inputs = append(inputs, s.inputs)
	}
	runDriver(t, overlay, inputs, &results)
	for i, s := range subjects {
		for method, values := range results[i] {
			if j := slices.IndexFunc(values, func(v string) bool { return strings.HasPrefix(v, "fault") }); j >= 0 {
				t.Errorf("%s by %s on %.200q: %.900s\n%v", s.name, method, s.inputs[j], values[j], s.g)
			}
		}
	}
	return results
}

func TestASTValues(t *testing.T) {
	const antlr = "grammar G; ID : [a-z]+ ; WS : ' ' -> skip ; "
	cases := []struct{ rules, input, want string }{
		{`S = "drop" lenient:("if" "exists")? table:name`, "drop if exists t", "S{Lenient:true Table:'t'}"},
		{`S = ("with" "(" "no" "log" "at" "all" ")")? name`, "with (no log at all) a", "S{WithNoLog:true Name:'a'}"},
		{`S = "-"? number`, "-5", "S{Minus:true Number:'5'}"},
		{`S = name "(" args:%list(V, ",") ")"  V = number | "true" | "null"`, "f(1,true)", "S{Name:'f' Args:[V{NumberOrTrueOrNull:'1'} V{NumberOrTrueOrNull:'true'}]}"},
		{`S = "{" items:L "}"  L = L "," name | name`, "{a, b, c}", "S{Items:L{Names:['a' 'b' 'c']}}"},
		{`L = ε | L I ";"  I = name`, "a; b;", "L{Is:[I{Name:'a'} I{Name:'b'}]}"},
		{`S = name ("," name)* ";" name`, "a, b; c", "S{Names:['a' 'b'] Name:'c'}"},
		{`S = pairs:(key:name ("=" value:number)? ";")*`, "a = 1; b;", "S{Pairs:[SPair{Key:'a' Value:'1'} SPair{Key:'b'}]}"},
		{`S = ("row" (name number?)* ";")+`, "row a 1 b; row;", "S{Rows:[SRow{Items:[SRowItem{Name:'a' Number:'1'} SRowItem{Name:'b'}]} SRow{}]}"},
		{`S = "[" (name? ",")* "]"`, "[a,,b,]", "S{Items:[SItem{Name:'a'} SItem{} SItem{Name:'b'}]}"},
		{`S = %list(number, ("+" | "-"))`, "1-2+3", "S{Numbers:['1' '2' '3'] Separators:['-' '+']}"},
		{`S = "[" %list(name?, ",") "]"`, "[a,,b]", "S{Items:[SItem{Name:'a'} SItem{Name:'b'}] Separators:[',' ',']}"},
		{`S = dirs:name* file:name "."`, "a b c.", "S{Dirs:['a' 'b'] File:'c'}"},
		{`S = args:("(" %list(name, ",") ")")`, "(a, b)", "S{Args:['a' 'b']}"},
		{`S = ("+" name | "-" name) "!"*`, "-a!!", "S{Name:'a' Minus:true Bangs:['!' '!']}"},
		{`S = (A | number)*  A = name`, "a 1", "S{AOrNumbers:[A{Name:'a'} '1']}"},
		{`E = "(" E ")" | name | op:"+" E %as sign | op:"-" E %as sign`, "(-a)", "LParenE{E:SignE{Op:'-' E:'a'}}"},
		{`Node = span:Token Token  Token = name`, "a b", "Node2{Span2:Token2{Name:'a'} Token:Token2{Name:'b'}}"},

		{`S = name "+" plus name  %token plus "[+][+]"`, "a + ++ b", "S{Name:'a' Name2:'b'}"},

		// The versions of a rule of ANTLR's have one type, and its keywords no fields.
		{antlr + `e : e '*' e | '-' e | l=e op=('+'|'-') r=e | e '!' | ID ;`, "-a*b-c!", "BangE{E:PlusE{L:MinusE{E:StarE{E:'a' E2:'b'}} Op:'-' R:'c'}}"},
		{antlr + `e : e '*' e # Op | e '+' e # Op | ID # Name ;`, "a+b*c", "OpE{E:NameE{ID:'a'} Plus:true E2:OpE{E:NameE{ID:'b'} E2:NameE{ID:'c'} Star:true}}"},
		{antlr + `ids : ids COMMA ID | ID ; COMMA : ',' ;`, "a,b,c", "Ids{IDs:['a' 'b' 'c']}"},
		{antlr + `s : t+ EOF ; t : GO NOW? ID (';' | EOF) ; GO : [gG] [oO] '!' ; NOW : '!' ;`, "Go! ! a; go! b", "S{Ts:[T{Now:true ID:'a' Semicolon:true} T{ID:'b'}]}"},
		{antlr + `s : STR ; Q : '"' -> more, pushMode(In) ; mode In; STR : '"' -> popMode ; C : . -> more ;`, `"x"`, `S{Str:'"x"'}`},

		// What recovery inserts is no value, nor does it choose a type.
		{`S = R*  R = verdict:("allow" | "deny") who:name ";"`, "deny a; b; deny c;", "S{Rs:[R{Verdict:'deny' Who:'a'} R{Who:'b'} R{Verdict:'deny' Who:'c'}]}"},
		{`S = R*  R = V name ";"  V = "allow" %as yes | "deny" %as no`, "deny a; b;", "S{Rs:[R{V:NoV{} Name:'a'} R{Name:'b'}]}"},
		{`S = R*  R = "allow" name ";" %as yes | "deny" name ";" %as no`, "deny a; b; deny c;", "S{Rs:[NoR{Name:'a'} NoR{Name:'c'}]}"},
		{`S = R*  R = "allow" name ";" %as yes | "deny" name ";" %as no`, "deny a deny c;", "S{Rs:[NoR{Name:'a'} NoR{Name:'c'}]}"},
		{`S = (name "=" number ";")*`, "a = 1; b = ; c = 3;", "S{Items:[SItem{Name:'a' Number:'1'} SItem{Name:'b'} SItem{Name:'c' Number:'3'}]}"},
	}
	var subjects []subject
	for _, c := range cases {
		s := subject{name: c.rules, inputs: []string{c.input}}
		if strings.HasPrefix(c.rules, antlr) {
			var err error
			s.g, err = notation.Read("G.g4", c.rules)
			require.NoError(t, err)
		} else {
			s.g = parse(strings.ReplaceAll(c.rules, "  ", "\n"))
		}
		subjects = append(subjects, s)
	}
	for i, got := range decodeAll(t, subjects) {
		results := slices.Concat(got["LR, repair"], got["LL, repair"], got["GLR, repair"])
		require.NotEmpty(t, results, cases[i].rules)
		for _, result := range results {
			value, _, _ := strings.Cut(result, "\t")
			assert.Equal(t, cases[i].want, value, cases[i].rules)
		}
	}
}

// The same parsers take the generated grammar, they agree, and no two inputs have
// the same syntax tree.
func TestASTLosesNothing(t *testing.T) {
	subjects := namedSubjects(t)
	for i, s := range subjects {
		rep, err := public.Open(s.g)
		require.NoError(t, err)
		subjects[i].g, subjects[i].inputs = public.Grammar(rep.Written()), nil
	}
	for seed, want := 0, len(subjects)+testkit.Size(2**randomCount); len(subjects) < want; seed++ {
		g, err := notation.Parse("random", randomSource(testkit.Rand(seed)))
		if err != nil || len(g.Lint()) > 3 {
			continue
		}
		if _, err := lr.New(g); err == nil || seed%16 == 0 {
			subjects = append(subjects, subject{name: fmt.Sprint("seed ", seed), g: g})
		}
	}
	for i, s := range subjects {
		subjects[i].inputs = sentences(s.g)
	}

	decoded := 0
	for i, got := range decodeAll(t, subjects) {
		s := subjects[i]
		up, upErr := lr.New(s.g)
		_, downErr := ll.New(s.g)
		require.True(t, upErr != nil || got["LR"] != nil || s.inputs == nil, s.name)
		require.True(t, downErr != nil || got["LL"] != nil || s.inputs == nil, s.name)
		spellings := map[string]string{}
		for j, value := range got["LR"] {
			tree, err := up.ParseString(s.inputs[j], gram.Recover(gram.Stop))
			require.Equal(t, err == nil, value != "", "%s on %q", s.name, s.inputs[j])
			if err != nil {
				continue
			}
			decoded++
			if down := got["LL"]; down != nil && down[j] != "" {
				require.Equal(t, value, down[j], "%s on %q", s.name, s.inputs[j])
			}
			if other, seen := spellings[value]; seen && !strings.Contains(written(t, s.g), "%trailinglist") {
				require.Equal(t, other, spelling(tree), "%s: both are %s\n%s", s.name, value, written(t, s.g))
			}
			spellings[value] = spelling(tree)
		}
	}
	t.Logf("%d grammars, %d inputs decoded", len(subjects), decoded)
	require.Greater(t, decoded, 500)
}

func spelling(tree *gram.Tree) (names string) {
	for n := range tree.Root().Descendants() {
		if n.IsToken() {
			names += n.Name() + " "
		}
	}
	return names
}

func TestASTOfRealLua(t *testing.T) {
	testkit.Heavy(t)
	const longBracket = `
import "strings"

func matchLongString(opener, rest string) (int, bool) {
	closer := "]" + strings.Repeat("=", strings.Count(opener, "=")) + "]"
	body, _, ok := strings.Cut(rest, closer)
	return len(body) + len(closer), ok
}

var matchSkip = matchLongString`
	lua := subject{name: "Lua", g: luaGrammar(t), code: longBracket}
	for _, name := range append(testkit.LuaFiles(t), "../examples/lua/testdata/sample.lua") {
		src, err := os.ReadFile(name)
		require.NoError(t, err)
		lua.inputs = append(lua.inputs, string(src))
	}
	whole := len(lua.inputs)
	for r, i := testkit.Rand(1), 0; i < whole; i += 3 { // broken copies go through recovery
		at := r.IntN(len(lua.inputs[i]))
		lua.inputs = append(lua.inputs, lua.inputs[i][:at]+lua.inputs[i][min(at+9, len(lua.inputs[i])):])
	}
	got := decodeAll(t, []subject{lua})[0]
	require.ElementsMatch(t, []string{"LR", "LR, repair", "LR, panic"}, slices.Collect(maps.Keys(got)))
	for i, value := range got["LR"][:whole] {
		require.True(t, strings.HasPrefix(value, "Chunk{"), "file %d", i)
	}
	t.Logf("%d whole files and %d broken", whole, len(lua.inputs)-whole)
}

func luaGrammar(t *testing.T) *gram.Grammar {
	unused := notation.Match("", func(string, string) (int, bool) { return 0, false })
	return notation.MustParse("lua.gram", read(t, "../examples/lua/lua.gram"), unused)
}
