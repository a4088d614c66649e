package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

func TestFilters(t *testing.T) {
	for rest, want := range map[string]string{
		"where radius > 30000":                                     "5 6",
		"WHERE order <= 2 Or order >= 8;":                          "1 2 8",
		"where kind = 'ice' or kind = 'gas' and order = 5":         "5 7 8",
		"where (kind = 'ice' or kind = 'gas') and not order <> 5":  "5",
		"where kind != 'rock' and radius < 25000":                  "8",
		"where name like 'm%' -- any case":                         "1 4",
		"where name not like '%u__' and kind in ('rock', 'it''s')": "2 3 4",
		"where order between 2 and 4 and order not in (3, -1)":     "2 4",
		"where order not between 2 and 7.5":                        "1 8",
		"order by order desc limit 2":                              "8 7",
		"Order By kind Asc, radius DESC limit 5":                   "5 6 7 8 3",
		"limit 0":                                                  "",
	} {
		got, err := run("SeLeCt ORDER from Planets " + rest)
		require.NoError(t, err, rest)
		assert.Equal(t, strings.Fields("order "+want), strings.Fields(got), rest)
	}
}

func TestMistakes(t *testing.T) {
	for src, want := range map[string]string{
		"select mass from planets":                   "1:8: there is no column mass; choose from order, name, kind, radius",
		"select limit from planets":                  "1:8: there is no column limit",
		"select * from moons":                        "1:15: there is no table moons",
		"select * from planets where name > 3":       "1:29: cannot compare name with 3",
		"select * from planets where order like '1'": "1:29: LIKE needs text",
		"select * from planets limit -1":             `1:29: field query.Limit: "-1" is not a whole number of at least 0`,
		"select * from planets where name = 'Io":     "1:36: a string is not closed",
		"select from from planets":                   `1:8: unexpected keyword "from"`,
	} {
		_, err := run(src)
		assert.ErrorContains(t, err, want)
	}
}

func TestCommand(t *testing.T) {
	assert.Equal(t, testkit.Outcome{Stdout: "order  name   kind  radius\n3      Earth  rock  6371\n"},
		testkit.Command(t, "select * from planets where name = 'Earth'"))
	assert.Equal(t, 1, testkit.Command(t, "select").Status)
	assert.Equal(t, 2, testkit.Command(t).Status)
}
