package text

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestIndexAgreesWithCounting(t *testing.T) {
	ending := regexp.MustCompile(`\r\n|\r|\n`)
	pieces := rapid.SampledFrom([]string{"a", "é", "𝄞", "\xff", "\n", "\r", "\r\n", BOM, strings.Repeat("語", 40)})
	texts := rapid.SliceOfN(pieces, 0, 30)
	for seed := range 100 {
		src := strings.Join(texts.Example(seed), "")
		index := NewIndex(src)
		for offset := range src + "." {
			lines := ending.Split(strings.TrimPrefix(src[:offset], BOM), -1)
			want := Position{"f", offset, len(lines), utf8.RuneCountInString(lines[len(lines)-1]) + 1}
			require.Equal(t, want, index.Position("f", offset), "%q", src)
		}
	}
}

func TestNearest(t *testing.T) {
	keywords := slices.Values([]string{"while", "if", "function", "for"})
	for word, want := range map[string]string{"whiel": "while", "WHILE": "while", "fnuctoin": "function", "of": "", "while": "", "whale2": "while", "x": ""} {
		got, _ := Nearest(word, keywords)
		assert.Equal(t, want, got, word)
	}
}
