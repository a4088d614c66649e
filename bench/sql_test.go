package main

import (
	"os"
	"testing"

	"github.com/gram/gram/notation"
)

func TestSQLIsThatOfTheExample(t *testing.T) {
	example := notation.MustParse("sql.gram", string(must(os.ReadFile("../examples/sql/sql.gram"))))
	got, want := must(notation.Format(sqlBuilder().MustBuild())), must(notation.Format(example))
	if got != want {
		t.Errorf("the benchmark has\n%s\nbut the example has\n%s", got, want)
	}
}
