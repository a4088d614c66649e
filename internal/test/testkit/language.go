package testkit

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
)

// SourceFiles returns, in a fixed order, the files under root that have an extension,
// except for those in folders with the given names. Unless GRAM_FULL is set, it returns
// only about sample of them, evenly spread.
func SourceFiles(tb testing.TB, sample int, root, ext string, except ...string) []string {
	tb.Helper()
	root, err := filepath.EvalSymlinks(root)
	require.NoError(tb, err)
	var all []string
	require.NoError(tb, filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains(except, entry.Name()):
			return fs.SkipDir
		case !entry.IsDir() && filepath.Ext(name) == ext:
			all = append(all, name)
		}
		return nil
	}))
	require.NotEmpty(tb, all, "no %s file under %s", ext, root)
	if full() {
		return all
	}
	var some []string
	for group := range slices.Chunk(all, max(1, len(all)/sample)) {
		some = append(some, group[0])
	}
	return some
}

// CheckMistakes tests a grammar against the language's own parser, valid, on mistakes
// that this rejects: 1,000 if GRAM_FULL is set, and otherwise sample. Of them p must
// reject 95%, and report exactly one error under Repair for 92% of those. A sample is of
// the short texts, and gets a margin for chance.
func CheckMistakes(t *testing.T, sample int, p gram.Parser, texts []string, valid func(text string) bool) {
	t.Helper()
	count, margin := 1000, 0
	if !full() {
		count, margin = sample, 10
		texts = slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return len(text) > 10_000 })
	}
	var made, rejected, single, repaired int
	for m := range Mistakes(t, p, texts, 1) {
		_, err := p.ParseString(m.Text, gram.Recover(gram.Repair))
		if valid(m.Text) {
			if err != nil {
				t.Logf("stricter: %v\n%v", m, err)
			}
			continue
		}
		errs, _ := errors.AsType[gram.ErrorList](err)
		switch len(errs) {
		case 0:
			assert.NoError(t, err, m.String())
			t.Logf("accepted: %v", m)
		case 1:
			rejected++
			single++
			if errs[0].Repair != nil {
				repaired++
			}
		default:
			rejected++
			t.Logf("%d errors: %v\n%v", len(errs), m, errs[:2])
		}
		made++
		if made == count {
			break
		}
	}
	t.Logf("of %d mistakes, %d are rejected, %d give one error, and %d of those have a repair", made, rejected, single, repaired)
	assert.GreaterOrEqual(t, 100*rejected, (95-margin)*made, "too few are rejected")
	assert.GreaterOrEqual(t, 100*single, (92-margin)*rejected, "too few give one error")
}
