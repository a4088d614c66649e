package gramtest

import (
	"slices"
	"strconv"
	"strings"
)

// NoUnseenTokens checks that no token that may vary is hidden from every field and
// action of b, which is an eval.Decoder or an eval.Evaluator. What such a token says
// would be lost with no error. except lists those that are of no account, such as an
// optional semicolon, either by name or in one rule alone:
//
//	gramtest.NoUnseenTokens(t, decoder, ";", `Import: "as"`)
//
// An exception that is not needed fails too, so that the list stays true.
func NoUnseenTokens(t T, b interface{ Unseen() []string }, except ...string) bool {
	t.Helper()
	if !present(t, "decoder or evaluator", b) {
		return false
	}
	excuses := func(exception, entry string) bool {
		_, token, _ := strings.Cut(entry, ": ")
		return exception == entry || exception == token || strconv.Quote(exception) == token
	}
	unseen := b.Unseen()
	lost := slices.DeleteFunc(slices.Clone(unseen), func(entry string) bool {
		return slices.ContainsFunc(except, func(exception string) bool { return excuses(exception, entry) })
	})
	needless := slices.DeleteFunc(slices.Clone(except), func(exception string) bool {
		return slices.ContainsFunc(unseen, func(entry string) bool { return excuses(exception, entry) })
	})
	if len(lost) > 0 {
		t.Errorf("these tokens may vary, but no field or action sees them:\n\t%s\nput each in a Field that a Go type takes, or list it as an exception", strings.Join(lost, "\n\t"))
	}
	if len(needless) > 0 {
		t.Errorf("the exceptions %q name no unseen token; remove them", needless)
	}
	return len(lost)+len(needless) == 0
}
