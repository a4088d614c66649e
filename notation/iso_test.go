package notation_test

import "testing"

const datesISO = `(* Dates (* and spans *) of them. *)
date span = date, [ "/", date ] ;
date      = 2 * digit, "-", { digit - "0" }- .
digit     = "0" | '1' | "2" ;
`

func TestISO(t *testing.T) {
	readISO.languages(t, []language{
		{datesISO, []string{"01-12", "00-1/22-2"}, []string{"01-", "01-10", "1-1", "01-1 / 01-1"}},
		{`s = (/ "a" /), (: "b" :), ("c" / "d" ! "e");`, []string{"abbc", "e"}, []string{"aac"}},
		{`s = "a", , | ; s = "b";`, []string{"a", "", "b"}, []string{"ab"}},
		{"s = long  name, longname; long\nname = \"a\";", []string{"aa"}, []string{"a"}},
		{`s = a-b, a-c; a-b = "x"; a = "y" | "z"; c = "z";`, []string{"xy"}, []string{"xz", "yy"}},
		{`s = a b { a } ; a = "x" ; b = "y" ;`, []string{"xyx"}, []string{"x y"}},
		{`s = "(", { s }-, ")" | "x";`, []string{"((x)x)"}, []string{"()"}},
	})
}

func TestMistakesInISO(t *testing.T) {
	readISO.refuses(t, map[string]string{
		`s = "a"`:               `1:8: unexpected end of file, expected ",", "|" or the ";"`,
		"s = \"a\"\nt = \"b\";": `2:3: unexpected "="; end the rule before`,
		`s = "a", "b" "c";`:     `1:14: expected "," before this`,
		`s = "a" .. "z";`:       "1:9: ISO 14977 has no ranges",
		`s = "a"+;`:             `1:8: unexpected "+"; ISO 14977 writes`,
		`s = "a"?, "b"?;`:       `1:8: unexpected "?"`,
		`s = 1 | 2;`:            `1:7: unexpected "|", expected "*" after a count`,
		`s = ? any letter ?;`:   "1:5: ? any letter ? is a description in words",
		`s = first part;`:       "1:5: first part has no rule",
		`(* a (* b *) s = "a";`: "1:1: this comment is not closed",
		`s = [ "a" ); t = "b";`: `1:11: unexpected ")", expected "]"`,
		`s = "a"; "b" = s;`:     `1:10: unexpected "\"", expected the name of a rule`,
	})
	readISO.warns(t, map[string]string{`s = "a" "b";`: `1:9: the rules end in ";", so this is read as ISO 14977`, datesISO: ""})
}

func FuzzISO(f *testing.F) {
	fuzz(f, readISO, datesISO, `s = (/ a b /) ! (: ? x ? :); a b = 3 * "x" - ;`)
}
