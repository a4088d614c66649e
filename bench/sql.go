package main

import (
	"github.com/gram/gram"
	"github.com/gram/gram/lexer"
)

// sqlBuilder declares the grammar of examples/sql in Go, as participle's is declared.
func sqlBuilder() *gram.Builder {
	field, opt := gram.Field, gram.Opt
	not := field("not", opt("not"))

	b := gram.New().
		IgnoreCase().
		Keywords("select", "from", "where", "and", "or", "not").
		SoftKeywords("order", "by", "asc", "desc", "limit", "like", "in", "between").
		Token("name", `[A-Za-z_]\w*`, lexer.Display("a name")).
		Token("number", `-?[0-9]+(\.[0-9]+)?`, lexer.Display("a number")).
		Token("string", `'`, lexer.QuotedLines(`'`, '\''), lexer.Display("a string")).
		Skip(`\s+`).
		Skip(`--`, lexer.LineComment())

	b.Rule("Select").Is(
		"select", gram.OneOf("*", field("columns", gram.List("Column", ","))),
		"from", field("table", "name"),
		opt("where", field("where", "Condition")),
		opt("order", "by", field("order", gram.List("SortKey", ","))),
		opt("limit", field("limit", "number")),
		opt(";"))

	b.Left("or").Left("and").Precedence("not").
		Rule("Condition").Display("a condition").
		Is("Condition", "or", "Condition").As("or").
		Or("Condition", "and", "Condition").As("and").
		Or("not", "Condition").As("not").
		Or("(", "Condition", ")").
		Or("Value", field("op", gram.OneOf("=", "<>", "!=", "<", "<=", ">", ">=")), "Value").As("compare").
		Or("Value", not, "like", "Value").As("like").
		Or("Value", not, "between", "Value", "and", "Value").As("between").
		Or("Value", not, "in", "(", gram.List("Value", ","), ")").As("in")

	return b.Rule("SortKey").Is("Column", opt(gram.OneOf("asc", field("desc", "desc")))).
		Rule("Value").Display("a value").Is("Column").Or("number").As("numeral").Or("string").
		Rule("Column").Display("a column").Is("name")
}
