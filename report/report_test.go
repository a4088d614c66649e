package report_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"io"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/lr/opprec"
	"github.com/gram/gram/notation"
	"github.com/gram/gram/report"
)

type writer[T any] = func(io.Writer, T, ...report.Option) error

func show[T any](t *testing.T, write writer[T], v T, opts ...report.Option) string {
	t.Helper()
	var b strings.Builder
	require.NoError(t, write(&b, v, opts...))
	return b.String()
}

var hostileNames = []string{"<script>", `"`, `\`, `\N`, "&lt;", "]]>", "{{.}}", "</style>", "\x1b[2J"}

// hostile returns an ambiguous grammar whose names are markup, and a tree of it.
func hostile() (*gram.Grammar, *gram.Tree) {
	const rule = "<img src=x>"
	b := gram.New().Skip(" ").Keywords(hostileNames...).Token("<b>", "<i>").Left("<b>").Rule(rule)
	for _, name := range hostileNames {
		b.Is(gram.Field(name, name), gram.Action(name)).As(name)
	}
	g := b.Is(rule, "<script>", rule).MustBuild()
	return g, must(must(lr.New(g, lr.AllowConflicts(1, 0))).ParseString(`\N <script> &lt; <script> \ <script> " <script> ` + "\x1b[2J"))
}

func TestNamesCannotDriveATerminal(t *testing.T) {
	g, tree := hostile()
	for _, text := range []string{
		show(t, report.Sets, g), show(t, report.Tree, tree),
		show(t, report.LLTable, must(ll.NewTable(g))), show(t, report.LRTable, must(lr.NewTable(g))),
		show(t, report.ItemSets, must(lr.NewTable(g))), show(t, report.PrecedenceTable, must(opprec.NewTable(g))),
		gram.Steps{{Stack: hostileNames}}.String(),
	} {
		assert.Contains(t, text, `\x1b[2J`)
		assert.NotContains(t, text, "\x1b")
	}
}

// texts returns what a well-formed picture says.
func texts(t *testing.T, svg string) string {
	t.Helper()
	var b strings.Builder
	for d := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return b.String()
		}
		require.NoError(t, err, svg)
		if data, ok := token.(xml.CharData); ok {
			b.WriteString(string(data) + "\n")
		}
	}
}

func TestGraphvizShowsNamesAsText(t *testing.T) {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed")
	}
	g, tree := hostile()
	for _, dot := range []string{show(t, report.AutomatonDOT, must(lr.NewTable(g))), show(t, report.TreeDOT, tree)} {
		cmd := exec.CommandContext(t.Context(), "dot", "-Tsvg")
		cmd.Stdin = strings.NewReader(dot)
		svg, err := cmd.Output()
		require.NoError(t, err, dot)
		said := texts(t, string(svg))
		for _, name := range hostileNames[:5] {
			assert.Contains(t, said, strconv.Quote(name))
		}
		assert.Contains(t, said, "<img src=x>")
	}
}

var (
	picture = regexp.MustCompile(`(?s)<svg .*?</svg>`)
	anchor  = regexp.MustCompile(` id="([^"]*)"`)
	link    = regexp.MustCompile(` href="([^"]*)"`)
)

// checkLinks requires that every link leads to one place in the page.
func checkLinks(t *testing.T, page string) {
	t.Helper()
	places := map[string]int{"data:,": 1}
	for _, m := range anchor.FindAllStringSubmatch(page, -1) {
		places["#"+m[1]]++
	}
	for _, m := range link.FindAllStringSubmatch(page, -1) {
		if places[m[1]] != 1 {
			require.Failf(t, "bad link", "%s leads to %d places", m[1], places[m[1]])
		}
	}
}

func TestPageShowsNamesAsText(t *testing.T) {
	g, _ := hostile()
	for _, opt := range []report.Option{{}, report.ForLL(must(ll.NewTable(g)))} {
		page := show(t, report.HTML, g, opt, report.Title("</title><script>"))
		for markup, want := range map[string]int{"<script>": 1, "</style>": 1, "</title>": 1, "<img": 0, "\x1b": 0, "http": 0} {
			assert.Equal(t, want, strings.Count(page, markup), markup)
		}
		said := texts(t, strings.Join(picture.FindAllString(page, -1), ""))
		for _, name := range hostileNames[:8] {
			assert.Contains(t, said, "\n"+name+"\n")
		}
		checkLinks(t, page)
	}
}

func TestEachConflictHasTwoTrees(t *testing.T) {
	g := notation.MustParse("g", "E -> E + E | E * E | n")
	var calls [][2]int
	page := show(t, report.HTML, g, report.Progress(func(done, total int) { calls = append(calls, [2]int{done, total}) }))
	assert.Equal(t, [][2]int{{1, 4}, {2, 4}, {3, 4}, {4, 4}}, calls)
	assert.Len(t, picture.FindAllString(page, -1), 4*2+1)
	assert.Equal(t, page, show(t, report.HTML, g))
}

var (
	size = regexp.MustCompile(`^<svg width="(\d+)" height="(\d+)"`)
	rect = regexp.MustCompile(`<rect x="(-?\d+)" y="(-?\d+)" width="(\d+)" height="(\d+)"`)
)

func TestBoxesLieApartAndWithinThePicture(t *testing.T) {
	long := notation.MustParse("g", "S -> "+strings.Repeat("a_long_word ", 30)+"| b")
	grammars := []*gram.Grammar{long, testkit.Calc(), testkit.JSON()}
	for seed := range 40 {
		grammars = append(grammars, testkit.RandomGrammar(testkit.Rand(seed)))
	}
	number := func(s string) int { return must(strconv.Atoi(s)) }
	for _, g := range grammars {
		page := show(t, report.HTML, g)
		checkLinks(t, page)
		for _, svg := range picture.FindAllString(page, -1) {
			m := size.FindStringSubmatch(svg)
			whole, boxes := image.Rect(0, 0, number(m[1]), number(m[2])), []image.Rectangle(nil)
			for _, m := range rect.FindAllStringSubmatch(svg, -1) {
				box := image.Rect(0, 0, number(m[3]), number(m[4])).Add(image.Pt(number(m[1]), number(m[2]))).Inset(4)
				require.True(t, box.In(whole) && !slices.ContainsFunc(boxes, box.Overlaps), "%s%s", g, svg)
				boxes = append(boxes, box)
			}
		}
	}
}

func TestPageForPostgreSQL(t *testing.T) {
	g := must(notation.ParseYacc("postgres.y", testkit.Read(t, testkit.Corpus(t, "yacc", "postgres.y"))))
	page := show(t, report.HTML, g)
	assert.Less(t, len(page), 12<<20)
	assert.Contains(t, page, `id="state-6450"`)
	checkLinks(t, page)
}

func TestWideTablesAreListed(t *testing.T) {
	var words []string
	for i := range 40 {
		words = append(words, fmt.Sprint("w", i))
	}
	g := notation.MustParse("g", "S -> A B\nA -> a\nB -> "+strings.Join(words, " | "))
	assert.Regexp(t, `\nSTATE \d+\n  r2  on "w0", "w1", .*"w39"\n`, show(t, report.LRTable, must(lr.NewTable(g))))
	assert.Contains(t, show(t, report.LLTable, must(ll.NewTable(g))), "RULE A\n  2  on \"a\"\n")
}

func TestWideCharactersKeepColumnsAligned(t *testing.T) {
	text := show(t, report.Sets, notation.MustParse("g", "算術式 -> b\nb -> c"))
	assert.Contains(t, text, "算術式  no        {\"c\"}  {$end}\nb       no ")
}

func TestDeepTreesStayLinear(t *testing.T) {
	const depth = 20_000
	tree := must(must(lr.New(nested)).ParseString(strings.Repeat("(", depth) + strings.Repeat(")", depth)))
	text := show(t, report.Tree, tree)
	assert.Less(t, len(text), 1000*depth)
	assert.Contains(t, text, "[20000] S\n")
	assert.Equal(t, 3*depth, strings.Count(show(t, report.TreeDOT, tree), " -> "))
}

type fullDisk struct{}

var errFull = errors.New("the disk is full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func checkErrors[T any](t *testing.T, write writer[*T], good *T) {
	t.Helper()
	require.Error(t, write(io.Discard, nil))
	require.Error(t, write(io.Discard, new(T)))
	require.Error(t, write(nil, good))
	require.ErrorIs(t, write(fullDisk{}, good, report.Kernels()), errFull)
}

func TestErrors(t *testing.T) {
	g, tree := hostile()
	checkErrors(t, report.Sets, g)
	checkErrors(t, report.HTML, g)
	checkErrors(t, report.Tree, tree)
	checkErrors(t, report.TreeDOT, tree)
	checkErrors(t, report.LLTable, must(ll.NewTable(g)))
	checkErrors(t, report.PrecedenceTable, must(opprec.NewTable(g)))
	for _, write := range []writer[*lr.Table]{report.LRTable, report.ItemSets, report.AutomatonDOT} {
		checkErrors(t, write, must(lr.NewTable(g)))
	}
	require.ErrorContains(t, report.HTML(io.Discard, g, report.ForLR(must(lr.NewTable(sum)))), "another grammar")
	require.ErrorContains(t, report.HTML(io.Discard, g, report.ForLL(must(ll.NewTable(sum)))), "another grammar")
}
