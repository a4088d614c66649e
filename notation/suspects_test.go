package notation_test

import "testing"

func TestExtendedBNFAfterAnArrow(t *testing.T) {
	readGram.warns(t, map[string]string{
		"<call> ::= run [ with options ]":          "1:16: [ is a terminal here, and does not start an option",
		"<n> ::= [ <s> ] d\n<s> ::= + | -":         "1:9: [ is a terminal",
		"N -> [ S ] d\nS -> + | -":                 "1:6: [ is a terminal",
		"<w> ::= <l> { <l> }\n<l> ::= a | b":       "1:13: { is a terminal here, and does not start a repetition",
		"Sum -> n { + n }":                         "1:10: { is a terminal",
		"Sum -> n ( + | - ) n":                     "1:10: ( is a terminal here, and does not start a group",
		"Path -> Step* end\nStep -> x":             "1:13: the * after Step is a terminal",
		"<a> ::= x <b>? y\n<b> ::= z":              "1:14: the ? after <b> is a terminal",
		"Args -> x (, x)*":                         "1:16: the * after ) is a terminal",
		"Letter -> a | b | … | z":                  "1:19: … is a terminal here, and not a range",
		"Digit -> 0..9":                            "1:11: .. is a terminal",
		"Letter -> a-z":                            "1:11: a-z is a terminal",
		"More -> x More | EPSILON":                 "1:18: EPSILON is a terminal here, and not the empty string",
		"<more> ::= x | <empty>":                   "1:16: <empty> is a terminal here, and not the empty string",
		"More -> x More | e":                       "1:18: e is a terminal",
		"<a> ::= <namz>\n<name> ::= x":             "1:9: <namz> has no rule, so it is a terminal that matches just that text; did you mean <name>?",
		"Stmt -> do Blokc\nBlock -> x":             "1:12: Blokc has no rule, so it is a terminal; did you mean Block?",
		"E -> T E'\nT -> x":                        "1:8: E' has no rule",
		"Pair -> Key = x ;\nKey -> a | b ;":        "1:17: the ; that ends each rule is a terminal",
		"Pair -> Key = x .\nKey -> a\n | b\n .":    "1:17: the . that ends each rule is a terminal",
		"Stmt -> x = Sum ;\nSum -> Sum + x | (x)":  "",
		"Stmt -> go ; | stop ;":                    "",
		"Block -> { Stmts }\nStmts -> x Stmts | ε": "",
		"E -> E + x | id [ E ] | id [ num ]":       "",
		"T -> array [ lo .. hi ] of T | int":       "",
		"S -> SS+ | SS* | a":                       "",
		"R -> R* | R+R | a":                        "",
		"Bracket -> ( | ) | [ | ]":                 "",
		"Value -> null | true | [ ]":               "",
		"Call -> f ( x , ... )":                    "",
		"%literal \"{\"\nSet -> { x }":             "",
		"%token <id> `x`\n<a> ::= <id>":            "",
	})
}

func TestKeywordsInsideALexicalProduction(t *testing.T) {
	readEBNF.warns(t, map[string]string{
		"S = order .\norder = \"order\" \"by\" .":                     `2:1: order is one token, since its name is in lower case, so no blank can follow its "order"`,
		"S = test .\ntest = [ no ] \"x\" .\nno = \"not\" | \"non\" .": "2:1: test is one token",
		"S = size .\nsize = \"0x\" \"0\" … \"9\" \"px\" .":            "",
	})
}

func TestSuspectYacc(t *testing.T) {
	readYacc.warns(t, map[string]string{
		"%rigth '^'\n%%\ns: '^'":                       "1:1: %rigth is not a declaration, so it is skipped with what follows it; did you mean %right?",
		"%left U\n%%\ns: 'a' %pre U":                   "3:8: %pre is not a directive",
		"%left UMINUS\n%%\ns: 'a' %prec UMNUS":         "3:14: %prec names UMNUS, which is not declared, so this alternative has no precedence; did you mean UMINUS?",
		"%%\ns: 'a' %empty":                            "2:8: this alternative has %empty but is not empty",
		"%define lr.type lr1\n%%\ns: 'a'":              `1:9: lr.type cannot be "lr1"`,
		"%define lr-type lalr\n%%\ns: 'a'":             "1:9: %define lr-type is skipped; did you mean lr.type?",
		"%type <t> s\nt: 'b'\n%%\ns: 'a'":              "2:1: the rule t is skipped",
		"%nterm <t> A\n%token A\n%%\ns: A":             "1:12: %nterm names A, which is a token",
		"%nterm u\n%%\ns: 'a' | t; t: u":               "1:8: the nonterminal u has no rules",
		"%%\ns: 'a' %?\n{ ok }":                        "2:8: the predicate",
		"%pure_parser\n%define api.pure\n%%\ns: 'a'":   "",
		"%token END 0\n%left END\n%%\ns: 'a' END":      "",
		"%nterm s\n%%\ns: %empty {} | 'a' %dprec 1 ;,": "",
	})
}
