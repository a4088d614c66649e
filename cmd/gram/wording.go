package main

import (
	"regexp"
	"strings"
)

// inFlags puts the library's advice, which is for programs, in terms of the command.
func inFlags(message string) string {
	return flagWords.Replace(lookaheadCall.ReplaceAllString(message, "-k $1"))
}

var lookaheadCall = regexp.MustCompile(`ll\.Lookahead\((\d+)\)`)

var flagWords = strings.NewReplacer(
	"Apply transform.ToLL", "Add -toll",
	"Pass the grammar through transform.ToLL", "Add -toll",
	"transform.ToLL", "-toll",
	" ToLL and lr both", " -toll and LR both",
	"from Left, Right or NonAssoc", "from %left, %right or %nonassoc",
	"with Left, Right or NonAssoc", "with %left, %right or %nonassoc",
	"with Many or List", "with * or %list",
	"use Many, or Opt around the loop", "use *, or ? around the loop",
	"as a TrailingList", "as a %trailinglist",
	"give it to Start", "start from it with -start",
	"package glr", "-method glr",
	"Package glr", "-method glr",
	"raise glr.MaxNodes, or make", "make",
	", or raise the limit with lr.MaxStates or glr.MaxStates", "",
	"package lr", "-method ielr",
	"Package lr", "-method ielr",
	"ConflictError.Groups", "gram check -all",
	"lower ll.Lookahead", "lower -k",
	"raise ll.MaxSteps, make", "make",
	"raise earley.MaxItems, or make", "make",
	", or raise the limit with lr.MaxStates", "",
	"raise the limit with transform.MaxSize", "simplify the grammar",
	"raise gram.MaxErrors to see the rest", "mend these to see the rest",
	"raise gram.MaxDepth", "nest the input less deeply",
	"lr.IELR", "-method ielr",
	"lr.LALR", "-method lalr",
	"lr.SLR", "-method slr",
	"lr.Canonical", "-method canonical",
	"glr.New", "-method glr",
	"lr.New", "-method ielr",
	"ll.New", "-method ll",
	"earley.New", "-method earley",
)
