package notation_test

import "testing"

const markupW3C = `
[1]  doc     ::= (text? (comment | pi))* /* a note */
[2]  text    ::= [^<]+ - ([^<]* ']]>' [^<]*)   [ WFC: No End ]
[3a] comment ::= '<!--' ((char - '-') | '-' (char - '-'))* '-->'
[4]  pi      ::= '<?' (pi-name - (('X' | 'x') [Mm] [Ll])) '?>'
[5]  pi-name ::= [a-zA-Z]+
[6]  char    ::= #x9 | [#x20-#xD7FF]
`

func TestW3C(t *testing.T) {
	readW3C.languages(t, []language{
		{markupW3C, []string{"", "a]]b><!--x-y-->", "<?xm?><?xmls?>"}, []string{"a]]>b<!---->", "<!--x--y-->", "<!--x--->", "<?XmL?>"}},
		{`s ::= "a" 'b"' | #x41 #x0042`, []string{`ab"`, "AB"}, []string{`a b"`, `Ab"`}},
		{`s ::= [-a] [a-] [^^] [#] [\] ['"]`, []string{`--a#\'`}, []string{`b-a#\'`, `--^#\'`}},
		{"s ::= 'a'\n [01]\nt ::= s # a note\n", []string{"a1"}, []string{"a"}},
		{"[1]\ns ::= t t // a note\n[2]\nt ::= 'a'", []string{"aa"}, []string{"a2a"}},
		{"s ::= l-'a' - 'b'\nl ::= [a-c]", []string{"c"}, []string{"a", "b"}},
		{"s ::= ([a-z]+ - ([a-z]+ - 'ok')) ;", []string{"ok"}, []string{"no"}},
	})
}

func TestMistakesInW3C(t *testing.T) {
	readW3C.refuses(t, map[string]string{
		"s = 'a'":                        `1:1: unexpected "s", expected the name of a rule and "::="`,
		"s ::= ('a'":                     `1:11: unexpected end of file, expected ")"`,
		"s ::= [a":                       "1:7: this set of characters is not closed",
		"s ::= []":                       "1:7: this set of characters is empty",
		"s ::= [z-a]":                    "1:8: this range runs backwards",
		"s ::= #xZ":                      `1:9: unexpected "Z", expected a hexadecimal digit`,
		"s ::= { 'a' }":                  `1:7: unexpected "{"`,
		"<s> ::= a":                      `1:1: unexpected "<"`,
		"s ::= 'a'\n@pass ::= ' '":       `2:1: unexpected "@"; W3C EBNF has no directives`,
		"s ::= [ sign ] 'a'\nsign ::= s": "1:7: in W3C EBNF [ sign ] is one character",
		`s ::= ["-"] 'a'`:                `1:7: in W3C EBNF ["-"] is one character`,
		"s ::= 'a'\ns ::= 'b'":           "2:1: s is already defined on line 1",
		"s ::= 'a' - [a-z]":              "1:11: this exception leaves nothing",
		"s ::= t - 'a'\nt ::= 'a' t?":    "1:9: this exception uses t, which leads back to itself",
	})
	readW3C.warns(t, map[string]string{`s ::= [ \t]`: `1:7: this notation has no escapes, so the backslash in \t`, markupW3C: ""})
}

func FuzzW3C(f *testing.F) { fuzz(f, readW3C, markupW3C) }
