package main

import (
	"fmt"

	"github.com/alecthomas/participle/v2"
	plexer "github.com/alecthomas/participle/v2/lexer"

	"github.com/gram/gram/lr"
)

// These are the language of examples/sql, in the form of participle's own SQL example.
type (
	sqlSelect struct {
		Columns []string     `parser:"'select' ('*' | @Name (',' @Name)*)"`
		Table   string       `parser:"'from' @Name"`
		Where   *sqlOr       `parser:"('where' @@)?"`
		Order   []sqlSortKey `parser:"('order' 'by' @@ (',' @@)*)?"`
		Limit   string       `parser:"('limit' @Number)? ';'?"`
	}
	sqlSortKey struct {
		Column string `parser:"@Name"`
		Desc   bool   `parser:"('asc' | @'desc')?"`
	}
	sqlOr struct {
		Terms []*sqlAnd `parser:"@@ ('or' @@)*"`
	}
	sqlAnd struct {
		Terms []*sqlCondition `parser:"@@ ('and' @@)*"`
	}
	sqlCondition struct {
		Not   *sqlCondition `parser:"  'not' @@"`
		Group *sqlOr        `parser:"| '(' @@ ')'"`
		Test  *sqlTest      `parser:"| @@"`
	}
	sqlTest struct {
		Left    *sqlValue   `parser:"@@"`
		Op      string      `parser:"( @('=' | '<>' | '!=' | '<' | '<=' | '>' | '>=')"`
		Right   *sqlValue   `parser:"  @@"`
		Not     bool        `parser:"| @'not'?"`
		Like    *sqlValue   `parser:"  ( 'like' @@"`
		Between []*sqlValue `parser:"  | 'between' @@ 'and' @@"`
		In      []*sqlValue `parser:"  | 'in' '(' @@ (',' @@)* ')' ) )"`
	}
	sqlValue struct {
		Text string `parser:"@(Name | Number | String)"`
	}
)

func participleSQL() *participle.Parser[sqlSelect] {
	return participle.MustBuild[sqlSelect](participle.CaseInsensitive("Keyword", "Name"), participle.Lexer(plexer.MustSimple([]plexer.SimpleRule{
		{Name: "comment", Pattern: `--[^\r\n]*`},
		{Name: "Keyword", Pattern: `(?i)\b(select|from|where|and|or|not)\b`},
		{Name: "Name", Pattern: `[A-Za-z_]\w*`},
		{Name: "Number", Pattern: `-?[0-9]+(\.[0-9]+)?`},
		{Name: "String", Pattern: `'([^']|'')*'`},
		{Name: "Punct", Pattern: `<>|!=|<=|>=|[*,;()=<>]`},
		{Name: "whitespace", Pattern: `\s+`},
	})))
}

func benchStartup(b *bench) error {
	const query = "SELECT a, b FROM t WHERE NOT a < 1 AND (b NOT IN ('x', 2) OR c BETWEEN 1 AND 2) ORDER BY a DESC LIMIT 3"
	ourSQL := func() *lr.Parser { return must(lr.New(sqlBuilder().MustBuild())) }
	limit, _ := must(ourSQL().ParseString(query)).Root().Field("limit")
	if theirs := must(participleSQL().ParseString("", query)).Limit; limit.Text() != theirs {
		return fmt.Errorf("the limit is %q, but %q for participle", limit.Text(), theirs)
	}
	times := b.race(func() { must(lr.New(jsonGrammar())) }, func() { participleJSON() }, func() { ourSQL() }, func() { participleSQL() })
	b.log.Printf("start-up: JSON %v, participle %v; SQL %v, participle %v", times[0], times[1], times[2], times[3])
	b.row("start-up for JSON: `Build` and `lr.New`, over participle's `Build`", times[0].over(times[1]), "×", atMost(3))
	b.row("the same for SQL", times[2].over(times[3]), "×", atMost(3))
	return nil
}
